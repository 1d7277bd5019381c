//! Two sets against two of std's.

use std::collections::HashSet as StdSet;

use arbitrary::{Arbitrary, Unstructured};
use koel::HashSet;
use koel::hash_set::Entry;

use super::hashers::Quality;
use super::{growth, script, sorted};

#[derive(Arbitrary, Debug)]
enum Op {
    Swap,
    Insert,
    InsertWithinCapacity,
    InsertUnique,
    Replace,
    GetOrInsert(bool),
    Extend(u8, u8),
    Remove,
    Pop,
    Toggle(u8),
    ContainsBatch(u8),
    Retain(u8),
    ExtractIf(u8),
    Drain,
    Compare,
    Assign(u8),
    Resize(u8, bool),
    Parallel(u8),
}

type Set = HashSet<u16, Quality>;

pub(crate) fn run(bytes: &[u8]) {
    let mut input = Unstructured::new(bytes);
    let quality: Quality = input.arbitrary().unwrap_or_default();
    let keys = quality.keys().min(1024);
    let (mut set, mut other) = (Set::with_hasher(quality), Set::with_hasher(quality));
    let (mut model, mut other_model) = (StdSet::new(), StdSet::new());
    for (op, key) in script::<(Op, u16)>(input) {
        let key = key % keys;
        let run = |count: u8, step: u8| {
            (0..u16::from(count)).map(move |i| key.wrapping_add(i * u16::from(step)) % keys)
        };
        match op {
            Op::Swap => (set, other, model, other_model) = (other, set, other_model, model),
            Op::Insert => assert_eq!(set.insert(key), model.insert(key)),
            Op::InsertWithinCapacity => match set.insert_within_capacity(key) {
                Ok(new) => assert_eq!(new, model.insert(key)),
                Err(refused) => assert_eq!((refused, set.len()), (key, set.capacity())),
            },
            #[allow(unsafe_code)]
            Op::InsertUnique => {
                if model.insert(key) {
                    // SAFETY: the model did not have the value.
                    assert_eq!(unsafe { set.insert_unique_unchecked(key) }, &key);
                }
                assert_eq!(set.entry(key).insert().into_ref(), &key);
            }
            Op::Replace => assert_eq!(set.replace(key), model.replace(key)),
            Op::GetOrInsert(with) => {
                let got = if with {
                    set.get_or_insert_with(&key, |&key| key)
                } else {
                    set.get_or_insert(key)
                };
                assert_eq!(*got, key);
                model.insert(key);
            }
            Op::Extend(count, step) => {
                set.extend(run(count, step));
                model.extend(run(count, step));
            }
            Op::Remove => assert_eq!(set.take(&key), model.take(&key)),
            Op::Pop => assert!(set.pop().map_or(model.is_empty(), |key| model.remove(&key))),
            Op::Toggle(count) => {
                set.entry_batch(run(count, 1).map(|key| (key, ())), |entry, ()| match entry {
                    Entry::Occupied(entry) => assert!(model.remove(&entry.remove())),
                    Entry::Vacant(entry) => assert!(model.insert(*entry.insert().get())),
                })
            }
            Op::ContainsBatch(count) => {
                let keys = Vec::from_iter(run(count, 3));
                assert!(set.contains_batch(&keys).eq(keys.iter().map(|key| model.contains(key))));
            }
            Op::Retain(one_in) => {
                set.retain(|key| !key.is_multiple_of(one_in.into()));
                model.retain(|key| !key.is_multiple_of(one_in.into()));
            }
            Op::ExtractIf(one_in) => {
                let pick = |key: &u16| key.is_multiple_of(one_in.into());
                assert_eq!(sorted(set.extract_if(pick)), sorted(model.extract_if(pick)));
            }
            Op::Drain => assert_eq!(sorted(set.drain()), sorted(model.drain())),
            Op::Compare => compare([&set, &other], [&model, &other_model]),
            Op::Assign(operator) => match operator % 4 {
                0 => (_, model) = (set |= &other, &model | &other_model),
                1 => (_, model) = (set &= &other, &model & &other_model),
                2 => (_, model) = (set ^= &other, &model ^ &other_model),
                _ => (_, model) = (set -= &other, &model - &other_model),
            },
            Op::Resize(capacity, compact) => {
                set.set_growth(growth(compact));
                set.shrink_to_fit();
                set.reserve(capacity.into());
            }
            Op::Parallel(count) => parallel(&mut set, count.into()),
        }
        set.check();
        assert_eq!(sorted(&set), sorted(&model));
    }
}

fn compare([a, b]: [&Set; 2], [x, y]: [&StdSet<u16>; 2]) {
    assert_eq!(sorted(a.union(b)), sorted(x.union(y)));
    assert_eq!(sorted(a.intersection(b)), sorted(x.intersection(y)));
    assert_eq!(sorted(a.difference(b)), sorted(x.difference(y)));
    assert_eq!(sorted(a.symmetric_difference(b)), sorted(x.symmetric_difference(y)));
    assert_eq!([a | b, a & b, a - b, a ^ b].map(sorted), [x | y, x & y, x - y, x ^ y].map(sorted));
    assert_eq!(
        [a == b, a.is_subset(b), a.is_superset(b), a.is_disjoint(b)],
        [x == y, x.is_subset(y), x.is_superset(y), x.is_disjoint(y)]
    );
    #[cfg(feature = "rayon")]
    {
        use rayon::prelude::*;
        assert!(Vec::from_par_iter(a.par_union(b)).into_iter().eq(a.union(b)));
        assert!(Vec::from_par_iter(a.par_intersection(b)).into_iter().eq(a.intersection(b)));
        assert!(Vec::from_par_iter(a.par_difference(b)).into_iter().eq(a.difference(b)));
        let either = Vec::from_par_iter(a.par_symmetric_difference(b));
        assert!(either.into_iter().eq(a.symmetric_difference(b)));
        assert_eq!(
            [a.par_eq(b), a.par_is_subset(b), a.par_is_superset(b), a.par_is_disjoint(b)],
            [x == y, x.is_subset(y), x.is_superset(y), x.is_disjoint(y)]
        );
    }
}

/// Takes the set apart in parallel, and puts it back together.
#[cfg(feature = "rayon")]
fn parallel(set: &mut Set, count: usize) {
    use rayon::prelude::*;
    let values: Vec<u16> = set.par_iter().copied().collect();
    assert!(values.iter().eq(&*set));
    assert_eq!(set.par_drain().take_any(count).count(), count.min(values.len()));
    assert!(set.is_empty());
    set.par_extend(values);
}

#[cfg(not(feature = "rayon"))]
fn parallel(_: &mut Set, _: usize) {}
