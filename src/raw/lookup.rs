//! The lookup.

use core::hint::cold_path;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::directory::Directory;
use super::geometry::Probe;
use super::sizing::BUCKET;
use super::stash::StraySearch;
use super::table::RawTable;
use crate::simd::{BitMask, Lanes};

/// A full slot, and its address.
pub(super) struct Found<T> {
    pub(super) slot: usize,
    entry: NonNull<T>,
    /// If it was the first match: its buckets, their tags and its lane.
    compared: Option<(Probe, Lanes, usize)>,
}

impl<T, A: Allocator> RawTable<T, A> {
    /// Finds an entry that has `hash` and passes `eq`.
    ///
    /// One compare scans the tags of both buckets. Nearly always at most one tag matches, or the
    /// first match is the entry, so only those cases are inline.
    #[inline(always)]
    pub(super) fn look_up(&self, hash: u64, mut eq: impl FnMut(&T) -> bool) -> Option<Found<T>> {
        let (probe, tags) = self.directory.load(hash);
        let mut matches = tags.matching(*probe.row.pattern());
        if let Some(lane) = matches.lowest() {
            // The CPU predicts a match before the tags arrive, so this fetch overlaps theirs.
            self.prefetch_slot(probe.home * BUCKET);
            // SAFETY: a pattern holds no empty tag, so the slot is full (invariant 1).
            if let Some(found) = unsafe { self.test(probe.slot(lane), &mut eq) } {
                return Some(Found { compared: Some((probe, tags, lane)), ..found });
            }
            cold_path();
            matches.next();
        }
        if !matches.any() && !self.has_strays() {
            return None;
        }
        cold_path();
        let slot = self.find_later(hash, eq)?;
        // SAFETY: the slot is full.
        Some(Found { slot, entry: unsafe { self.at(slot) }, compared: None })
    }

    /// The slot, if its entry passes `eq`.
    ///
    /// # Safety
    ///
    /// The slot is full.
    #[inline(always)]
    pub(super) unsafe fn test(
        &self,
        slot: usize,
        eq: &mut impl FnMut(&T) -> bool,
    ) -> Option<Found<T>> {
        // SAFETY: by the contract.
        unsafe {
            eq(self.at(slot).as_ref()).then(|| Found { slot, entry: self.at(slot), compared: None })
        }
    }

    /// The rest of a lookup: the matching tags after the first, then the strays.
    #[inline(never)]
    pub(super) fn find_later(&self, hash: u64, mut eq: impl FnMut(&T) -> bool) -> Option<usize> {
        // SAFETY: matching slots are full, and so are those that the search yields.
        let mut passes = |&slot: &usize| unsafe { self.test(slot, &mut eq) }.is_some();
        let (probe, tags) = self.directory.load(hash);
        let mut lanes = tags.matching(*probe.row.pattern());
        lanes.0 &= lanes.0.wrapping_sub(1);
        let found = lanes.map(|lane| probe.slot(lane)).find(&mut passes);
        if found.is_some() || !self.has_strays() {
            return found;
        }
        cold_path();
        let mut search = StraySearch::new(&self.directory, probe);
        core::iter::from_fn(|| search.next(&self.directory)).find(passes)
    }

    #[inline(always)]
    pub(crate) fn find(&self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&T> {
        // SAFETY: the slot is full, and stays so while `self` is borrowed.
        self.look_up(hash, eq).map(|found| unsafe { found.entry.as_ref() })
    }

    #[inline(always)]
    pub(crate) fn find_mut(&mut self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&mut T> {
        // SAFETY: the slot is full, and `self` is borrowed exclusively.
        self.look_up(hash, eq).map(|mut found| unsafe { found.entry.as_mut() })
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
            core::array::from_fn(|i| Some(self.look_up(hashes[i], |x| eq(i, x))?.slot));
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
        // bucket nothing is away, so the lane is a home lane.
        unsafe {
            match found.compared {
                Some((probe, tags, lane)) => {
                    self.directory.len -= 1;
                    self.directory.store(probe, tags.without_lane(lane));
                }
                None => _ = self.directory.vacate(found.slot),
            }
            Some(found.entry.read())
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
