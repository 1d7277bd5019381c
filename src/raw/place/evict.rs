//! Local Search Allocation: finding a chain of evictions that ends at a free slot.
//!
//! A bucket's label estimates how many moves make room in it. The walk always follows the resident
//! whose other bucket has the least label, and relabels the bucket that it leaves. Entries move
//! only once the walk has reached room, so a failed walk disturbs nothing but labels.

use super::stash::{Marks, Stash};
use super::{Tags, room_in};
use crate::raw::address::geometry::Geometry;
use crate::raw::address::sizing::BUCKET;
use crate::raw::address::tag::{Room, Tag};
use crate::raw::work::Work;
use crate::simd::{BitMask, Lanes};

/// The most entries that one insert may move.
const MAX_MOVES: usize = 15;

/// The most buckets that one walk may examine.
const MAX_STEPS: u8 = 96;

/// The label of a bucket from which no room is within reach.
const HOPELESS: u8 = 7;

/// The label of a full bucket. Whether a bucket has room, label 0, is read from its tags, so that
/// plain inserts and removes write no label.
#[inline]
pub(in crate::raw) fn label(marks: Marks) -> u8 {
    marks.spare().max(1)
}

/// Spreads the cost of failed walks. Where hashes are equal or a region is full, most walks fail,
/// and stashing at once is far cheaper than finding that out each time.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Backoff {
    debt: u8,
}

impl Backoff {
    pub(in crate::raw) const NONE: Self = Self { debt: 0 };

    /// With more debt than this, no walk is tried. Each entry that needs one pays off 1.
    const CREDIT: u8 = 160;

    /// Counts an entry that needs a walk, and returns whether it may have one.
    #[inline]
    pub(in crate::raw) fn allows_walk(&mut self) -> bool {
        self.debt = self.debt.saturating_sub(1);
        self.debt <= Self::CREDIT
    }

    /// Charges for a walk that failed after so many steps.
    pub(in crate::raw) fn fail(&mut self, steps: u8) {
        self.debt = self.debt.saturating_add(8 + steps / 2);
    }
}

/// Slots in distinct buckets. The entry in each belongs in the next as well, and the last has
/// room. Shifting the entries along frees the first.
pub(in crate::raw) struct Chain {
    slots: [usize; MAX_MOVES + 1],
    len: usize,
}

impl Chain {
    #[inline]
    pub(in crate::raw) fn slots(&self) -> &[usize] {
        &self.slots[..self.len]
    }

    #[inline]
    fn push(&mut self, slot: usize) {
        self.slots[self.len] = slot;
        self.len += 1;
    }
}

/// The best way out of a full bucket.
#[derive(Clone, Copy)]
struct Exit {
    /// The slot whose entry would move.
    from: usize,
    /// Its other bucket.
    to: usize,
    /// That bucket's label.
    label: u8,
}

/// What a walk reads and writes.
pub(in crate::raw) struct Walk<'a> {
    pub(in crate::raw) geometry: Geometry,
    pub(in crate::raw) tags: &'a [Tags],
    pub(in crate::raw) marks: &'a mut [Marks],
    pub(in crate::raw) stash: Stash,
    pub(in crate::raw) room: Room,
}

impl Walk<'_> {
    /// Finds a resident of either bucket whose other bucket has room: the first step of the walk,
    /// where nearly all walks end. Returns its slot and the slot that it can move to.
    #[inline(always)]
    pub(in crate::raw) fn one_move(&self, buckets: [usize; 2]) -> Option<[usize; 2]> {
        let far = if self.geometry.favours_next_door() { Tag::NOT_NEXT_DOOR } else { !0 };
        for bucket in buckets {
            Work::Visit.add(1);
            let tags = self.tags[bucket / BUCKET];
            let movable = u32::from(!self.stash.lanes(self.marks, bucket / BUCKET));
            // Those that would go next door all have the same other bucket, so one try does for all.
            let next_door = Lanes::join(tags, [0xff; BUCKET]).without(far).0 & movable;
            for lane in BitMask(movable & !BitMask(next_door).rest().0) {
                let tag = Tag(tags[lane % BUCKET]);
                if let Some(free) = self.free_slot(self.geometry.other(bucket, tag))
                    && tag.is_placed()
                {
                    return Some([bucket + lane, free]);
                }
            }
        }
        None
    }

    /// Looks for a chain that starts in one of the buckets, neither of which has room. If
    /// there is none within reach, returns how many steps it took to tell.
    #[inline(never)]
    pub(in crate::raw) fn chain(&mut self, buckets: [usize; 2]) -> Result<Chain, u8> {
        let [home, away] = buckets.map(|bucket| self.survey(bucket, 0));
        let mut exit = if away.label < home.label { away } else { home };
        let mut chain = Chain { slots: [0; MAX_MOVES + 1], len: 0 };
        for step in 1..MAX_STEPS {
            if exit.label == HOPELESS || chain.len == MAX_MOVES {
                return Err(step);
            }
            chain.push(exit.from);
            if let Some(free) = self.free_slot(exit.to) {
                chain.push(free);
                return Ok(chain);
            }
            // Coming back to a bucket cancels the moves made since leaving it.
            let in_bucket = |slot: &usize| slot / BUCKET == exit.to / BUCKET;
            if let Some(visit) = chain.slots().iter().position(in_bucket) {
                chain.len = visit;
            }
            exit = self.survey(exit.to, step.into());
        }
        Err(MAX_STEPS)
    }

    /// Picks the resident of a full bucket whose other bucket has the least label, and relabels
    /// the bucket. Recomputing the label lets it fall after removals as well as rise. `turn`
    /// varies who wins a tie.
    fn survey(&mut self, bucket: usize, turn: usize) -> Exit {
        Work::Visit.add(1);
        let (tags, stashed) =
            (self.tags[bucket / BUCKET], self.stash.lanes(self.marks, bucket / BUCKET));
        let mut best = Exit { from: 0, to: 0, label: HOPELESS };
        for lane in (0..BUCKET).map(|lane| (lane + turn) % BUCKET) {
            let (from, tag) = (bucket + lane, Tag(tags[lane]));
            if tag.is_placed() && stashed >> lane & 1 == 0 {
                let to = self.geometry.other(bucket, tag);
                if self.free_slot(to).is_some() {
                    best = Exit { from, to, label: 0 };
                    break;
                }
                let label = label(self.marks[to / BUCKET]);
                if label < best.label {
                    best = Exit { from, to, label };
                }
            }
        }
        self.marks[bucket / BUCKET].set_spare((best.label + 1).min(HOPELESS));
        best
    }

    #[inline]
    fn free_slot(&self, bucket: usize) -> Option<usize> {
        Some(bucket + room_in(self.tags[bucket / BUCKET], self.room).lowest()?)
    }
}
