//! Entries that fit in neither of their buckets.
//!
//! A stashed entry lives in the ordinary slots, in the first bucket with room along a *trail*: a
//! fixed series of jumps from an *anchor*, which is the entry's home. Its tag is its *depth* on the
//! trail, so its slot and tag tell its anchor without the key. Each anchor records how deep its
//! entries go, and a lookup searches that far. Removing an entry lowers the record at once, so the
//! cost of a search depends on what is stashed now, and never on what has been.
//!
//! If a whole trail is full, the next bucket serves as the anchor, and the first is marked to say
//! so. Buckets are counted from 0 here, not named by their slots.

use super::regions::{REGION, Region};
use super::{Tags, lanes_with, room_in};
use crate::raw::address::geometry::Probe;
use crate::raw::address::sizing::BUCKET;
use crate::raw::address::tag::{Room, Tag, scramble};
use crate::raw::work::Work;

/// The depths on a trail are 1 to this. A tag's last bit is one bit of the fingerprint.
const DEEPEST: u8 = 0x7f;

/// The depths that an anchor can record.
const REACHES: [u8; 16] = [0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 80, 96, DEEPEST];

/// For each depth, how far round the ring it is from the anchor, as a fraction.
const JUMPS: &[u64; DEEPEST as usize + 1] = &{
    let (mut jumps, mut depth) = ([0; DEEPEST as usize + 1], 1);
    while depth < jumps.len() {
        jumps[depth] = scramble(depth as u64);
        depth += 1;
    }
    jumps
};

/// The stash's record of a bucket. It lends three spare bits to the bucket's LSA label.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub(in crate::raw) struct Marks {
    /// The lanes that hold stashed entries.
    stashed: u8,
    /// From the low end: an index into `REACHES`, `ONWARD`, and the spare bits.
    bits: u8,
}

const REACH: u8 = 0x0f;
/// Some entry has passed on from this anchor to the next.
const ONWARD: u8 = 0x10;
const SPARE_SHIFT: u32 = 5;

impl Marks {
    #[inline]
    pub(in crate::raw) fn spare(self) -> u8 {
        self.bits >> SPARE_SHIFT
    }

    /// Keeps the low three bits of `value`.
    #[inline]
    pub(in crate::raw) fn set_spare(&mut self, value: u8) {
        self.bits = self.bits & (REACH | ONWARD) | value << SPARE_SHIFT;
    }

    /// Returns the spare bits, and adds 1 to them modulo 8.
    #[inline]
    pub(in crate::raw) fn count_in_spare(&mut self) -> u8 {
        let old = self.spare();
        self.bits = self.bits.wrapping_add(1 << SPARE_SHIFT);
        old
    }

    /// Whether a search from this anchor has nothing to read.
    #[inline]
    pub(in crate::raw) fn is_clear(self) -> bool {
        self.bits & (REACH | ONWARD) == 0
    }

    #[inline]
    fn reach(self) -> u8 {
        REACHES[usize::from(self.bits & REACH)]
    }

    /// Records the least reach that covers `depth`.
    fn set_reach(&mut self, depth: u8) {
        const INDICES: &[u8; DEEPEST as usize + 1] = &{
            let (mut indices, mut depth) = ([0; DEEPEST as usize + 1], 1);
            while depth < indices.len() {
                let last = indices[depth - 1];
                indices[depth] = last + (REACHES[last as usize] < depth as u8) as u8;
                depth += 1;
            }
            indices
        };
        self.bits = self.bits & !REACH | INDICES[usize::from(depth & DEEPEST)];
    }

    #[inline]
    fn is_onward(self) -> bool {
        self.bits & ONWARD != 0
    }

    #[inline]
    fn is_marked(self) -> bool {
        self.stashed != 0 || !self.is_clear()
    }
}

/// Changes a bucket's marks, and keeps its region's count.
#[inline]
fn change(
    marks: &mut [Marks],
    regions: &mut [Region],
    bucket: usize,
    how: impl FnOnce(&mut Marks),
) {
    let was = marks[bucket].is_marked();
    how(&mut marks[bucket]);
    regions[bucket / (REGION / BUCKET)].note(was, marks[bucket].is_marked());
}

/// A slot for a stashed entry.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Berth {
    pub(in crate::raw) slot: usize,
    pub(in crate::raw) tag: Tag,
    /// How many anchors before the entry's own must lead onward for it to be found.
    pub(in crate::raw) hops: usize,
}

/// A bucket on a trail, with the lanes there that a search must test.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Stop {
    pub(in crate::raw) bucket: usize,
    pub(in crate::raw) tag: Tag,
    pub(in crate::raw) lanes: u8,
}

/// The count of stashed entries. With a table's [`Marks`] and [`Region`]s, it is the stash's whole
/// state, which is all zeros in a table that has stashed nothing.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Stash {
    len: usize,
}

impl Stash {
    pub(in crate::raw) const EMPTY: Self = Self { len: 0 };

    #[inline]
    pub(in crate::raw) fn len(&self) -> usize {
        self.len
    }

    /// The lanes of `bucket` that hold stashed entries.
    #[inline]
    pub(in crate::raw) fn lanes(&self, marks: &[Marks], bucket: usize) -> u8 {
        if self.len == 0 { 0 } else { marks[bucket].stashed }
    }

    /// This stash, or an empty one if it has nothing to do with the buckets at these slots. That
    /// spares [`lanes`](Self::lanes) reading their marks.
    #[inline]
    pub(in crate::raw) fn near(self, regions: &[Region], slots: [usize; 2]) -> Self {
        let is_clear = |slot: usize| regions[slot / REGION].is_clear();
        if self.len == 0 || is_clear(slots[0]) && is_clear(slots[1]) { Self::EMPTY } else { self }
    }

    /// Finds the first slot with room on the trails of `probe`. Some bucket has room.
    pub(in crate::raw) fn berth(tags: &[Tags], probe: Probe, room: Room) -> Berth {
        berth_from(tags, probe.home / BUCKET, tag(probe, 0), room)
    }

    /// Picks a stashed entry in either of two buckets, named by their first slots, and finds it
    /// another berth. Returns its slot too. Some other bucket has room.
    ///
    /// Stashed entries give way to those that belong in a bucket. Otherwise each would cause
    /// others to be stashed, and in a full table the stash would sustain itself.
    #[inline]
    pub(in crate::raw) fn give_way(
        &self,
        marks: &[Marks],
        tags: &[Tags],
        buckets: [usize; 2],
        room: Room,
    ) -> Option<(usize, Berth)> {
        let (bucket, lanes) = buckets
            .into_iter()
            .map(|slot| (slot / BUCKET, self.lanes(marks, slot / BUCKET)))
            .find(|&(_, lanes)| lanes != 0)?;
        let lane = lanes.trailing_zeros() as usize;
        let tag = tags[bucket][lane];
        let anchor = anchor_of(bucket, tag & DEEPEST, tags.len());
        Some((bucket * BUCKET + lane, berth_from(tags, anchor, Tag(tag & !DEEPEST), room)))
    }

    /// Records that `berth` has been filled.
    pub(in crate::raw) fn add(
        &mut self,
        marks: &mut [Marks],
        regions: &mut [Region],
        berth: Berth,
    ) {
        let (bucket, depth) = (berth.slot / BUCKET, berth.tag.0 & DEEPEST);
        let mut anchor = anchor_of(bucket, depth, marks.len());
        self.len += 1;
        change(marks, regions, bucket, |marks| marks.stashed |= 1 << (berth.slot % BUCKET));
        if marks[anchor].reach() < depth {
            change(marks, regions, anchor, |marks| marks.set_reach(depth));
        }
        for _ in 0..berth.hops {
            anchor = before(anchor, marks.len());
            change(marks, regions, anchor, |marks| marks.bits |= ONWARD);
        }
    }

    /// If the entry that has `tag` in `slot` is stashed, forgets it, and returns what [`add`](Self::add) needs to
    /// undo that.
    pub(in crate::raw) fn remove(
        &mut self,
        marks: &mut [Marks],
        regions: &mut [Region],
        tags: &[Tags],
        slot: usize,
        tag: Tag,
    ) -> Option<Berth> {
        let (bucket, lane) = (slot / BUCKET, slot % BUCKET);
        if self.lanes(marks, bucket) & 1 << lane == 0 {
            return None;
        }
        self.len -= 1;
        change(marks, regions, bucket, |marks| marks.stashed &= !(1 << lane));
        let mut anchor = anchor_of(bucket, tag.0 & DEEPEST, marks.len());
        let shorter = REACHES[usize::from(marks[anchor].bits & REACH).saturating_sub(1)];
        if tag.0 & DEEPEST > shorter {
            let is_used = |&depth: &u8| {
                let bucket = on_trail(anchor, depth, marks.len());
                lanes_with(tags[bucket].map(|tag| tag & DEEPEST), depth) & marks[bucket].stashed
                    != 0
            };
            let deepest = (1..=marks[anchor].reach()).rev().find(is_used);
            change(marks, regions, anchor, |marks| marks.set_reach(deepest.unwrap_or(0)));
        }
        let mut hops = 0;
        while marks[anchor].is_clear() {
            anchor = before(anchor, marks.len());
            if !marks[anchor].is_onward() {
                break;
            }
            change(marks, regions, anchor, |marks| marks.bits &= !ONWARD);
            hops += 1;
        }
        Some(Berth { slot, tag, hops })
    }

    /// The next stashed entries that may have the hash of `probe`, after the bucket and tag of the
    /// `last` stop.
    ///
    /// No slot comes up twice in a search: its tag fixes its depth, and so its anchor, and each
    /// anchor has one turn.
    #[inline]
    pub(in crate::raw) fn search(
        marks: &[Marks],
        tags: &[Tags],
        probe: impl Fn() -> Probe,
        last: Option<(usize, Tag)>,
    ) -> Option<Stop> {
        let (buckets, tags) = (marks.len(), &tags[..marks.len()]);
        let (mut anchor, Tag(mut tag)) = match last {
            Some((bucket, tag)) => (anchor_of(bucket, tag.0, buckets), tag),
            None => (probe().home / BUCKET, self::tag(probe(), 0)),
        };
        loop {
            let record = marks[anchor];
            while tag & DEEPEST < record.reach() {
                tag += 1;
                let bucket = on_trail(anchor, tag, buckets);
                let lanes = lanes_with(tags[bucket], tag) & marks[bucket].stashed;
                if lanes != 0 {
                    return Some(Stop { bucket, tag: Tag(tag), lanes });
                }
            }
            (anchor, tag) = (wrap(anchor + 1, buckets), tag & !DEEPEST);
            if !record.is_onward() || anchor == probe().home / BUCKET {
                return None;
            }
        }
    }

    /// How many buckets of the stash a search from `home` reads if it finds nothing.
    pub(in crate::raw) fn search_length(marks: &[Marks], home: usize) -> usize {
        let anchors = marks[home..].iter().chain(&marks[..home]);
        let count = 1 + anchors.clone().take_while(|record| record.is_onward()).count();
        anchors.take(count).map(|record| usize::from(record.reach())).sum()
    }

    /// Panics unless the records are the least that the stashed entries need.
    #[cfg(any(test, fuzzing))]
    pub(in crate::raw) fn check(&self, marks: &[Marks], regions: &[Region], tags: &[Tags]) {
        let (mut least, mut len) = (alloc::vec![Marks::default(); marks.len()], Self::EMPTY);
        let mut counted = alloc::vec![Region::default(); regions.len()];
        for (bucket, record) in marks.iter().enumerate() {
            counted[bucket / (REGION / BUCKET)].note(false, record.is_marked());
        }
        assert_eq!(counted, regions, "the regions count their marked buckets");
        counted.fill(Region::default());
        for slot in
            (0..marks.len() * BUCKET).filter(|s| marks[s / BUCKET].stashed >> (s % BUCKET) & 1 != 0)
        {
            let tag = Tag(tags.as_flattened()[slot]);
            assert!(tag.is_placed(), "a stashed slot is full");
            len.add(&mut least, &mut counted, Berth { slot, tag, hops: 0 });
        }
        assert_eq!(len.len, self.len, "the stash is counted");
        for (anchor, (record, least)) in marks.iter().zip(least).enumerate() {
            assert_eq!(record.reach(), least.reach(), "no reach outlives its entry");
            let next = marks[wrap(anchor + 1, marks.len())];
            assert!(!record.is_onward() || !next.is_clear(), "nor does a hop");
        }
    }
}

/// The first slot with room on the trails from `anchor` on, for a tag that lacks only its depth.
fn berth_from(tags: &[Tags], mut anchor: usize, tag: Tag, room: Room) -> Berth {
    for hops in 0..tags.len() {
        for depth in 1..=DEEPEST {
            let bucket = on_trail(anchor, depth, tags.len());
            if let Some(lane) = room_in(tags[bucket], room).lowest() {
                return Berth { slot: bucket * BUCKET + lane, tag: Tag(tag.0 | depth), hops };
            }
        }
        anchor = wrap(anchor + 1, tags.len());
    }
    unreachable!("the trails of all anchors cover all buckets")
}

#[inline]
fn tag(probe: Probe, depth: u8) -> Tag {
    Tag(depth | probe.fingerprint.tag(0).0 << 6 & !DEEPEST)
}

#[inline]
fn jump(depth: u8, buckets: usize) -> usize {
    ((u128::from(JUMPS[usize::from(depth & DEEPEST)]) * buckets as u128) >> 64) as usize
}

#[inline]
fn on_trail(anchor: usize, depth: u8, buckets: usize) -> usize {
    Work::Visit.add(1);
    wrap(anchor + jump(depth, buckets), buckets)
}

#[inline]
fn anchor_of(bucket: usize, depth: u8, buckets: usize) -> usize {
    wrap(bucket + buckets - jump(depth, buckets), buckets)
}

#[inline]
fn before(bucket: usize, buckets: usize) -> usize {
    wrap(bucket + buckets - 1, buckets)
}

#[inline]
fn wrap(bucket: usize, buckets: usize) -> usize {
    bucket.min(bucket.wrapping_sub(buckets))
}
