//! Hints that start cache misses early.

use core::hint::select_unpredictable;
use core::ptr;

use allocator_api2::alloc::Allocator;

use super::geometry::Probe;
use super::insert::best_empty;
use super::sizing::BUCKET;
use super::storage::LINE;
use super::table::RawTable;
use crate::simd::{Lanes, prefetch};

/// A table of fewer bytes stays in the L1 cache.
const SMALL: usize = 1 << 15;

/// In a table of this many bytes the page tables miss the cache too, and a prefetch from one more
/// page costs more than it saves.
const VAST: usize = 1 << 30;

impl<T, A: Allocator> RawTable<T, A> {
    /// Starts to load the entries that a lookup may read: the home bucket's, and the other's too
    /// where that pays.
    #[inline(always)]
    pub(super) fn prefetch_entries(&self, probe: Probe) {
        self.prefetch_bucket(probe.home);
        if size_of::<T>() * BUCKET <= 2 * LINE && self.spans(SMALL) && !self.spans(VAST) {
            self.prefetch_bucket(probe.away);
        }
    }

    /// Starts to load up to three cache lines of a bucket's entries. Buckets fill from the front.
    #[inline(always)]
    pub(super) fn prefetch_bucket(&self, bucket: usize) {
        let first = self.directory.entries.cast::<T>().as_ptr().wrapping_add(bucket * BUCKET);
        let step = size_of::<T>().max(LINE);
        for line in 0..3 {
            if line * step < size_of::<T>() * BUCKET {
                prefetch(first.wrapping_byte_add(line * step));
            }
        }
    }

    #[inline(always)]
    fn prefetch_tags(&self, probe: Probe) {
        for bucket in [probe.home, probe.away] {
            prefetch(self.directory.tags.as_ptr().wrapping_add(bucket * BUCKET));
        }
    }

    /// Starts to load the tags of `hash`, and the slots where its entry most likely is.
    #[inline(always)]
    pub(crate) fn prefetch(&self, hash: u64) {
        let probe = self.directory.geometry.probe(hash);
        self.prefetch_tags(probe);
        self.prefetch_bucket(probe.home);
    }

    /// For each hash, starts to load the first entry whose tag matches, and returns it unread.
    #[inline]
    pub(crate) fn first_matches<'a, const N: usize>(
        &'a self,
        hashes: &[u64],
        found: &mut [Option<&'a T>; N],
    ) {
        let mut addresses = [ptr::null(); N];
        self.fetch(hashes, &mut addresses, |probe, tags| tags.matching(*probe.row.pattern()).0);
        // SAFETY: each is null or the address of a matching slot, which is full.
        *found = addresses.map(|address| unsafe { address.as_ref() });
    }

    /// For each of up to `N` hashes, starts to load the slot that an insert will read or write.
    #[inline]
    pub(crate) fn prefetch_inserts<const N: usize>(&self, hashes: &[u64]) {
        self.fetch(hashes, &mut [ptr::null(); N], |probe, tags| {
            let matches = tags.matching(*probe.row.pattern()).0;
            select_unpredictable(matches != 0, matches, best_empty(tags).0)
        });
    }

    /// For each hash, finds and starts to load the lowest of the lanes that `pick` returns, if any.
    ///
    /// A prefetch that misses the TLB holds up the instructions behind it, so the two loops do as
    /// little else as they can. That keeps many page walks under way at once.
    #[inline(never)]
    fn fetch<const N: usize>(
        &self,
        hashes: &[u64],
        addresses: &mut [*const T; N],
        pick: impl Fn(Probe, Lanes) -> u32,
    ) {
        let geometry = self.directory.geometry;
        let mut probes = [geometry.probe(0); N];
        for (probe, &hash) in probes.iter_mut().zip(hashes) {
            *probe = geometry.probe(hash);
            self.prefetch_tags(*probe);
        }
        let probes = &probes[..hashes.len()];
        let entries = self.directory.entries.cast::<T>().as_ptr().cast_const();
        for (address, &probe) in addresses.iter_mut().zip(probes) {
            // SAFETY: the probe is from this table.
            let lanes = pick(probe, unsafe { self.directory.pair(probe) });
            let slot = probe.slot((lanes | 1 << 31).trailing_zeros() as usize);
            *address = select_unpredictable(lanes != 0, entries.wrapping_add(slot), ptr::null());
            // A null address would cost a page walk each time.
            prefetch(select_unpredictable(lanes != 0, *address, entries));
        }
    }
}
