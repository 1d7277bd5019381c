//! How many slots a table has for how many entries.

use crate::growth::Growth;

/// Slots in a bucket: k. Two buckets' tags fill one 128-bit register.
pub(super) const BUCKET: usize = 8;

/// The smallest table.
pub(super) const HALF_BUCKET: usize = BUCKET / 2;

/// Up to this many slots, every entry can take every slot, so the table fills completely.
pub(super) const TINY: usize = 2 * BUCKET;

/// From this many slots up, memory counts for more than the last few evictions.
const LARGE: usize = 1 << 17;

/// The load limit of a table, as a fraction.
fn load_limit(slots: usize, growth: Growth) -> (u128, u128) {
    match growth {
        _ if slots <= TINY => (1, 1),
        Growth::Fast if slots < LARGE => (7, 8),
        Growth::Fast => (29, 32),
        Growth::Compact => (497, 512),
    }
}

/// How many entries fit in `slots` before the table must grow.
pub(super) fn capacity_of(slots: usize, growth: Growth) -> usize {
    let (entries, per) = load_limit(slots, growth);
    let exact = slots as u128 * entries;
    // `per` is a power of two.
    let round_up = if growth == Growth::Compact { per - 1 } else { 0 };
    ((exact + round_up) >> per.trailing_zeros()) as usize
}

/// The slots of a table that is made for `capacity` entries, unless that overflows.
pub(super) fn slots_for(capacity: usize, growth: Growth) -> Option<usize> {
    if capacity <= HALF_BUCKET {
        return Some(capacity.next_multiple_of(HALF_BUCKET));
    }
    let (entries, per) = load_limit(capacity, growth);
    let slots = usize::try_from((capacity as u128 * per).div_ceil(entries)).ok()?;
    slots.checked_next_multiple_of(BUCKET)
}

/// The least that a table of `slots` grows to, so that inserts take amortised constant time.
pub(super) fn next_step(slots: usize, growth: Growth) -> Option<usize> {
    match growth {
        Growth::Fast => slots.checked_mul(2),
        Growth::Compact => slots.checked_add(slots / 4)?.checked_next_multiple_of(BUCKET),
    }
}
