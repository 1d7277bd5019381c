//! How large segments get, and how many there are.

use core::num::NonZero;
use std::sync::LazyLock;

use super::place::{MAX_DEPTH, Place};
use crate::{Growth, HashTable};

/// A segment of full size has about this many bytes of entries, and from `MIN_SLOTS` to `MAX_SLOTS`
/// slots. The time to split one is the longest that an insert takes.
const SEGMENT_BYTES: usize = 128 << 10;
const MIN_SLOTS: usize = 1 << 9;
const MAX_SLOTS: usize = 1 << 13;

/// Above this depth, segments split at `EARLY_SLOTS`, so that a map of middling size has many locks.
const SPREAD_DEPTH: u32 = 5;
const EARLY_SLOTS: usize = 1 << 8;

/// A segment splits once threads have had to wait for it this many times, until there are
/// `LOCKS_PER_CORE` segments for each core.
const WAITS: u8 = 16;
const LOCKS_PER_CORE: usize = 16;

/// No level is made that would have more than this many places for each live segment.
const SPARSENESS: usize = 16;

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
        len >= usize::from(if place.depth < SPREAD_DEPTH { self.early_len } else { self.full_len })
    }

    /// How many entries a full table of `len` may take, at a higher load, before it splits. In a
    /// large map this more than pays for the memory of the locks.
    pub(super) fn stretch(self, len: usize) -> usize {
        if len >= self.full_len.into() { len + len / 28 } else { len }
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
        let depth_for = |len: u16| {
            let segments = capacity.div_ceil(usize::from(len) * 4 / 3);
            segments.next_power_of_two().ilog2()
        };
        let spread = depth_for(self.early_len).min(SPREAD_DEPTH);
        let depth = spread.max(depth_for(self.full_len)).min(MAX_DEPTH);
        let mean = capacity.div_ceil(1 << depth);
        // Four standard deviations: about one segment in 30,000 gets more.
        (depth, if depth == 0 { mean } else { mean + 4 * mean.isqrt() })
    }
}

/// Whether waiting threads are a reason to split the segment at `place`.
pub(super) fn heeds_waits(place: Place) -> bool {
    static LOCKS: LazyLock<usize> = LazyLock::new(|| {
        let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
        cores.saturating_mul(LOCKS_PER_CORE).clamp(1 << SPREAD_DEPTH, 1 << 10)
    });
    1 << place.depth < *LOCKS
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
    let no_entries = |_: &T| unreachable!("an empty table hashes nothing");
    // Room that was reserved is passed on, unless it is only a small table's rounding.
    let inherited = if capacity > 16 { capacity / 2 } else { 0 };
    let mut table = HashTable::new();
    table.set_growth(growth);
    if growth == Growth::Compact {
        table.reserve(inherited.max(len + len / 8), no_entries);
    } else {
        // Step by step, as inserts would grow it: lookups are fastest at those sizes.
        while table.capacity() < inherited.max(len + len / 2) {
            table.reserve(table.capacity() + 1, no_entries);
        }
    }
    table
}
