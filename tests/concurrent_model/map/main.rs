//! Model checks of the concurrent map. Its source, with its lock, is compiled here against
//! shuttle's atomics, and each scenario runs under many schedules. shuttle reports a deadlock as a failure.
#![cfg(not(miri))]

#[allow(dead_code, unreachable_pub, reason = "the scenarios use only a part of the map")]
#[path = "../../../src/concurrent"]
mod concurrent {
    use crate::sync;

    mod capacity;
    mod census;
    mod check;
    mod cut;
    mod directory;
    mod entry;
    mod iter;
    mod levels;
    #[allow(unsafe_code)]
    mod lock;
    mod locking;
    mod lookup;
    pub(crate) mod map;
    mod place;
    mod policy;
    mod reentry;
    mod scan;
    mod segment;
    mod split;
    mod walk;

    mod hints {
        pub(super) fn trust_hashes<T>(_: &mut koel::HashTable<T>) {}
        pub(super) fn clone_staged<T: Clone>(
            table: &koel::HashTable<T>,
            _: &mut [T],
        ) -> koel::HashTable<T> {
            table.clone()
        }
    }

    /// The entries at one moment, as serialization gets them.
    #[cfg(feature = "serde")]
    pub(crate) fn snapshot(map: &crate::Map) -> Vec<(u64, u64)> {
        map.directory
            .read_all(lock::Rank::Plain)
            .iter()
            .flat_map(|contents| &contents.table)
            .copied()
            .collect()
    }
}
#[path = "../../../src/tests/concurrent/history.rs"]
mod history;
mod sync;

use std::sync::Arc;

use concurrent::map::HashMap;
use koel::{DefaultHashBuilder, Equivalent, Growth, HashTable, hash_table};
use shuttle::rand::RngCore;
use shuttle::scheduler::{PctScheduler, RandomScheduler};
use shuttle::{Config, FailurePersistence, Runner, thread};

type Map = HashMap<u64, u64>;

/// Runs `scenario` under random schedules, and under ones that preempt at only a few points.
/// `KOEL_SCHEDULES` sets how many of each.
fn explore(scenario: fn()) {
    let schedules = std::env::var("KOEL_SCHEDULES").map_or(1500, |n| n.parse().expect("a number"));
    let mut config = Config::new();
    config.failure_persistence = FailurePersistence::None;
    config.stack_size = 1 << 18;
    Runner::new(RandomScheduler::new_from_seed(1, schedules), config.clone()).run(scenario);
    Runner::new(PctScheduler::new_from_seed(1, 4, schedules), config).run(scenario);
}

fn random(bound: u64) -> u64 {
    shuttle::rand::thread_rng().next_u64() % bound
}

/// A map of tiny segments with the keys below `len`, each worth 10. Where they lie, and which
/// locks are biased, differs by run.
fn filled(len: u64) -> Arc<Map> {
    let map = Map::with_tiny_segments(DefaultHashBuilder::with_seed(random(1 << 20)));
    (0..len).for_each(|key| _ = map.insert(key, 10));
    (0..len).filter(|_| random(3) == 0).for_each(|key| map.bias(&key));
    Arc::new(map)
}

/// Runs `job(map, thread)` on three threads, and then checks the map's invariants.
fn on_threads<R: Send + 'static>(map: &Arc<Map>, job: fn(&Map, u64) -> R) -> [R; 3] {
    let threads = [0, 1, 2].map(|index| {
        let map = Arc::clone(map);
        thread::spawn(move || job(&map, index))
    });
    let results = threads.map(|thread| thread.join().unwrap());
    map.check();
    results
}

/// Inserts enough keys of the thread's own to split a segment.
fn grow(map: &Map, thread: u64) {
    (0..4).for_each(|i| assert_eq!(map.insert(100 * (thread + 1) + i, 0), None));
}

fn assert_sees_once(mut keys: Vec<u64>, lasting: u64) {
    keys.sort_unstable();
    assert!(keys.is_sorted_by(|a, b| a < b), "a key came twice in {keys:?}");
    assert!(keys.starts_with(&Vec::from_iter(0..lasting)), "a key is missing from {keys:?}");
}

#[test]
fn racing_splits_lose_no_insert() {
    explore(|| {
        let map = filled(0);
        on_threads(&map, grow);
        assert_eq!(map.len(), 12);
    });
}

#[test]
fn routing_finds_a_key_while_its_segment_splits() {
    explore(|| {
        let map = filled(4);
        on_threads(&map, |map, thread| match thread {
            0 => grow(map, thread),
            1 => (0..4).for_each(|key| assert!(map.contains_key(&key), "a read missed")),
            _ => (0..4).for_each(|key| assert_eq!(map.update(&key, |value| *value += 1), Some(()))),
        });
        assert!((0..4).all(|key| map.get_cloned(&key) == Some(11)));
    });
}

#[test]
fn every_history_is_linearizable() {
    explore(|| {
        let map = filled(0);
        let events = on_threads(&map, |map, _| {
            (0..5).map(|_| history::record(map, random(7), random(10))).collect()
        });
        history::check(&map, &events);
    });
}

#[test]
fn a_scan_sees_each_lasting_entry_once() {
    explore(|| {
        on_threads(&filled(6), |map, thread| {
            let mut keys = Vec::new();
            match (thread, random(3)) {
                (0, 0) => map.for_each(|&key, _| keys.push(key)),
                (0, 1) => map.retain(|&key, _| (keys.push(key), key < 6).1),
                (0, _) => map.clone().for_each(|&key, _| keys.push(key)),
                _ => return grow(map, thread),
            }
            assert_sees_once(keys, 6);
        });
    });
}

#[test]
fn pairs_are_atomic_and_never_deadlock() {
    explore(|| {
        let map = filled(4);
        on_threads(&map, |map, thread| {
            if thread == 2 {
                return grow(map, thread);
            }
            for pair in [[0, 1], [2, 3]] {
                let [a, b] = if thread == 0 { pair } else { [pair[1], pair[0]] };
                let paid = map.update_pair(&a, &b, |from, to| {
                    assert_eq!(*from + *to, 20);
                    *from -= thread + 1;
                    thread::sleep(std::time::Duration::ZERO);
                    *to += thread + 1;
                });
                assert_eq!(paid, Some(()));
            }
        });
        assert_eq!([0, 1, 2, 3].map(|key| map.get_cloned(&key).unwrap()), [11, 9, 11, 9]);
    });
}

#[cfg(feature = "serde")]
#[test]
fn a_snapshot_sees_no_half_of_a_transfer() {
    explore(|| {
        on_threads(&filled(6), |map, thread| match thread {
            0 => grow(map, thread),
            1 => (0..3).for_each(|_| {
                map.update_pair(&random(6), &random(6), |a, b| (*a, *b) = (*a - 1, *b + 1));
            }),
            _ => {
                let (keys, values): (_, Vec<_>) = concurrent::snapshot(map).into_iter().unzip();
                assert_eq!(values.iter().sum::<u64>(), 60);
                assert_sees_once(keys, 6);
            }
        });
    });
}

/// A map with the keys below `len`, in many more segments than they need.
fn thinned(len: u64) -> Arc<Map> {
    let map = filled(len + 10);
    map.retain(|&key, _| key < len);
    map
}

#[test]
fn merges_hide_no_entry_from_a_lookup_or_a_scan() {
    explore(|| {
        on_threads(&thinned(2), |map, thread| {
            let mut keys = Vec::new();
            match (thread, random(4)) {
                (0, _) => return map.shrink_to_fit(),
                (_, 0) => return grow(map, thread),
                (_, 1) => keys.extend((0..2).filter(|key| map.contains_key(key))),
                (_, 2) => keys.extend(map.update_pair(&0, &1, |_, _| [0, 1]).unwrap()),
                _ => map.for_each(|&key, _| keys.push(key)),
            }
            assert_sees_once(keys, 2);
        });
    });
}

#[test]
fn a_count_has_each_lasting_entry_once_and_each_other_key_at_most_once() {
    explore(|| {
        on_threads(&thinned(3), |map, thread| match (thread, random(3)) {
            (0, _) => (0..2).for_each(|_| {
                [50, 51].into_iter().for_each(|key| _ = map.insert(key, 0));
                assert_eq!(map.len(), 5);
                [50, 51].into_iter().for_each(|key| _ = map.remove(&key));
            }),
            (_, 0) => map.shrink_to_fit(),
            _ => (0..2).for_each(|_| assert!((3..=5).contains(&map.len()))),
        });
    });
}

#[test]
fn a_drain_takes_or_leaves_each_entry() {
    explore(|| {
        let map = filled(3);
        let drained = on_threads(&map, |map, thread| match thread {
            0 => (grow(map, thread), 0).1,
            1 => map.drain().len(),
            _ => (map.set_min_locks(4), map.drain().len()).1,
        });
        assert_eq!(drained.iter().sum::<usize>() + map.len(), 7);
    });
}

#[test]
fn nested_reads_never_deadlock_with_writers() {
    explore(|| {
        on_threads(&filled(4), |map, thread| {
            let [a, b] = [random(4), random(4)];
            match (thread, random(3)) {
                (0, 0) => map.for_each(|_, _| assert!(map.contains_key(&a))),
                (0, _) | (1, 0) => {
                    let inner = map.read(&a, |_| (map.contains_key(&b), map.len() >= 4));
                    assert_eq!(inner, Some((true, true)));
                }
                (_, 1) => grow(map, thread),
                _ => assert_eq!(map.update_pair(&a, &b, |_, _| ()).is_some(), a != b),
            }
        });
    });
}

#[test]
fn threads_that_race_for_the_first_insert_agree_on_a_seed() {
    explore(|| {
        let map = Arc::new(Map::new());
        on_threads(&map, |map, thread| {
            assert_eq!(map.insert(thread, 0), None);
            assert!(map.contains_key(&thread) && map.clone().contains_key(&thread));
        });
    });
}
