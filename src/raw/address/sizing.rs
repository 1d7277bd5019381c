//! How many slots a table has for how many entries.

use crate::growth::Growth;

/// Slots in a bucket: k. Entries of sixteen bytes make it one cache line.
pub(in crate::raw) const BUCKET: usize = 4;

/// Slots in a block, which starts at any bucket. Its tags fill one 128-bit register.
pub(in crate::raw) const BLOCK: usize = 16;

/// The spare slots after the ring, into which the last blocks run on.
pub(in crate::raw) const SEAM: usize = BLOCK - BUCKET;

/// Up to this many slots, every entry can take every slot, so the table fills completely.
pub(in crate::raw) const TINY: usize = BLOCK;

/// The least ring in which a hash's two blocks are apart.
const LEAST_RING: usize = 2 * BLOCK;

/// From this many slots up, memory counts for more than the last few evictions.
const LARGE: usize = 1 << 14;

/// Up to this many bytes of entries and tags, a table that is made for a capacity gets a power of
/// two. That is 2^20 slots for `u64 -> u64`.
const ROUND_UP_TO: usize = 17 << 20;

/// Load limits are counted in this many slots.
const SPAN: usize = 512;

/// How many in every [`SPAN`] slots of a table may be full, and how many slots do not count. Few
/// blocks reach the seam and no eviction does, so a small table that had to fill it would stash.
#[inline]
fn load_limit(slots: usize, growth: Growth) -> (usize, usize) {
    match growth {
        _ if slots <= TINY => (SPAN, 0),
        Growth::Fast if slots < LARGE => (SPAN * 7 / 8, 2 * BUCKET),
        Growth::Fast => (469, 0),
        Growth::Compact if slots < LARGE => (497, SEAM),
        Growth::Compact => (497, 0),
    }
}

/// How many entries fit in `slots` before the table must grow.
#[inline]
pub(in crate::raw) fn capacity_of(slots: usize, growth: Growth) -> usize {
    let (limit, uncounted) = load_limit(slots, growth);
    let slots = slots - uncounted;
    slots / SPAN * limit + (slots % SPAN * limit).div_ceil(SPAN)
}

/// The slots for 1 to [`TINY`] entries.
#[inline]
pub(in crate::raw) fn tiny_slots(capacity: usize) -> usize {
    BUCKET << (usize::from(capacity > BUCKET) + usize::from(capacity > 2 * BUCKET))
}

/// The fewest slots that hold `capacity` entries, unless that overflows.
#[inline]
fn exact_slots(capacity: usize, growth: Growth) -> Option<usize> {
    if capacity <= TINY {
        return Some(if capacity == 0 { 0 } else { tiny_slots(capacity) });
    }
    let least = if capacity <= capacity_of(LARGE - BUCKET, growth) { TINY + BUCKET } else { LARGE };
    // A capacity is rounded up, so the last entry needs only some part of a slot's share.
    let ((limit, uncounted), others) = (load_limit(least, growth), capacity - 1);
    let part = others % limit * SPAN / limit + 1 + uncounted;
    let slots = (others / limit).checked_mul(SPAN)?.checked_add(part)?;
    slots.max(least).checked_next_multiple_of(BUCKET)
}

/// The fewest slots, from `slots` up, whose ring is a power of two, and so suits a mask.
#[inline]
fn rounded(slots: usize) -> Option<usize> {
    match slots {
        0 => Some(0),
        1..=TINY => Some(tiny_slots(slots)),
        _ => Some((slots - SEAM).max(LEAST_RING).checked_next_power_of_two()? + SEAM),
    }
}

/// The slots of a table that is made for `capacity` entries of `size` bytes, unless that overflows.
///
/// Unless it is large, it gets a power of two, which makes its lookups quicker and bears a low
/// estimate.
#[inline]
pub(in crate::raw) fn slots_for(capacity: usize, size: usize, growth: Growth) -> Option<usize> {
    let slots = exact_slots(capacity, growth)?;
    let is_small =
        |slots: &usize| slots.saturating_sub(SEAM).saturating_mul(size + 1) <= ROUND_UP_TO;
    rounded(slots).filter(|slots| growth == Growth::Fast && is_small(slots)).or(Some(slots))
}

/// The capacity for a table that is about to be filled with `len` entries.
///
/// The last few percent of a fill take most of its evictions, so a `Fast` table gets up to a fifth
/// more room, as far as the next power of two: what it would have grown to from empty.
pub(in crate::raw) fn ample(len: usize, growth: Growth) -> usize {
    let roomy = |slots: usize| Some(rounded(slots)?.min(slots.checked_add(slots / 5)?));
    match exact_slots(len, growth).and_then(roomy) {
        Some(slots) if growth == Growth::Fast => capacity_of(slots, growth),
        _ => len,
    }
}

/// The least that a table of `slots` grows to, so that inserts take amortised constant time.
///
/// Under `Fast` that is a power of two: twice the ring, unless the table was sized exactly.
#[inline]
pub(in crate::raw) fn next_step(slots: usize, growth: Growth) -> Option<usize> {
    match growth {
        Growth::Fast => rounded(slots.checked_add(slots / 8 + 1)?),
        Growth::Compact if slots < TINY => rounded(slots + 1),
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
    let most = exact + exact / 8;
    let far_too_large =
        slots.saturating_sub(most) > most / if growth == Growth::Fast { 1 } else { 4 };
    if !again || far_too_large {
        return exact;
    }
    // Without a margin, the next few inserts would grow the table back.
    exact_slots(capacity + capacity / 32, growth)
        .and_then(rounded)
        .map_or(slots, |it| it.min(slots))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_slots_hold_the_capacity_and_a_bucket_fewer_would_not() {
        let sizes = (TINY + 1..if cfg!(miri) { 100 } else { 20_000 }).chain([15_008, 1 << 30]);
        for capacity in sizes {
            for growth in [Growth::Fast, Growth::Compact] {
                let slots = exact_slots(capacity, growth).unwrap();
                assert!(slots.is_multiple_of(BUCKET) && capacity_of(slots, growth) >= capacity);
                assert!(capacity_of(slots - BUCKET, growth) < capacity, "{capacity} in {slots}");
            }
        }
        assert_eq!(slots_for(15_008, 16, Growth::Fast), Some(16_384 + SEAM));
    }
}
