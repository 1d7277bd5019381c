//! The table of typed entries, and the lookup.

use core::alloc::Layout;
use core::hint::cold_path;
use core::marker::PhantomData;
use core::mem::needs_drop;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::directory::{Directory, Strays};
use super::geometry::Probe;
use super::guard::Guard;
use super::scan::Scan;
use super::sizing::BUCKET;
use super::stash::StraySearch;
use super::tag::Row;
use crate::growth::Growth;
use crate::simd::{Lanes, prefetch};

/// A table of `T`s, which are found by a hash and a test that the caller supplies.
pub(crate) struct RawTable<T, A: Allocator> {
    pub(super) directory: Directory,
    pub(super) alloc: A,
    entries: PhantomData<T>,
}

impl<T, A: Allocator> RawTable<T, A> {
    pub(super) const ENTRY: Layout = Layout::new::<T>();

    #[inline]
    pub(crate) const fn new_in(alloc: A) -> Self {
        Self { directory: Directory::unallocated(Growth::Fast), alloc, entries: PhantomData }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.directory.len
    }

    #[inline]
    pub(crate) fn capacity(&self) -> usize {
        self.directory.capacity()
    }

    #[inline]
    pub(crate) fn allocator(&self) -> &A {
        &self.alloc
    }

    pub(crate) fn allocation_size(&self) -> usize {
        self.directory.allocation_size(Self::ENTRY)
    }

    /// About how many bytes lookups range over.
    #[inline]
    pub(crate) fn footprint(&self) -> usize {
        self.directory.lanes() * (size_of::<T>() + 1)
    }

    /// The address of a slot.
    ///
    /// # Safety
    ///
    /// The slot exists.
    #[inline(always)]
    pub(super) unsafe fn at(&self, slot: usize) -> NonNull<T> {
        debug_assert!(slot < self.directory.slots());
        // SAFETY: in bounds, by the contract.
        unsafe { self.directory.entries.cast::<T>().add(slot) }
    }

    /// The slot of an entry that has `hash` and passes `eq`.
    #[inline(always)]
    pub(super) fn find_slot(&self, hash: u64, mut eq: impl FnMut(&T) -> bool) -> Option<usize> {
        let (probe, tags) = self.directory.load(hash);
        if let Some(slot) = self.find_in(probe, tags, &mut eq) {
            return Some(slot);
        }
        if self.directory.strays == Strays::None {
            return None;
        }
        self.find_stray(probe.home, probe.row, eq)
    }

    /// The lookup proper: one compare of the sixteen `tags` of both buckets, then a test of each
    /// entry whose tag matches.
    #[inline(always)]
    pub(super) fn find_in(
        &self,
        probe: Probe,
        tags: Lanes,
        eq: &mut impl FnMut(&T) -> bool,
    ) -> Option<usize> {
        for lane in tags.matching(*probe.row.pattern()) {
            // The CPU predicts a match before the tags arrive, so this fetch overlaps theirs.
            self.prefetch_slot(probe.home * BUCKET);
            let slot = probe.slot(lane);
            // SAFETY: a pattern holds no empty tag, so the slot is full (invariant 1).
            if eq(unsafe { self.at(slot).as_ref() }) {
                return Some(slot);
            }
            cold_path();
        }
        None
    }

    #[cold]
    #[inline(never)]
    pub(super) fn find_stray(
        &self,
        home: usize,
        row: Row,
        mut eq: impl FnMut(&T) -> bool,
    ) -> Option<usize> {
        let mut search = StraySearch::new(&self.directory, home, row);
        while let Some(slot) = search.next(&self.directory) {
            // SAFETY: the search yields full slots.
            if eq(unsafe { self.at(slot).as_ref() }) {
                return Some(slot);
            }
        }
        None
    }

    #[inline(always)]
    pub(crate) fn find(&self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&T> {
        // SAFETY: the slot is full, and stays so while `self` is borrowed.
        self.find_slot(hash, eq).map(|slot| unsafe { self.at(slot).as_ref() })
    }

    #[inline(always)]
    pub(crate) fn find_mut(&mut self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&mut T> {
        // SAFETY: the slot is full, and `self` is borrowed exclusively.
        self.find_slot(hash, eq).map(|slot| unsafe { self.at(slot).as_mut() })
    }

    /// Looks up `N` entries at once.
    ///
    /// # Panics
    ///
    /// If two lookups find the same entry.
    pub(crate) fn find_disjoint_mut<const N: usize>(
        &mut self,
        hashes: [u64; N],
        mut eq: impl FnMut(usize, &T) -> bool,
    ) -> [Option<&mut T>; N] {
        let slots: [_; N] = core::array::from_fn(|i| self.find_slot(hashes[i], |x| eq(i, x)));
        for (i, slot) in slots.iter().enumerate() {
            assert!(slot.is_none() || !slots[..i].contains(slot), "duplicate keys found");
        }
        // SAFETY: the slots are full and distinct, and `self` is borrowed exclusively.
        slots.map(|slot| slot.map(|slot| unsafe { self.at(slot).as_mut() }))
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<T> {
        // SAFETY: the slot is full.
        self.find_slot(hash, eq).map(|slot| unsafe { self.take(slot) })
    }

    /// Moves an entry out of the table.
    ///
    /// # Safety
    ///
    /// The slot is full.
    #[inline(always)]
    pub(super) unsafe fn take(&mut self, slot: usize) -> T {
        // SAFETY: the slot is full, and is marked empty as its entry is read.
        unsafe {
            let entry = self.at(slot);
            self.directory.vacate(slot);
            entry.read()
        }
    }

    #[inline(always)]
    pub(super) fn prefetch_slot(&self, slot: usize) {
        prefetch(self.directory.entries.cast::<T>().as_ptr().wrapping_add(slot));
    }

    /// Starts to load the tags that a lookup of `hash` reads.
    #[inline(always)]
    pub(crate) fn prefetch_tags(&self, hash: u64) {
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

    /// Reads the tags of `hash`, and starts to load the slot that a lookup will read or, if
    /// `inserting`, that an insert will write.
    #[inline(always)]
    pub(crate) fn prefetch_entry(&self, hash: u64, inserting: bool) {
        let (probe, tags) = self.directory.load(hash);
        let mut lanes = tags.matching(*probe.row.pattern()).0;
        if inserting {
            lanes |= super::insert::best_empty(tags).0 << 16;
        }
        // Without a candidate, the tags' own line stands in, which costs less than a branch.
        let slot = probe.slot((lanes | 1 << 31).trailing_zeros() as usize % (2 * BUCKET));
        let entry = self.directory.entries.cast::<T>().as_ptr().wrapping_add(slot).cast();
        prefetch(core::hint::select_unpredictable(lanes != 0, entry, self.directory.tags.as_ptr()));
    }

    /// Drops every entry, and keeps the block.
    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.len() > 0 {
            let directory = Guard::new(&mut self.directory, |directory| directory.wipe());
            // SAFETY: the guard marks every slot as empty, even if a drop panics.
            unsafe { drop_entries::<T>(directory.entries, &mut Scan::new(&directory)) };
        }
    }
}

impl<T, A: Allocator> Drop for RawTable<T, A> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the block is from this allocator, and was made for `T`.
        let free =
            |table: &mut &mut Self| unsafe { table.directory.free(Self::ENTRY, &table.alloc) };
        let table = Guard::new(self, free);
        if needs_drop::<T>() && table.len() > 0 {
            // SAFETY: the guard frees the block, even if a drop panics.
            unsafe { drop_entries::<T>(table.directory.entries, &mut Scan::new(&table.directory)) };
        }
    }
}

/// Drops the entries in the slots that `scan` has left. If one drop panics, the rest still run.
///
/// # Safety
///
/// `scan` is over the table whose entries start at `entries`. The caller owns those entries,
/// and does not use them again.
pub(super) unsafe fn drop_entries<T>(entries: NonNull<u8>, scan: &mut Scan) {
    if needs_drop::<T>() {
        let drop_rest = |scan: &mut &mut Scan| {
            // SAFETY: by the contract. Each slot is yielded once.
            while let Some(slot) = unsafe { scan.next() } {
                // SAFETY: as above.
                unsafe { entries.cast::<T>().add(slot).drop_in_place() };
            }
        };
        drop_rest(&mut Guard::new(scan, drop_rest));
    }
}
