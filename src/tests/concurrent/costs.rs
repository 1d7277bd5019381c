//! How many segments a call visits.

use std::ops::ControlFlow;

use super::{HashMap, Quality, tiny_map};
use crate::tests::scaled;

type Map = HashMap<u64, u64, Quality>;

fn any_key(map: &Map) -> Option<u64> {
    map.try_for_each(|&key, _| ControlFlow::Break(key)).break_value()
}

#[test]
fn a_count_visits_only_the_segments_that_have_changed() {
    let len = scaled(20_000) as u64;
    let map = tiny_map(len);
    assert!(map.segments() as u64 > len / 16 && map.len() as u64 == len);
    for key in len..2 * len {
        map.insert(key, key);
        // An insert changes one segment, and may first have split another.
        assert!(map.visits(|map| assert_eq!(map.len() as u64, key + 1)) <= 2);
        map.update(&key, |value| *value += 1);
        assert_eq!(map.visits(|map| assert!(!map.is_empty())), 0);
    }
}

#[test]
fn emptying_a_map_by_finding_any_entry_passes_each_segment_once() {
    let len = scaled(20_000);
    let map = tiny_map(len as u64);
    assert!(map.visits(|map| assert!(any_key(map).is_some())) < 10);
    let visits = map.visits(|map| {
        (0..len).for_each(|_| assert!(map.remove(&any_key(map).unwrap()).is_some()));
    });
    assert!(visits <= len + map.segments(), "{visits} visits");
    assert_eq!(any_key(&map), None);
}

#[test]
fn after_a_burst_the_cost_of_a_scan_follows_the_present_size() {
    let empty: [fn(&HashMap<u64, u64>); 3] =
        [HashMap::clear, |map| drop(map.drain()), |map| map.retain(|&key, _| key < 10)];
    for empty in empty {
        let mut map = HashMap::from_iter((0..100_000).zip(0..));
        assert!(map.segments() > 10);
        empty(&map);
        map.shrink_to_fit();
        map.extend((0..10).zip(0..));
        let mut seen = 0;
        assert_eq!(map.visits(|map| map.for_each(|_, _| seen += 1)), 1);
        assert_eq!((seen, map.visits(|map| assert!(!map.is_empty()))), (10, 0));
        map.check();
    }
}

#[test]
fn reserving_before_each_insert_seldom_visits_the_segments() {
    let (map, len) = (HashMap::<u64, u64>::new(), scaled(100_000));
    let visits = map.visits(|map| {
        for key in 0..len as u64 {
            map.reserve(1);
            map.insert(key, key);
        }
    });
    // One for each count, and a little for the walks.
    assert!(visits < 2 * len, "{visits} visits");
}
