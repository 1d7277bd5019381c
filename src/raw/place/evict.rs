//! Local Search Allocation: finding a chain of evictions that ends at a free slot.
//!
//! Each resident of a bucket can move to one other bucket, its partner. A bucket's label estimates
//! how many moves make room in it. The walk always follows the resident whose partner has the least
//! label, and relabels the bucket that it leaves. Entries move only once the walk has reached room,
//! so a failed walk disturbs nothing but labels.

use super::Tags;
use super::marks::Marks;
use super::stash::Stash;
use crate::raw::address::geometry::Geometry;
use crate::raw::address::sizing::{BLOCK, BUCKET};
use crate::raw::address::tag::{Room, Tag};
use crate::raw::work::Work;

/// The most entries that one insert may move.
const MAX_MOVES: usize = 15;

/// The most steps that one walk may take.
const MAX_STEPS: usize = 96;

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

    /// Charges for a walk that failed.
    pub(in crate::raw) fn fail(&mut self) {
        self.debt = self.debt.saturating_add(64);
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
    /// Its partner.
    to: usize,
    /// That bucket's label.
    label: u8,
}

/// What a walk reads and writes. It starts from two blocks that have no room.
pub(in crate::raw) struct Walk<'a> {
    pub(in crate::raw) geometry: Geometry,
    pub(in crate::raw) tags: Tags<'a>,
    pub(in crate::raw) marks: &'a mut [Marks],
    pub(in crate::raw) stash: Stash,
    pub(in crate::raw) room: Room,
}

impl Walk<'_> {
    /// Finds a resident of either block whose partner has room: the first step of the walk, where
    /// nearly all walks end. Returns its slot and the slot that it can move to.
    #[inline(always)]
    pub(in crate::raw) fn one_move(&self, blocks: [usize; 2]) -> Option<[usize; 2]> {
        Work::Visit.add(2);
        let [home, away] = blocks.map(|block| self.tags.block(block).without(Tag::PENDING.0));
        let (at_home, movable) = (home.then(away).0, !self.stash.lanes(self.marks, blocks).0);
        // Those that are away go first, as the move takes them home.
        let mut lanes = u64::from(movable & !at_home) | u64::from(movable & at_home) << 32;
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize;
            lanes &= lanes - 1;
            let from = blocks[lane / BLOCK % 2] + lane % BLOCK;
            let tag = self.tags.at(from);
            if let Some(partner) = self.geometry.partner(from - from % BUCKET, tag)
                && let Some(free) = self.free_slot(partner)
                && tag.is_placed()
            {
                return Some([from, free]);
            }
        }
        None
    }

    /// Looks for a chain that starts in one of the blocks.
    #[inline(never)]
    pub(in crate::raw) fn chain(&mut self, blocks: [usize; 2]) -> Option<Chain> {
        let mut chain = Chain { slots: [0; MAX_MOVES + 1], len: 0 };
        let (mut bucket, mut starts) = (None, 0);
        for step in 0..MAX_STEPS.min(self.marks.len()) {
            // A chain that is too long, or has nowhere to go, starts again from the next bucket.
            let here = bucket.filter(|_| chain.len < MAX_MOVES).unwrap_or_else(|| {
                (chain.len, starts) = (0, starts + 1);
                blocks[starts % 2] + starts / 2 * BUCKET % BLOCK
            });
            // Coming back to a bucket cancels the moves made since leaving it.
            if let Some(visit) = chain.slots().iter().position(|slot| slot - slot % BUCKET == here)
            {
                chain.len = visit;
            }
            let exit = self.survey(here, step);
            if let Some(Exit { from, to, label }) = exit {
                chain.push(from);
                if label == 0 {
                    chain.push(self.free_slot(to)?);
                    return Some(chain);
                }
            }
            bucket = exit.map(|exit| exit.to);
        }
        None
    }

    /// Picks the resident of a full bucket whose partner has the least label, and relabels the
    /// bucket. Recomputing the label lets it fall after removals as well as rise. `turn` varies who
    /// wins a tie.
    #[inline]
    fn survey(&mut self, bucket: usize, turn: usize) -> Option<Exit> {
        Work::Visit.add(1);
        let (tags, marks) = (self.tags.bucket(bucket), self.marks[bucket / BUCKET]);
        let mut best = Exit { from: 0, to: 0, label: u8::MAX };
        for lane in (0..BUCKET).map(|lane| (lane + turn) % BUCKET) {
            let (from, tag) = (bucket + lane, Tag(tags[lane]));
            if tag.is_placed()
                && !marks.is_stashed(from)
                && let Some(to) = self.geometry.partner(bucket, tag)
            {
                if self.free_slot(to).is_some() {
                    best = Exit { from, to, label: 0 };
                    break;
                }
                let label = self.marks[to / BUCKET].label();
                if label < best.label {
                    best = Exit { from, to, label };
                }
            }
        }
        self.marks[bucket / BUCKET].set_label(best.label.min(Marks::HIGHEST_LABEL - 1) + 1);
        Some(best).filter(|best| best.label != u8::MAX)
    }

    #[inline]
    fn free_slot(&self, bucket: usize) -> Option<usize> {
        Some(bucket + self.room.first_in(self.tags.bucket(bucket))?)
    }
}
