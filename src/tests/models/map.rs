//! The map against std's.

use std::collections::HashMap as StdMap;
use std::hash::BuildHasher;

use arbitrary::{Arbitrary, Unstructured};
use koel::HashMap;
use koel::hash_map::{Entry, EntryRef, RawEntryMut};

use super::hashers::Quality;
use super::{growth, script, sorted};

#[derive(Arbitrary, Debug)]
enum Op {
    Insert,
    InsertRun(u8),
    InsertWithinCapacity(u8),
    TryInsert,
    Extend(u16),
    Remove,
    RemoveRun(u8),
    Churn(u8),
    Pop(u8),
    Random,
    Get,
    GetBatch(u8),
    GetDisjoint(u8),
    Entry(u8),
    EntryRef(bool),
    EntryWithKey(u8),
    RawEntry(u8, u8),
    InsertUnique(u8),
    EntryBatch(u8, u8),
    Iterate,
    Retain(u8),
    ExtractIf(u8, u8),
    Rarely(u8, Reset),
    Reserve(u16),
    ShrinkTo(u8),
    SetGrowth(bool),
    Clone(Option<u8>),
}

#[derive(Arbitrary, Debug)]
enum Reset {
    Clear,
    Drain(u8),
    IntoIter(u8),
}

/// Boxed, so that a sanitizer sees a value that is dropped twice or never.
type Value = Box<u32>;

struct Pair {
    map: HashMap<u16, Value, Quality>,
    model: StdMap<u16, Value>,
    keys: u16,
    stamp: u32,
}

pub(crate) fn run(bytes: &[u8]) {
    let mut input = Unstructured::new(bytes);
    let quality: Quality = input.arbitrary().unwrap_or_default();
    let (map, model) = (HashMap::with_hasher(quality), StdMap::new());
    let mut pair = Pair { map, model, keys: quality.keys(), stamp: 0 };
    for (op, key) in script::<(Op, u16)>(input) {
        let before = (pair.map.capacity(), pair.map.allocation_size());
        let keeps_capacity = !matches!(
            op,
            Op::Reserve(_) | Op::ShrinkTo(_) | Op::SetGrowth(_) | Op::Clone(_) | Op::Rarely(..)
        ) && !matches!(op, Op::Extend(_))
            && pair.map.len() + 256 < before.0;
        pair.apply(op, key % pair.keys);
        pair.map.check(true);
        assert_eq!(pair.map.len(), pair.model.len());
        assert!(!keeps_capacity || before == (pair.map.capacity(), pair.map.allocation_size()));
    }
    assert_eq!(sorted(pair.map), sorted(pair.model));
}

impl Pair {
    fn value(&mut self) -> Value {
        self.stamp += 1;
        Box::new(self.stamp)
    }

    fn run_of(&self, first: u16, count: impl Into<u16>) -> std::vec::IntoIter<u16> {
        let (keys, count): (u16, u16) = (self.keys, count.into());
        (0..count % keys).map(move |i| (first + i) % keys).collect::<Vec<_>>().into_iter()
    }

    fn insert(&mut self, key: u16) {
        let value = self.value();
        assert_eq!(self.map.insert(key, value.clone()), self.model.insert(key, value));
    }

    fn remove(&mut self, key: u16) {
        assert_eq!(self.map.remove_entry(&key), self.model.remove_entry(&key));
    }

    /// Checks an entry that the map gave up by its own choice.
    fn taken(model: &mut StdMap<u16, Value>, entry: Option<(u16, Value)>) {
        match entry {
            Some((key, value)) => assert_eq!(model.remove(&key), Some(value)),
            None => assert!(model.is_empty()),
        }
    }

    fn apply(&mut self, op: Op, key: u16) {
        let value = self.value();
        match op {
            Op::Insert => self.insert(key),
            Op::InsertRun(count) => self.run_of(key, count).for_each(|key| self.insert(key)),
            Op::InsertWithinCapacity(count) => {
                let size = self.map.allocation_size();
                for key in self.run_of(key, count) {
                    let fits =
                        self.map.len() < self.map.capacity() || self.model.contains_key(&key);
                    let expected = if fits {
                        Ok(self.model.insert(key, value.clone()))
                    } else {
                        Err((key, value.clone()))
                    };
                    assert_eq!(self.map.insert_within_capacity(key, value.clone()), expected);
                }
                assert_eq!(self.map.allocation_size(), size);
            }
            Op::TryInsert => {
                let inserted = self.map.try_insert(key, value.clone()).is_ok();
                assert_eq!(inserted, !self.model.contains_key(&key));
                self.model.entry(key).or_insert(value);
            }
            Op::Extend(count) => {
                let pairs = self.run_of(key, count).map(|key| (key, value.clone()));
                self.map.extend(pairs.clone());
                self.model.extend(pairs);
            }
            Op::Remove => self.remove(key),
            Op::RemoveRun(count) => self.run_of(key, count).for_each(|key| self.remove(key)),
            Op::Churn(count) => {
                for key in self.run_of(key, count) {
                    let first = self.map.keys().next().copied();
                    self.remove(first.unwrap_or(key));
                    self.insert(key);
                }
            }
            Op::Pop(count) => (0..count).for_each(|_| Self::taken(&mut self.model, self.map.pop())),
            Op::Random => self.random(key),
            Op::Get => {
                self.map.prefetch(&key);
                assert_eq!(self.map.get_key_value(&key), self.model.get_key_value(&key));
                assert_eq!(self.map.get_mut(&key), self.model.get_mut(&key));
            }
            Op::GetBatch(count) => {
                let keys = Vec::from_iter(self.run_of(key, count));
                assert!(self.map.get_batch(&keys).eq(keys.iter().map(|key| self.model.get(key))));
            }
            Op::GetDisjoint(gap) => {
                let keys = [&key, &(key + 1 + u16::from(gap))];
                assert_eq!(self.map.get_disjoint_mut(keys), self.model.get_disjoint_mut(keys));
                for (key, found) in keys.into_iter().zip(self.map.get_disjoint_key_value_mut(keys))
                {
                    assert_eq!(found, self.model.get_mut(key).map(|value| (key, value)));
                }
            }
            Op::Entry(action) => Self::act(self.map.entry(key), &mut self.model, action, value),
            Op::EntryRef(insert) => match self.map.entry_ref(&key) {
                EntryRef::Occupied(entry) => {
                    Self::taken(&mut self.model, Some(entry.remove_entry()))
                }
                EntryRef::Vacant(entry) if insert => {
                    entry.insert(value.clone());
                    assert_eq!(self.model.insert(key, value), None);
                }
                EntryRef::Vacant(_) => assert!(!self.model.contains_key(&key)),
            },
            Op::EntryWithKey(action) => self.entry_with_key(key, action, value),
            Op::RawEntry(count, action) => {
                self.run_of(key, count).for_each(|key| self.raw_entry(key, action))
            }
            #[allow(unsafe_code)]
            Op::InsertUnique(count) => {
                for key in self.run_of(key, count) {
                    if let std::collections::hash_map::Entry::Vacant(entry) = self.model.entry(key)
                    {
                        // SAFETY: the model does not have the key.
                        let inserted =
                            unsafe { self.map.insert_unique_unchecked(key, value.clone()) };
                        assert_eq!(inserted, (&key, entry.insert(value.clone())));
                    }
                }
            }
            Op::EntryBatch(count, period) => {
                let keys = self.keys;
                let items = (0..count).map(|i| ((key + u16::from(i % period.max(1))) % keys, i));
                let mut next = 0;
                self.map.entry_batch(items, |entry, i| {
                    assert_eq!(i, next, "items come in order");
                    next += 1;
                    Self::act(entry, &mut self.model, i ^ period, value.clone());
                });
                assert_eq!(next, count);
            }
            Op::Iterate => {
                self.map.iter_mut().for_each(|(&key, value)| **value ^= u32::from(key));
                self.model.iter_mut().for_each(|(&key, value)| **value ^= u32::from(key));
                assert_eq!(sorted(&self.map), sorted(&self.model));
                assert_eq!(self.map.stats().entries(), self.model.len());
            }
            Op::Retain(one_in) => {
                let keep = |key: &u16, _: &mut Value| !key.is_multiple_of(one_in.into());
                self.map.retain(keep);
                self.model.retain(keep);
            }
            Op::ExtractIf(one_in, count) => {
                let picked = |key: &u16| key.is_multiple_of(one_in.into());
                for entry in self.map.extract_if(|key, _| picked(key)).take(count.into()) {
                    assert!(picked(&entry.0));
                    Self::taken(&mut self.model, Some(entry));
                }
            }
            Op::Rarely(0..64, reset) => self.reset(reset),
            Op::Rarely(..) => {}
            Op::Reserve(additional) => {
                let additional = usize::from(additional % (2 * self.keys));
                self.map.reserve(additional);
                assert!(self.map.capacity() >= self.map.len() + additional);
            }
            Op::ShrinkTo(least) => {
                let least = self.map.capacity().min(least.into());
                self.map.shrink_to(least);
                assert!(self.map.capacity() >= least);
            }
            Op::SetGrowth(compact) => self.map.set_growth(growth(compact)),
            Op::Clone(over) => {
                let mut copy = self.map.clone();
                if let Some(count) = over {
                    copy.extend(self.run_of(key, count).map(|key| (key, value.clone())));
                    copy.clone_from(&self.map);
                }
                assert!(copy.iter().eq(&self.map) && copy.capacity() == self.map.capacity());
                self.map = copy;
            }
        }
    }

    fn act(entry: Entry<'_, u16, Value>, model: &mut StdMap<u16, Value>, action: u8, value: Value) {
        let key = *entry.key();
        assert_eq!(matches!(entry, Entry::Occupied(_)), model.contains_key(&key));
        match action % 7 {
            0 => assert_eq!(entry.or_insert(value.clone()), model.entry(key).or_insert(value)),
            1 => assert_eq!(
                entry.insert(value.clone()).get(),
                model.entry(key).insert_entry(value).get()
            ),
            2 => {
                entry.and_replace_entry_with(|_, old| Some(Box::new(*old ^ 1)));
                model.entry(key).and_modify(|old| **old ^= 1);
            }
            3 => {
                entry.and_replace_entry_with(|_, _| None);
                model.remove(&key);
            }
            4 => assert_eq!(
                entry.or_insert_entry(value.clone()).into_entry(),
                (&key, model.entry(key).or_insert(value))
            ),
            5 => {
                if let Entry::Occupied(mut entry) = entry {
                    assert_eq!(entry.replace_key(key), key);
                }
            }
            _ => {}
        }
    }

    #[allow(unsafe_code)]
    fn entry_with_key(&mut self, key: u16, action: u8, value: Value) {
        let value = if action.is_multiple_of(4) { Value::default() } else { value };
        let expected = self.model.entry(key).or_insert(value.clone());
        // SAFETY: each key is the one that was looked up.
        let stored = unsafe {
            match (action % 4, self.map.entry_ref(&key)) {
                (0, entry) => entry.or_default_entry().into_mut(),
                (_, EntryRef::Occupied(mut entry)) => {
                    assert_eq!(entry.replace_key_unchecked(key), key);
                    entry.into_mut()
                }
                (1, EntryRef::Vacant(entry)) => entry.insert_entry_with_key(key, value).into_mut(),
                (2, EntryRef::Vacant(entry)) => entry.insert_with_key_unchecked(key, value),
                (_, EntryRef::Vacant(entry)) => {
                    entry.insert_entry_with_key_unchecked(key, value).into_mut()
                }
            }
        };
        assert_eq!(stored, expected);
    }

    fn raw_entry(&mut self, mut key: u16, action: u8) {
        let (value, state) = (self.value(), *self.map.hasher());
        let (hash, model) = (state.hash_one(key), &mut self.model);
        assert_eq!(self.map.raw_entry().from_key(&key), model.get_key_value(&key));
        let entry = match action % 3 {
            0 => self.map.raw_entry_mut().from_key(&key),
            1 => self.map.raw_entry_mut().from_key_hashed_nocheck(hash, &key),
            _ => self.map.raw_entry_mut().from_hash(hash, |&known| known == key),
        };
        assert_eq!(matches!(entry, RawEntryMut::Occupied(_)), model.contains_key(&key));
        let stored = match (action % 8, entry) {
            (0, entry) => {
                model.remove(&key);
                entry.insert(key, value.clone()).into_key_value()
            }
            (1, entry) => {
                model.entry(key).and_modify(|old| **old ^= 1);
                entry.and_modify(|_, old| **old ^= 1).or_insert(key, value.clone())
            }
            (2, entry) => {
                model.entry(key).and_modify(|old| **old ^= 2);
                let entry = entry.and_replace_entry_with(|_, old| Some(Box::new(*old ^ 2)));
                entry.or_insert(key, value.clone())
            }
            (3, entry) => {
                model.remove(&key);
                entry.and_replace_entry_with(|_, _| None).or_insert(key, value.clone())
            }
            (4 | 5, RawEntryMut::Occupied(entry)) => {
                return Self::taken(model, Some(entry.remove_entry()));
            }
            (_, RawEntryMut::Occupied(mut entry)) => {
                assert_eq!(entry.insert_key(key), key);
                entry.into_key_value()
            }
            (4, RawEntryMut::Vacant(_)) => return,
            (5, RawEntryMut::Vacant(entry)) => entry.insert(key, value.clone()),
            (6, RawEntryMut::Vacant(entry)) => {
                entry.insert_hashed_nocheck(hash, key, value.clone())
            }
            (_, RawEntryMut::Vacant(entry)) => {
                entry.insert_with_hasher(hash, key, value.clone(), |key| state.hash_one(key))
            }
        };
        let expected = model.entry(key).or_insert(value);
        assert_eq!(stored, (&mut key, expected));
    }

    fn reset(&mut self, reset: Reset) {
        let taken: Vec<_> = match reset {
            Reset::Clear => {
                self.map.clear();
                Vec::new()
            }
            Reset::Drain(count) => self.map.drain().take(count.into()).collect(),
            Reset::IntoIter(count) => {
                let empty = HashMap::with_hasher(*self.map.hasher());
                std::mem::replace(&mut self.map, empty).into_iter().take(count.into()).collect()
            }
        };
        taken.into_iter().for_each(|entry| Self::taken(&mut self.model, Some(entry)));
        self.model.clear();
    }

    #[cfg(feature = "rand")]
    fn random(&mut self, seed: u16) {
        let mut rng: rand::rngs::SmallRng = rand::SeedableRng::seed_from_u64(seed.into());
        let drawn = self.map.get_random(&mut rng);
        assert_eq!(drawn, drawn.and_then(|(key, _)| self.model.get_key_value(key)));
        Self::taken(&mut self.model, self.map.remove_random(&mut rng));
    }

    #[cfg(not(feature = "rand"))]
    fn random(&mut self, key: u16) {
        self.remove(key);
    }
}
