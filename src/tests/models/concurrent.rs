//! The concurrent map against std's, on one thread, with tiny segments and panics in `Hash`.

use std::collections::HashMap as Model;
use std::ops::ControlFlow;

use arbitrary::{Arbitrary, Unstructured};
use koel::concurrent::{Entry, HashMap};

use super::hashers::Quality;
use super::tracked::{Site, Tracked, alive};
use super::{growth, script, sorted};

type Map = HashMap<Tracked, u8, Quality>;

#[derive(Arbitrary, Debug)]
enum Op {
    Insert(u16, u8),
    InsertRun(u16, u8),
    /// Inserts a run of keys, until `Hash` panics at one of its calls.
    InsertUntilPanic(u16, u8),
    Remove(u16),
    RemoveIfOdd(u16),
    Read(u16),
    Update(u16, u8),
    Swap(u16, u16),
    Toggle(u16, u8),
    GetMut(u16, u8),
    EntryMut(u16, u8),
    EntryRef(u16, u8),
    /// Removes some entry whose value is at least this.
    Evict(u8),
    Len,
    /// Happens for one value of the number in eight, so that maps get large in between.
    Seldom(u8, Whole),
}

#[derive(Arbitrary, Debug)]
enum Whole {
    Retain(u8),
    IterMut,
    Clear,
    Drain,
    Reserve(u8),
    SetMinLocks(u8),
    Shrink,
    SetGrowth(bool),
    Clone,
    ThroughPlainMap,
}

pub(crate) fn run(bytes: &[u8]) {
    let mut input = Unstructured::new(bytes);
    let quality: Quality = input.arbitrary().unwrap_or_default();
    let before = alive();
    let (mut map, mut model) = (Map::with_tiny_segments(quality), Model::new());
    for op in script(input) {
        apply(op, &mut map, &mut model);
        assert_eq!(alive() - before, model.len(), "a key was lost, leaked or dropped late");
    }
    compare(&map, &model);
    let entries = map.into_iter();
    assert_eq!(entries.len(), model.len());
    assert_eq!(sorted(entries.map(|(key, value)| (key.get(), value))), sorted(model));
}

fn compare(map: &Map, model: &Model<u16, u8>) {
    map.check();
    let mut seen = Vec::new();
    map.for_each(|key, &value| seen.push((key.get(), value)));
    assert_eq!(sorted(seen), sorted(model.clone()));
    assert_eq!((map.len(), map.is_empty()), (model.len(), model.is_empty()));
}

fn apply(op: Op, map: &mut Map, model: &mut Model<u16, u8>) {
    let keys = map.hasher().keys();
    let key = |number: u16| (number % keys, Tracked::new(number % keys));
    let run = |first: u16, len: u8| (0..len % 32).map(move |i| key(first.wrapping_add(i.into())));
    match op {
        Op::Insert(number, value) => {
            let (number, key) = key(number);
            assert_eq!(map.insert(key, value), model.insert(number, value));
        }
        Op::InsertRun(first, len) => {
            map.extend(run(first, len).map(|(_, key)| (key, len)));
            model.extend(run(first, len).map(|(number, _)| (number, len)));
        }
        Op::InsertUntilPanic(first, calls) => {
            Site::Hash.panics(usize::from(calls % 64), || {
                for (number, key) in run(first, 31) {
                    assert_eq!(map.insert(key, calls), model.insert(number, calls));
                }
            });
        }
        Op::Remove(number) => {
            let (number, key) = key(number);
            assert_eq!(map.remove(&key), model.remove(&number));
        }
        Op::RemoveIfOdd(number) => {
            let (number, key) = key(number);
            let odd = model.get(&number).is_some_and(|value| value % 2 == 1);
            let expected = if odd { model.remove(&number) } else { None };
            assert_eq!(map.remove_if(&key, |value| *value % 2 == 1), expected);
        }
        Op::Read(number) => {
            let (number, key) = key(number);
            assert_eq!(map.get_cloned(&key), model.get(&number).copied());
            assert_eq!(map.contains_key(&key), model.contains_key(&number));
        }
        Op::Update(number, new) => {
            let (number, key) = key(number);
            let set = |value: &mut u8| std::mem::replace(value, new);
            assert_eq!(map.update(&key, set), model.get_mut(&number).map(set));
        }
        Op::Swap(a, distance) => {
            let [(a, first), (b, second)] = [a, a.wrapping_add(distance % 8)].map(key);
            let swap = |x: &mut u8, y: &mut u8| {
                std::mem::swap(x, y);
                (*x, *y)
            };
            let expected = match (a != b).then(|| model.get_disjoint_mut([&a, &b])) {
                Some([Some(x), Some(y)]) => Some(swap(x, y)),
                _ => None,
            };
            assert_eq!(map.update_pair(&first, &second, swap), expected);
        }
        Op::Toggle(number, value) => {
            let (number, key) = key(number);
            map.entry(key, |entry| match entry {
                Entry::Occupied(entry) => assert_eq!(Some(entry.remove()), model.remove(&number)),
                Entry::Vacant(entry) => {
                    assert_eq!(model.insert(number, *entry.insert(value)), None)
                }
            });
        }
        Op::GetMut(number, new) => {
            let (number, key) = key(number);
            let set = |value: &mut u8| std::mem::replace(value, new);
            assert_eq!(map.get_mut(&key).map(set), model.get_mut(&number).map(set));
        }
        Op::EntryMut(number, value) => {
            let (number, key) = key(number);
            let flip = |value: &mut u8| *value = !*value;
            let expected = model.entry(number).and_modify(flip).or_insert(value);
            assert_eq!(map.entry_mut(key).and_modify(flip).or_insert(value), expected);
        }
        Op::EntryRef(number, value) => {
            let (number, key) = key(number);
            let halve = |value: &mut u8| *value /= 2;
            let expected = *model.entry(number).and_modify(halve).or_insert(value);
            assert_eq!(map.entry_ref(&key, |e| *e.and_modify(halve).or_insert(value)), expected);
        }
        Op::Evict(least) => {
            let found = map.try_for_each(|key, &value| match value >= least {
                true => ControlFlow::Break(key.clone()),
                false => ControlFlow::Continue(()),
            });
            match found.break_value() {
                Some(key) => assert_eq!(map.remove(&key), Some(model.remove(&key.get()).unwrap())),
                None => assert!(model.values().all(|&value| value < least)),
            }
        }
        Op::Len => assert_eq!(map.len(), model.len()),
        Op::Seldom(chance, op) if chance % 8 == 0 => {
            apply_to_all(op, map, model);
            compare(map, model);
        }
        Op::Seldom(..) => {}
    }
}

fn apply_to_all(op: Whole, map: &mut Map, model: &mut Model<u16, u8>) {
    match op {
        Whole::Retain(least) => {
            let keep = |value: &mut u8| {
                *value = value.wrapping_add(1);
                *value >= least
            };
            map.retain(|_, value| keep(value));
            model.retain(|_, value| keep(value));
        }
        Whole::IterMut => {
            assert_eq!(map.iter_mut().len(), model.len());
            map.iter_mut().for_each(|(key, value)| *value ^= key.get() as u8);
            model.iter_mut().for_each(|(&key, value)| *value ^= key as u8);
        }
        Whole::Clear => {
            map.clear();
            model.clear();
        }
        Whole::Drain => {
            let drained = map.drain().map(|(key, value)| (key.get(), value));
            assert_eq!(sorted(drained), sorted(model.drain()));
        }
        Whole::Reserve(additional) => map.reserve(additional.into()),
        Whole::SetMinLocks(locks) => {
            map.set_min_locks(locks.into());
            assert!(map.segments() >= locks.into());
        }
        Whole::Shrink => map.shrink_to_fit(),
        Whole::SetGrowth(compact) => map.set_growth(growth(compact)),
        Whole::Clone => *map = map.clone(),
        Whole::ThroughPlainMap => {
            let tiny = Map::with_tiny_segments(*map.hasher());
            let plain = std::mem::replace(map, tiny).into_plain();
            map.extend(plain);
        }
    }
}
