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

/// Load limits are counted in this many slots.
const SPAN: usize = 512;

/// How many in every [`SPAN`] slots of a table may be full.
#[inline]
fn load_limit(slots: usize, growth: Growth) -> usize {
    match growth {
        _ if slots <= TINY => SPAN,
        Growth::Fast if slots < LARGE => SPAN * 7 / 8,
        Growth::Fast => SPAN * 29 / 32,
        Growth::Compact => 497,
    }
}

/// How many entries fit in `slots` before the table must grow.
#[inline]
pub(super) fn capacity_of(slots: usize, growth: Growth) -> usize {
    let limit = load_limit(slots, growth);
    slots / SPAN * limit + (slots % SPAN * limit).div_ceil(SPAN)
}

/// The slots of a table that is made for `capacity` entries, unless that overflows.
#[inline]
pub(super) fn slots_for(capacity: usize, growth: Growth) -> Option<usize> {
    if capacity <= HALF_BUCKET {
        return Some(capacity.next_multiple_of(HALF_BUCKET));
    }
    let limit = load_limit(capacity, growth);
    let slots = (capacity / limit).checked_mul(SPAN)?;
    slots.checked_add((capacity % limit * SPAN).div_ceil(limit))?.checked_next_multiple_of(BUCKET)
}

/// The least that a table of `slots` grows to, so that inserts take amortised constant time.
#[inline]
pub(super) fn next_step(slots: usize, growth: Growth) -> Option<usize> {
    match growth {
        Growth::Fast => slots.checked_mul(2),
        Growth::Compact => slots.checked_add(slots / 4)?.checked_next_multiple_of(BUCKET),
    }
}
