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
    /// Inserts each hash, or only makes room for it, and counts the entries that change index.
    Displace(Hashes, bool),
    /// Changes or removes the entries at a run of bucket indices.
    AtIndices(u16, u8, bool),
    /// Renumbers every entry through `unsafe_iter`, and back again through `iter_mut`.
    Renumber,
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

/// Each entry with its bucket index.
fn places(table: &HashTable<Item>) -> Vec<(usize, Item)> {
    table.iter_buckets().zip(table.iter().copied()).collect()
}

impl Op {
    /// Whether the entries that remain are promised their bucket indices.
    fn keeps_indices(&self) -> bool {
        use Op::*;
        matches!(
            self,
            Find(_)
                | Remove(..)
                | Reinsert(_)
                | AtIndices(..)
                | Renumber
                | Pop(_)
                | Retain(_)
                | SetGrowth(_)
                | Clone
        )
    }
}

pub(crate) fn run(bytes: &[u8]) {
    let (mut table, mut model) = (HashTable::<Item>::new(), Vec::<Item>::new());
    let mut serial = 0..;
    let forget = |model: &mut Vec<Item>, item: Item| {
        model.remove(model.iter().position(|&known| known == item).expect("a known entry"));
    };
    for op in script::<Op>(Unstructured::new(bytes)) {
        let room = MOST - model.len();
        let before = op.keeps_indices().then(|| places(&table));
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
                    let at = |index| table.get_bucket(index).unwrap();
                    assert!(table.iter_hash_buckets(hash).map(at).eq(table.iter_hash(hash)));
                    assert_eq!(
                        table.find_bucket_index(hash, wanted).map(at),
                        table.find(hash, wanted)
                    );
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
            Op::Displace(hashes, fill) => {
                for item in items(hashes).into_iter().take(16) {
                    let (before, grows) = (places(&table), table.len() == table.capacity());
                    let hasher = |item: &Item| if grows { item.0 } else { unreachable!() };
                    let entry = table.entry(item.0, |_| false, hasher);
                    if fill {
                        let index = entry.insert(item).bucket_index();
                        assert_eq!(table.get_bucket(index), Some(&item));
                        model.push(item);
                    }
                    let moved =
                        before.iter().filter(|(at, item)| table.get_bucket(*at) != Some(item));
                    assert!(grows || moved.count() <= 15);
                }
            }
            Op::AtIndices(start, count, remove) => {
                let start = usize::from(start) % (table.num_buckets() + 1);
                let full = Vec::from_iter(table.iter_buckets());
                for index in start..start + usize::from(count) {
                    let item = table.get_bucket_mut(index).map(|item| *item);
                    assert_eq!(item.is_some(), full.contains(&index));
                    match table.get_bucket_entry(index) {
                        Ok(entry) => {
                            assert_eq!((entry.bucket_index(), Some(*entry.get())), (index, item));
                            let (item, vacant) = entry.remove();
                            if remove {
                                forget(&mut model, item);
                            } else {
                                assert_eq!(vacant.insert(item).bucket_index(), index);
                            }
                        }
                        Err(_) => assert_eq!(item, None),
                    }
                }
            }
            #[allow(unsafe_code)]
            Op::Renumber => {
                for mut item in Vec::from_iter(table.unsafe_iter()) {
                    // SAFETY: the table has not been touched since it gave out the pointers.
                    unsafe { item.as_mut().1 += 1 };
                }
                table.iter_mut().for_each(|item| item.1 -= 1);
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
        if let Some(before) = before {
            assert!(places(&table).iter().all(|place| before.binary_search(place).is_ok()));
        }
    }
    assert!(model.iter().all(|item| table.find(item.0, |known| known == item) == Some(item)));
}
