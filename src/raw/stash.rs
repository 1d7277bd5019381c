//! Entries that fit in neither of their buckets.
//!
//! A stashed entry lives in the ordinary slots, in the first bucket with room along its hash's
//! trail, under a tag that eviction leaves alone. The buckets that it passed are marked, so a
//! lookup follows the trail only as far as the marks go.

use super::directory::{Directory, Ledger, Strays, Vacancy};
use super::geometry::Probe;
use super::sizing::BUCKET;
use super::tag::{Room, Tag, scramble};
use super::work::Work;
use crate::simd::BitMask;

/// Every bucket but the home, once each, in an order that depends on the home and the fingerprint.
#[derive(Clone)]
struct Trail {
    home: usize,
    at: usize,
    /// Odd, so that it visits every number below a power of two.
    stride: usize,
}

impl Trail {
    #[inline]
    fn new(Probe { home, row, .. }: Probe) -> Self {
        let seed = (home as u64) << 8 | u64::from(row.tag(0).0);
        Self { home, at: home, stride: scramble(seed) as usize | 1 }
    }

    #[inline]
    fn advance(&mut self, buckets: usize) -> Option<usize> {
        Work::Visit.add(1);
        let mask = usize::MAX >> (buckets - 1).max(1).leading_zeros();
        loop {
            self.at = self.at.wrapping_add(self.stride) & mask;
            if self.at < buckets {
                return (self.at != self.home).then_some(self.at);
            }
        }
    }
}

/// The full slots outside a hash's two buckets that may hold an entry with that hash, once each.
#[derive(Clone)]
pub(super) struct StraySearch {
    /// `None` once the marks have run out.
    trail: Option<Trail>,
    tag: Tag,
    /// The buckets below this one have yet to be searched for pending entries.
    unsearched: usize,
    bucket: usize,
    lanes: BitMask,
}

impl StraySearch {
    #[inline]
    pub(super) fn new(directory: &Directory, probe: Probe) -> Self {
        let pending = directory.strays == Strays::Pending;
        Self {
            trail: (directory.strays != Strays::None).then(|| Trail::new(probe)),
            tag: probe.row.stash_tag(),
            unsearched: if pending { directory.geometry.buckets() } else { 0 },
            bucket: 0,
            lanes: BitMask(0),
        }
    }

    /// The next slot. `directory` is the one given to `new`, unchanged.
    #[inline]
    pub(super) fn next(&mut self, directory: &Directory) -> Option<usize> {
        if !self.lanes.any() {
            self.refill(directory);
        }
        self.lanes.next().map(|lane| self.bucket * BUCKET + lane)
    }

    /// Moves on to the next bucket that has a candidate, if any has.
    #[inline(never)]
    fn refill(&mut self, directory: &Directory) {
        while let Some(trail) = &mut self.trail {
            if directory.is_marked(trail.at)
                && let Some(bucket) = trail.advance(directory.geometry.buckets())
            {
                self.bucket = bucket;
                self.lanes = directory.lone_bucket(bucket).equal_to(self.tag.0);
                if self.lanes.any() {
                    return;
                }
            } else {
                self.trail = None;
            }
        }
        while self.unsearched > 0 && !self.lanes.any() {
            self.unsearched -= 1;
            self.bucket = self.unsearched;
            self.lanes = directory.lone_bucket(self.bucket).equal_to(Tag::PENDING.0);
        }
    }
}

impl Directory {
    /// Finds a slot on the trail of `probe`, and marks the way to it. The home bucket has no
    /// room, and some other bucket has.
    #[cold]
    pub(super) fn stash(&mut self, probe: Probe, room: Room) -> Vacancy {
        self.limit = 0;
        let mut trail = Trail::new(probe);
        loop {
            self.mark(trail.at);
            let bucket = trail.advance(self.geometry.buckets()).expect("some bucket has room");
            if let Some(lane) = self.room_in(bucket, room).lowest() {
                return Vacancy { slot: bucket * BUCKET + lane, tag: probe.row.stash_tag() };
            }
        }
    }

    fn stash_ledger(&mut self) -> &mut Ledger {
        self.ledger_mut().expect("tiny tables stash nothing")
    }

    pub(super) fn count_stashed(&mut self) {
        let ledger = self.stash_ledger();
        ledger.stashed += 1;
        ledger.patience = ledger.patience.saturating_sub(1);
        self.strays = self.strays.max(Strays::Stashed);
    }

    /// The marks stay: clearing them here would cost a pass over the table.
    pub(super) fn uncount_stashed(&mut self) {
        self.stash_ledger().stashed -= 1;
        if self.stashed() == 0 && self.strays == Strays::Stashed {
            self.strays = Strays::None;
        }
    }

    /// Clears the marks of a table that is due a rehash, if its stash has emptied by itself.
    pub(super) fn forget_old_trails(&mut self) {
        if self.ledger().is_some_and(|ledger| ledger.patience == 0 && ledger.stashed == 0) {
            self.reset_books();
        }
    }

    #[inline]
    pub(super) fn stashed(&self) -> usize {
        self.ledger().map_or(0, |ledger| ledger.stashed)
    }

    /// How many entries a table may stash before it tries a new salt, unless one has just failed.
    #[inline]
    pub(super) fn short_patience(&self) -> usize {
        4 + self.slots() / 256
    }
}
