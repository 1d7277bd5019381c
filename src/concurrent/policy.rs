//! How large segments get, and how many there are.

use super::hints;
use super::lock::Wait;
use super::place::{MAX_DEPTH, Place};
use super::sync;
use crate::{Growth, HashTable};

/// A segment of full size has about this many bytes of entries, and from `MIN_SLOTS` to `MAX_SLOTS`
/// slots. The time to split one is the longest that an insert takes.
const SEGMENT_BYTES: usize = 128 << 10;
const MIN_SLOTS: usize = 1 << 9;
const MAX_SLOTS: usize = 1 << 13;

/// At this size a map takes `SPREAD` segments, so that writers seldom meet in the first place.
const EARLY_SLOTS: usize = 1 << 9;
const SPREAD: Quota = Quota { per_core: 4, least: 8, most: 32 };

/// How often threads wait for a segment before the map takes `SPREAD` segments, and then before it
/// takes twice as many, up to `CROWD`. One long wait gives it all of those.
const WAITS: [u8; 2] = [16, 240];
/// What a wait counts for if the thread has slept.
const SLEEP: u8 = 16;
const CROWD: Quota = Quota { per_core: 16, least: 64, most: 1024 };

/// A number of segments that depends on the machine.
struct Quota {
    per_core: usize,
    least: usize,
    most: usize,
}

impl Quota {
    /// The first depth that has as many.
    fn depth(&self) -> u32 {
        let count = sync::cores().saturating_mul(self.per_core).clamp(self.least, self.most);
        count.next_power_of_two().ilog2()
    }

    /// Whether a level at `depth` has fewer.
    fn exceeds(&self, depth: u32) -> bool {
        // Counting the cores reads files, which a small map is spared.
        1 << depth < self.least || depth < self.depth()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Policy {
    /// The lengths from which a full table splits instead of growing. Each is three quarters of a
    /// power of two, so that it picks the table of that many slots, whatever its load limit.
    early_len: u16,
    full_len: u16,
    waits: [u8; 2],
    /// The most levels that a map goes down at once for the sake of more locks.
    leap: u8,
}

impl Policy {
    pub(super) const fn for_entries<T>() -> Self {
        let slots = match SEGMENT_BYTES.checked_div(size_of::<T>()) {
            Some(..MIN_SLOTS) => MIN_SLOTS,
            Some(slots @ ..MAX_SLOTS) => slots,
            _ => MAX_SLOTS,
        };
        let (early_len, full_len) = (3 << (EARLY_SLOTS.ilog2() - 2), 3 << (slots.ilog2() - 2));
        Self { early_len, full_len, waits: WAITS, leap: MAX_DEPTH as u8 }
    }

    /// Segments that split at a handful of entries, and whenever a thread waits.
    #[cfg(any(test, fuzzing))]
    pub(super) const TINY: Self = Self { early_len: 2, full_len: 2, waits: [1, 1], leap: 2 };

    /// Whether a full table of `len` entries at `place` should split.
    pub(super) fn is_ripe(self, place: Place, len: usize) -> bool {
        len >= self.ripe_len(place.depth)
    }

    /// Whether the children of `place`, with `len` entries in all, should merge.
    pub(super) fn is_sparse(self, place: Place, len: usize) -> bool {
        len <= self.ripe_len(place.depth) / 2
    }

    fn ripe_len(self, depth: u32) -> usize {
        usize::from(if SPREAD.exceeds(depth) { self.early_len } else { self.full_len })
    }

    /// How many entries a ripe table of `len` may take, at a higher load, before it splits. This
    /// pays for the memory of the locks.
    pub(super) fn stretch(len: usize) -> usize {
        len + len / 14
    }

    /// The depth that the whole map should have, if the ripe segment at `place` is a small one.
    pub(super) fn early_depth(self, place: Place) -> Option<u32> {
        SPREAD.exceeds(place.depth).then(|| self.within_leap(place, SPREAD.depth()))
    }

    /// The depth that the whole map should have, if a wait for the segment at `place` calls for more
    /// locks. `count` adds to the segment's waits, and returns their sum.
    pub(super) fn crowded_depth(
        self,
        place: Place,
        wait: &Wait,
        count: impl FnOnce(u8) -> u8,
    ) -> Option<u32> {
        if !CROWD.exceeds(place.depth) {
            return None;
        }
        if wait.is_long() {
            return Some(self.within_leap(place, CROWD.depth()));
        }
        let (early, waits) =
            (self.early_depth(place), count(if wait.has_slept() { SLEEP } else { 1 }));
        (waits >= self.waits[usize::from(early.is_none())])
            .then(|| early.unwrap_or(place.depth + 1))
    }

    fn within_leap(self, place: Place, depth: u32) -> u32 {
        depth.min(place.depth + u32::from(self.leap))
    }

    /// The depth of the segments of a map that is made for `capacity` entries.
    pub(super) fn depth_for(self, capacity: usize) -> u32 {
        // Seven eighths of the slots is what a table takes before it grows.
        let room = |depth| (self.ripe_len(depth) * 7 / 6).max(share(1, 1));
        let fits = |&depth: &u32| share(capacity, depth) <= room(depth);
        (0..MAX_DEPTH).find(fits).unwrap_or(MAX_DEPTH)
    }

    /// An empty table for the `len` entries that a new segment gets, and for its part of the room
    /// that was `reserved` in the old one.
    pub(super) fn table_for<T>(self, len: usize, reserved: usize, growth: Growth) -> HashTable<T> {
        // So little is only a small table's rounding.
        let least = (len + len / 8).max(if reserved > 8 { reserved } else { 0 });
        let room = if growth == Growth::Compact {
            least
        } else {
            // What a power of two of slots holds, as lookups are fastest at those sizes.
            let slots = (least.max(len + len / 2) * 8).div_ceil(7).next_power_of_two();
            let full_slots = (usize::from(self.full_len) * 4 / 3).max(MIN_SLOTS);
            (slots.min(full_slots) * 7 / 8).max(len + len / 32).max(reserved.min(least))
        };
        let mut table = HashTable::new();
        table.set_growth(growth);
        table.reserve(room, |_| unreachable!("an empty table hashes nothing"));
        hints::trust_hashes(&mut table);
        table
    }
}

/// The room that a segment at `depth` needs in a map of `capacity` entries.
pub(super) fn share(capacity: usize, depth: u32) -> usize {
    let mean = capacity.div_ceil(1 << depth);
    // Four standard deviations: about one segment in 30,000 gets more.
    if depth == 0 { mean } else { mean + 4 * mean.isqrt() }
}

/// Whether halves of these lengths are worth a split.
pub(super) fn is_balanced([first, second]: [usize; 2]) -> bool {
    8 * first.min(second) >= first + second
}
