//! Runs any calls on any scheme beside std's map. The fuzz target shares this file.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hasher};
use std::vec::Vec;

use arbitrary::Arbitrary;

use super::{Layout, Scheme, SchemeMap, Strategy};

#[derive(Arbitrary, Debug)]
pub(crate) struct Case {
    choices: u8,
    bucket_size: u8,
    layout: u8,
    strategy: u8,
    move_limit: Option<u8>,
    stash: u8,
    seed: u8,
    slots: u8,
    hasher: Spread,
    may_grow: bool,
    pub(crate) calls: Vec<Call>,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
pub(crate) enum Call {
    Insert(u8),
    InsertWithinCapacity(u8),
    InsertMany(u8, u8),
    Remove(u8),
    Increment(u8),
    /// Drops the multiples of a number; or, for one value in 256 each, clears or clones.
    Sweep(u8),
}

/// How many keys share a hash.
#[derive(Arbitrary, Clone, Copy, Debug, PartialEq)]
enum Spread {
    Identity,
    HighBits,
    Triples,
    Constant,
}

struct SpreadHasher(Spread, u64);

impl BuildHasher for Spread {
    type Hasher = SpreadHasher;
    fn build_hasher(&self) -> SpreadHasher {
        SpreadHasher(*self, 0)
    }
}

impl Hasher for SpreadHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.1 = bytes[0].into();
    }
    fn finish(&self) -> u64 {
        match self.0 {
            Spread::Identity => self.1,
            Spread::HighBits => self.1 << 56,
            Spread::Triples => self.1 / 3,
            Spread::Constant => u64::MAX,
        }
    }
}

type Map = SchemeMap<u8, usize, Spread>;

struct Run {
    map: Map,
    model: HashMap<u8, usize>,
    /// The same scheme under breadth-first search, while both must accept the very same keys.
    referee: Option<Map>,
}

impl Case {
    fn scheme(&self) -> Scheme {
        let layouts = [Layout::Disjoint, Layout::Overlapping, Layout::Partitioned];
        let shape =
            Scheme::new(usize::from(2 + self.choices % 3), (1 + self.bucket_size % 4).into())
                .with_layout(layouts[usize::from(self.layout % 3)]);
        let scheme = match self.strategy % 5 {
            0 | 1 => shape,
            2 => shape.with_strategy(Strategy::Bfs),
            3 => shape.with_strategy(Strategy::RandomWalk),
            _ => Scheme::classic(),
        };
        let scheme = scheme.with_stash((self.stash % 4).into()).with_seed(self.seed.into());
        self.move_limit.map_or(scheme, |limit| scheme.with_move_limit(u32::from(limit % 16) + 1))
    }

    pub(crate) fn check(&self) {
        let build = |scheme| {
            Map::with_slots_and_hasher(scheme, usize::from(self.slots) + 1, self.hasher).unwrap()
        };
        let map = build(self.scheme());
        let exact = map.move_limit().is_none() && !self.may_grow;
        let referee = exact.then(|| build(self.scheme().with_strategy(Strategy::Bfs)));
        let mut run = Run { map, model: HashMap::new(), referee };
        for (value, &call) in self.calls.iter().enumerate() {
            match call {
                Call::Insert(key) if self.may_grow => run.insert(key, value),
                Call::Insert(key) | Call::InsertWithinCapacity(key) => run.offer(key, value),
                Call::InsertMany(first, count) => {
                    (0..count % 8).for_each(|step| run.offer(first.wrapping_add(step), value));
                }
                Call::Remove(key) => run.remove(key),
                Call::Increment(key) => {
                    let increment = |value: &mut usize| *value += 1;
                    let found = run.map.get_mut(&key).map(increment);
                    assert_eq!(found, run.model.get_mut(&key).map(increment));
                }
                Call::Sweep(divisor) => run.sweep(divisor),
            }
            assert_eq!(run.map.len(), run.model.len());
            assert!(run.map.stats().load() <= 1.0);
            assert!(
                run.map.stats().max_moves() <= run.map.move_limit().map_or(u64::MAX, u64::from)
            );
            assert!(self.may_grow || run.map.stats().stashed() <= usize::from(self.stash % 4));
        }
        for key in 0..=u8::MAX {
            assert_eq!(run.map.get(&key), run.model.get(&key));
        }
        assert_eq!(run.map.into_iter().collect::<HashMap<_, _>>(), run.model);
    }
}

impl Run {
    fn insert(&mut self, key: u8, value: usize) {
        let slots = self.map.slots();
        assert_eq!(self.map.insert(key, value), self.model.insert(key, value));
        assert!(self.map.slots() <= slots.max(8 * self.map.len()));
    }

    fn offer(&mut self, key: u8, value: usize) {
        let slots = self.map.slots();
        let result = self.map.insert_within_capacity(key, value);
        match result {
            Ok(old) => assert_eq!(old, self.model.insert(key, value)),
            Err(pair) => assert!(pair == (key, value) && !self.model.contains_key(&key)),
        }
        assert_eq!(self.map.slots(), slots);
        if let Some(referee) = &mut self.referee {
            assert_eq!(result.is_ok(), referee.insert_within_capacity(key, value).is_ok());
        }
    }

    fn remove(&mut self, key: u8) {
        assert_eq!(self.map.remove_entry(&key), self.model.remove_entry(&key));
        if let Some(referee) = &mut self.referee {
            referee.remove(&key);
        }
    }

    fn sweep(&mut self, divisor: u8) {
        let maps = [Some(&mut self.map), self.referee.as_mut()].into_iter().flatten();
        match divisor {
            0 => {
                maps.for_each(Map::clear);
                self.model.clear();
            }
            1 => maps.for_each(|map| *map = map.clone()),
            _ => {
                let keep = |key: &u8, _: &mut usize| !key.is_multiple_of(divisor);
                maps.for_each(|map| map.retain(keep));
                self.model.retain(keep);
            }
        }
    }
}
