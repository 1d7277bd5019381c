//! Comparing tags: the slots that may hold an entry with a given hash.

use core::hint::select_unpredictable;

use super::table::{Table, Vacancy};
use crate::raw::address::geometry::Probe;
use crate::raw::address::sizing::BUCKET;
use crate::raw::address::tag::Tag;
use crate::raw::memory::Parts;
use crate::raw::place::lanes_with;
use crate::raw::place::stash::{Stash, Stop};
use crate::raw::work::Work;
use crate::simd::{BitMask, Lanes};

/// The tags of both of a hash's buckets, in one register.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Pair {
    pub(super) probe: Probe,
    pub(super) away: usize,
    pub(super) tags: Lanes,
}

impl Pair {
    #[inline]
    pub(in crate::raw) fn probe(&self) -> Probe {
        self.probe
    }

    #[inline]
    pub(in crate::raw) fn matches(&self) -> BitMask {
        self.tags.matching(*self.probe.fingerprint.pattern())
    }

    /// Whether a tag of the second bucket matches.
    #[inline]
    pub(in crate::raw) fn matches_away(&self) -> bool {
        self.matches().0 > 0xff
    }

    #[inline]
    pub(in crate::raw) fn empties(&self) -> BitMask {
        self.tags.equal_to(Tag::EMPTY.0)
    }

    /// The slot behind the lowest of `lanes`, of which there is at least one.
    ///
    /// The bucket is chosen from the mask while the lane is still being counted.
    #[inline]
    pub(in crate::raw) fn first_slot(&self, lanes: BitMask) -> usize {
        let at_home = lanes.0 as u8 != 0;
        select_unpredictable(at_home, self.probe.home, self.away.wrapping_sub(BUCKET))
            .wrapping_add(lanes.0.trailing_zeros() as usize)
    }

    /// The lowest of `lanes` as a slot, with the tag that an entry must have there.
    #[inline]
    pub(super) fn first_place(&self, lanes: BitMask) -> Option<(usize, Tag)> {
        let lane = lanes.lowest()?;
        Some((self.first_slot(lanes), self.probe.fingerprint.tag(lane)))
    }

    /// The first empty slot, for an insert that has nothing to record but its tag.
    ///
    /// # Safety
    ///
    /// The pair is from a table as it is now, which is below its capacity (invariant 4).
    #[inline]
    pub(in crate::raw) unsafe fn easy_vacancy(&self) -> Option<Vacancy> {
        let (slot, tag) = self.first_place(self.empties())?;
        Some(Vacancy::easy(slot, tag))
    }
}

/// Some full slots that a search must test, and how far it has got. It fits in two registers.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Candidates {
    /// The slot of lane 0.
    base: usize,
    /// The lanes left to test in the low half, and in the high half the stage: a tag in the
    /// stash, or one of the constants below, which say what comes next.
    state: u32,
}

const DONE: u32 = 0;
const BOTH_BUCKETS: u32 = 0x100;
const BEYOND_WINDOW: u32 = 0x101;
const AWAY_BUCKET: u32 = 0x102;
const STASH: u32 = 0x103;
/// The stash, and `base` is the home.
const STASH_FROM_HOME: u32 = 0x104;
const PENDING: u32 = 0x105;

impl Candidates {
    /// The start of a search, which yields no slot twice.
    pub(in crate::raw) const ALL: Self = Self::new(0, 0, BOTH_BUCKETS);

    /// The rest of a search that has these `lanes` of its window left to test.
    #[inline]
    pub(in crate::raw) fn in_window(probe: Probe, lanes: BitMask) -> Self {
        Self::new(probe.home, lanes.0, BEYOND_WINDOW)
    }

    #[inline]
    const fn new(base: usize, lanes: u32, stage: u32) -> Self {
        Self { base, state: stage << 16 | lanes }
    }

    #[inline]
    pub(in crate::raw) fn next_slot(&mut self) -> Option<usize> {
        if self.state as u16 == 0 {
            return None;
        }
        let slot = self.base.wrapping_add(self.state.trailing_zeros() as usize);
        self.state &= self.state - 1;
        Some(slot)
    }

    /// Whether there are no slots left, here or to come.
    #[inline]
    pub(in crate::raw) fn is_done(self) -> bool {
        self.state == DONE
    }
}

impl Table {
    /// The tags of the home bucket and of its neighbour, where most entries are.
    ///
    /// # Safety
    ///
    /// `probe` is from this table's present geometry.
    #[inline]
    pub(in crate::raw) unsafe fn window(&self, probe: Probe) -> Lanes {
        // SAFETY: the home is in the table (invariant 3), and the block has tags to spare.
        Lanes::new(unsafe { self.block().origin().add(probe.home).cast().read() })
    }

    /// # Safety
    ///
    /// `probe` is from this table's present geometry.
    #[inline]
    pub(in crate::raw) unsafe fn pair(&self, probe: Probe) -> Pair {
        let away = self.geometry().away(probe);
        // SAFETY: by the contract, and both buckets are in the table (invariant 3).
        let tags =
            unsafe { self.window(probe).with_high(self.block().origin().add(away).cast().read()) };
        Pair { probe, away, tags }
    }

    #[inline]
    pub(in crate::raw) fn pair_of(&self, hash: u64) -> Pair {
        // SAFETY: the probe is this table's.
        unsafe { self.pair(self.geometry().probe(hash)) }
    }

    /// The candidates that are left once those in both buckets have been tested.
    #[inline]
    pub(in crate::raw) fn overflow(&self, probe: Probe) -> Candidates {
        Work::Detour.add(self.has_overflow().into());
        Candidates::new(probe.home, 0, if self.has_overflow() { STASH_FROM_HOME } else { DONE })
    }

    /// The candidates that are left once those in the window have been tested.
    #[inline]
    pub(in crate::raw) fn beyond_window(&self, pair: &Pair) -> Candidates {
        let next = if self.has_overflow() { STASH } else { DONE };
        let unseen = if pair.away == pair.probe.home + BUCKET { 0 } else { 0xff00 };
        Candidates::new(pair.away.wrapping_sub(BUCKET), pair.matches().0 & unseen, next)
    }

    /// The vacancy for `hash` in a tiny table that has just been widened because it was full.
    ///
    /// # Safety
    ///
    /// The table is such.
    #[inline]
    pub(in crate::raw) unsafe fn vacancy_after_widening(&self, hash: u64) -> Vacancy {
        debug_assert!(self.block().tags().iter().position(|&tag| tag == 0) == Some(self.len()));
        Vacancy::easy(self.len(), self.geometry().probe(hash).fingerprint.tag(self.len()))
    }

    /// The vacancy for a new entry, if getting it takes no growth, eviction or record-keeping.
    #[inline]
    pub(in crate::raw) fn easy_vacancy_for(&self, hash: u64) -> Option<Vacancy> {
        // SAFETY: the pair is fresh, and the table has room.
        self.has_easy_room().then(|| unsafe { self.pair_of(hash).easy_vacancy() })?
    }

    /// The candidates that follow `last`, which is used up and is from a search for `hash` in this
    /// table as it is now. If it is not, they are still full slots.
    #[inline(never)]
    pub(in crate::raw) fn next_candidates(&self, hash: u64, last: Candidates) -> Candidates {
        match last.state >> 16 {
            // Every miss near the stash comes here, and most have nothing to search.
            STASH_FROM_HOME
                if self.parts().is_some_and(|Parts { header, marks, .. }| {
                    !header.pending
                        && marks.get(last.base / BUCKET).is_some_and(|home| home.is_clear())
                }) =>
            {
                Candidates::new(0, 0, DONE)
            }
            BOTH_BUCKETS..=AWAY_BUCKET => self.bucket_candidates(hash, last.state >> 16),
            PENDING => self.pending_candidates(last.base / BUCKET + 1),
            _ => self.stash_candidates(hash, last),
        }
    }

    #[inline(never)]
    fn bucket_candidates(&self, hash: u64, stage: u32) -> Candidates {
        let probe = self.geometry().probe(hash);
        // SAFETY: the probe is this table's.
        let pair = unsafe { self.pair(probe) };
        if stage == BEYOND_WINDOW {
            return self.beyond_window(&pair);
        }
        let mut lanes = pair.matches().0 & if stage == AWAY_BUCKET { 0xff00 } else { 0xffff };
        let mut next = DONE;
        if self.has_overflow()
            && let Some(Parts { header, marks, .. }) = self.parts()
        {
            // A stashed entry's tag may look like a fingerprint. It comes up on its trail alone.
            let stashed = |bucket| u32::from(header.stash.lanes(marks, bucket / BUCKET));
            lanes &= !(stashed(probe.home) | stashed(pair.away) << BUCKET);
            next = STASH;
        }
        match (lanes & 0xff, lanes & 0xff00) {
            (0, away) => Candidates::new(pair.away.wrapping_sub(BUCKET), away, next),
            (home, 0) => Candidates::new(probe.home, home, next),
            (home, _) => Candidates::new(probe.home, home, AWAY_BUCKET),
        }
    }

    /// The next stashed entries that may have the hash, or failing those the first pending ones.
    #[inline(never)]
    fn stash_candidates(&self, hash: u64, last: Candidates) -> Candidates {
        let Some(Parts { tags, marks, .. }) = self.parts() else {
            return Candidates::new(0, 0, DONE);
        };
        let last = u8::try_from(last.state >> 16).ok().map(|tag| (last.base / BUCKET, Tag(tag)));
        match Stash::search(marks, tags, || self.geometry().probe(hash), last) {
            Some(Stop { bucket, tag, lanes }) => {
                Candidates::new(bucket * BUCKET, lanes.into(), tag.0.into())
            }
            None => self.pending_candidates(0),
        }
    }

    /// The pending entries of the next bucket that has any, from the one numbered `first` on.
    #[inline]
    fn pending_candidates(&self, first: usize) -> Candidates {
        let tags =
            self.parts().filter(|parts| parts.header.pending).map_or(&[][..], |parts| parts.tags);
        (first..tags.len())
            .map(|bucket| (bucket * BUCKET, lanes_with(tags[bucket], Tag::PENDING.0)))
            .find(|&(_, lanes)| lanes != 0)
            .map_or(Candidates::new(0, 0, DONE), |(base, lanes)| {
                Candidates::new(base, lanes.into(), PENDING)
            })
    }
}
