//! Entries that fit in neither of their blocks.
//!
//! The stash sees the table as *shelves*, which are blocks that do not overlap, counted from 0. A
//! stashed entry lives in the ordinary slots, on the first shelf with room along a *trail*: a fixed
//! series of jumps from an *anchor*, the shelf where its home starts. Its tag is its *depth* on the
//! trail, so its slot and tag tell its anchor without the key. Each anchor records how deep its
//! entries go, and a lookup searches that far. Removing an entry lowers the record at once, so the
//! cost of a search depends on what is stashed now, and never on what has been.
//!
//! If a whole trail is full, the next shelf serves as the anchor, and the first leads *onward* for
//! as long as that one anchors anything or leads on itself. That flag alone can outlive its entry.

use super::Tags;
use super::marks::{Marks, record, set_record, stashed_lanes};
use crate::raw::address::geometry::Probe;
use crate::raw::address::sizing::{BLOCK, BUCKET};
use crate::raw::address::tag::{Room, Tag, scramble};
use crate::raw::work::Work;
use crate::simd::BitMask;

/// The depths on a trail are 1 to this. A tag's top bit is one bit of the fingerprint.
const DEEPEST: u8 = 0x7f;

/// In an anchor's record, the bit that says that it leads onward. The others are its reach: the
/// depth of its deepest entry, or 0.
const ONWARD: u8 = !DEEPEST;

/// For each depth, how far round the table it is from the anchor, as a fraction.
const JUMPS: &[u64; DEEPEST as usize + 1] = &{
    let (mut jumps, mut depth) = ([0; DEEPEST as usize + 1], 1);
    while depth < jumps.len() {
        jumps[depth] = scramble(depth as u64);
        depth += 1;
    }
    jumps
};

/// A slot for a stashed entry.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Berth {
    pub(in crate::raw) slot: usize,
    pub(in crate::raw) tag: Tag,
    /// How many anchors before the entry's own must lead onward for it to be found.
    pub(in crate::raw) hops: usize,
}

/// The count of stashed entries. With a table's [`Marks`], it is the stash's whole state, which is
/// all zeros in a table that has stashed nothing.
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

    /// The lanes of two blocks that hold stashed entries.
    #[inline]
    pub(in crate::raw) fn lanes(&self, marks: &[Marks], [home, away]: [usize; 2]) -> BitMask {
        match self.len {
            0 => BitMask(0),
            _ => stashed_lanes(marks, home).then(stashed_lanes(marks, away)),
        }
    }

    /// Finds the first slot with room on the trails of `probe`. Some slot is room.
    pub(in crate::raw) fn berth(tags: Tags<'_>, probe: Probe, room: Room) -> Berth {
        berth_from(tags, probe.home / BLOCK, trail_tag(probe), room)
    }

    /// Picks a stashed entry in either of two blocks, and finds it another berth. Returns its slot
    /// too. Some slot outside the blocks is room.
    ///
    /// Stashed entries give way to those that belong in a block. Otherwise each would cause others
    /// to be stashed, and in a full table the stash would sustain itself.
    #[inline]
    pub(in crate::raw) fn give_way(
        &self,
        marks: &[Marks],
        tags: Tags<'_>,
        blocks: [usize; 2],
        room: Room,
    ) -> Option<(usize, Berth)> {
        let lane = self.lanes(marks, blocks).lowest()?;
        let slot = blocks[lane / BLOCK] + lane % BLOCK;
        let Tag(tag) = tags.at(slot);
        let anchor = anchor_of(slot / BLOCK, tag, tags.shelves());
        Some((slot, berth_from(tags, anchor, Tag(tag & !DEEPEST), room)))
    }

    /// Records that `berth` has been filled.
    pub(in crate::raw) fn add(&mut self, marks: &mut [Marks], Berth { slot, tag, hops }: Berth) {
        let (shelves, depth) = (marks.len() * BUCKET / BLOCK, tag.0 & DEEPEST);
        let mut anchor = anchor_of(slot / BLOCK, depth, shelves);
        self.len += 1;
        marks[slot / BUCKET].set_stashed(slot, true);
        let old = record(marks, anchor);
        if old & DEEPEST < depth {
            set_record(marks, anchor, old & ONWARD | depth);
        }
        for _ in 0..hops {
            anchor = before(anchor, shelves);
            set_record(marks, anchor, record(marks, anchor) | ONWARD);
        }
    }

    /// If the entry that has `tag` in `slot` is stashed, forgets it, and returns what
    /// [`add`](Self::add) needs to undo that.
    #[inline]
    pub(in crate::raw) fn remove(
        &mut self,
        marks: &mut [Marks],
        tags: Tags<'_>,
        slot: usize,
        tag: Tag,
    ) -> Option<Berth> {
        if !marks[slot / BUCKET].is_stashed(slot) {
            return None;
        }
        self.len -= 1;
        marks[slot / BUCKET].set_stashed(slot, false);
        let (shelves, depth) = (tags.shelves(), tag.0 & DEEPEST);
        let mut anchor = anchor_of(slot / BLOCK, depth, shelves);
        let old = record(marks, anchor);
        if old & DEEPEST == depth {
            let is_used = |&depth: &u8| {
                let block = on_trail(anchor, depth, shelves) * BLOCK;
                let lanes = tags.block(block).with(!DEEPEST).equal_to(depth | !DEEPEST);
                lanes.any() && lanes.0 & stashed_lanes(marks, block).0 != 0
            };
            let deepest = (1..depth + 1).rev().find(is_used);
            set_record(marks, anchor, old & ONWARD | deepest.unwrap_or(0));
        }
        let mut hops = 0;
        while record(marks, anchor) == 0 {
            anchor = before(anchor, shelves);
            let old = record(marks, anchor);
            if old & ONWARD == 0 {
                break;
            }
            set_record(marks, anchor, old & !ONWARD);
            hops += 1;
        }
        Some(Berth { slot, tag, hops })
    }

    /// Whether a search for `probe` has anything to read.
    #[inline]
    pub(in crate::raw) fn anchors_any(marks: &[Marks], probe: Probe) -> bool {
        record(marks, probe.home / BLOCK) != 0
    }

    /// The next stop that has stashed entries which may have the hash of `probe`, and their lanes. A
    /// stop, such as the `last`, is a shelf and the tag that they have there.
    ///
    /// No slot comes up twice in a search: its tag fixes its depth, and so its anchor, and each
    /// anchor has one turn.
    #[inline]
    pub(in crate::raw) fn search(
        marks: &[Marks],
        tags: Tags<'_>,
        probe: Probe,
        last: Option<(usize, Tag)>,
    ) -> Option<((usize, Tag), BitMask)> {
        let shelves = tags.shelves();
        let (mut anchor, Tag(mut tag)) = match last {
            Some((shelf, tag)) => (anchor_of(shelf, tag.0, shelves), tag),
            None => (probe.home / BLOCK, trail_tag(probe)),
        };
        loop {
            let record = record(marks, anchor);
            while tag & DEEPEST < record & DEEPEST {
                tag += 1;
                let shelf = on_trail(anchor, tag, shelves);
                let alike = tags.block(shelf * BLOCK).equal_to(tag);
                if alike.any()
                    && let lanes @ 1.. = alike.0 & stashed_lanes(marks, shelf * BLOCK).0
                {
                    return Some(((shelf, Tag(tag)), BitMask(lanes)));
                }
            }
            (anchor, tag) = (wrap(anchor + 1, shelves), tag & !DEEPEST);
            if record & ONWARD == 0 || anchor == probe.home / BLOCK {
                return None;
            }
        }
    }

    /// How many shelves a search from `home` reads if it finds nothing.
    pub(in crate::raw) fn search_length(marks: &[Marks], home: usize) -> usize {
        let (first, shelves) = (home / BLOCK, marks.len() * BUCKET / BLOCK);
        let records = (first..shelves).chain(0..first).map(|anchor| record(marks, anchor));
        let count = 1 + records.clone().take_while(|record| record & ONWARD != 0).count();
        records.take(count).map(|record| usize::from(record & DEEPEST)).sum()
    }

    /// Panics unless the records are the least that the stashed entries need.
    #[cfg(any(test, fuzzing))]
    pub(in crate::raw) fn check(&self, marks: &[Marks], tags: Tags<'_>) {
        let (mut least, mut len) = (alloc::vec![Marks::default(); marks.len()], Self::EMPTY);
        for slot in (0..marks.len() * BUCKET).filter(|&slot| marks[slot / BUCKET].is_stashed(slot))
        {
            assert!(tags.at(slot).is_placed(), "a stashed slot is full");
            len.add(&mut least, Berth { slot, tag: tags.at(slot), hops: 0 });
        }
        assert_eq!(len.len, self.len, "the stash is counted");
        for anchor in 0..tags.shelves() {
            let [own, next] =
                [anchor, anchor + 1].map(|it| record(marks, wrap(it, tags.shelves())));
            assert_eq!(own & DEEPEST, record(&least, anchor), "no reach outlives its entry");
            assert!(own & ONWARD == 0 || next != 0, "no hop leads nowhere");
        }
    }
}

/// The first slot with room on the trails from `anchor` on, for a tag that lacks only its depth.
fn berth_from(tags: Tags<'_>, mut anchor: usize, tag: Tag, room: Room) -> Berth {
    for hops in 0..tags.shelves() {
        for depth in 1..DEEPEST + 1 {
            let block = on_trail(anchor, depth, tags.shelves()) * BLOCK;
            // The last shelf may be short.
            if let Some(lane) = room.among(tags.block(block)).lowest()
                && block + lane < tags.slots
            {
                return Berth { slot: block + lane, tag: Tag(tag.0 | depth), hops };
            }
        }
        anchor = wrap(anchor + 1, tags.shelves());
    }
    unreachable!("the trails of all anchors cover all shelves")
}

/// The tag of a stashed entry, but for its depth.
#[inline]
fn trail_tag(probe: Probe) -> Tag {
    Tag(probe.fingerprint.tag().0 << 6 & !DEEPEST)
}

#[inline]
fn jump(depth: u8, shelves: usize) -> usize {
    ((u128::from(JUMPS[usize::from(depth & DEEPEST)]) * shelves as u128) >> 64) as usize
}

#[inline]
fn on_trail(anchor: usize, depth: u8, shelves: usize) -> usize {
    Work::Visit.add(1);
    wrap(anchor + jump(depth, shelves), shelves)
}

#[inline]
fn anchor_of(shelf: usize, depth: u8, shelves: usize) -> usize {
    wrap(shelf + shelves - jump(depth, shelves), shelves)
}

#[inline]
fn before(shelf: usize, shelves: usize) -> usize {
    wrap(shelf + shelves - 1, shelves)
}

#[inline]
fn wrap(shelf: usize, shelves: usize) -> usize {
    shelf.min(shelf.wrapping_sub(shelves))
}
