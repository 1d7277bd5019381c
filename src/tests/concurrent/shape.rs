//! Memory, the size of the directory, and the work of one insert.

use std::cell::Cell;
use std::hash::BuildHasher;

use super::{HashMap, Quality, tiny_map};
use crate::Growth;
use crate::concurrent::HashSet;
use crate::tests::models::hashers::OneInteger;
use crate::tests::models::sorted;
use crate::tests::scaled;

#[derive(Clone, Default)]
struct Counting(Cell<usize>);

impl BuildHasher for Counting {
    type Hasher = OneInteger;

    fn build_hasher(&self) -> OneInteger {
        self.0.set(self.0.get() + 1);
        Quality::Good.build_hasher()
    }
}

/// The most hashes that any one insert of `keys` takes.
fn most_hashes(map: &HashMap<u64, u64, Counting>, keys: impl IntoIterator<Item = u64>) -> usize {
    map.hasher().0.set(0);
    let hashes = keys.into_iter().map(|key| {
        map.insert(key, key);
        map.hasher().0.take()
    });
    hashes.max().unwrap()
}

#[test]
fn an_empty_map_allocates_nothing_and_one_of_ten_entries_is_small() {
    let mut map = HashMap::<u64, u64>::with_capacity(0);
    map.set_growth(Growth::Fast);
    assert_eq!((map.remove(&0), map.get_cloned(&0), map.update(&0, |_| ())), (None, None, None));
    assert_eq!(map.update_pair(&0, &1, |_, _| ()), None);
    assert_eq!(map.get_mut(&0), None);
    map.clear();
    map.shrink_to_fit();
    assert_eq!((map.len(), map.allocation_size(), map.clone().allocation_size()), (0, 0, 0));
    map.extend((0..10).zip(0..));
    // In tests the handle has six fewer levels, of three words each.
    assert!(size_of_val(&map) + 6 * 24 + map.allocation_size() < 1000);
}

/// A segment of full size has at most 8,192 slots. An insert may hash its entries to split it, and
/// then those of a new table that grows or is rehashed.
const TWO_SEGMENTS: usize = 16_384;

fn keys_of<S>(map: &HashMap<u64, u64, S>) -> Vec<u64> {
    let mut keys = Vec::new();
    map.for_each(|&key, _| keys.push(key));
    keys
}

#[test]
fn no_insert_hashes_more_than_two_segments_hold_in_any_order() {
    let len = scaled(400_000);
    let map = HashMap::<_, _, Counting>::default();
    let empty_twin = map.clone();
    assert!(most_hashes(&map, 0..1) == 1);
    let small_twin = map.clone();
    assert!(most_hashes(&map, 1..len as u64 / 20) <= TWO_SEGMENTS);
    let large_twin = map.clone();
    assert!(most_hashes(&map, len as u64 / 20..len as u64) <= TWO_SEGMENTS);

    // The order of iteration brings the keys of one segment after another.
    let keys = keys_of(&map);
    let emptied = map.clone();
    emptied.clear();
    emptied.shrink_to_fit();
    for copy in [HashMap::default(), empty_twin, small_twin, large_twin, emptied] {
        let most = most_hashes(&copy, keys.iter().copied());
        assert!(most <= TWO_SEGMENTS, "{most} hashes");
        assert!(copy.len() == len && (len / 8192..len / 1024).contains(&copy.segments()));
        assert!(copy.allocation_size() < 2 * map.allocation_size());
        copy.check();
    }
}

#[test]
fn maps_with_one_hasher_and_clones_of_an_empty_map_iterate_in_different_orders() {
    let maps = vec![HashMap::with_hasher(Quality::Good); 3];
    let orders = maps.iter().map(|mut map| {
        map.extend((0..100).zip(0..));
        keys_of(map)
    });
    assert_eq!(std::collections::BTreeSet::from_iter(orders).len(), 3);
}

#[test]
fn collecting_takes_memory_for_the_distinct_keys_only() {
    let repeats = || (0..scaled(200_000) as u64).map(|i| (i % 100, i));
    let grown = HashMap::new();
    repeats().for_each(|(key, value)| _ = grown.insert(key, value));
    let mut extended = HashMap::new();
    extended.extend(repeats());
    let set = HashSet::<_>::from_iter(repeats().map(|(key, _)| key));
    let collected = HashMap::<_, _>::from_iter(repeats());
    for bytes in [collected.allocation_size(), extended.allocation_size(), set.allocation_size()] {
        assert!(bytes <= 2 * grown.allocation_size(), "{bytes} bytes");
    }
}

#[test]
fn a_map_that_has_reserved_hardly_grows() {
    for (before, more) in [(0, 10), (10, 1000), (5000, 100), (5000, 50_000), (40_000, 60_000)] {
        let mut map = HashMap::<u64, u64>::from_iter((0..before).zip(0..));
        map.reserve(more as usize);
        let (bytes, segments) = (map.allocation_size(), map.segments());
        map.extend((before..before + more).zip(0..));
        assert!(map.allocation_size() <= bytes + 2 * bytes / segments.max(3), "{before} {more}");
        assert!(bytes < 50 * map.len() + 500);
        map.check();
    }
}

#[test]
fn a_reservation_that_cannot_exist_panics_and_changes_nothing() {
    let map = tiny_map(10);
    for additional in [usize::MAX, usize::MAX / 8, isize::MAX as usize] {
        let reserve = std::panic::AssertUnwindSafe(|| map.reserve(additional));
        let panic = std::panic::catch_unwind(reserve).unwrap_err();
        assert_eq!(panic.downcast_ref::<String>().unwrap(), "capacity overflow");
    }
    map.check();
    assert_eq!(map.len(), 10);
}

#[test]
fn a_least_number_of_locks_outlasts_shrinking_and_cloning_until_it_is_lowered() {
    for (len, locks, segments) in [(0, 0, 1), (0, 3, 4), (10, 100, 128), (5000, 256, 256)] {
        let map = HashMap::<u64, u64>::from_iter((0..len).zip(0..));
        map.set_min_locks(locks);
        assert_eq!((map.segments(), map.len() as u64), (segments, len));
        for map in [map.clone(), map] {
            map.check();
            map.clear();
            map.shrink_to_fit();
            assert_eq!(map.segments(), segments);
            map.set_min_locks(1);
            map.shrink_to_fit();
            assert_eq!(map.segments(), 1);
        }
    }
}

#[test]
fn a_static_map_needs_no_initialiser() {
    static MAP: HashMap<u64, u64, Quality> = HashMap::with_hasher(Quality::Good);
    std::thread::scope(|scope| {
        for thread in 0..4 {
            scope.spawn(move || (0..500).for_each(|i| _ = MAP.insert(4 * i + thread, i)));
        }
    });
    MAP.check();
    assert_eq!(sorted(MAP.drain().map(|(key, _)| key)), sorted(0..2000));
}

#[test]
fn a_map_made_for_its_entries_hardly_grows() {
    for len in [1, 10, 448, 449, 1000, 5000, 30_000, scaled(300_000)] {
        let mut map = HashMap::with_capacity(len);
        let (bytes, segments) = (map.allocation_size(), map.segments());
        map.extend((0..len).map(|key| (key, key)));
        assert!(map.allocation_size() <= bytes + 2 * bytes / segments.max(3), "{len}");
        assert!(segments > 1 || map.allocation_size() == bytes);
        map.check();
    }
}

#[test]
#[should_panic = "capacity overflow"]
fn a_capacity_that_cannot_exist_panics() {
    _ = HashMap::<u64, u64>::with_capacity(usize::MAX / 8);
}

#[test]
fn equal_hashes_give_right_answers_and_a_bounded_directory() {
    for (quality, most) in [(Quality::Zero, 1), (Quality::Max, 1), (Quality::FourBits, 64)] {
        for map in [HashMap::with_hasher(quality), HashMap::with_tiny_segments(quality)] {
            let len = scaled(2000) as u64;
            assert!((0..len).all(|key| map.insert(key, key).is_none()));
            assert!(map.segments() <= most, "{quality:?}: {}", map.segments());
            assert!(map.allocation_size() < 64 * len as usize + 1000 * most);
            map.check();
            assert!((0..len).all(|key| map.remove(&key) == Some(key)) && map.is_empty());
        }
    }
}

#[test]
fn an_identity_hasher_spreads_patterned_keys_as_a_good_one_does() {
    let len = scaled(40_000) as u64;
    let patterns: [fn(u64) -> u64; 5] =
        [|i| i, |i| i * 8, |i| i << 32, |i| i << 47, |i| (i as f64).to_bits()];
    for pattern in patterns {
        let [weak, good] = [Quality::Identity, Quality::Good].map(|quality| {
            let map = HashMap::with_hasher(quality);
            assert!((0..len).all(|i| map.insert(pattern(i), [i; 15]).is_none()));
            assert!((0..len).all(|i| map.get_cloned(&pattern(i)) == Some([i; 15])));
            (map.segments(), map.allocation_size())
        });
        assert!((good.0 / 2..=good.0 * 2).contains(&weak.0) && weak.1 < good.1 * 3 / 2);
    }
}

#[test]
fn compact_growth_saves_a_quarter_of_the_memory() {
    let [fast, compact] = [Growth::Fast, Growth::Compact].map(|growth| {
        let mut map = HashMap::new();
        map.set_growth(growth);
        let sizes = (0..16).map(|step| scaled(150_000 + 10_000 * step));
        let per_entry = sizes.map(|len| {
            map.extend((map.len()..len).map(|key| (key as u64, 0_u64)));
            map.allocation_size() as f64 / len as f64
        });
        per_entry.sum::<f64>()
    });
    assert!(compact < 0.78 * fast, "{compact} against {fast}");
}

#[test]
fn a_deep_tree_of_paged_levels_keeps_its_entries() {
    let len = scaled(20_000) as u64;
    let mut map = tiny_map(len).clone();
    map.check();
    assert!(map.segments() as u64 > len / 16);
    assert!((0..len).all(|key| map.get_mut(&key).copied() == Some(key)));
    assert_eq!(sorted(map.into_iter().map(|(key, _)| key)), sorted(0..len));
}

#[test]
fn entries_may_have_no_size_or_a_large_alignment() {
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[repr(align(256))]
    struct Aligned(u32);

    let unit = HashMap::from([((), ())]);
    assert_eq!((unit.insert((), ()), unit.update_pair(&(), &(), |_, _| ())), (Some(()), None));
    let map = HashMap::<_, _>::from_iter((0..1000).map(|key| (key, Aligned(key))));
    assert!((0..1000).all(|key| map.get_cloned(&key) == Some(Aligned(key))));
}

#[test]
fn conversions_keep_the_entries_and_the_growth() {
    let mut plain = crate::HashSet::<u32>::from_iter(0..1000);
    plain.set_growth(Growth::Compact);
    let set = HashSet::from(plain.clone());
    assert_eq!((set.len(), set.clone().growth()), (1000, Growth::Compact));
    let back = crate::HashSet::from(set);
    assert!(back == plain && back.growth() == Growth::Compact);
    assert_eq!(format!("{:?} {:?}", HashSet::from([1]), HashMap::from([(1, 2)])), "{1} {1: 2}");
}

/// Maps can be shared and sent, and one whose values are only `Send` can still be sent.
const _: fn() = || {
    fn shared<T: Send + Sync>() {}
    fn sent<T: Send>() {}
    shared::<(HashMap<String, String>, HashSet<String>)>();
    sent::<HashMap<u8, Cell<u8>>>();
    fn unwinds<T: std::panic::UnwindSafe + Unpin>() {}
    unwinds::<(HashMap<String, String>, HashSet<String>)>();
};
