//! Freeing a slot for an entry, by moving others if need be. No user code runs here.

use core::ptr;

use super::search::Pair;
use super::table::{Table, Vacancy};
use crate::raw::address::sizing::BUCKET;
use crate::raw::address::tag::{Room, Tag};
use crate::raw::memory::PartsMut;
use crate::raw::place::evict::Walk;
use crate::raw::place::stash::{Berth, Stash};
use crate::raw::place::{Tags, lanes_with, next_door_lanes};
use crate::raw::work::Work;
use crate::simd::BitMask;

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

    /// The commonest way to make room, without the general one's overhead: a slot in the full
    /// bucket `home` whose entry can move to its other bucket, and an empty slot there.
    ///
    /// It is only for a table that [`has_easy_room`](Self::has_easy_room), and is not tiny.
    ///
    /// # Safety
    ///
    /// `home` is a whole bucket of this table.
    #[inline]
    unsafe fn one_step(&self, home: usize) -> Option<(usize, usize)> {
        let (geometry, origin) = (*self.geometry(), self.block().origin());
        Work::Visit.add(1);
        // SAFETY: by the contract, and the geometry yields buckets of this table (invariant 3).
        unsafe {
            let tags = |bucket: usize| origin.add(bucket).cast::<Tags>().read();
            let step = |lane: usize| {
                let other = geometry.other(home, self.tag(home + lane));
                let empty = BitMask(lanes_with(tags(other), Tag::EMPTY.0).into());
                Some((home + lane, other + empty.lowest()?))
            };
            // An entry that goes next door stays within the lookup's glance, so it is tried first.
            // All such entries have the same other bucket, so one try does for them all.
            let next_door = next_door_lanes(tags(home));
            next_door.lowest().and_then(step).or_else(|| BitMask(next_door.0 ^ 0xff).find_map(step))
        }
    }

    /// If it takes just one move within a plain table to make room for `hash`, moves that entry's
    /// tag. Returns the slot that it has left, which is in the home of `hash`, and its new one.
    /// If not, returns one slot twice: an `Option` would not fit in the registers.
    ///
    /// # Safety
    ///
    /// The caller moves the entry before any user code runs.
    #[inline(never)]
    pub(in crate::raw) unsafe fn step_aside(&mut self, hash: u64) -> (usize, usize) {
        let pair = self.pair_of(hash);
        let is_plain = self.has_easy_room() && !pair.matches().rest().any();
        if is_plain
            && !pair.empties().any()
            && self.parts().is_some_and(|parts| parts.header.backoff.is_clear())
            // SAFETY: a table that has parts is whole buckets.
            && let Some((from, to)) = unsafe { self.one_step(pair.probe.home) }
        {
            Work::Move.add(1);
            // SAFETY: the home is full, and `to` is empty. The rest is the contract.
            unsafe {
                self.set_tag(to, self.tag(from).moved());
                self.set_tag(from, Tag::EMPTY);
            }
            return (from, to);
        }
        (0, 0)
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
