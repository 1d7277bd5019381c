//! Bounds on the work that operations do.

use super::{scaled, seeded_map};
use crate::raw::work::Work;
use crate::{Growth, HashMap};

/// A map that is at its capacity, with the keys from 0 up.
fn full_map(capacity: usize, growth: Growth) -> HashMap<usize, ()> {
    let mut map = seeded_map(capacity, 1);
    map.set_growth(growth);
    map.extend((0..map.capacity()).map(|key| (key, ())));
    map
}

#[test]
#[cfg_attr(miri, ignore = "a small sample is too noisy")]
fn moves_stay_level_through_a_hundred_replacements() {
    for (growth, most_per_insert) in [(Growth::Fast, 0.5), (Growth::Compact, 1.5)] {
        let mut map = full_map(8000, growth);
        let len = map.len();
        let mut replace_all = |round: usize| {
            let mut moves = 0;
            for key in round * len..(round + 1) * len {
                map.remove(&key);
                let moved = Work::Move
                    .during(|| map.insert_within_capacity(key + len, ()).map(drop).unwrap());
                assert!(moved <= 15);
                moves += moved;
            }
            assert!(map.stats().stashed() <= len / 500, "{growth:?}, round {round}");
            moves as f64 / len as f64
        };
        let moves = Vec::from_iter((0..100).map(&mut replace_all));
        let (early, late): (f64, f64) = (moves[5..15].iter().sum(), moves[90..].iter().sum());
        assert!(early > 0.0 && late < 1.1 * early, "{growth:?}: {early} then {late}");
        assert!(late / 10.0 < most_per_insert, "{growth:?}: {late}");
    }
}

#[test]
#[cfg_attr(miri, ignore = "a small sample is too noisy")]
fn the_stash_does_not_sustain_itself_without_rehashing() {
    let replace_all = |map: &mut HashMap<usize, ()>, rounds: usize| {
        let mut keys = std::collections::VecDeque::from_iter(map.keys().copied());
        for key in (1 << 30..).take(rounds * keys.len()) {
            map.remove(&keys.pop_front().unwrap());
            assert_eq!(map.insert_within_capacity(key, ()), Ok(None));
            keys.push_back(key);
        }
    };
    for capacity in [28, 56, 100, 180] {
        let mut small = full_map(capacity, Growth::Compact);
        replace_all(&mut small, 300);
        assert!(small.stats().stashed() <= small.len() / 5, "{:?}", small.stats());
    }

    // The start of a larger map's iteration order crowds a few blocks, if they share a salt.
    let mut crowded = seeded_map(14_000, 1);
    crowded.insert_within_capacity(0, ()).unwrap();
    let mut larger = crowded.clone();
    larger.set_growth(Growth::Compact);
    larger.extend((0..70_000).map(|key| (key, ())));
    crowded.clear();
    for &key in larger.keys().take(crowded.capacity()) {
        crowded.insert_within_capacity(key, ()).unwrap();
    }
    assert!(crowded.stats().stashed() > 100);
    let mut rehashed = crowded.clone();
    rehashed.reserve(0);
    replace_all(&mut crowded, 10);
    assert_eq!((crowded.stats().stashed(), rehashed.stats().stashed()), (0, 0));
}

#[test]
fn an_empty_map_of_any_capacity_takes_constant_time() {
    let mut map = seeded_map::<String, ()>(scaled(1_000_000), 0);
    map.insert(String::new(), ());
    map.remove("");
    let scans = Work::Scan.during(|| {
        map.clear();
        map.retain(|_, ()| true);
        assert_eq!(map.iter().count() + map.drain().count() + map.pop().iter().count(), 0);
        drop(map);
    });
    assert!(scans <= 3, "{scans} strips scanned");
}

#[test]
fn emptying_by_pop_takes_amortised_constant_time() {
    let mut map = full_map(scaled(200_000), Growth::Fast);
    let (mut pops, len) = (0, map.len());
    let scans = Work::Scan.during(|| {
        while map.pop().is_some() {
            pops += 1;
            if pops % 3 == 0 {
                map.insert(len + pops, ());
            }
        }
    });
    assert_eq!(pops, len + pops / 3);
    assert!(scans < 3 * pops, "{scans} strips for {pops} pops");
}

#[test]
fn pop_stays_cheap_in_a_large_map_that_is_nearly_empty() {
    for burst in [1, 7, 150, 400] {
        let mut map = seeded_map(scaled(200_000), 0);
        let count = burst * scaled(20_000).div_ceil(burst);
        let scans = Work::Scan.during(|| {
            for first in (0..count).step_by(burst) {
                (first..first + burst).for_each(|key| _ = map.insert(key, ()));
                assert_eq!(std::iter::from_fn(|| map.pop()).count(), burst);
            }
        });
        assert!(scans < 20 * count, "bursts of {burst}: {scans} strips for {count} pops");
    }
}

#[test]
fn pop_skips_a_noted_entry_that_has_been_removed() {
    let mut map = seeded_map(4000, 0);
    for key in 0..100 {
        map.extend([(key, ()), (key + 100, ())]);
        map.remove(&(key + 100));
        assert_eq!((map.pop(), map.pop()), (Some((key, ())), None));
    }
}

#[test]
fn a_cache_that_evicts_by_pop_stays_evenly_loaded() {
    for growth in [Growth::Fast, Growth::Compact] {
        let mut map = full_map(scaled(20_000), growth);
        let len = map.len();
        for key in len..10 * len {
            map.pop();
            assert_eq!(map.insert_within_capacity(key, ()), Ok(None));
        }
        assert!(map.stats().stashed() <= len / 1000, "{growth:?}: {:?}", map.stats());
    }
}

#[test]
fn compact_growth_rehashes_each_key_a_few_times() {
    let (mut table, count) = (crate::HashTable::new(), scaled(100_000) as u64);
    table.set_growth(Growth::Compact);
    let calls = std::cell::Cell::new(0);
    let hash = |&key: &u64| {
        calls.update(|calls| calls + 1);
        super::models::hashers::Quality::Good.hash(key)
    };
    for key in 0..count {
        table.insert_unique(hash(&key), key, hash);
    }
    assert!(calls.get() < 7 * count, "{} hashes", calls.get());
    assert!(table.stats().stashed() <= table.len() / 10_000);
}

#[test]
fn a_lookup_in_an_empty_map_hashes_nothing() {
    use super::models::tracked::{Site, Tracked};
    let mut map = HashMap::<Tracked, ()>::with_capacity(100);
    let key = Tracked::new(1);
    assert!(
        !Site::Hash.panics(0, || assert!(!map.contains_key(&key) && map.get_mut(&key).is_none()))
    );
}

#[test]
#[cfg(feature = "rand")]
fn a_random_entry_takes_as_many_draws_as_there_are_slots_for_each_entry() {
    use rand::{RngExt, SeedableRng};
    let mut rng = rand::rngs::SmallRng::seed_from_u64(1);
    for len in [scaled(7000), scaled(700)] {
        let mut map = seeded_map(scaled(7000), 0);
        map.extend((0..len).map(|key| (key, ())));
        let mut draws = 0;
        for _ in 0..500 {
            let below = &mut |bound| {
                draws += 1;
                rng.random_range(0..bound)
            };
            assert!(map.table.raw.random(below).is_some());
        }
        assert!(draws * len < 600 * map.stats().slots(), "{draws} draws for {len} entries");
    }
}

#[test]
fn counting_an_owning_iterator_drops_what_is_left() {
    use super::models::tracked::{Tracked, alive};
    let map = || HashMap::<_, _>::from_iter((0..50).map(|n| (Tracked::new(n), Tracked::new(n))));
    assert_eq!((map().into_iter().skip(1).count(), alive()), (49, 0));
    assert_eq!((map().into_keys().count(), alive()), (50, 0));
    assert_eq!((map().into_values().count(), alive()), (50, 0));
}
