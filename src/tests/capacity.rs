//! Capacity, growth and size arithmetic.

use std::alloc::Layout;
use std::panic::catch_unwind;

use super::models::hashers::Quality;
use super::models::tracked::Audited;
use super::{scaled, seeded_map};
use crate::raw::work::Work;
use crate::{DefaultHashBuilder, Growth, HashMap, HashTable, TryReserveError};

#[test]
fn churn_within_the_capacity_never_allocates() {
    for seed in 0..scaled(300) as u64 {
        let (alloc, state) = (Audited::default(), DefaultHashBuilder::with_seed(seed));
        let mut map =
            HashMap::with_capacity_and_hasher_in(1 + seed as usize / 2, state, alloc.clone());
        let capacity = map.capacity();
        for key in 0..10 * capacity {
            map.remove(&key.wrapping_sub(capacity));
            map.insert(key, ());
            map.insert(key, ());
        }
        assert_eq!((map.len(), map.capacity(), alloc.0.requests.get()), (capacity, capacity, 1));
    }
}

#[test]
fn a_full_map_hands_the_pair_back_and_keeps_every_key() {
    for quality in [Quality::Good, Quality::Zero, Quality::FourBits] {
        for capacity in [0, 1, 4, 5, 16, 17, scaled(500)] {
            let mut map = HashMap::with_capacity_and_hasher(capacity, quality);
            let refused = (0_u64..).find_map(|key| map.insert_within_capacity(key, key).err());
            let len = map.capacity() as u64;
            assert_eq!(refused, Some((len, len)));
            assert!((0..len).all(|key| map[&key] == key));
        }
    }
}

#[test]
fn every_capacity_is_met() {
    let large = (0..64).map(|step| scaled(114_000) + scaled(330) * step);
    for capacity in (0..scaled(600)).chain(large) {
        let map = seeded_map::<u8, ()>(capacity, 0);
        assert!(map.capacity() >= capacity);
        assert_eq!(map.allocation_size() == 0, capacity == 0);
        map.check(true);
    }
}

#[test]
fn impossible_sizes_are_errors() {
    let mut map = HashMap::new_in(Audited::default());
    for len in [0, 3, 50] {
        map.extend((0..len).map(|key: u64| (key, key)));
        let capacity = map.capacity();
        for additional in [isize::MAX as usize, usize::MAX / 8, usize::MAX - 50, usize::MAX] {
            assert_eq!(map.try_reserve(additional), Err(TryReserveError::CapacityOverflow));
        }
        let refused = map.try_reserve(isize::MAX as usize / 32);
        assert!(matches!(refused, Err(TryReserveError::AllocError { .. })));
        assert!(map.capacity() == capacity && (0..len).all(|key| map[&key] == key));
    }
    let mut units = HashMap::<(), ()>::new();
    assert_eq!(units.try_reserve(isize::MAX as usize), Err(TryReserveError::CapacityOverflow));
    for panic in [
        catch_unwind(|| HashMap::<u64, u64>::new().reserve(usize::MAX)),
        catch_unwind(|| drop(HashMap::<u64, u64>::with_capacity(usize::MAX / 8))),
    ] {
        assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"Hash table capacity overflow"));
    }
}

#[test]
fn the_largest_block_asked_for_is_a_valid_layout() {
    fn bisect<T>() {
        let (mut fits, mut overflows) = (1_usize << 20, usize::MAX);
        let mut largest = None;
        while overflows - fits > 1 {
            let (middle, alloc) = (fits.midpoint(overflows), Audited::default());
            alloc.0.refuse.set(Some(0));
            match HashTable::<T, _>::new_in(alloc).try_reserve(middle, |_| 0).unwrap_err() {
                TryReserveError::AllocError { layout } => (fits, largest) = (middle, Some(layout)),
                TryReserveError::CapacityOverflow => overflows = middle,
            }
        }
        let layout = largest.expect("some size reaches the allocator");
        assert_eq!(Layout::from_size_align(layout.size(), layout.align()), Ok(layout));
        assert!(layout.size() > fits * (size_of::<T>() + 1));
    }
    #[repr(align(256))]
    struct Aligned(#[allow(dead_code)] u8);
    bisect::<()>();
    bisect::<u8>();
    bisect::<[u64; 2]>();
    bisect::<Aligned>();
}

#[test]
fn a_refused_shrink_can_be_tried_again() {
    let (alloc, state) = (Audited::default(), DefaultHashBuilder::with_seed(1));
    let mut map = HashMap::with_hasher_in(state, alloc.clone());
    map.extend((0..300).map(|key| (key, ())));
    assert_eq!(map.stats().slots(), 524);

    alloc.0.refuse.set(Some(alloc.0.requests.get()));
    map.shrink_to_fit();
    assert_eq!(map.stats().slots(), 524);

    map.shrink_to_fit();
    assert_eq!(map.stats().slots(), 352);
}

#[test]
fn growing_within_one_bucket_hashes_nothing() {
    let mut table = HashTable::new();
    (0..8).for_each(|key| _ = table.insert_unique(key, key, |_| unreachable!()));
    table.check(Some(&|&key| key));
    assert_eq!((table.len(), table.capacity()), (8, 8));
}

#[test]
fn reserving_one_at_a_time_is_amortised() {
    let alloc = Audited::default();
    let mut map = HashMap::new_in(alloc.clone());
    for key in 0..scaled(10_000) {
        map.reserve(1);
        map.insert(key, ());
    }
    assert!(alloc.0.requests.get() <= 13);
}

#[test]
#[cfg_attr(miri, ignore = "the sizes are fixed")]
fn shrinking_a_map_that_is_far_too_large_gives_the_fewest_slots() {
    let mut map = seeded_map(0, 0);
    map.extend((0..5000).map(|key| (key, key)));
    for (len, slots) in [(3000, 3436), (1000, 1152), (17, 28), (5, 8), (4, 4), (0, 0)] {
        map.retain(|&key, _| key < len);
        map.shrink_to_fit();
        map.check(true);
        assert_eq!(map.stats().slots(), slots);
    }
}

#[test]
fn compact_growth_fills_to_97_percent_and_takes_small_steps() {
    let mut map = seeded_map(0, 0);
    map.set_growth(Growth::Compact);
    let mut steps = 0;
    for key in 0..scaled(60_000) {
        let full = (map.len() == map.capacity()).then(|| map.stats());
        map.insert(key, ());
        if let Some(before) = full.filter(|before| before.slots() > 0) {
            let uncounted = if before.slots() < 1 << 14 { 12 } else { 0 };
            assert!((before.entries() + uncounted) * 100 >= before.slots() * 97);
            assert!(before.slots() == 16 || map.stats().slots() < before.slots() * 5 / 4 + 8);
            steps += 1;
        }
    }
    assert!(steps > 8);
    let capacity = map.capacity();
    map.set_growth(Growth::Fast);
    assert_eq!((map.capacity(), map.growth()), (capacity, Growth::Fast));
}

#[test]
fn a_table_that_was_sized_exactly_grows_to_a_power_of_two_and_unmixes_sound_hashes() {
    for (quality, shift, stays_mixed) in
        [(Quality::Good, 0, false), (Quality::Identity, 0, true), (Quality::Identity, 32, true)]
    {
        let keys = |range: std::ops::Range<usize>| range.map(|i| ((i as u64) << shift, ()));
        let mut map = HashMap::with_hasher(quality);
        map.extend(keys(0..scaled(5000)));
        map.shrink_to_fit();
        assert!(map.table.raw.is_mixed());

        let more = map.len()..map.capacity() + 1;
        let visits =
            Work::Visit.during(|| keys(more).for_each(|(key, ())| _ = map.insert(key, ())));
        map.check(true);
        assert!((map.stats().slots() - 12).is_power_of_two() && map.capacity() < 3 * map.len());
        assert_eq!(map.table.raw.is_mixed(), stays_mixed, "{quality:?}, shifted by {shift}");
        assert!(visits < 1000 + map.len(), "{quality:?}, shifted by {shift}: {visits} visits");
    }
}

#[test]
fn a_change_of_growth_never_lowers_the_capacity() {
    for len in 0..scaled(100) {
        let mut map = seeded_map(0, 0);
        map.extend((0..len).map(|key| (key, ())));
        map.shrink_to_fit();
        for growth in [Growth::Compact, Growth::Fast] {
            let before = map.capacity();
            map.set_growth(growth);
            assert!(map.capacity() >= before, "{len} entries, {growth:?}");
            map.check(true);
        }
    }
}

#[test]
fn stats_describe_the_placement() {
    let empty = HashMap::<u8, u8>::new().stats();
    assert_eq!((empty.slots(), empty.load(), empty.first_bucket_share()), (0, 0.0, 1.0));

    let mut map = HashMap::with_capacity_and_hasher(100, Quality::Zero);
    map.extend((0..40_u64).map(|key| (key, ())));
    let stats = map.stats();
    assert_eq!((stats.entries(), stats.stashed(), stats.first_bucket_share()), (40, 8, 0.4));
    assert_eq!(stats.load(), 40.0 / stats.slots() as f64);
    // The two blocks are eight full buckets, and the stashed entries fill two more.
    let labels = stats.label_histogram();
    assert_eq!((labels[0], labels.iter().sum()), (stats.slots() / 4 - 10, stats.slots() / 4));
}

#[test]
#[cfg_attr(miri, ignore = "the sizes are fixed")]
fn the_ways_to_use_less_memory_reach_their_loads() {
    let percent = |map: &HashMap<usize, ()>, len| (100.0 * len as f64) / map.stats().slots() as f64;
    for (len, load) in [(960_000, 92.0), (500_000, 48.0), (1_000_000, 92.0), (1_100_000, 92.0)] {
        let slots = HashTable::<[u64; 2]>::with_capacity(len).num_buckets();
        assert_eq!((100.0 * len as f64 / slots as f64).round(), load, "reserved for {len}");
    }
    let (mut fast, mut compact) = (seeded_map(0, 0), seeded_map(0, 0));
    compact.set_growth(Growth::Compact);
    for len in [1000, 5000, 14_000, 15_009, 40_000] {
        fast.extend((fast.len()..len).map(|key| (key, ())));
        let mut shrunk = fast.clone();
        shrunk.shrink_to_fit();
        assert!((86.0..92.0).contains(&percent(&shrunk, len)), "shrunk to {len}");
    }
    for key in 0..40_000 {
        let grows = compact.len() == compact.capacity();
        compact.insert(key, ());
        if grows && key > 6000 {
            assert_eq!(percent(&compact, key + 1).round(), 78.0, "grown at {key}");
        }
    }
}
