//! Drops duplicate keys, and puts the rest in an order that does not depend on the input's.

use alloc::vec::Vec;
use core::cell::Cell;
use core::cmp::Ordering;

use super::input::{Column, Item};
use super::memory;
use crate::frozen::error::BuildError;

/// The first pass aims for parts of 2^this items, which the second sorts within the cache.
const PART_BITS: u32 = 10;
/// Bits of the hash that the first pass splits on at most. More parts would outgrow the cache.
const FIRST_BITS: u32 = 11;
/// Bits of the hash that the second pass splits on at most, which bounds its memory.
const SECOND_BITS: u32 = 20;
/// Runs up to this long are sorted by insertion.
const SHORT: usize = 32;

/// Sorts `items` by hash and then by key, and keeps only the last of the pairs with one key.
/// `scratch` is at least as long as `items`.
///
/// Sorting takes linear time on sound hashes, and unlike a hash set, n log n on colliding ones.
#[inline]
pub(super) fn keep_distinct(
    items: &mut Vec<Item>,
    scratch: &mut [Item],
    keys: Column<'_>,
) -> Result<(), BuildError> {
    // No sort can order two equal hashes without comparing some two.
    let any_tie = Cell::new(false);
    let break_tie = |a: &Item, b: &Item| {
        any_tie.set(true);
        keys.get(a.index).cmp(keys.get(b.index)).then(b.index.cmp(&a.index))
    };
    let scratch = &mut scratch[..items.len()];
    radix_sort(items, scratch, |a, b| a.hash.cmp(&b.hash).then_with(|| break_tie(a, b)))?;
    if any_tie.get() {
        items.dedup_by(|a, b| a.hash == b.hash && keys.get(a.index) == keys.get(b.index));
    }
    Ok(())
}

/// Sorts in two passes, to `scratch` and back. `order` must go by hash first.
fn radix_sort(
    items: &mut [Item],
    scratch: &mut [Item],
    order: impl Fn(&Item, &Item) -> Ordering + Copy,
) -> Result<(), BuildError> {
    if items.len() <= SHORT {
        items.sort_unstable_by(order);
        return Ok(());
    }
    let first_bits = items.len().ilog2().saturating_sub(PART_BITS).clamp(1, FIRST_BITS);
    // With more runs than items, few items are left out of order, and so few branches mispredicted.
    let second_bits = (items.len().ilog2() + 2 - first_bits).min(SECOND_BITS);
    let mut part_ends = memory::filled(0, 1 << first_bits)?;
    let mut run_ends = memory::filled(0, 1 << second_bits)?;

    distribute(items, scratch, 0, &mut part_ends);
    let mut start = 0;
    for end in part_ends {
        let part = &mut items[start..end];
        if distribute(&scratch[start..end], part, first_bits, &mut run_ends) {
            insertion_sort(part, order);
        } else {
            let mut start = 0;
            for &end in &run_ends {
                part[start..end].sort_unstable_by(order);
                start = end;
            }
        }
        start = end;
    }
    Ok(())
}

/// Copies items in order of the digit that follows the top `done` bits of their hashes. `ends` has
/// a place for each digit, and gets the end of its run. Says whether all runs are short.
#[inline(never)]
fn distribute(from: &[Item], to: &mut [Item], done: u32, ends: &mut [usize]) -> bool {
    let (shift, mask) = (u64::BITS - done - ends.len().ilog2(), ends.len() - 1);
    let digit = |item: &Item| (item.hash >> shift) as usize & mask;
    ends.fill(0);
    from.iter().for_each(|item| ends[digit(item)] += 1);
    let (mut total, mut all_counts) = (0, 0);
    for cursor in &mut *ends {
        all_counts |= *cursor;
        total += core::mem::replace(cursor, total);
    }
    for item in from {
        let cursor = &mut ends[digit(item)];
        let at = *cursor;
        *cursor += 1;
        to[at] = *item;
    }
    all_counts <= SHORT
}

fn insertion_sort(items: &mut [Item], order: impl Fn(&Item, &Item) -> Ordering) {
    for next in 1..items.len() {
        let item = items[next];
        if items[next - 1].hash < item.hash {
            continue;
        }
        let mut at = next;
        while at > 0 && order(&item, &items[at - 1]).is_lt() {
            items[at] = items[at - 1];
            at -= 1;
        }
        items[at] = item;
    }
}

#[cfg(test)]
mod tests {
    use alloc::collections::BTreeMap;

    use super::*;
    use crate::frozen::probe::hash;
    use crate::frozen::write::input::Input;

    #[test]
    fn equal_hashes_do_not_merge_distinct_keys() {
        let pairs = if cfg!(miri) { 200 } else { 20_000_u32 };
        let key = |index: usize| (index as u32 * 7919 % (pairs / 3)).to_be_bytes();
        let input = Input::collect((0..pairs as usize).map(|index| (key(index), ()))).unwrap();
        for mask in [0, 1, 0xff << 56, 0xf0f0, u64::MAX] {
            let item = |index| Item { hash: hash(&key(index), 0) & mask, index };
            let mut items: Vec<Item> = (0..input.len).map(item).collect();
            let mut expected = BTreeMap::new();
            for &item in &items {
                expected.insert((item.hash, key(item.index)), item);
            }
            keep_distinct(&mut items, &mut alloc::vec![Item::NONE; input.len], input.keys())
                .unwrap();
            assert!(items.iter().eq(expected.values()), "mask {mask:x}");
        }
    }
}
