//! Freeing a slot for an entry, by moving others if need be. No user code runs here.

use core::mem::MaybeUninit;
use core::ptr::{self, NonNull};

use super::search::Pair;
use super::table::Table;
use super::vacancy::Vacancy;
use crate::raw::address::geometry::Probe;
use crate::raw::address::sizing::BLOCK;
use crate::raw::address::tag::{Room, Tag};
use crate::raw::memory::PartsMut;
use crate::raw::place::evict::Walk;
use crate::raw::place::stash::{Berth, Stash};
use crate::raw::work::Work;

impl Table {
    /// A vacancy in the blocks of `pair`, or failing that in the stash.
    ///
    /// # Safety
    ///
    /// The entries have `size` bytes, `pair` is current, and the table is below its capacity.
    #[inline(always)]
    pub(in crate::raw) unsafe fn claim(&mut self, pair: &Pair, size: usize) -> Vacancy {
        match pair.first_place(Room::Empty) {
            Some((slot, tag)) => self.vacancy(slot, tag),
            // SAFETY: by the contract. A tiny table with room has it in every pair.
            None => unsafe { self.evict(pair.probe, size) },
        }
    }

    /// A vacancy for an entry whose blocks are both full.
    ///
    /// # Safety
    ///
    /// The entries have `size` bytes, `probe` is current, and the table is below its capacity.
    #[cold]
    #[inline(never)]
    unsafe fn evict(&mut self, probe: Probe, size: usize) -> Vacancy {
        // SAFETY: by the contract.
        unsafe { self.evict_or_stash(probe, size, Room::Empty) }.0
    }

    /// Finds a slot for an entry whose blocks have no `room`. Returns it with the slot that was
    /// room before: whatever was in that one, be it nothing or a pending entry, is now in this one.
    ///
    /// # Safety
    ///
    /// The entries have `size` bytes, `probe` is current, and some slot is room.
    #[inline(always)]
    pub(super) unsafe fn evict_or_stash(
        &mut self,
        probe: Probe,
        size: usize,
        room: Room,
    ) -> (Vacancy, usize) {
        let (geometry, blocks) = (*self.geometry(), [probe.home, self.geometry().away(probe)]);
        let PartsMut { tags, header, marks, .. } =
            self.parts_mut().expect("a table that is not tiny");
        let may_walk = header.backoff.allows_walk();
        let mut walk = Walk { geometry, tags, marks, stash: header.stash, room };
        // SAFETY: by the contract.
        unsafe {
            if may_walk && let Some(chain) = walk.one_move(blocks) {
                return self.shift(probe, &chain, size);
            }
            if let Some((slot, berth)) = header.stash.give_way(walk.marks, tags, blocks, room) {
                return self.restash(probe, slot, berth, size);
            }
            if may_walk {
                match walk.chain(blocks) {
                    Some(chain) => return self.shift(probe, chain.slots(), size),
                    None => header.backoff.fail(),
                }
            }
        }
        let berth = Stash::berth(tags, probe, room);
        assert!(berth.tag.is_full() && tags.at(berth.slot).0 & room as u8 == 0);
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
        probe: Probe,
        slot: usize,
        berth: Berth,
        size: usize,
    ) -> (Vacancy, usize) {
        Work::Move.add(1);
        let old = Tag(self.storage().tags()[slot]);
        assert!(
            old.is_full()
                && berth.tag.is_full()
                && !Tag(self.storage().tags()[berth.slot]).is_placed()
        );
        // SAFETY: by the contract, and as just asserted.
        unsafe { self.exchange(slot, berth.slot, berth.tag, size) };
        let PartsMut { tags, header, marks, .. } =
            self.parts_mut().expect("a table that is not tiny");
        // In this order, the hops that lead to the entry's old anchor stay.
        header.stash.add(marks, berth);
        header.stash.remove(marks, tags, slot, old);
        (self.vacancy_in(probe, slot), berth.slot)
    }

    /// The vacancy at `slot`, which is in one of the blocks of `probe`.
    #[inline]
    fn vacancy_in(&self, probe: Probe, slot: usize) -> Vacancy {
        let (tag, is_at_home) = (probe.fingerprint.tag(), slot.wrapping_sub(probe.home) < BLOCK);
        self.vacancy(slot, if is_at_home { tag } else { tag.moved() })
    }

    /// Moves each entry of `chain` one slot along, and what was in the last slot into the first.
    ///
    /// # Safety
    ///
    /// The entries have `size` bytes.
    #[inline(always)]
    unsafe fn shift(&mut self, probe: Probe, chain: &[usize], size: usize) -> (Vacancy, usize) {
        for (&from, &to) in chain.iter().zip(&chain[1..]).rev() {
            Work::Move.add(1);
            let tag = Tag(self.storage().tags()[from]);
            assert!(tag.is_placed() && !Tag(self.storage().tags()[to]).is_placed());
            // SAFETY: by the contract. `from` is full, and so is a placed entry's other tag.
            unsafe { self.exchange(from, to, tag.moved(), size) };
        }
        (self.vacancy_in(probe, chain[0]), chain[chain.len() - 1])
    }

    /// Puts the entry in `from` into `to` under `tag`, and whatever was in `to` into `from`.
    ///
    /// # Safety
    ///
    /// The entries have `size` bytes, `from` is full, and `tag` is not empty. The slots may be the same.
    #[inline]
    pub(super) unsafe fn exchange(&mut self, from: usize, to: usize, tag: Tag, size: usize) {
        let other = Tag(self.storage().tags()[to]);
        // SAFETY: `from` is full and indexing has shown that `to` exists. The tags follow the
        // entries. The moves are untyped, so they keep padding and pointers as they are.
        unsafe {
            self.set_tag(from, other);
            self.set_tag(to, tag);
            let (source, target) = (self.entry(from, size), self.entry(to, size));
            if !other.is_full() {
                copy_entry(source, target, size);
            } else if from != to {
                ptr::swap_nonoverlapping(source.as_ptr(), target.as_ptr(), size);
            }
        }
    }
}

/// Copies an entry, without a call if it is of one of the commonest sizes.
///
/// # Safety
///
/// Both addresses are of slots of `size` bytes, and differ.
#[inline]
pub(super) unsafe fn copy_entry(
    from: NonNull<MaybeUninit<u8>>,
    to: NonNull<MaybeUninit<u8>>,
    size: usize,
) {
    // SAFETY: by the contract. Two words cover from 8 to 16 bytes between them.
    unsafe {
        if (8..=16).contains(&size) {
            from.copy_to_nonoverlapping(to, 8);
            from.add(size - 8).copy_to_nonoverlapping(to.add(size - 8), 8);
        } else {
            from.copy_to_nonoverlapping(to, size);
        }
    }
}
