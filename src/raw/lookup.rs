//! The lookup.

use core::hint::cold_path;
use core::marker::PhantomData;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::directory::Directory;
use super::geometry::Probe;
use super::sizing::BUCKET;
use super::stash::StraySearch;
use super::table::RawTable;
use super::tag::Row;
use crate::simd::{BitMask, Lanes};

/// A full slot.
pub(super) struct Found<T> {
    /// The slot times `STRIDE`. Key and value are both addressed from this with no more arithmetic.
    offset: usize,
    /// If it was the first match: its buckets, their tags and its lane.
    compared: Option<(Probe, Lanes, usize)>,
    entries: PhantomData<T>,
}

impl<T> Found<T> {
    const STRIDE: usize = if size_of::<T>() == 0 { 1 } else { size_of::<T>() };

    #[inline(always)]
    fn at(offset: usize) -> Self {
        Self { offset, compared: None, entries: PhantomData }
    }

    #[inline(always)]
    pub(super) fn slot(&self) -> usize {
        self.offset / Self::STRIDE
    }
}

impl<T, A: Allocator> RawTable<T, A> {
    /// Finds an entry that has `hash` and passes `eq`.
    ///
    /// One compare scans the tags of both buckets. Nearly always at most one tag matches, or the
    /// first match is the entry, so only those cases are inline.
    #[inline(always)]
    pub(super) fn look_up(&self, hash: u64, mut eq: impl FnMut(&T) -> bool) -> Option<Found<T>> {
        let (probe, tags) = self.directory.load(hash);
        let matches = tags.matching(*probe.row.pattern());
        let slot = if let Some(lane) = matches.lowest() {
            // The CPU predicts a match before the tags arrive, so these fetches overlap theirs.
            self.prefetch_entries(probe);
            let found = Found::at(probe.first_slot(matches, Found::<T>::STRIDE));
            // SAFETY: a pattern holds no empty tag, so the slot is full (invariant 1).
            if eq(unsafe { self.entry(&found).as_ref() }) {
                return Some(Found { compared: Some((probe, tags, lane)), ..found });
            }
            cold_path();
            if !matches.rest().any() && !self.has_strays() {
                return None;
            }
            self.find_after(found.slot(), eq)
        } else if self.has_strays() {
            cold_path();
            self.find_stray(probe.home, probe.row, eq)
        } else {
            return None;
        };
        slot.map(|slot| Found::at(slot * Found::<T>::STRIDE))
    }

    /// # Safety
    ///
    /// `found` is from this table, which has not been resized since.
    #[inline(always)]
    unsafe fn entry(&self, found: &Found<T>) -> NonNull<T> {
        debug_assert!(found.slot() < self.directory.slots());
        let bytes = if size_of::<T>() == 0 { 0 } else { found.offset };
        // SAFETY: in bounds, by the contract.
        unsafe { self.directory.entries.add(bytes).cast() }
    }

    /// Whether the entry in `slot` passes `eq`.
    ///
    /// # Safety
    ///
    /// The slot is full.
    #[inline(always)]
    pub(super) unsafe fn test(&self, slot: usize, eq: &mut impl FnMut(&T) -> bool) -> bool {
        // SAFETY: by the contract.
        eq(unsafe { self.at(slot).as_ref() })
    }

    /// The rest of a lookup whose first match, in `first`, was another entry. The tag there tells
    /// both buckets, so the inline part need not keep them in registers.
    #[inline(never)]
    fn find_after(&self, first: usize, mut eq: impl FnMut(&T) -> bool) -> Option<usize> {
        let probe = self.directory.geometry.probe_of(first / BUCKET, self.directory.tags()[first]);
        // SAFETY: the probe is from this table.
        let lanes = unsafe { self.directory.pair(probe) }.matching(*probe.row.pattern()).rest();
        // SAFETY: matching slots are full.
        let found =
            lanes.map(|lane| probe.slot(lane)).find(|&slot| unsafe { self.test(slot, &mut eq) });
        if found.is_some() || !self.has_strays() {
            found
        } else {
            self.find_stray(probe.home, probe.row, eq)
        }
    }

    /// Looks among the entries that are stashed or pending.
    #[cold]
    #[inline(never)]
    pub(super) fn find_stray(
        &self,
        home: usize,
        row: Row,
        mut eq: impl FnMut(&T) -> bool,
    ) -> Option<usize> {
        let probe = self.directory.geometry.probe_at(home, row);
        let mut search = StraySearch::new(&self.directory, probe);
        // SAFETY: the search yields full slots.
        core::iter::from_fn(|| search.next(&self.directory))
            .find(|&slot| unsafe { self.test(slot, &mut eq) })
    }

    #[inline(always)]
    pub(crate) fn find(&self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&T> {
        // SAFETY: the slot is full, and stays so while `self` is borrowed.
        self.look_up(hash, eq).map(|found| unsafe { self.entry(&found).as_ref() })
    }

    #[inline(always)]
    pub(crate) fn find_mut(&mut self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&mut T> {
        // SAFETY: the slot is full, and `self` is borrowed exclusively.
        self.look_up(hash, eq).map(|found| unsafe { self.entry(&found).as_mut() })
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
        let slots: [_; N] =
            core::array::from_fn(|i| Some(self.look_up(hashes[i], |x| eq(i, x))?.slot()));
        for (i, slot) in slots.iter().enumerate() {
            assert!(slot.is_none() || !slots[..i].contains(slot), "duplicate keys found");
        }
        // SAFETY: the slots are full and distinct, and `self` is borrowed exclusively.
        slots.map(|slot| slot.map(|slot| unsafe { self.at(slot).as_mut() }))
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<T> {
        let found = self.look_up(hash, eq)?;
        // SAFETY: the slot is full, and is marked empty as its entry is read. In a table of one
        // bucket the lane is a home lane (invariant 4).
        unsafe {
            let entry = self.entry(&found);
            match found.compared {
                Some((probe, tags, lane)) => {
                    self.directory.len -= 1;
                    self.directory.store(probe, tags.without_lane(lane));
                }
                None => _ = self.directory.vacate(found.slot()),
            }
            Some(entry.read())
        }
    }
}

/// The full slots that may hold an entry with a given hash. Home, away, stash and pending tags all
/// differ, so no slot comes up twice, even if both buckets are the same.
#[derive(Clone)]
pub(super) struct Candidates<'a> {
    pub(super) directory: &'a Directory,
    probe: Probe,
    lanes: BitMask,
    strays: StraySearch,
}

impl<'a> Candidates<'a> {
    #[inline]
    pub(super) fn new(directory: &'a Directory, hash: u64) -> Self {
        let (probe, tags) = directory.load(hash);
        let lanes = tags.matching(*probe.row.pattern());
        Self { directory, probe, lanes, strays: StraySearch::new(directory, probe) }
    }
}

impl Iterator for Candidates<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let placed = self.lanes.next().map(|lane| self.probe.slot(lane));
        placed.or_else(|| self.strays.next(self.directory))
    }
}
