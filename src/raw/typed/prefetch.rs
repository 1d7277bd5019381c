//! Hints that start cache misses early.

use core::ptr;

use allocator_api2::alloc::Allocator;

use super::table::RawTable;
use crate::raw::queue::CHUNK;
use crate::simd::prefetch;

impl<T, A: Allocator> RawTable<T, A> {
    /// Starts to load the line where an entry with this `home` most likely is.
    #[inline]
    pub(super) fn prefetch_home(&self, home: usize) {
        let origin = self.untyped().storage().origin().cast::<T>().as_ptr();
        prefetch(origin.wrapping_add(home.wrapping_sub(self.slots())));
    }

    /// Starts to load that line, and the tags of `hash`.
    #[inline]
    pub(crate) fn prefetch(&self, hash: u64) {
        let (geometry, tags) =
            (self.untyped().geometry(), self.untyped().storage().origin().as_ptr());
        let probe = geometry.probe(hash);
        prefetch(tags.wrapping_add(probe.home));
        prefetch(tags.wrapping_add(geometry.away(probe)));
        self.prefetch_home(probe.home);
    }

    /// For each of up to a chunk of hashes, starts to load the first entry whose tag matches, and
    /// returns it unread.
    #[inline]
    pub(crate) fn first_matches(&self, hashes: &[u64]) -> [Option<&T>; CHUNK] {
        let mut addresses = [ptr::null(); CHUNK];
        self.untyped().fetch_present(hashes, size_of::<T>(), &mut addresses);
        // SAFETY: each is null or the address of a matching slot, which is full.
        addresses.map(|address| unsafe { address.cast::<T>().as_ref() })
    }

    /// For each of up to a chunk of hashes, starts to load what an insert will read or write.
    /// The chunk before tells whether most of them `are_new`.
    #[inline]
    pub(crate) fn prefetch_inserts(&self, hashes: &[u64], are_new: bool) {
        if !are_new {
            self.untyped().fetch_present(hashes, size_of::<T>(), &mut [ptr::null(); CHUNK]);
        } else {
            self.untyped().fetch_new(hashes, size_of::<T>());
        }
    }
}
