//! The index from hashes to entries: when to stash, when to refuse, when to rehash and to grow.

use alloc::vec::Vec;

use super::error::SchemeError;
use super::grid::Handle;
use super::placer::Placer;
use super::scheme::Scheme;
use super::stash::Stash;
use super::stats::Work;
use crate::placement::bfs;

/// The draws of hash functions that are tried at one size.
const DRAWS: usize = 3;

/// Growth stops at this many slots for each entry. A scheme or hasher that fails even then would
/// gain little from more.
const MAX_SLOTS_PER_ENTRY: usize = 8;

#[derive(Clone)]
pub(super) struct Table {
    placer: Placer,
    stash: Stash,
    pub(super) work: Work,
    /// The inserts that must pass before the next rehash, after one that did not help.
    respite: usize,
}

impl Table {
    pub(super) fn new(scheme: Scheme, slots: usize) -> Result<Self, SchemeError> {
        let placer = Placer::new(scheme, scheme.fit(slots)?, scheme.seed)
            .map_err(|_| SchemeError::TooManySlots { slots })?;
        Ok(Self::around(placer, Work::default()))
    }

    fn around(placer: Placer, work: Work) -> Self {
        Self { placer, stash: Stash::default(), work, respite: 0 }
    }

    pub(super) fn scheme(&self) -> Scheme {
        self.placer.scheme
    }

    pub(super) fn slots(&self) -> usize {
        self.placer.slots()
    }

    pub(super) fn stashed(&self) -> usize {
        self.stash.len()
    }

    pub(super) fn max_label(&self) -> Option<u32> {
        self.placer.grid.max_label()
    }

    pub(super) fn search_widths(&self, hash: u64, max_depth: usize) -> Vec<usize> {
        bfs::widths(&self.placer.grid, Handle { hash, index: 0 }, max_depth)
    }

    /// The index of an entry with this hash that `is_match` accepts.
    pub(super) fn find(&self, hash: u64, mut is_match: impl FnMut(usize) -> bool) -> Option<usize> {
        let in_slots = self.placer.grid.with_hash(hash).map(|(_, handle)| handle.index);
        let stashed = self.stash.with_hash(hash).map(|handle| handle.index);
        in_slots.chain(stashed).find(|&index| is_match(index))
    }

    pub(super) fn remove(&mut self, handle: Handle) {
        match self.placer.grid.slot_of(handle) {
            Some(slot) => {
                self.placer.vacate(slot);
                self.stash.retry_all();
            }
            None => self.stash.remove(handle),
        }
    }

    /// Records that the entry behind `handle` has moved to `index`.
    pub(super) fn renumber(&mut self, handle: Handle, index: usize) {
        match self.placer.grid.slot_of(handle) {
            Some(slot) => self.placer.grid.renumber(slot, index),
            None => {
                self.stash.remove(handle);
                self.stash.insert(Handle { index, ..handle });
            }
        }
    }

    pub(super) fn clear(&mut self) {
        self.placer.clear();
        self.stash = Stash::default();
        self.respite = 0;
    }

    /// Adds `handle` if the scheme has room for it as the table stands.
    pub(super) fn try_insert(&mut self, handle: Handle) -> bool {
        self.retry_one();
        if self.placer.place(handle, &mut self.work) {
            return true;
        }
        // A full stash may hold entries that could leave it by now.
        // One that has overflowed is left to drain by turns, as it may be very long.
        let size = self.scheme().stash;
        while self.stash.len() == size && self.retry_one() {}
        let has_room = self.stash.len() < size;
        if has_room {
            self.stash.insert(handle);
        }
        has_room
    }

    /// Adds `handle` come what may. `hashes` lists the entries that are in the table, in order.
    pub(super) fn insert(&mut self, handle: Handle, hashes: impl Iterator<Item = u64>) {
        self.respite = self.respite.saturating_sub(1);
        if self.try_insert(handle) {
            return;
        }
        if self.respite > 0 || self.has_twin(handle) {
            self.stash.insert(handle);
        } else {
            let (mut all, count) = (Vec::new(), handle.index + 1);
            if all.try_reserve_exact(count).is_err() {
                panic!("cannot allocate {count} hashes to rehash a SchemeMap");
            }
            all.extend(hashes.chain([handle.hash]));
            self.rehash(&all);
        }
    }

    /// Offers one stashed entry a slot. Returns false if none was due for that.
    fn retry_one(&mut self) -> bool {
        let Some(handle) = self.stash.next_to_retry() else { return false };
        if self.placer.place(handle, &mut self.work) {
            self.stash.remove(handle);
        }
        true
    }

    /// Whether another entry has the very same hash. No new functions would part the two.
    fn has_twin(&self, handle: Handle) -> bool {
        self.find(handle.hash, |_| true).is_some()
    }

    /// Replaces the table by one with new functions that holds `hashes`.
    #[cold]
    fn rehash(&mut self, hashes: &[u64]) {
        // Every scheme holds a load of 5/11 (the classic one with a tenth to spare), so a failure
        // below that is put down to the functions, and one above it to the size.
        let mut slots = self.slots();
        while hashes.len() as u64 * 11 > slots as u64 * 5 {
            slots = slots.saturating_mul(2);
        }
        loop {
            let may_grow = slots <= hashes.len().saturating_mul(MAX_SLOTS_PER_ENTRY / 2);
            for draw in 1..=DRAWS {
                let last_resort = draw == DRAWS && !may_grow;
                self.work.rehashes += 1;
                let Ok(placer) = self.placer.successor(slots) else {
                    panic!("cannot allocate {slots} slots to rehash a SchemeMap");
                };
                let mut table = Self::around(placer, self.work);
                if table.fill(hashes, last_resort) {
                    *self = table;
                    return;
                }
                self.work = table.work;
            }
            slots = slots.saturating_mul(2);
        }
    }

    /// Fills an empty table. Returns false as soon as the stash overflows, unless `come_what_may`.
    fn fill(&mut self, hashes: &[u64], come_what_may: bool) -> bool {
        for (index, &hash) in hashes.iter().enumerate() {
            let handle = Handle { hash, index };
            if self.try_insert(handle) {
                continue;
            }
            if !self.has_twin(handle) {
                if !come_what_may {
                    return false;
                }
                // Enough inserts to pay for the next attempt.
                self.respite = hashes.len().max(self.slots() / MAX_SLOTS_PER_ENTRY);
            }
            self.stash.insert(handle);
        }
        true
    }
}
