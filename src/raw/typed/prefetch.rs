//! Hints that start cache misses early.

use core::hint::cold_path;
use core::ptr;

use allocator_api2::alloc::Allocator;

use super::table::RawTable;
use crate::raw::address::sizing::BUCKET;
use crate::raw::memory::LINE;
use crate::raw::queue::CHUNK;
use crate::simd::prefetch;

/// A smaller table stays in the L2 cache, where lines that are not needed only push out others.
const PREFETCH_FROM_BYTES: usize = 3 << 19;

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
    /// Whether most operations wait for main memory.
    #[inline]
    pub(crate) fn is_beyond_cache(&self) -> bool {
        self.spans(CACHE_BYTES)
    }

    /// Starts to load up to three cache lines: a bucket's entries, and if they take fewer, the first
    /// of its neighbour's. Buckets fill from the front, so the last is seldom needed, and beyond the
    /// cache it would hold up others.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn prefetch_bucket(&self, bucket: usize) {
        let (always, in_cache) = const {
            match size_of::<T>() * BUCKET {
                0 => (0, 0),
                bytes if bytes < LINE => (1, 1),
                bytes if bytes < 2 * LINE => (1, 2),
                _ => (2, 3),
            }
        };
        // Of an entry that is longer than a line, only the start is fetched.
        let step = const { if size_of::<T>() > LINE { size_of::<T>() } else { LINE } };
        let first = self.bucket(bucket);
        if always > 0 {
            prefetch(first);
        }
        if always > 1 {
            prefetch(first.wrapping_byte_add(step));
        }
        if in_cache > always && !self.is_beyond_cache() {
            prefetch(first.wrapping_byte_add(always * step));
        }
    }

    /// Starts to load a bucket's entries, unless the table is small.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn prefetch_if_large(&self, bucket: usize) {
        if self.spans(PREFETCH_FROM_BYTES) {
            // Not rare, but a large table waits for memory anyway, and a small one for nothing.
            cold_path();
            self.prefetch_bucket(bucket);
        }
    }

    /// Starts to load the slots where the entry of `hash` most likely is.
    #[cfg(feature = "concurrent")]
    #[inline]
    pub(crate) fn prefetch_entries(&self, hash: u64) {
        self.prefetch_bucket(self.untyped().geometry().probe(hash).home);
    }

    /// Starts to load the tags of `hash`, and the slots where its entry most likely is.
    #[inline]
    pub(crate) fn prefetch(&self, hash: u64) {
        let (geometry, tags) =
            (self.untyped().geometry(), self.untyped().block().origin().as_ptr());
        let probe = geometry.probe(hash);
        prefetch(tags.wrapping_add(probe.home));
        prefetch(tags.wrapping_add(geometry.away(probe)));
        self.prefetch_bucket(probe.home);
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
        } else if self.is_beyond_cache() {
            self.untyped().fetch_new(hashes, size_of::<T>());
        }
    }
}
