//! Memory, the size of the directory, and the work of one insert.

use std::cell::Cell;
use std::hash::BuildHasher;

use super::{HashMap, Quality, tiny_map};
use crate::Growth;
use crate::concurrent::HashSet;
use crate::tests::models::hashers::OneInteger;
use crate::tests::models::sorted;
use crate::tests::scaled;

#[derive(Default)]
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

#[test]
fn no_insert_hashes_more_than_a_few_segments_hold() {
    let (map, len) = (HashMap::default(), scaled(600_000));
    assert!(most_hashes(&map, 0..len as u64) <= 16_384);
    assert!(map.len() == len && map.segments() > len / 8192);
    map.check();

    // The order of iteration brings the keys of one segment after another.
    let copy = HashMap::default();
    assert!(most_hashes(&copy, map.into_iter().map(|(key, _)| key)) <= 16_384);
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
};
