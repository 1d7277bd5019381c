//! Comparing tags: the slots that may hold an entry with a given hash, or may take one.

use core::hint::select_unpredictable;

use super::table::Table;
use super::vacancy::Vacancy;
use crate::raw::address::geometry::Probe;
use crate::raw::address::sizing::BLOCK;
use crate::raw::address::tag::{Room, Tag};
use crate::raw::memory::Parts;
use crate::raw::place::stash::Stash;
use crate::simd::{BitMask, Lanes};

/// The tags of both of a hash's blocks. The home has lanes 0 to 15, and the away block the rest.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Pair {
    pub(in crate::raw) probe: Probe,
    away: usize,
    tags: [Lanes; 2],
}

impl Pair {
    #[inline]
    pub(super) fn blocks(&self) -> [usize; 2] {
        [self.probe.home, self.away]
    }

    /// The lanes whose tags match. No slot is behind two of them, even if the blocks overlap.
    #[inline]
    pub(in crate::raw) fn matches(&self) -> BitMask {
        let ([home, away], fingerprint) = (self.tags, self.probe.fingerprint);
        home.matching(*fingerprint.pattern()).then(away.matching(fingerprint.away_pattern()))
    }

    /// The slot behind the lowest of `lanes`, of which there is at least one.
    ///
    /// The block is chosen from the mask while the lane is still being counted.
    #[inline]
    pub(in crate::raw) fn first_slot(&self, lanes: BitMask) -> usize {
        select_unpredictable(lanes.0 as u16 != 0, self.probe.home, self.away.wrapping_sub(BLOCK))
            .wrapping_add(lanes.0.trailing_zeros() as usize)
    }

    /// The first slot that is `room`, with the tag that an entry must have there. It is not empty.
    #[inline]
    pub(super) fn first_place(&self, room: Room) -> Option<(usize, Tag)> {
        let lanes = room.among(self.tags[0]).then(room.among(self.tags[1]));
        let tag = self.probe.fingerprint.tag();
        let tag = select_unpredictable(lanes.0 as u16 != 0, tag, tag.moved());
        lanes.any().then(|| (self.first_slot(lanes), tag))
    }
}

/// Some full slots of one block that a search must test, and how far it has got. It fits in two
/// registers.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Candidates {
    block: usize,
    /// The lanes left to test in the low half, and in the high half the stage: a tag in the
    /// stash, or one of the constants below, which say what comes next.
    state: u32,
}

const DONE: u32 = 0;
const HOME: u32 = 0x100;
const AWAY: u32 = 0x101;
const STASH: u32 = 0x102;
const PENDING: u32 = 0x103;

impl Candidates {
    /// The start of a search, which yields no slot twice.
    pub(in crate::raw) const ALL: Self = Self::new(0, BitMask(0), HOME);

    /// The rest of a search that has been through both blocks.
    #[inline(never)]
    pub(in crate::raw) fn overflow(table: &Table, hash: u64) -> Self {
        let probe = table.geometry().probe(hash);
        let has_any = |it: Parts<'_>| it.header.pending || Stash::anchors_any(it.marks, probe);
        Self::new(0, BitMask(0), if table.parts().is_some_and(has_any) { STASH } else { DONE })
    }

    const NONE: Self = Self::new(0, BitMask(0), DONE);

    #[inline]
    const fn new(block: usize, lanes: BitMask, stage: u32) -> Self {
        Self { block, state: stage << 16 | lanes.0 & 0xffff }
    }

    /// The next slot of a search for `hash` in `table`, as it has been since the search began. If it
    /// has changed, the slot may be empty.
    #[inline]
    pub(in crate::raw) fn next(&mut self, table: &Table, hash: u64) -> Option<usize> {
        while self.state as u16 == 0 {
            if self.state == DONE {
                return None;
            }
            *self = table.candidates_after(hash, *self);
        }
        let slot = self.block + self.state.trailing_zeros() as usize;
        self.state &= self.state - 1;
        Some(slot)
    }
}

impl Table {
    /// # Safety
    ///
    /// `block` is a home or an away block of this table's present geometry.
    #[inline]
    pub(in crate::raw) unsafe fn block(&self, block: usize) -> Lanes {
        // SAFETY: by the contract, the storage has sixteen tags from there on (invariant 3).
        Lanes::new(unsafe { self.storage().origin().add(block).cast().read() })
    }

    /// # Safety
    ///
    /// `probe` is from this table's present geometry.
    #[inline]
    pub(in crate::raw) unsafe fn pair(&self, probe: Probe) -> Pair {
        let away = self.geometry().away(probe);
        // SAFETY: by the contract.
        Pair { probe, away, tags: unsafe { [self.block(probe.home), self.block(away)] } }
    }

    #[inline]
    pub(in crate::raw) fn pair_of(&self, hash: u64) -> Pair {
        // SAFETY: the probe is this table's.
        unsafe { self.pair(self.geometry().probe(hash)) }
    }

    /// The first empty slot at home, if taking it needs no growth and no record-keeping.
    ///
    /// # Safety
    ///
    /// `probe` is from this table's present geometry.
    #[inline]
    pub(in crate::raw) unsafe fn vacancy_at_home(&self, probe: Probe) -> Option<Vacancy> {
        // SAFETY: by the contract.
        let lane = Room::Empty.among(unsafe { self.block(probe.home) }).lowest()?;
        // In a tiny table that has room, this lane has a slot behind it (invariant 4).
        self.has_easy_room()
            .then(|| Vacancy::new(probe.home + lane, probe.fingerprint.tag(), false))
    }

    /// The same for a hash.
    #[inline]
    pub(in crate::raw) fn easy_vacancy(&self, hash: u64) -> Option<Vacancy> {
        // SAFETY: the probe is this table's.
        unsafe { self.vacancy_at_home(self.geometry().probe(hash)) }
    }

    /// The vacancy for `hash` in a tiny table that has just been widened because it was full.
    ///
    /// # Safety
    ///
    /// The table is such.
    #[inline]
    pub(in crate::raw) unsafe fn vacancy_after_widening(&self, hash: u64) -> Vacancy {
        debug_assert!(self.storage().tags().iter().position(|&tag| tag == 0) == Some(self.len()));
        Vacancy::new(self.len(), self.geometry().probe(hash).fingerprint.tag(), false)
    }

    /// The candidates that follow `last`, which is used up.
    #[inline(never)]
    fn candidates_after(&self, hash: u64, last: Candidates) -> Candidates {
        let (stage, parts) = (last.state >> 16, self.parts().filter(|_| self.has_overflow()));
        if let HOME | AWAY = stage {
            let pair = self.pair_of(hash);
            // A stashed entry's tag may look like a fingerprint. It comes up on its trail alone.
            let stashed = parts.map_or(0, |it| it.header.stash.lanes(it.marks, pair.blocks()).0);
            let lanes = pair.matches().0 & !stashed;
            let after = if self.has_overflow() { STASH } else { DONE };
            return match (stage, lanes as u16, lanes >> 16) {
                (HOME, _, 0) => Candidates::new(pair.probe.home, BitMask(lanes), after),
                (HOME, 1.., _) => Candidates::new(pair.probe.home, BitMask(lanes), AWAY),
                (_, _, away) => Candidates::new(pair.away, BitMask(away), after),
            };
        }
        let Some(Parts { tags, marks, header, .. }) = parts else { return Candidates::NONE };
        if stage != PENDING {
            let last = u8::try_from(stage).ok().map(|tag| (last.block / BLOCK, Tag(tag)));
            let stop = Stash::search(marks, tags, self.geometry().probe(hash), last);
            if let Some(((shelf, tag), lanes)) = stop {
                return Candidates::new(shelf * BLOCK, lanes, tag.0.into());
            }
        }
        let first = if stage == PENDING { last.block / BLOCK + 1 } else { 0 };
        (first..if header.pending { tags.shelves() } else { 0 })
            .map(|shelf| (shelf * BLOCK, tags.block(shelf * BLOCK).equal_to(Tag::PENDING.0)))
            .find(|(_, lanes)| lanes.any())
            .map_or(Candidates::NONE, |(block, lanes)| Candidates::new(block, lanes, PENDING))
    }
}
