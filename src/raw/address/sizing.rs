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

/// How full a table may get, and by how much it then grows.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::raw) enum Load {
    /// For keys that share their hashes in small groups, which fill buckets unevenly. Its step keeps
    /// the table within about twice the memory of one that is 7/8 full.
    Sparse,
    Fast,
    Compact,
}

impl From<Growth> for Load {
    #[inline]
    fn from(growth: Growth) -> Self {
        match growth {
            Growth::Fast => Self::Fast,
            Growth::Compact => Self::Compact,
        }
    }
}

/// How many in every [`SPAN`] slots of a table may be full.
#[inline]
fn load_limit(slots: usize, load: Load) -> usize {
    match load {
        _ if slots <= TINY => SPAN,
        Load::Sparse => SPAN * 11 / 16,
        Load::Fast if slots <= SMALL => SPAN * 29 / 32,
        Load::Fast if slots < LARGE => SPAN * 7 / 8,
        Load::Fast => 469,
        Load::Compact => 497,
    }
}

/// How many entries fit in `slots` before the table must grow.
#[inline]
pub(in crate::raw) fn capacity_of(slots: usize, load: Load) -> usize {
    let limit = load_limit(slots, load);
    slots / SPAN * limit + (slots % SPAN * limit).div_ceil(SPAN)
}

/// The slots for 1 to [`TINY`] entries.
#[inline]
pub(in crate::raw) fn tiny_slots(capacity: usize) -> usize {
    HALF_BUCKET << (usize::from(capacity > HALF_BUCKET) + usize::from(capacity > BUCKET))
}

/// The fewest slots that hold `capacity` entries, unless that overflows.
fn exact_slots(capacity: usize, load: Load) -> Option<usize> {
    if capacity <= TINY {
        return Some(if capacity == 0 { 0 } else { tiny_slots(capacity) });
    }
    // The limit is the same from each of these sizes up to the next.
    let least = if capacity <= capacity_of(SMALL, load) {
        TINY + BUCKET
    } else if capacity <= capacity_of(LARGE - BUCKET, load) {
        SMALL + BUCKET
    } else {
        LARGE
    };
    // A capacity is rounded up, so the last entry needs only some part of a slot's share.
    let (limit, others) = (load_limit(least, load), capacity - 1);
    let slots =
        (others / limit).checked_mul(SPAN)?.checked_add(others % limit * SPAN / limit + 1)?;
    slots.max(least).checked_next_multiple_of(BUCKET)
}

/// The slots of a table that is made for `capacity` entries, unless that overflows.
///
/// A table that can stay in the cache gets a power of two, which makes its lookups quicker.
#[inline]
pub(in crate::raw) fn slots_for(capacity: usize, load: Load) -> Option<usize> {
    let slots = exact_slots(capacity, load)?;
    let round_up = load == Load::Fast && (1..=ROUND_UP_TO).contains(&slots);
    Some(if round_up { slots.next_power_of_two() } else { slots })
}

/// The capacity for a table that is about to be filled with `len` entries.
///
/// The last few percent of a fill take most of its evictions, so a `Fast` table gets up to a fifth
/// more room, as far as the next power of two: what it would have grown to from empty.
pub(in crate::raw) fn ample(len: usize, load: Load) -> usize {
    let roomy =
        |slots: usize| slots.checked_next_power_of_two()?.min(slots.checked_add(slots / 5)?).into();
    match exact_slots(len, load).and_then(roomy) {
        Some(slots) if load == Load::Fast && slots > ROUND_UP_TO => capacity_of(slots, load),
        _ => len,
    }
}

/// The least that a table of `slots` grows to, so that inserts take amortised constant time.
#[inline]
pub(in crate::raw) fn next_step(slots: usize, load: Load) -> Option<usize> {
    match load {
        Load::Sparse => slots.checked_add(slots / 2)?.checked_next_multiple_of(BUCKET),
        Load::Fast => slots.checked_mul(2),
        Load::Compact => slots.checked_add(slots / 4)?.checked_next_multiple_of(BUCKET),
    }
}

/// What a table of `slots` shrinks to when it must hold `capacity` entries. It may stay as it is.
///
/// The size is exact, unless the table is asked `again` and has no more room to spare than a step
/// of growth leaves. It then takes only powers of two: were every size open to it, a caller that
/// shrinks after each change would rebuild it each time.
pub(in crate::raw) fn shrunk(slots: usize, capacity: usize, load: Load, again: bool) -> usize {
    let Some(exact) = exact_slots(capacity, load).filter(|&exact| exact < slots) else {
        return slots;
    };
    let far_too_large = next_step(exact + exact / 8, load).is_some_and(|step| step < slots);
    if !again || far_too_large {
        return exact;
    }
    // Without a margin, the next few inserts would grow the table back.
    exact_slots(capacity + capacity / 32, load)
        .map_or(slots, |least| least.next_power_of_two().min(slots))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_slots_hold_the_capacity_and_a_bucket_fewer_would_not() {
        let sizes = (TINY + 1..if cfg!(miri) { 100 } else { 20_000 }).chain([15_008, 1 << 30]);
        for capacity in sizes {
            for load in [Load::Sparse, Load::Fast, Load::Compact] {
                let slots = exact_slots(capacity, load).unwrap();
                assert!(slots.is_multiple_of(BUCKET) && capacity_of(slots, load) >= capacity);
                assert!(capacity_of(slots - BUCKET, load) < capacity, "{capacity} in {slots}");
            }
        }
        assert_eq!(slots_for(15_008, Load::Fast), Some(16_384));
    }
}
