//! How many slots a table has for how many entries.

use crate::growth::Growth;

/// Slots in a bucket: k. Two buckets' tags fill one 128-bit register.
pub(in crate::raw) const BUCKET: usize = 8;

/// The smallest table.
const HALF_BUCKET: usize = BUCKET / 2;

/// Up to this many slots, every entry can take every slot, so the table fills completely.
pub(in crate::raw) const TINY: usize = 2 * BUCKET;

/// Up to this many slots, a table's fixed parts are a good share of its memory.
const SMALL: usize = 64;

/// From this many slots up, memory counts for more than the last few evictions.
const LARGE: usize = 1 << 14;

/// Up to this many slots, a table that is made for a capacity gets a power of two.
const ROUND_UP_TO: usize = 1 << 16;

/// Load limits are counted in this many slots.
const SPAN: usize = 512;

/// How many in every [`SPAN`] slots of a table may be full.
#[inline]
fn load_limit(slots: usize, growth: Growth) -> usize {
    match growth {
        _ if slots <= TINY => SPAN,
        Growth::Fast if slots <= SMALL => SPAN * 29 / 32,
        Growth::Fast if slots < LARGE => SPAN * 7 / 8,
        Growth::Fast => 469,
        Growth::Compact => 497,
    }
}

/// How many entries fit in `slots` before the table must grow.
#[inline]
pub(in crate::raw) fn capacity_of(slots: usize, growth: Growth) -> usize {
    let limit = load_limit(slots, growth);
    slots / SPAN * limit + (slots % SPAN * limit).div_ceil(SPAN)
}

/// The slots for 1 to [`TINY`] entries.
#[inline]
pub(in crate::raw) fn tiny_slots(capacity: usize) -> usize {
    HALF_BUCKET << (usize::from(capacity > HALF_BUCKET) + usize::from(capacity > BUCKET))
}

/// The fewest slots that hold `capacity` entries, unless that overflows.
fn exact_slots(capacity: usize, growth: Growth) -> Option<usize> {
    if capacity <= TINY {
        return Some(if capacity == 0 { 0 } else { tiny_slots(capacity) });
    }
    let at_limit = |limit: usize| {
        let whole = (capacity / limit).checked_mul(SPAN)?;
        whole
            .checked_add((capacity % limit * SPAN).div_ceil(limit))?
            .checked_next_multiple_of(BUCKET)
    };
    // The limit depends on the answer, and falls just once as the size rises.
    let slots = at_limit(load_limit(capacity, growth))?;
    if capacity_of(slots, growth) >= capacity {
        Some(slots)
    } else {
        at_limit(load_limit(slots, growth))
    }
}

/// The slots of a table that is made for `capacity` entries, unless that overflows.
///
/// A table that can stay in the cache gets a power of two, which makes its lookups quicker.
#[inline]
pub(in crate::raw) fn slots_for(capacity: usize, growth: Growth) -> Option<usize> {
    let slots = exact_slots(capacity, growth)?;
    let round_up = growth == Growth::Fast && (1..=ROUND_UP_TO).contains(&slots);
    Some(if round_up { slots.next_power_of_two() } else { slots })
}

/// The least that a table of `slots` grows to, so that inserts take amortised constant time.
#[inline]
pub(in crate::raw) fn next_step(slots: usize, growth: Growth) -> Option<usize> {
    match growth {
        Growth::Fast => slots.checked_mul(2),
        Growth::Compact => slots.checked_add(slots / 4)?.checked_next_multiple_of(BUCKET),
    }
}

/// What a table of `slots` shrinks to when it must hold `capacity` entries. It may stay as it is.
///
/// The size is exact, unless the table is asked `again` and has no more room to spare than a step
/// of growth leaves. It then takes only powers of two: were every size open to it, a caller that
/// shrinks after each change would rebuild it each time.
pub(in crate::raw) fn shrunk(slots: usize, capacity: usize, growth: Growth, again: bool) -> usize {
    let Some(exact) = exact_slots(capacity, growth).filter(|&exact| exact < slots) else {
        return slots;
    };
    let far_too_large = next_step(exact + exact / 8, growth).is_some_and(|step| step < slots);
    if !again || far_too_large {
        return exact;
    }
    // Without a margin, the next few inserts would grow the table back.
    exact_slots(capacity + capacity / 32, growth)
        .map_or(slots, |least| least.next_power_of_two().min(slots))
}
