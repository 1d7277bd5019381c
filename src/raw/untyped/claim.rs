//! Freeing a slot for an entry, by moving others if need be. No user code runs here.

use core::ptr;

use super::search::Pair;
use super::table::{Table, Vacancy};
use crate::raw::address::sizing::BUCKET;
use crate::raw::address::tag::{Room, Tag};
use crate::raw::memory::PartsMut;
use crate::raw::place::evict::Walk;
use crate::raw::place::lanes_with;
use crate::raw::place::stash::{Berth, Stash};
use crate::raw::work::Work;

impl Table {
    /// A vacancy in the buckets of `pair`, or failing that in the stash.
    ///
    /// # Safety
    ///
    /// The entries have `size` bytes, `pair` is current, and the table is below its capacity.
    #[inline]
    pub(super) unsafe fn claim(&mut self, pair: &Pair, size: usize) -> Vacancy {
        match pair.first_place(pair.empties()) {
            Some((slot, tag)) => self.vacancy(slot, tag),
            // SAFETY: by the contract. A tiny table with room has it in every pair.
            None => unsafe { self.evict_or_stash(pair, size, Room::Empty) }.0,
        }
    }

    /// The commonest way to make room, without the general one's overhead: if the table
    /// [`has_easy_room`](Self::has_easy_room), the home of `hash` and its other bucket have none,
    /// and an entry at home can step aside, moves that entry's tag. Returns where to.
    ///
    /// # Safety
    ///
    /// The caller moves the entry from the vacancy to that slot before any user code runs.
    #[inline(never)]
    pub(in crate::raw) unsafe fn step_aside(&mut self, hash: u64) -> Option<(usize, usize)> {
        let pair = self.pair_of(hash);
        if !self.has_easy_room() || pair.empties().any() || pair.matches().rest().any() {
            return None;
        }
        if !self.parts()?.header.backoff.is_clear() {
            return None;
        }
        Work::Visit.add(1);
        let (geometry, home) = (*self.geometry(), pair.probe.home);
        for slot in home..home + BUCKET {
            // SAFETY: the table is not tiny, so these are whole buckets of it (invariant 3). The
            // home is full, and the entry's tag moves to an empty slot.
            unsafe {
                let tag = self.tag(slot);
                let other = geometry.other(home, tag);
                let empty = lanes_with(self.block().origin().add(other).cast().read(), Tag::EMPTY.0);
                if empty != 0 {
                    Work::Move.add(1);
                    let to = other + empty.trailing_zeros() as usize;
                    self.set_tag(to, tag.moved());
                    self.set_tag(slot, Tag::EMPTY);
                    return Some((slot, to));
                }
            }
        }
        None
    }

    /// Finds a slot for an entry whose buckets have no `room`. Returns it with the slot that was
    /// room before: whatever was in that one, be it nothing or a pending entry, is now in this one.
    ///
    /// # Safety
    ///
    /// The entries have `size` bytes, `pair` is current, and some bucket has room.
    #[inline]
    pub(super) unsafe fn evict_or_stash(
        &mut self,
        pair: &Pair,
        size: usize,
        room: Room,
    ) -> (Vacancy, usize) {
        let (geometry, buckets) = (*self.geometry(), [pair.probe.home, pair.away]);
        let PartsMut { tags, header, marks, .. } =
            self.parts_mut().expect("a table that is not tiny");
        let may_walk = header.backoff.allows_walk();
        let mut walk = Walk { geometry, tags, marks, stash: header.stash, room };
        if may_walk && let Some(slots) = walk.one_move(buckets) {
            // SAFETY: by the contract.
            return unsafe { self.shift(pair, &slots, size) };
        }
        if let Some((slot, berth)) = header.stash.give_way(walk.marks, tags, buckets, room) {
            // SAFETY: by the contract.
            return unsafe { self.restash(pair, slot, berth, size) };
        }
        if may_walk {
            match walk.chain(buckets) {
                // SAFETY: by the contract.
                Ok(chain) => return unsafe { self.shift(pair, chain.slots(), size) },
                Err(steps) => header.backoff.fail(steps),
            }
        }
        let berth = Stash::berth(tags, pair.probe, room);
        (Vacancy::in_stash(berth), berth.slot)
    }

    /// Moves the stashed entry in `slot` to `berth`, and what was there into `slot`.
    ///
    /// # Safety
    ///
    /// The entries have `size` bytes.
    #[cold]
    unsafe fn restash(
        &mut self,
        pair: &Pair,
        slot: usize,
        berth: Berth,
        size: usize,
    ) -> (Vacancy, usize) {
        Work::Move.add(1);
        let old = Tag(self.block().tags()[slot]);
        assert!(old.is_full() && berth.tag.is_full());
        // SAFETY: by the contract, and as just asserted.
        unsafe { self.exchange(slot, berth.slot, berth.tag, size) };
        let PartsMut { tags, header, marks, .. } =
            self.parts_mut().expect("a table that is not tiny");
        // In this order, the hops that lead to the entry's old anchor stay.
        header.stash.add(marks, berth);
        header.stash.remove(marks, tags, slot, old);
        (self.vacancy_in(pair, slot), berth.slot)
    }

    /// The vacancy at `slot`, which is in one of the buckets of `pair`.
    #[inline]
    fn vacancy_in(&self, pair: &Pair, slot: usize) -> Vacancy {
        let lane = if slot - slot % BUCKET == pair.probe.home { 0 } else { BUCKET };
        self.vacancy(slot, pair.probe.fingerprint.tag(lane))
    }

    /// Moves each entry of `chain` one slot along, and what was in the last slot into the first.
    ///
    /// # Safety
    ///
    /// The entries have `size` bytes.
    #[inline]
    unsafe fn shift(&mut self, pair: &Pair, chain: &[usize], size: usize) -> (Vacancy, usize) {
        for &[from, to] in chain.array_windows().rev() {
            Work::Move.add(1);
            let tag = Tag(self.block().tags()[from]);
            assert!(tag.is_placed());
            // SAFETY: by the contract. `from` is full, and so is a placed entry's other tag.
            unsafe { self.exchange(from, to, tag.moved(), size) };
        }
        (self.vacancy_in(pair, chain[0]), chain[chain.len() - 1])
    }

    /// Puts the entry in `from` into `to` under `tag`, and whatever was in `to` into `from`.
    ///
    /// # Safety
    ///
    /// The entries have `size` bytes, `from` is full, and `tag` is not empty.
    #[inline]
    pub(super) unsafe fn exchange(&mut self, from: usize, to: usize, tag: Tag, size: usize) {
        let other = Tag(self.block().tags()[to]);
        // SAFETY: `from` is full and indexing has shown that `to` exists. The tags follow the
        // entries. The moves are untyped, so they keep padding and pointers as they are.
        unsafe {
            self.set_tag(from, other);
            self.set_tag(to, tag);
            let (source, target) = (self.entry(from, size), self.entry(to, size));
            if !other.is_full() {
                source.copy_to_nonoverlapping(target, size);
            } else if from != to {
                ptr::swap_nonoverlapping(source.as_ptr(), target.as_ptr(), size);
            }
        }
    }
}
