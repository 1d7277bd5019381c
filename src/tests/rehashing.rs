//! Which calls may rehash or move entries, and which never do.

use std::cell::Cell;
use std::hash::BuildHasher;

use super::models::hashers::Quality;
use super::models::tracked::{Audited, Site};
use super::{scaled, seeded_map};
use crate::{Growth, HashMap, HashTable};

/// A constant hash, which counts its uses.
#[derive(Default)]
struct Constant(Cell<usize>);

impl BuildHasher for Constant {
    type Hasher = <Quality as BuildHasher>::Hasher;

    fn build_hasher(&self) -> Self::Hasher {
        self.0.update(|uses| uses + 1);
        Quality::Zero.build_hasher()
    }
}

type Crowded = HashMap<u64, (), Constant, Audited>;

fn reserved() -> Crowded {
    HashMap::with_capacity_and_hasher_in(200, Constant::default(), Audited::default())
}

/// How many keys `job` hashes.
fn hashes(map: &mut Crowded, job: impl FnOnce(&mut Crowded)) -> usize {
    map.hasher().0.set(0);
    job(map);
    map.hasher().0.get()
}

#[test]
fn a_crowded_map_rehashes_once_and_in_place() {
    let mut map = reserved();
    let rehashes = (0..200).filter(|&key| hashes(&mut map, |map| _ = map.insert(key, ())) > 1);
    assert_eq!(rehashes.count(), 1);
    assert_eq!((map.len(), map.allocator().0.requests.get()), (200, 1));
}

#[test]
fn reserving_nothing_does_that_rehash_only_once_many_are_stashed() {
    for (len, stashed, rehashed) in [(34, 2, 0..=0), (100, 68, 100..=200)] {
        let mut map = reserved();
        for key in 0..len {
            assert_eq!(hashes(&mut map, |map| _ = map.insert_within_capacity(key, ())), 1);
        }
        assert_eq!(map.stats().stashed(), stashed);
        assert!(rehashed.contains(&hashes(&mut map, |map| map.reserve(0))), "{len} entries");
        assert_eq!(hashes(&mut map, |map| map.reserve(0)), 0);
        assert_eq!(map.allocator().0.requests.get(), 1);
    }
}

#[test]
fn a_table_with_room_calls_its_hasher_only_to_finish_a_rehash_that_panicked() {
    let (mut table, calls) = (HashTable::new(), Cell::new(0));
    let hasher = |&key: &u64| {
        Site::Hash.pass();
        calls.update(|calls| calls + 1);
        Quality::Good.hash(key)
    };
    (0..100).for_each(|key| _ = table.insert_unique(Quality::Good.hash(key), key, hasher));
    assert!(Site::Hash.panics(30, || table.reserve(1000, hasher)));

    calls.set(0);
    let vacant = table.entry(Quality::Good.hash(100), |&key| key == 100, hasher);
    assert_eq!(calls.get(), 70);
    vacant.insert(100);
    for key in 101..1100 {
        table.insert_unique(Quality::Good.hash(key), key, |_| unreachable!());
    }
    table.check(Some(&|&key| Quality::Good.hash(key)));
}

#[test]
fn a_rehash_that_panicked_does_not_pass_for_weak_hashes() {
    let (mut table, hash) = (HashTable::new(), |&key: &u64| Quality::Good.hash(key));
    (0..100).for_each(|key| _ = table.insert_unique(hash(&key), key, hash));
    let failing = |key: &u64| {
        Site::Hash.pass();
        hash(key)
    };
    assert!(Site::Hash.panics(0, || table.reserve(100, failing)));
    table.reserve(1000, hash);
    table.check(Some(&hash));
    assert!(!table.raw.is_mixed());
}

#[test]
fn a_removal_moves_no_other_entry() {
    fn empty<S: BuildHasher>(mut map: HashMap<u64, u64, S>) {
        map.set_growth(Growth::Compact);
        map.extend((0..scaled(400) as u64).map(|key| (key, key)));
        let addresses = Vec::from_iter((0..map.len() as u64).map(|key| &raw const map[&key]));
        for key in 0..addresses.len() as u64 {
            map.remove(&key);
            assert!(map.iter().all(|(&key, value)| std::ptr::eq(addresses[key as usize], value)));
        }
    }
    empty(seeded_map(0, 0));
    empty(HashMap::with_hasher(Quality::FourBits));
}
