//! Drops duplicate keys, and puts the rest in an order that does not depend on the input's.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::input::{Column, Item};
use super::memory;
use crate::frozen::error::BuildError;

/// Runs up to this long are sorted by comparison.
const SHORT: usize = 32;
/// Bits of the hash that one pass splits on at most. More runs would outgrow the cache.
const DIGIT_BITS: u32 = 11;

/// Sorts `items` by hash and then by key, and keeps only the last of the pairs with one key.
///
/// Sorting takes linear time on sound hashes, and unlike a hash set, n log n on colliding ones.
pub(super) fn keep_distinct(items: &mut Vec<Item>, keys: &Column) -> Result<(), BuildError> {
    let by_key = |a: &Item, b: &Item| {
        a.hash.cmp(&b.hash).then_with(|| keys.get(a.index).cmp(keys.get(b.index)))
    };
    let mut scratch = memory::collect(items.iter().copied())?;
    radix_sort(items, &mut scratch, 0, &|a, b| by_key(a, b).then(b.index.cmp(&a.index)))?;
    items.dedup_by(|a, b| by_key(a, b).is_eq());
    Ok(())
}

/// Sorts items whose hashes agree in their top `done` bits. `order` must go by hash first.
fn radix_sort(
    items: &mut [Item],
    scratch: &mut [Item],
    done: u32,
    order: &impl Fn(&Item, &Item) -> Ordering,
) -> Result<(), BuildError> {
    if items.len() <= SHORT || done >= u64::BITS {
        items.sort_unstable_by(order);
        return Ok(());
    }
    // Aim for runs of a few items.
    let bits = (items.len().ilog2() - 2).min(DIGIT_BITS);
    let digit = |item: &Item| (item.hash << done >> (u64::BITS - bits)) as usize;

    let mut cursors = memory::filled(0, 1 << bits)?;
    items.iter().for_each(|item| cursors[digit(item)] += 1);
    let mut total = 0;
    for cursor in &mut cursors {
        total += core::mem::replace(cursor, total);
    }
    for item in &*items {
        let cursor = &mut cursors[digit(item)];
        scratch[*cursor] = *item;
        *cursor += 1;
    }
    items.copy_from_slice(&scratch[..items.len()]);

    let mut start = 0;
    for end in cursors {
        radix_sort(&mut items[start..end], scratch, done + bits, order)?;
        start = end;
    }
    Ok(())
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
            keep_distinct(&mut items, &input.keys).unwrap();
            assert!(items.iter().eq(expected.values()), "mask {mask:x}");
        }
    }
}
