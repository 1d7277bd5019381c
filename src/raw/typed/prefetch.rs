//! Hints that start cache misses early.

use core::ptr;

use allocator_api2::alloc::Allocator;

use super::table::RawTable;
use crate::raw::queue::CHUNK;
use crate::simd::prefetch;

/// About the size of the last cache.
const CACHE_BYTES: usize = if cfg!(any(test, fuzzing)) { 1 << 12 } else { 24 << 20 };

/// For each hash of a chunk, the first entry whose tag matches.
pub(crate) struct FirstMatches<'a, T> {
    entries: [Option<&'a T>; CHUNK],
    /// Whether most hashes of the last chunk had a match, as those of the next then will.
    were_present: bool,
}

impl<'a, T> FirstMatches<'a, T> {
    #[inline]
    pub(crate) fn new() -> Self {
        Self { entries: [None; CHUNK], were_present: false }
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<&'a T> {
        self.entries[index]
    }
}

impl<T, A: Allocator> RawTable<T, A> {
    /// Starts to load the line where the entry of `hash` most likely is.
    #[inline]
    pub(crate) fn prefetch_entries(&self, hash: u64) {
        let (table, home) = (self.untyped(), self.untyped().geometry().probe(hash).home);
        let origin = table.storage().origin().cast::<T>().as_ptr();
        prefetch(origin.wrapping_add(home.wrapping_sub(table.slots())));
    }

    /// Starts to load that line, and the tags of `hash`.
    #[inline]
    pub(crate) fn prefetch(&self, hash: u64) {
        let (geometry, tags) =
            (self.untyped().geometry(), self.untyped().storage().origin().as_ptr());
        let probe = geometry.probe(hash);
        prefetch(tags.wrapping_add(probe.home));
        prefetch(tags.wrapping_add(geometry.away(probe)));
        self.prefetch_entries(hash);
    }

    /// For each of up to a chunk of hashes, starts to load the first entry whose tag matches, and
    /// notes it unread.
    #[inline]
    pub(crate) fn first_matches<'a>(&'a self, hashes: &[u64], found: &mut FirstMatches<'a, T>) {
        let (table, size, mut addresses) = (self.untyped(), size_of::<T>(), [ptr::null(); CHUNK]);
        let absent = match found.were_present {
            true => table.fetch_present(hashes, size, &mut addresses),
            false => table.fetch_absent(hashes, size, &mut addresses),
        };
        found.were_present = absent <= CHUNK / 4;
        // SAFETY: each is null or the address of a matching slot, which is full.
        found.entries = addresses.map(|address| unsafe { address.cast::<T>().as_ref() });
    }

    /// For each of up to a chunk of hashes, starts to load what an insert will read or write.
    /// `new_lately` is how many entries the chunk before has added.
    #[inline]
    pub(crate) fn prefetch_inserts(&self, hashes: &[u64], new_lately: usize) {
        if new_lately <= CHUNK / 2 {
            self.untyped().fetch_present(hashes, size_of::<T>(), &mut [ptr::null(); CHUNK]);
        } else if self.spans(CACHE_BYTES) {
            self.untyped().fetch_new(hashes, size_of::<T>());
        }
    }
}
