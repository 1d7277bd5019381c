//! Local Search Allocation: finding a chain of evictions that ends at a free slot.
//!
//! A bucket's label estimates how many moves make room in it. The walk always follows the resident
//! whose other bucket has the least label, and relabels the bucket that it leaves. Entries move
//! only once the walk has reached room, so a failed walk disturbs nothing but labels.

use super::directory::{Directory, Strays, Vacancy};
use super::geometry::Probe;
use super::labels::HOPELESS;
use super::sizing::BUCKET;
use super::tag::{Room, Tag};
use super::work::Work;

/// The most entries that one insert may move.
pub(super) const MAX_MOVES: usize = 15;

/// The most buckets that one walk may examine.
const MAX_STEPS: usize = 96;

/// Slots in distinct buckets. The entry in each belongs in the next as well, and the last has
/// room. Shifting the entries along frees the first.
pub(super) struct Chain {
    slots: [usize; MAX_MOVES + 1],
    len: usize,
}

impl Chain {
    #[inline]
    pub(super) fn slots(&self) -> &[usize] {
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

impl Directory {
    /// Whether walks from both buckets have failed, in a table that has stashed entries to show
    /// for it. Skipping the walk keeps a crowd of equal hashes cheap.
    #[inline]
    pub(super) fn is_hopeless(&self, probe: Probe) -> bool {
        self.strays == Strays::Stashed
            && [probe.home, probe.away].into_iter().all(|bucket| self.label(bucket) == HOPELESS)
    }

    /// Finds a resident of either bucket whose other bucket has an empty slot: the first step of
    /// the walk, where nearly all walks end. Returns its lane and the slot that it can move to.
    #[inline]
    pub(super) fn one_move(&self, probe: Probe) -> Option<(usize, usize)> {
        for (first_lane, bucket) in [(0, probe.home), (BUCKET, probe.away)] {
            Work::Visit.add(1);
            let tags = self.lone_bucket(bucket);
            for (lane, &tag) in tags.bytes()[..BUCKET].iter().enumerate() {
                let other = self.geometry.other(bucket, Tag(tag));
                if let Some(free) = self.room_in(other, Room::Empty).lowest()
                    && Tag(tag).is_placed()
                {
                    return Some((first_lane + lane, other * BUCKET + free));
                }
            }
        }
        None
    }

    /// Looks for a chain that starts in one of the buckets of `probe`, neither of which has room.
    /// Returns it with the vacancy that it will leave.
    #[inline(never)]
    pub(super) fn walk(&mut self, probe: Probe, room: Room) -> Option<(Chain, Vacancy)> {
        let mut exit = self.survey(probe.home, room, 0);
        if exit.label > 0 {
            let other = self.survey(probe.away, room, 0);
            exit = if other.label < exit.label { other } else { exit };
        }
        let mut chain = Chain { slots: [0; MAX_MOVES + 1], len: 0 };
        for step in 1..MAX_STEPS {
            if exit.label == HOPELESS || chain.len == MAX_MOVES {
                break;
            }
            chain.push(exit.from);
            if let Some(free) = self.room_in(exit.to, room).lowest() {
                chain.push(exit.to * BUCKET + free);
                let slot = chain.slots[0];
                let lane = if slot / BUCKET == probe.home { 0 } else { BUCKET };
                return Some((chain, Vacancy { slot, tag: probe.row.tag(lane) }));
            }
            // Coming back to a bucket cancels the moves made since leaving it.
            if let Some(visit) = chain.slots().iter().position(|slot| slot / BUCKET == exit.to) {
                chain.len = visit;
            }
            exit = self.survey(exit.to, room, step);
        }
        None
    }

    /// Picks the resident of a full bucket whose other bucket has the least label, and relabels
    /// the bucket. Recomputing the label lets it fall after removals as well as rise. `turn`
    /// varies who wins a tie.
    fn survey(&mut self, bucket: usize, room: Room, turn: usize) -> Exit {
        Work::Visit.add(1);
        let mut best = Exit { from: 0, to: 0, label: HOPELESS };
        for lane in 0..BUCKET {
            let from = bucket * BUCKET + (lane + turn) % BUCKET;
            let tag = self.tags()[from];
            if tag.is_placed() {
                let to = self.geometry.other(bucket, tag);
                if self.room_in(to, room).any() {
                    best = Exit { from, to, label: 0 };
                    break;
                }
                let label = self.label(to);
                if label < best.label {
                    best = Exit { from, to, label };
                }
            }
        }
        self.set_label(bucket, best.label + 1);
        best
    }
}
