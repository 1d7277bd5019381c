//! The slots and their labels, as the placement engine sees them, with a way to undo a walk.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;
use core::ops::Range;

use super::geometry::Geometry;
use crate::placement::packed::Packed;
use crate::placement::table::{Bins, Choices, Labels, Occupants, Slots};

/// Six bits hold the labels of any table that is not within a hair of its threshold.
type LabelArray = Packed<6>;

/// The largest label, which stands for any distance from there up.
pub(super) const CEILING: u32 = LabelArray::MAX;

/// What a slot holds. Keys stay put in the map's list of entries, and their hashes travel with the
/// handles, so that no move or rehash calls the user's code.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Handle {
    pub(super) hash: u64,
    pub(super) index: usize,
}

impl Handle {
    const VACANT: Self = Self { hash: 0, index: usize::MAX };

    fn occupied(self) -> Option<Self> {
        (self.index != usize::MAX).then_some(self)
    }
}

#[derive(Clone)]
pub(super) struct Grid {
    pub(super) geometry: Geometry,
    slots: Vec<Handle>,
    /// One for each `stride` slots, if the strategy is LSA.
    labels: Option<LabelArray>,
    /// The slots overwritten since the last commit, with what they held, oldest first.
    journal: Vec<(usize, Handle)>,
}

impl Grid {
    pub(super) fn new(geometry: Geometry, labelled: bool) -> Result<Self, TryReserveError> {
        let mut slots = Vec::new();
        slots.try_reserve_exact(geometry.slots)?;
        slots.resize(geometry.slots, Handle::VACANT);
        let labels = labelled.then(|| LabelArray::zeros(geometry.slots / geometry.stride));
        Ok(Self { geometry, slots, labels: labels.transpose()?, journal: Vec::new() })
    }

    /// The handles with this hash, each after its slot. One repeats if two of its choices meet.
    #[inline]
    pub(super) fn with_hash(&self, hash: u64) -> impl Iterator<Item = (usize, Handle)> {
        let slots = self.geometry.candidates(hash);
        let held = slots.filter_map(|slot| Some((slot, self.slots[slot].occupied()?)));
        held.filter(move |(_, handle)| handle.hash == hash)
    }

    pub(super) fn slot_of(&self, handle: Handle) -> Option<usize> {
        self.with_hash(handle.hash).find(|&(_, held)| held == handle).map(|(slot, _)| slot)
    }

    pub(super) fn renumber(&mut self, slot: usize, index: usize) {
        self.slots[slot].index = index;
    }

    pub(super) fn vacate(&mut self, slot: usize) {
        self.slots[slot] = Handle::VACANT;
        self.reset_label(slot);
    }

    pub(super) fn clear(&mut self) {
        self.slots.fill(Handle::VACANT);
        self.reset_labels();
    }

    /// Keeps the moves made so far.
    pub(super) fn commit(&mut self) {
        self.journal.clear();
    }

    /// Undoes the moves since the last commit. The labels stay, for what they have learnt.
    pub(super) fn roll_back(&mut self) {
        for (slot, handle) in self.journal.drain(..).rev() {
            self.slots[slot] = handle;
        }
    }

    /// Keeps the journal of a very long walk in proportion to the table.
    #[cold]
    fn compact_journal(&mut self) {
        // The sort is stable, so each slot's oldest record is the one that survives.
        self.journal.sort_by_key(|&(slot, _)| slot);
        self.journal.dedup_by_key(|&mut (slot, _)| slot);
    }

    /// Gives the label over `slot` the one bound that needs no history: 1 if full, else 0.
    pub(super) fn reset_label(&mut self, slot: usize) {
        let full = self.slots[self.bucket_of(slot)].iter().all(|held| held.occupied().is_some());
        self.set_label(slot / self.geometry.stride, full.into());
    }

    pub(super) fn reset_labels(&mut self) {
        for slot in (0..self.slots.len()).step_by(self.geometry.stride) {
            self.reset_label(slot);
        }
    }

    pub(super) fn max_label(&self) -> Option<u32> {
        let labels = self.labels.as_ref()?;
        (0..self.slots.len() / self.geometry.stride).map(|at| labels.get(at)).max()
    }
}

impl Choices for Grid {
    type Item = Handle;

    #[inline]
    fn candidates(&self, item: Handle) -> impl Iterator<Item = usize> {
        self.geometry.candidates(item.hash)
    }
}

impl Slots for Grid {
    #[inline]
    fn replace(&mut self, slot: usize, item: Handle) -> Option<Handle> {
        if self.journal.len() > 2 * self.slots.len() {
            self.compact_journal();
        }
        self.journal.push((slot, self.slots[slot]));
        core::mem::replace(&mut self.slots[slot], item).occupied()
    }
}

impl Occupants for Grid {
    #[inline]
    fn occupant(&self, slot: usize) -> Option<Handle> {
        self.slots[slot].occupied()
    }

    #[inline]
    fn bucket_of(&self, slot: usize) -> Range<usize> {
        let start = slot - slot % self.geometry.stride;
        start..start + self.geometry.stride
    }
}

impl Labels for Grid {
    #[inline]
    fn label(&self, location: usize) -> u32 {
        self.labels.as_ref().map_or(0, |labels| labels.get(location))
    }

    #[inline]
    fn set_label(&mut self, location: usize, label: u32) {
        if let Some(labels) = &mut self.labels {
            labels.set(location, label);
        }
    }
}

/// A grid of disjoint buckets, with the bucket as the location. A label on each slot would waste
/// moves on shuffling entries within a bucket.
pub(super) struct Buckets<'a>(pub(super) &'a mut Grid);

impl Choices for Buckets<'_> {
    type Item = Handle;

    #[inline]
    fn candidates(&self, item: Handle) -> impl Iterator<Item = usize> {
        self.0.geometry.buckets(item.hash)
    }
}

impl Bins for Buckets<'_> {
    fn try_add(&mut self, bin: usize, item: Handle) -> bool {
        let grid = &mut *self.0;
        let free = grid.geometry.slots_in(bin).find(|&slot| grid.occupant(slot).is_none());
        let Some(slot) = free else { return false };
        grid.replace(slot, item);
        // Marking a full bucket now saves a later key from displacing when it need not.
        grid.reset_label(slot);
        true
    }

    fn residents(&self, bin: usize) -> impl Iterator<Item = (usize, Handle)> {
        self.0.geometry.slots_in(bin).map(|slot| (slot, self.0.slots[slot]))
    }

    fn exchange(&mut self, _: usize, slot: usize, item: Handle) {
        self.0.replace(slot, item);
    }
}

impl Labels for Buckets<'_> {
    #[inline]
    fn label(&self, location: usize) -> u32 {
        self.0.label(location)
    }

    #[inline]
    fn set_label(&mut self, location: usize, label: u32) {
        self.0.set_label(location, label);
    }
}
