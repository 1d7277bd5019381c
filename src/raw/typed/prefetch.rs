//! Hints that start cache misses early.

use core::hint::{cold_path, select_unpredictable};
use core::ptr;

use allocator_api2::alloc::Allocator;

use super::table::RawTable;
use crate::raw::address::geometry::Probe;
use crate::raw::address::sizing::BUCKET;
use crate::raw::memory::LINE;
use crate::raw::untyped::Pair;
use crate::simd::{BitMask, prefetch};

/// Starts to load up to three cache lines: a bucket's entries, and if they take fewer, the first of
/// its neighbour's. Buckets fill from the front.
#[inline]
fn prefetch_bucket<T>(first: *const T) {
    let step = const { if size_of::<T>() > LINE { size_of::<T>() } else { LINE } };
    if size_of::<T>() > 0 {
        prefetch(first);
    }
    if size_of::<T>() * BUCKET >= LINE {
        prefetch(first.wrapping_byte_add(step));
    }
    if size_of::<T>() * BUCKET >= 2 * LINE {
        prefetch(first.wrapping_byte_add(2 * step));
    }
}

impl<T, A: Allocator> RawTable<T, A> {
    /// Starts to load a bucket's entries, unless the table is small enough to stay in the L2 cache.
    /// There the extra lines only push out others.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn prefetch_if_large(&self, bucket: usize) {
        if self.spans(3 << 19) {
            // Not rare, but a large table waits for memory anyway, and a small one for nothing.
            cold_path();
            prefetch_bucket(self.bucket(bucket));
        }
    }

    /// Starts to load the slots where the entry of `hash` most likely is.
    #[cfg(feature = "concurrent")]
    #[inline]
    pub(crate) fn prefetch_entries(&self, hash: u64) {
        prefetch_bucket(self.bucket(self.untyped().geometry().probe(hash).home));
    }

    /// Starts to load the tags of `hash`, and the slots where its entry most likely is.
    #[inline]
    pub(crate) fn prefetch(&self, hash: u64) {
        let probe = self.untyped().geometry().probe(hash);
        self.prefetch_tags(probe);
        prefetch_bucket(self.bucket(probe.home));
    }

    #[inline]
    fn prefetch_tags(&self, probe: Probe) {
        let tags = self.untyped().block().origin().as_ptr();
        prefetch(tags.wrapping_add(probe.home));
        prefetch(tags.wrapping_add(self.untyped().geometry().away(probe)));
    }

    /// For each hash, starts to load the first entry whose tag matches, and returns it unread.
    #[inline]
    pub(crate) fn first_matches<'a, const N: usize>(
        &'a self,
        hashes: &[u64],
        found: &mut [Option<&'a T>; N],
    ) {
        let mut addresses = [ptr::null(); N];
        self.fetch(hashes, &mut addresses, |pair| pair.matches().0);
        // SAFETY: each is null or the address of a matching slot, which is full.
        *found = addresses.map(|address| unsafe { address.as_ref() });
    }

    /// For each of up to `N` hashes, starts to load the slot that an insert will read or write.
    #[inline]
    pub(crate) fn prefetch_inserts<const N: usize>(&self, hashes: &[u64]) {
        self.fetch(hashes, &mut [ptr::null(); N], |pair| {
            let matches = pair.matches().0;
            select_unpredictable(matches != 0, matches, pair.empties().0)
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
        pick: impl Fn(&Pair) -> u32,
    ) {
        let (table, geometry) = (self.untyped(), *self.untyped().geometry());
        let mut probes = [geometry.probe(0); N];
        for (probe, &hash) in probes.iter_mut().zip(hashes) {
            *probe = geometry.probe(hash);
            self.prefetch_tags(*probe);
        }
        let first = self.bucket(0).cast_const();
        for (address, &probe) in addresses.iter_mut().zip(&probes[..hashes.len()]) {
            // SAFETY: the probe is from this table.
            let pair = unsafe { table.pair(probe) };
            let lanes = pick(&pair);
            let slot = pair.first_slot(BitMask(lanes | 1 << 31));
            *address = select_unpredictable(lanes != 0, first.wrapping_add(slot), ptr::null());
            // A null address would cost a page walk each time.
            prefetch(select_unpredictable(lanes != 0, *address, first));
        }
    }
}
