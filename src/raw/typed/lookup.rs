//! The lookup.

use core::iter;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::table::RawTable;
use crate::raw::address::geometry::Probe;
use crate::raw::untyped::{Candidates, Pair};
use crate::simd::BitMask;

/// What a glance at the tags tells.
pub(super) enum Glance<T> {
    /// The first match at home is the entry.
    Found(usize, NonNull<T>),
    /// No tag of either block matches.
    NoMatch,
    /// It takes a search to tell.
    Unsure,
}

/// An entry and its slot. `locate` has them in the other order: if the two had one type, the optimiser
/// would merge them, and test again which way the glance went.
type Found<T> = Option<(NonNull<T>, usize)>;

impl<T, A: Allocator> RawTable<T, A> {
    /// Tests the first match at home, or if there is none, looks for one in the away block.
    ///
    /// # Safety
    ///
    /// `probe` is from this table's present geometry.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) unsafe fn glance(
        &self,
        probe: Probe,
        eq: &mut impl FnMut(&T) -> bool,
        to_insert: bool,
    ) -> Glance<T> {
        let (table, Probe { home, fingerprint }) = (self.untyped(), probe);
        if to_insert {
            self.prefetch_home(home);
        }
        // SAFETY: by the contract. A pattern holds no empty tag, so a slot that matches is full
        // (invariant 1).
        unsafe {
            if let Some(lane) = table.block(home).matching(*fingerprint.pattern()).lowest() {
                // The CPU predicts a match before the tags arrive, so this fetch overlaps theirs.
                if !to_insert {
                    self.prefetch_home(home);
                }
                let entry = self.at(home).add(lane);
                return if eq(entry.as_ref()) {
                    Glance::Found(home + lane, entry)
                } else {
                    Glance::Unsure
                };
            }
            let away = table.block(table.geometry().away(probe));
            if away.matching(fingerprint.away_pattern()).any() {
                Glance::Unsure
            } else {
                Glance::NoMatch
            }
        }
    }

    /// Tests every entry that may have `hash`, but for the one that a glance does: those that one
    /// pass over both blocks finds, and then any in the overflow.
    ///
    /// # Safety
    ///
    /// `pair` is that of `hash`, in this table as it is now.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) unsafe fn search(
        &self,
        hash: u64,
        pair: &Pair,
        mut eq: impl FnMut(&T) -> bool,
    ) -> Found<T> {
        let all = pair.matches().0;
        let mut lanes = BitMask(all & 0xffff).rest().then(BitMask(all >> 16));
        while lanes.any() {
            let slot = pair.first_slot(lanes);
            // SAFETY: by the contract, a slot that matches is full.
            unsafe {
                if eq(self.at(slot).as_ref()) {
                    return Some((self.at(slot), slot));
                }
            }
            lanes = lanes.rest();
        }
        if self.has_overflow() { self.search_overflow(hash, eq) } else { None }
    }

    #[cold]
    #[inline(never)]
    fn search_overflow(&self, hash: u64, mut eq: impl FnMut(&T) -> bool) -> Found<T> {
        let mut candidates = Candidates::overflow(self.untyped(), hash);
        let slots = iter::from_fn(|| candidates.next(self.untyped(), hash));
        // SAFETY: the table is borrowed, so every candidate is full.
        unsafe { slots.map(|slot| (self.at(slot), slot)).find(|(entry, _)| eq(entry.as_ref())) }
    }

    /// The slot and the address of an entry that has `hash` and passes `eq`.
    ///
    /// Only the glance is inlined. The rest starts again from the hash, so that the caller has
    /// nothing to keep across the call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn locate(
        &self,
        hash: u64,
        mut eq: impl FnMut(&T) -> bool,
    ) -> Option<(usize, NonNull<T>)> {
        // SAFETY: the probe is this table's.
        match unsafe { self.glance(self.untyped().geometry().probe(hash), &mut eq, false) } {
            Glance::Found(slot, entry) => Some((slot, entry)),
            Glance::NoMatch if !self.has_overflow() => None,
            _ => self.locate_out_of_line(hash, eq).map(|(entry, slot)| (slot, entry)),
        }
    }

    #[cold]
    #[inline(never)]
    fn locate_out_of_line(&self, hash: u64, eq: impl FnMut(&T) -> bool) -> Found<T> {
        // SAFETY: the pair is fresh.
        unsafe { self.search(hash, &self.untyped().pair_of(hash), eq) }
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
        self.stamp();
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
        self.stamp();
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
