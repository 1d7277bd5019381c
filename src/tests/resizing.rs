//! Shrinking and `clone_from` in loops, with their hashes and allocations counted.

use std::cell::Cell;

use super::models::hashers::Quality;
use super::models::tracked::Audited;
use super::scaled;
use crate::{Growth, HashMap, HashTable};

/// A table of the numbers in a range, which counts the calls of its hasher.
struct Counted {
    table: HashTable<u64>,
    calls: Cell<usize>,
}

impl Counted {
    fn new(len: usize, growth: Growth) -> Self {
        let mut new = Self { table: HashTable::new(), calls: Cell::new(0) };
        new.table.set_growth(growth);
        new.table.reserve(len, |_| unreachable!());
        (0..len).for_each(|key| new.insert(key));
        new
    }

    fn hasher(calls: &Cell<usize>) -> impl Fn(&u64) -> u64 {
        |&key| {
            calls.update(|calls| calls + 1);
            Quality::Good.hash(key)
        }
    }

    fn insert(&mut self, key: usize) {
        self.table.insert_unique(
            Quality::Good.hash(key as u64),
            key as u64,
            Self::hasher(&self.calls),
        );
    }

    fn remove(&mut self, key: usize) {
        let found = self.table.find_entry(Quality::Good.hash(key as u64), |&it| it == key as u64);
        found.unwrap().remove();
    }

    fn shrink_to(&mut self, capacity: usize) {
        let least = capacity.min(self.table.capacity());
        self.table.shrink_to(capacity, Self::hasher(&self.calls));
        assert!(self.table.capacity() >= least);
    }
}

fn cases() -> impl Iterator<Item = (usize, Growth, usize)> {
    let lens = [100, 896, 897, 5000, 14_336, 40_000].map(scaled).into_iter();
    lens.flat_map(|len| [(len, Growth::Fast, 1), (len, Growth::Fast, 2), (len, Growth::Compact, 1)])
}

/// hashbrown hashes at least `len` entries in either of these two loops.
#[test]
fn shrinking_after_each_remove_takes_amortised_constant_time() {
    for (len, growth, factor) in cases() {
        let mut counted = Counted::new(len, growth);
        for key in 0..len {
            counted.remove(key);
            counted.shrink_to(factor * counted.table.len());
            assert!(counted.table.capacity() <= 16 + 9 * factor * counted.table.len() / 4);
        }
        assert!(counted.calls.get() < 7 * len, "{len}, {growth:?}: {:?}", counted.calls);
    }
}

#[test]
fn shrinking_after_each_insert_takes_amortised_constant_time() {
    for (len, growth, factor) in cases() {
        let mut counted = Counted::new(0, growth);
        for key in 0..len {
            counted.insert(key);
            counted.shrink_to(factor * counted.table.len());
        }
        let most = if growth == Growth::Fast { 4 } else { 10 } * len;
        assert!(counted.calls.get() < most, "{len}, {growth:?}: {:?}", counted.calls);
    }
}

#[test]
fn a_compact_table_of_equal_hashes_is_not_shrunk_back_after_each_growth() {
    for group in [2, 3, 4, 8, 32] {
        let (mut table, calls) = (HashTable::new(), Cell::new(0));
        table.set_growth(Growth::Compact);
        let hash = |key: &u64| Counted::hasher(&calls)(&(key / group));
        for key in 0..scaled(5000) as u64 {
            table.insert_unique(Quality::Good.hash(key / group), key, hash);
            table.shrink_to_fit(hash);
        }
        assert!(calls.get() < 15 * table.len(), "groups of {group}: {calls:?}");
    }
}

#[test]
fn a_steady_map_that_shrinks_on_a_timer_settles() {
    for (len, growth, _) in cases().filter(|&(len, ..)| len > 897) {
        let mut counted = Counted::new(len, growth);
        for tick in 0..200 {
            let more = len..len + 1 + tick * 7 % (len / 50);
            more.clone().for_each(|key| counted.insert(key));
            counted.shrink_to(0);
            more.for_each(|key| counted.remove(key));
            counted.shrink_to(0);
        }
        assert!(counted.calls.get() < 6 * len, "{len}, {growth:?}: {:?}", counted.calls);
    }
}

#[test]
fn clone_from_keeps_memory_of_the_same_size_and_ends_as_large_as_its_source() {
    let made = |capacity| HashMap::<u64, u64, _, _>::with_capacity_in(capacity, Audited::default());
    let tiny = [(8, 8, true), (16, 16, true), (16, 8, false), (8, 16, false), (28, 16, false)];
    for (old, new, kept) in tiny.into_iter().chain([(896, 500, true), (896, 448, false)]) {
        let (mut copy, mut source) = (made(old), made(new));
        source.insert(1, 2);
        copy.clone_from(&source);
        copy.check(true);
        assert_eq!(copy.allocator().0.requests.get() == 1, kept, "{new} into {old}");
        assert!(copy == source && copy.allocation_size() == source.allocation_size());
    }
}

#[test]
#[cfg_attr(miri, ignore = "the sizes are fixed")]
fn a_second_shrink_is_exact_after_a_long_step_of_growth_or_if_far_too_large() {
    let mut counted = Counted::new(100, Growth::Fast);
    counted.shrink_to(0);
    counted.table.reserve(20_000, Counted::hasher(&counted.calls));
    (100..16_000).for_each(|key| counted.insert(key));
    counted.shrink_to(0);
    assert_eq!(counted.table.num_buckets(), 17_468);

    for (len, slots) in [(15_000, 17_468), (12_000, 16_396), (7000, 16_396), (6000, 6868)] {
        (len..counted.table.len()).for_each(|key| counted.remove(key));
        let mut copy = counted.table.clone();
        copy.shrink_to_fit(Counted::hasher(&counted.calls));
        assert_eq!(copy.num_buckets(), slots, "{len} entries");
    }
}
