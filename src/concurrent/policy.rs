//! How large segments get, and how many there are.

use core::num::NonZero;
use std::sync::LazyLock;

use super::hints;
use super::place::{MAX_DEPTH, Place};
use crate::{Growth, HashTable};

/// A segment of full size has about this many bytes of entries, and from `MIN_SLOTS` to `MAX_SLOTS`
/// slots. The time to split one is the longest that an insert takes.
const SEGMENT_BYTES: usize = 128 << 10;
const MIN_SLOTS: usize = 1 << 9;
const MAX_SLOTS: usize = 1 << 13;

/// Segments split at this size until there are `SPREAD` of them, so that even readers, who never
/// wait, do not all share one lock's cache line.
const EARLY_SLOTS: usize = 1 << 9;
const SPREAD: Quota = Quota { per_core: 4, least: 8, most: 32 };

/// A segment splits once threads have had to wait for it this many times, until there are `CROWD`.
const WAITS: u8 = 16;
const CROWD: Quota = Quota { per_core: 16, least: 32, most: 1024 };

/// From this depth on, the segments together are too large for the L2 cache.
pub(super) const PREFETCH_DEPTH: u32 = 5;

/// No level is made that would have more than this many places for each live segment.
const SPARSENESS: usize = 16;

/// A number of segments that depends on the machine.
struct Quota {
    per_core: usize,
    least: usize,
    most: usize,
}

impl Quota {
    /// Whether a level at `depth` has fewer.
    fn exceeds(&self, depth: u32) -> bool {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZero::get));
        // Counting the cores reads files, which a small map is spared.
        1 << depth < self.least || 1 << depth < CORES.saturating_mul(self.per_core).min(self.most)
    }
}

/// The lengths from which a full table splits instead of growing. Each is three quarters of a power
/// of two, so that it picks the table of that many slots, whatever its load limit.
#[derive(Clone, Copy)]
pub(super) struct Policy {
    early_len: u16,
    full_len: u16,
    waits: u8,
}

impl Policy {
    pub(super) fn for_entries<T>() -> Self {
        let slots = (SEGMENT_BYTES / size_of::<T>().max(1)).clamp(MIN_SLOTS, MAX_SLOTS);
        let [early_len, full_len] = [EARLY_SLOTS, slots].map(|slots| 3 << (slots.ilog2() - 2));
        Self { early_len, full_len, waits: WAITS }
    }

    /// Segments that split at a handful of entries, and whenever a thread waits.
    #[cfg(any(test, fuzzing))]
    pub(super) const TINY: Self = Self { early_len: 2, full_len: 2, waits: 1 };

    /// Whether a full table of `len` entries at `place` should split.
    pub(super) fn is_ripe(self, place: Place, len: usize) -> bool {
        len >= self.ripe_len(place.depth)
    }

    fn ripe_len(self, depth: u32) -> usize {
        usize::from(if SPREAD.exceeds(depth) { self.early_len } else { self.full_len })
    }

    /// How many entries a ripe table of `len` may take, at a higher load, before it splits. This
    /// pays for the memory of the locks. A segment that splits early takes its level along, in which
    /// it is the fullest, so it goes further.
    pub(super) fn stretch(place: Place, len: usize) -> usize {
        len + len / if SPREAD.exceeds(place.depth) { 10 } else { 21 }
    }

    /// Whether the whole level of `place` can split in about the time of one segment of full size.
    pub(super) fn splits_with_level(self, place: Place, capacity: usize) -> bool {
        capacity.max(1) <= (2 * usize::from(self.full_len)) >> place.depth
    }

    /// Whether a segment should split because threads have waited for it `waits` times.
    pub(super) fn is_crowded(self, waits: u8) -> bool {
        waits >= self.waits
    }

    /// The depth of the segments of a map that is made for `capacity` entries, and their capacity.
    pub(super) fn layout(self, capacity: usize) -> (u32, usize) {
        let share = |depth: u32| {
            let mean = capacity.div_ceil(1 << depth);
            // Four standard deviations: about one segment in 30,000 gets more.
            if depth == 0 { mean } else { mean + 4 * mean.isqrt() }
        };
        // Seven eighths of the slots is what a table takes before it grows.
        let fits = |&depth: &u32| share(depth) <= self.ripe_len(depth) * 7 / 6;
        let depth = (0..MAX_DEPTH).find(fits).unwrap_or(MAX_DEPTH);
        (depth, share(depth))
    }
}

/// Whether waiting threads are a reason to split the segment at `place`.
pub(super) fn heeds_waits(place: Place) -> bool {
    CROWD.exceeds(place.depth)
}

/// Whether the level below `place` keeps the directory in proportion to its `live` segments.
pub(super) fn may_deepen(place: Place, live: usize) -> bool {
    place.depth < MAX_DEPTH && 2 << place.depth <= live.saturating_mul(SPARSENESS)
}

/// Whether halves of these lengths are worth a split. They are not if many hashes are equal.
pub(super) fn is_balanced([first, second]: [usize; 2]) -> bool {
    8 * first.min(second) >= first + second
}

/// An empty table for the `len` entries that one half gets from a table of `capacity`.
pub(super) fn table_for_half<T>(len: usize, capacity: usize, growth: Growth) -> HashTable<T> {
    // Room that was reserved is passed on, unless it is only a small table's rounding.
    let inherited = if capacity > 16 { capacity / 2 } else { 0 };
    let room = if growth == Growth::Compact {
        inherited.max(len + len / 8)
    } else {
        // What a power of two of slots holds, as lookups are fastest at those sizes.
        let slots = (inherited.max(len + len / 2) * 8).div_ceil(7).next_power_of_two();
        slots * 7 / 8
    };
    let mut table = HashTable::new();
    table.set_growth(growth);
    table.reserve(room, |_| unreachable!("an empty table hashes nothing"));
    hints::trust_hashes(&mut table);
    table
}
