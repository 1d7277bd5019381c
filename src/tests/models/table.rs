//! The table against a list, with hashes that the input chooses. A few bytes make a crowd of equal
//! or close hashes, and so reach evictions, the stash, rehashing and growth.

use arbitrary::{Arbitrary, Unstructured};
use koel::HashTable;
use koel::hash_table::Entry;

use super::{growth, script, sorted};

/// A hash, and a serial number that makes the entry unique.
type Item = (u64, u32);

const MOST: usize = if cfg!(miri) { 60 } else { 1200 };

/// `count` hashes that step from `first` by `stride`, and start again after `period` steps.
#[derive(Arbitrary, Debug)]
struct Hashes {
    first: u8,
    stride: u64,
    period: u8,
    count: u8,
}

#[derive(Arbitrary, Debug)]
enum Op {
    Insert(Hashes),
    InsertWithinCapacity(Hashes),
    /// Inserts each hash in place of the oldest entry.
    Churn(Hashes),
    /// Inserts each hash, with a pop after every so many.
    InsertAndPop(Hashes, u8),
    EntryBatch(Hashes),
    Find(Hashes),
    Remove(u16, u8),
    Reinsert(u16),
    Pop(u8),
    Retain(u8),
    Reserve(u16),
    ShrinkTo(u16),
    SetGrowth(bool),
    Clone,
    Drain(u8),
}

fn hash_of(item: &Item) -> u64 {
    item.0
}

pub(crate) fn run(bytes: &[u8]) {
    let (mut table, mut model) = (HashTable::<Item>::new(), Vec::<Item>::new());
    let mut serial = 0..;
    let forget = |model: &mut Vec<Item>, item: Item| {
        model.remove(model.iter().position(|&known| known == item).expect("a known entry"));
    };
    for op in script::<Op>(Unstructured::new(bytes)) {
        let room = MOST - model.len();
        let mut items = |Hashes { first, stride, period, count }| -> Vec<Item> {
            let step = |i: u8| u64::from(i.checked_rem(period).unwrap_or(i));
            let hashes = (0..count).map(|i| stride.wrapping_mul(step(i)) ^ u64::from(first));
            hashes.take(room).zip(&mut serial).collect()
        };
        match op {
            Op::Insert(hashes) => {
                for item in items(hashes) {
                    assert_eq!(*table.insert_unique(item.0, item, hash_of).get(), item);
                    model.push(item);
                }
            }
            Op::InsertWithinCapacity(hashes) => {
                for item in items(hashes) {
                    match table.insert_unique_within_capacity(item.0, item) {
                        Ok(entry) => model.push(*entry.get()),
                        Err(refused) => {
                            assert_eq!((refused, model.len()), (item, table.capacity()))
                        }
                    }
                }
            }
            Op::Churn(hashes) => {
                for item in items(hashes) {
                    model.push(item);
                    table.entry(item.0, |&known| known == item, hash_of).insert(item);
                    let oldest = model.remove(0);
                    table.find_entry(oldest.0, |&known| known == oldest).unwrap().remove();
                }
            }
            Op::InsertAndPop(hashes, period) => {
                for item in items(hashes) {
                    model.push(*table.insert_unique(item.0, item, hash_of).get());
                    if item.1.is_multiple_of(period.into()) {
                        forget(&mut model, table.pop().unwrap());
                    }
                }
            }
            Op::EntryBatch(hashes) => {
                let items = items(hashes).into_iter().map(|item| (item.0, item));
                table.entry_batch(
                    items,
                    |known, item| known.0 == item.0,
                    hash_of,
                    |entry, item| match entry {
                        Entry::Occupied(entry) => forget(&mut model, entry.remove().0),
                        Entry::Vacant(entry) => {
                            assert!(model.iter().all(|known| known.0 != item.0));
                            model.push(*entry.insert(item).get());
                        }
                    },
                );
            }
            Op::Find(hashes) => {
                let hashes = Vec::from_iter(items(hashes).iter().map(hash_of));
                let known = |hash: u64| sorted(model.iter().copied().filter(|item| item.0 == hash));
                let queries = hashes.iter().map(|&hash| (hash, hash));
                let found = table.find_batch(queries, |item, &hash| item.0 == hash);
                assert!(
                    found
                        .map(|item| item.is_none())
                        .eq(hashes.iter().map(|&h| known(h).is_empty()))
                );
                for &hash in hashes.iter().take(4) {
                    let wanted = |item: &Item| item.0 == hash;
                    assert_eq!(sorted(table.iter_hash(hash).copied().filter(wanted)), known(hash));
                    assert_eq!(
                        sorted(table.iter_hash_mut(hash).map(|item| *item).filter(wanted)),
                        known(hash)
                    );
                }
            }
            Op::Remove(start, count) => {
                let start = usize::from(start) % (model.len() + 1);
                for item in model.drain(start..model.len().min(start + usize::from(count))) {
                    assert_eq!(
                        table.find_entry(item.0, |&known| known == item).unwrap().remove().0,
                        item
                    );
                    assert!(table.find_entry(item.0, |&known| known == item).is_err());
                }
            }
            Op::Reinsert(index) => {
                if let Some(&item) = model.get(usize::from(index) % model.len().max(1)) {
                    table
                        .find_entry(item.0, |&known| known == item)
                        .unwrap()
                        .replace_entry_with(Some);
                }
            }
            Op::Pop(count) => {
                for _ in 0..model.len().min(count.into()) {
                    forget(&mut model, table.pop().unwrap());
                }
            }
            Op::Retain(one_in) => {
                table.retain(|item| !item.1.is_multiple_of(one_in.into()));
                model.retain(|item| !item.1.is_multiple_of(one_in.into()));
            }
            Op::Reserve(additional) => table.reserve(usize::from(additional) % (4 * MOST), hash_of),
            Op::ShrinkTo(least) => table.shrink_to(usize::from(least) % MOST, hash_of),
            Op::SetGrowth(compact) => table.set_growth(growth(compact)),
            Op::Clone => table = table.clone(),
            Op::Drain(count) => {
                table.drain().take(count.into()).for_each(|item| forget(&mut model, item));
                model.clear();
            }
        }
        table.check(Some(&hash_of));
        assert_eq!(sorted(&table), sorted(&model));
    }
    assert!(model.iter().all(|item| table.find(item.0, |known| known == item) == Some(item)));
}
