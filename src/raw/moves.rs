//! Moving entries to make room.
//!
//! These are the rarer paths, so they take the entries' size as a number, and are compiled once
//! rather than for each entry type.

use core::mem::MaybeUninit;
use core::ptr::{self, NonNull};

use super::directory::{Directory, Strays, Vacancy};
use super::evict::Chain;
use super::insert::best_empty;
use super::sizing::BUCKET;
use super::tag::{Room, Tag};
use super::work::Work;
use crate::simd::BitMask;

/// A table whose entries are plain bytes to move about. It calls no user code.
pub(super) struct Mover<'a> {
    directory: &'a mut Directory,
    size: usize,
}

impl<'a> Mover<'a> {
    /// # Safety
    ///
    /// The table holds `T`s.
    #[inline(always)]
    pub(super) unsafe fn new<T>(directory: &'a mut Directory) -> Self {
        Self { directory, size: size_of::<T>() }
    }

    /// Frees a slot for `hash`, in a table that is below its capacity.
    #[inline(never)]
    pub(super) fn claim(mut self, hash: u64) -> Vacancy {
        assert!(self.directory.len < self.directory.slots());
        let (probe, tags) = self.directory.load(hash);
        if let Some(lane) = best_empty(tags).lowest() {
            return probe.vacancy(lane);
        }
        if let Some((lane, to)) = self.directory.one_move(probe) {
            Work::Move.add(1);
            let from = probe.slot(lane);
            if self.directory.strays != Strays::None {
                // A label left by a failed walk would otherwise keep later walks away for good.
                self.directory.set_label(from / BUCKET, 1);
            }
            // SAFETY: `from` is full and `to` is empty, and their tags follow the entry. The table
            // has full buckets, so every lane has a slot behind it.
            unsafe {
                self.at(from).copy_to_nonoverlapping(self.at(to), self.size);
                self.directory.set_tag(to, self.directory.tag(from).moved());
                self.directory.set_tag(from, Tag::EMPTY);
            }
            return probe.vacancy(lane);
        }
        if !self.directory.is_hopeless(probe)
            && let Some((chain, vacancy)) = self.directory.walk(probe, Room::Empty)
        {
            self.shift(&chain);
            return vacancy;
        }
        self.directory.stash(probe, Room::Empty)
    }

    /// Places the pending entry in `slot`. If it takes the place of another pending entry, that
    /// one is left in `slot`.
    #[inline(never)]
    pub(super) fn displace(mut self, mut slot: usize, hash: u64) {
        const ROOM: Room = Room::EmptyOrPending;
        let (probe, tags) = self.directory.load(hash);
        let empty_at_home = BitMask(tags.equal_to(Tag::EMPTY.0).0 & 0xff);
        let Vacancy { slot: to, tag } = if slot / BUCKET == probe.home {
            probe.vacancy(slot % BUCKET)
        } else if let Some(lane) = empty_at_home.lowest().or(tags.without(ROOM as u8).lowest()) {
            probe.vacancy(lane)
        } else if let Some((chain, vacancy)) = self.directory.walk(probe, ROOM) {
            self.shift(&chain);
            if chain.slots().last() == Some(&slot) {
                slot = vacancy.slot;
            }
            vacancy
        } else {
            let vacancy = self.directory.stash(probe, ROOM);
            self.directory.count_stashed();
            vacancy
        };
        self.swap(slot, to, tag);
    }

    /// Moves each entry of `chain` one slot along. What was in the last slot, be it nothing or a
    /// pending entry, ends up in the first.
    fn shift(&mut self, chain: &Chain) {
        for &[from, to] in chain.slots().array_windows().rev() {
            Work::Move.add(1);
            self.swap(from, to, self.directory.tags()[from].moved());
        }
    }

    /// Puts the entry in `from` into `to` under `tag`, and whatever was in `to` into `from`.
    #[inline(always)]
    fn swap(&mut self, from: usize, to: usize, tag: Tag) {
        let tags = self.directory.tags_mut();
        tags[from] = tags[to];
        tags[to] = tag;
        if from != to {
            // SAFETY: indexing the tags showed that both slots exist, and the tags follow the
            // entries. The swap is untyped, so it keeps padding and pointers as they are.
            unsafe {
                ptr::swap_nonoverlapping(self.at(from).as_ptr(), self.at(to).as_ptr(), self.size)
            };
        }
    }

    /// # Safety
    ///
    /// The slot exists.
    #[inline(always)]
    unsafe fn at(&self, slot: usize) -> NonNull<MaybeUninit<u8>> {
        // SAFETY: in bounds, by the contract and that of `new`.
        unsafe { self.directory.entries.add(slot * self.size).cast() }
    }
}
