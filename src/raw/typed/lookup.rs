//! The lookup.

use core::hint::cold_path;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::table::RawTable;
use crate::raw::untyped::{Candidates, Pair};

/// How a search ended.
pub(super) enum Search<T> {
    Found(usize, NonNull<T>),
    /// The tags, which are these, were enough to tell. If the search was to insert, the table has
    /// room, and an insert into either bucket has nothing to record but its tag.
    Absent(Pair),
    /// The entry is absent, but it took more than that to tell.
    Exhausted,
}

impl<T, A: Allocator> RawTable<T, A> {
    /// Finds an entry that has `hash` and passes `eq`.
    ///
    /// A glance at the home bucket and its neighbour finds nearly every entry. Failing that, one
    /// compare scans the tags of both buckets. `eq` is only ever called from here, so the key can
    /// stay in a register.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn search(
        &self,
        hash: u64,
        eq: &mut impl FnMut(&T) -> bool,
        to_insert: bool,
    ) -> Search<T> {
        let table = self.untyped();
        let probe = table.geometry().probe(hash);
        if to_insert {
            self.prefetch_if_large(probe.home);
        }
        // SAFETY: the probe is this table's. A pattern holds no empty tag, so a slot that matches
        // is full (invariant 1), as is every candidate.
        unsafe {
            let glance = table.window(probe).matching(*probe.fingerprint.pattern());
            let mut candidates = 'rare: {
                if let Some(lane) = glance.lowest() {
                    // The CPU predicts a match before the tags arrive, so this fetch overlaps theirs.
                    if !to_insert {
                        self.prefetch_if_large(probe.home);
                    }
                    let entry = self.at(probe.home + lane);
                    if eq(entry.as_ref()) {
                        return Search::Found(probe.home + lane, entry);
                    }
                    cold_path();
                    if glance.rest().any() {
                        break 'rare Candidates::in_window(probe, glance.rest());
                    }
                }
                let pair = table.pair(probe);
                if !pair.matches_away() {
                    if if to_insert { table.has_easy_room() } else { !table.has_overflow() } {
                        return Search::Absent(pair);
                    }
                    cold_path();
                    if table.is_far_from_stash(probe.home)
                        && (!to_insert || table.has_room_despite_overflow())
                    {
                        return Search::Absent(pair);
                    }
                    break 'rare table.overflow(probe);
                }
                cold_path();
                table.beyond_window(&pair)
            };
            loop {
                if let Some(slot) = candidates.next_slot() {
                    let entry = self.at(slot);
                    if eq(entry.as_ref()) {
                        return Search::Found(slot, entry);
                    }
                } else if candidates.is_done() {
                    return Search::Exhausted;
                } else {
                    candidates = table.next_candidates(hash, candidates);
                }
            }
        }
    }

    /// The address of an entry that has `hash` and passes `eq`, with its slot.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn locate(
        &self,
        hash: u64,
        mut eq: impl FnMut(&T) -> bool,
    ) -> Option<(usize, NonNull<T>)> {
        match self.search(hash, &mut eq, false) {
            Search::Found(slot, entry) => Some((slot, entry)),
            _ => None,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn find(&self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&T> {
        let (_, entry) = self.locate(hash, eq)?;
        // SAFETY: the slot is full, and stays so while `self` is borrowed.
        Some(unsafe { entry.as_ref() })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn find_mut(&mut self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&mut T> {
        let (_, mut entry) = self.locate(hash, eq)?;
        // SAFETY: the slot is full, and `self` is borrowed exclusively.
        Some(unsafe { entry.as_mut() })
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
        let slots: [_; N] = core::array::from_fn(|i| Some(self.locate(hashes[i], |x| eq(i, x))?.0));
        for (i, slot) in slots.iter().enumerate() {
            assert!(slot.is_none() || !slots[..i].contains(slot), "duplicate keys found");
        }
        // SAFETY: the slots are full and distinct, and `self` is borrowed exclusively.
        slots.map(|slot| slot.map(|slot| unsafe { self.at(slot).as_mut() }))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn remove(&mut self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<T> {
        let (slot, entry) = self.locate(hash, eq)?;
        // SAFETY: the slot is full, and is marked empty as its entry is read.
        unsafe {
            self.untyped_mut().0.vacate(slot);
            Some(entry.read())
        }
    }
}
