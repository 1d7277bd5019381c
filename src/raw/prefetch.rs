//! Hints that start cache misses early.

use core::hint::select_unpredictable;

use allocator_api2::alloc::Allocator;

use super::insert::best_empty;
use super::sizing::BUCKET;
use super::table::RawTable;
use crate::simd::prefetch;

impl<T, A: Allocator> RawTable<T, A> {
    #[inline(always)]
    pub(super) fn prefetch_slot(&self, slot: usize) {
        prefetch(self.directory.entries.cast::<T>().as_ptr().wrapping_add(slot));
    }

    /// Starts to load the tags that a lookup of `hash` reads.
    #[inline(always)]
    fn prefetch_tags(&self, hash: u64) {
        let probe = self.directory.geometry.probe(hash);
        for bucket in [probe.home, probe.away] {
            prefetch(self.directory.tags.as_ptr().wrapping_add(bucket * BUCKET));
        }
    }

    /// Starts to load the tags of `hash`, and the slots where its entry most likely is.
    #[inline(always)]
    pub(crate) fn prefetch(&self, hash: u64) {
        self.prefetch_tags(hash);
        let first = self.directory.geometry.probe(hash).home * BUCKET;
        self.prefetch_slot(first);
        if size_of::<T>() * BUCKET > 64 {
            self.prefetch_slot(first + BUCKET / 2);
        }
    }

    /// Loads the tags of up to `N` hashes, and starts to load the slot that a lookup of each will
    /// read or, if `inserting`, that an insert will write.
    #[inline(never)]
    pub(crate) fn prefetch_all<const N: usize>(&self, hashes: &[u64], inserting: bool) {
        for &hash in hashes {
            self.prefetch_tags(hash);
        }
        let mut slots = [0; N];
        for (slot, &hash) in slots.iter_mut().zip(hashes) {
            let (probe, tags) = self.directory.load(hash);
            let mut lanes = tags.matching(*probe.row.pattern()).0;
            if inserting {
                lanes |= best_empty(tags).0 << 16;
            }
            let lane = (lanes | 1 << 31).trailing_zeros() as usize % (2 * BUCKET);
            // Without a candidate, slot 0 stands in: it stays cached, and costs less than a branch.
            *slot = select_unpredictable(lanes != 0, probe.slot(lane), 0);
        }
        for slot in slots {
            self.prefetch_slot(slot);
        }
    }
}
