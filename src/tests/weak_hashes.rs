//! Hashers that give many keys one hash, or keep their entropy in a few bits.

use std::hash::BuildHasher;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::models::hashers::Quality;
use super::{scaled, seeded_map};
use crate::raw::work::Work;
use crate::{HashMap, HashSet};

/// Ways to make the `i`-th key.
const PATTERNS: [fn(u64) -> u64; 7] = [
    |i| i,
    |i| i * 8,
    |i| i * 4096,
    |i| i << 32,
    |i| i << 44,
    |i| (i as f64).to_bits(),
    u64::reverse_bits,
];

/// Builds a set, and returns it with the blocks that its evictions and stash visited.
fn build<S: BuildHasher>(
    state: S,
    keys: impl IntoIterator<Item = u64>,
) -> (HashSet<u64, S>, usize) {
    let mut set = HashSet::with_hasher(state);
    let visits = Work::Visit.during(|| keys.into_iter().for_each(|key| _ = set.insert(key)));
    (set, visits)
}

/// The entries that lookups of all the keys compare.
fn comparisons<S: BuildHasher>(set: &HashSet<u64, S>) -> usize {
    let table = &set.map.table;
    let tested = |key| table.iter_hash(set.hasher().hash_one(key)).position(|(k, ())| k == key);
    set.iter().map(|key| 1 + tested(key).unwrap()).sum()
}

#[test]
fn a_search_among_equal_hashes_compares_each_entry_once() {
    let mut table = crate::HashTable::new();
    for key in 0..40 {
        let mut compared = [0, 0];
        let mut counting = |kind: usize| {
            compared[kind] += 1;
            false
        };
        assert_eq!(table.find(0, |_| counting(0)), None);
        table.entry(0, |_| counting(1), |_| 0).or_insert(key);
        assert_eq!(compared, [key, key]);
    }
    assert_eq!(table.stats().stashed(), 8);
}

#[test]
fn equal_hashes_cost_no_memory_and_lose_nothing() {
    let count = scaled(1000) as u64;
    let (good, _) = build(Quality::Good, 0..count);
    for quality in [Quality::Zero, Quality::Max, Quality::FourBits, Quality::OneCrowd] {
        let (mut set, _) = build(quality, 0..count);
        set.check();
        assert_eq!(set.allocation_size(), good.allocation_size(), "{quality:?}");
        assert!((0..count).all(|key| set.contains(&key)) && !set.contains(&count));
        assert!((0..count).all(|key| set.remove(&key)));
        assert_eq!((set.len(), set.stats().stashed()), (0, 0));
    }
}

#[test]
fn a_hopeless_walk_moves_nothing() {
    let mut set = HashSet::with_capacity_and_hasher(200, Quality::Zero);
    assert_eq!(Work::Move.during(|| set.extend(0..200_u64)), 0);
    assert_eq!(set.stats().stashed(), 200 - 32);
}

#[test]
fn entropy_in_few_bits_gives_normal_work_and_load() {
    for count in [scaled(3000), scaled(100_000)] {
        let (good, _) = build(Quality::Good, 0..count as u64);
        for quality in [Quality::Identity, Quality::Fx] {
            for (index, pattern) in PATTERNS.iter().enumerate() {
                let (set, visits) = build(quality, (0..count as u64).map(pattern));
                let case = format!("{quality:?}, pattern {index}, {count} keys");
                assert_eq!(set.allocation_size(), good.allocation_size(), "{case}");
                assert!(set.stats().stashed() <= count / 100, "{case}: {:?}", set.stats());
                assert!(visits < 3 * count, "{case}: {visits} visits");
                assert!(comparisons(&set) < 2 * count, "{case}: {} compared", comparisons(&set));
            }
        }
    }
}

#[test]
fn no_seed_of_the_default_hasher_is_slow() {
    const COUNT: usize = 850;
    for seed in 0..if cfg!(miri) { 1 } else { 3000 } {
        let state = crate::DefaultHashBuilder::with_seed(seed);
        let (set, visits) = build(state, (0..COUNT as u64).map(PATTERNS[seed as usize % 7]));
        assert!(set.stats().stashed() <= 4, "seed {seed}: {:?}", set.stats());
        assert!(visits < 2 * COUNT, "seed {seed}: {visits} visits");
        assert!(comparisons(&set) < COUNT * 5 / 4, "seed {seed}: {} compared", comparisons(&set));
    }
}

#[test]
fn copying_in_iteration_order_is_no_slower_than_shuffled() {
    let count = scaled(400_000);
    let mut rng = SmallRng::seed_from_u64(1);
    let (mut source, shuffled) = build(Quality::Good, (0..count).map(|_| rng.next_u64()));
    for _copy_of_the_copy in 0..3 {
        let (copy, visits) = build(Quality::Good, source.iter().copied());
        // Each insert also reads its own two blocks.
        assert!(
            2 * count + visits < (2 * count + shuffled) * 3 / 2,
            "{visits} visits against {shuffled}"
        );
        assert_eq!((copy.allocation_size(), copy.stats().stashed()), (source.allocation_size(), 0));
        source = copy;
    }
}

/// Removing in iteration order spares the keys whose blocks both come late, until those are full.
#[test]
fn evicting_the_first_key_over_and_over_keeps_the_stash_small() {
    let mut map = seeded_map(scaled(4000), 0);
    let capacity = map.capacity() as u64;
    map.extend((0..capacity).map(|key| (key, ())));
    for key in capacity..10 * capacity {
        let first = *map.keys().next().unwrap();
        map.remove(&first);
        map.insert(key, ());
        assert!(key % 64 != 0 || map.stats().stashed() <= 4 + map.len() / 100);
    }
}

#[test]
fn stashed_entries_go_home_when_room_returns() {
    let mut map = HashMap::with_capacity_and_hasher(100, Quality::Zero);
    map.extend((0..40_u64).map(|key| (key, ())));
    assert_eq!(map.stats().stashed(), 8);
    for key in 0..32 {
        map.remove(&key);
    }
    map.reserve(200);
    assert_eq!((map.len(), map.stats().stashed()), (8, 0));
}

#[test]
fn a_fixed_hasher_gives_a_fixed_order() {
    for quality in [Quality::Good, Quality::FourBits] {
        let order = || Vec::from_iter(build(quality, 0..scaled(2000) as u64).0);
        assert_eq!(order(), order());
    }
}

#[test]
fn default_hashers_differ_and_separate_their_input() {
    let (a, b) = (crate::DefaultHashBuilder::new(), crate::DefaultHashBuilder::new());
    assert_ne!(a.hash_one(1), b.hash_one(1));
    assert_ne!(a.hash_one(("ab", "c")), a.hash_one(("a", "bc")));
    assert_ne!(a.hash_one(("ab", 0xff_u8, 0xff_u8)), a.hash_one("ab"));
    assert_ne!(a.hash_one((1, 2)), a.hash_one((2, 1)));
    assert_ne!(a.hash_one(1_u128 << 64), a.hash_one(1_u128 << 65));
}
