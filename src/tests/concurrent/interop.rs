//! serde and rayon.

#[cfg(feature = "rayon")]
use std::sync::atomic::Ordering::Relaxed;

use super::{HashMap, tiny_map};
use crate::concurrent::HashSet;
use crate::tests::models::sorted;

#[cfg(feature = "serde")]
#[test]
fn the_wire_form_is_that_of_the_plain_collections() {
    let bytes = postcard::to_allocvec(&tiny_map(100)).unwrap();
    let plain: crate::HashMap<u64, u64> = postcard::from_bytes(&bytes).unwrap();
    let map: HashMap<u64, u64> =
        postcard::from_bytes(&postcard::to_allocvec(&plain).unwrap()).unwrap();
    assert_eq!(sorted(map), sorted((0..100).zip(0..)));

    let set: HashSet<u8> = serde_json::from_str("[7, 7]").unwrap();
    assert_eq!(serde_json::to_string(&set).unwrap(), "[7]");
    assert_eq!(serde_json::to_string(&HashSet::<u8>::new()).unwrap(), "[]");

    let lying = postcard::to_allocvec(&(u32::MAX, 1_u8, 1_u8)).unwrap();
    assert!(postcard::from_bytes::<HashMap<u8, u8>>(&lying).is_err());
}

#[cfg(feature = "serde")]
#[test]
fn a_map_is_written_as_it_was_at_one_moment() {
    let map = tiny_map(0);
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| (0..3000).for_each(|key| _ = map.insert(key, key)));
        for last in (0..200).map(|_| writer.is_finished()) {
            let bytes = postcard::to_allocvec(&map).unwrap();
            let (entries, rest) = postcard::take_from_bytes::<Vec<(u64, u64)>>(&bytes).unwrap();
            assert!(
                rest.is_empty() && sorted(entries).into_iter().zip(0..).all(|(e, i)| e == (i, i))
            );
            if last {
                break;
            }
        }
    });
}

#[cfg(feature = "rayon")]
#[test]
fn parallel_calls_reach_each_entry_once() {
    use rayon::prelude::*;

    let mut map = tiny_map(0);
    map.par_extend((0..2000_u64).into_par_iter().map(|key| (key, 0)));
    map.check();
    map.par_retain(|key, visits| {
        *visits += 1;
        key % 2 == 0
    });
    let seen = HashSet::new();
    map.par_for_each(|&key, &visits| assert!(visits == 1 && seen.insert(key)));
    let copy: HashMap<u64, u64> = map.into_par_iter().collect();
    assert_eq!(sorted(copy), sorted((0..1000).map(|half| (2 * half, 1))));
    let halves: HashSet<u64> = seen.into_par_iter().map(|key| key / 2).collect();
    assert_eq!(sorted(halves), sorted(0..1000));
}

#[cfg(feature = "rayon")]
#[test]
fn a_sets_iterators_show_nothing_of_the_map_within() {
    use rayon::prelude::*;

    #[derive(PartialEq, Eq, Hash)]
    struct Opaque;
    let set = || HashSet::from([Opaque]);
    assert_eq!(format!("{:?}", set().into_iter()), "SetIntoIter { len: 1, .. }");
    assert_eq!(format!("{:?}", set().into_par_iter()), "SetIntoParIter { .. }");
}

#[cfg(feature = "rayon")]
fn pool(threads: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
}

#[cfg(feature = "rayon")]
#[test]
fn a_read_may_wait_on_rayon_while_its_thread_steals_other_reads() {
    use rayon::prelude::*;

    let map = HashMap::<u64, Vec<u64>>::from_iter((0..200).map(|key| (key, vec![key; 200])));
    let sum = |key| map.read(&key, |values| values.par_iter().sum::<u64>()).unwrap();
    let pool = pool(4);
    for _ in 0..20 {
        assert_eq!(pool.install(|| (0..200).into_par_iter().map(sum).sum::<u64>()), 200 * 19_900);
    }
    // With one thread, the steal is certain.
    let stolen = std::sync::atomic::AtomicBool::new(false);
    self::pool(1).scope(|scope| {
        scope.spawn(|_| stolen.store(map.contains_key(&1), Relaxed));
        assert_eq!(map.read(&0, |_| (rayon::yield_now(), stolen.load(Relaxed)).1), Some(true));
    });
}

#[cfg(feature = "rayon")]
#[test]
fn a_parallel_scan_of_one_segment_uses_every_thread() {
    let (map, threads, seen) =
        (HashMap::<u64, u64>::from_iter((0..64).zip(0..)), HashSet::new(), HashSet::new());
    assert_eq!(map.segments(), 1);
    pool(8).install(|| {
        map.par_for_each(|&key, _| {
            threads.insert(rayon::current_thread_index());
            super::until(|| threads.len() == 8);
            assert!(seen.insert(key) && map.contains_key(&key));
        });
    });
    assert_eq!(sorted(seen), sorted(0..64));
}

#[cfg(feature = "rayon")]
#[test]
fn a_parallel_scan_shares_its_pool_with_tasks_that_write() {
    use rayon::prelude::*;

    let pool = pool(4);
    for round in 0..30 {
        let (map, seen) = (HashMap::<u64, u64>::from_iter((0..100).zip(0..)), HashSet::new());
        let scan = || map.par_for_each(|&key, _| assert!(seen.insert(key)));
        let write =
            || (100..100 + 30 * round).into_par_iter().for_each(|key| _ = map.insert(key, 0));
        pool.join(scan, write);
        assert!(sorted(seen).starts_with(&sorted(0..100)));
    }
}

#[cfg(feature = "rayon")]
#[test]
fn an_entry_that_a_parallel_search_has_found_is_dropped_if_a_later_drop_panics() {
    use rayon::prelude::*;

    use crate::tests::models::tracked::{Site, Tracked, alive};

    pool(1).install(|| {
        for locks in [1, 4] {
            let panics = |&calls: &usize| {
                let set = HashSet::<_>::from_iter((0..10).map(Tracked::new));
                set.set_min_locks(locks);
                let panicked =
                    Site::Drop.panics(calls, || _ = set.into_par_iter().find_any(|_| true));
                assert_eq!(alive(), 0, "with {locks} locks, after {calls} drops");
                panicked
            };
            assert_eq!((0..).take_while(panics).count(), 10);
        }
    });
}
