//! Histories that could make lookups or inserts slow, with their work counted.

use std::cell::Cell;
use std::collections::VecDeque;
use std::hash::{BuildHasher, Hash, Hasher};

use super::models::hashers::Quality;
use super::{scaled, seeded_map};
use crate::raw::work::Work;
use crate::{Growth, HashMap, HashTable};

const GROWTHS: [Growth; 2] = [Growth::Fast, Growth::Compact];

/// A key that shares its hash with the others of its group, and counts its comparisons.
#[derive(Clone, Copy, Eq)]
struct Grouped {
    number: usize,
    group: usize,
}

thread_local! {
    static COMPARISONS: Cell<usize> = const { Cell::new(0) };
}

impl Hash for Grouped {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.number / self.group).hash(state);
    }
}

impl PartialEq for Grouped {
    fn eq(&self, other: &Self) -> bool {
        COMPARISONS.set(COMPARISONS.get() + 1);
        self.number == other.number
    }
}

/// The blocks that `job` visits beyond each key's two, and the keys that it compares.
fn work(job: impl FnOnce()) -> usize {
    let before = COMPARISONS.get();
    Work::Visit.during(job) + COMPARISONS.get() - before
}

/// The mean work of a search for an absent key with a hash of its own.
fn miss_work(map: &HashMap<Grouped, ()>) -> f64 {
    let absent = (1 << 30..).map(|number| Grouped { number, group: 1 }).take(4000);
    work(|| absent.for_each(|key| assert!(!map.contains_key(&key)))) as f64 / 4000.0
}

fn put(map: &mut HashMap<Grouped, ()>, key: Grouped, within_capacity: bool) {
    if within_capacity {
        assert!(map.insert_within_capacity(key, ()) == Ok(None));
    } else {
        assert!(map.insert(key, ()).is_none());
    }
}

/// A map that is at its capacity, with the keys from 0 up.
fn full_map(capacity: usize, growth: Growth, group: usize, within: bool) -> HashMap<Grouped, ()> {
    let mut map = seeded_map(0, 3);
    map.set_growth(growth);
    map.reserve(capacity);
    (0..map.capacity()).for_each(|number| put(&mut map, Grouped { number, group }, within));
    map
}

/// Replaces each key of a full map, oldest first, and returns the work for each.
fn slide(map: &mut HashMap<Grouped, ()>, round: usize, group: usize, within: bool) -> f64 {
    let len = map.len();
    let replace = |number| {
        assert!(map.remove(&Grouped { number, group }).is_some());
        put(map, Grouped { number: number + len, group }, within);
    };
    work(|| (round * len..(round + 1) * len).for_each(replace)) as f64 / len as f64
}

/// The checker shows that every mark of the stash belongs to an entry that is there now. So no
/// length of history can make a miss cost more than the present entries do.
#[test]
#[cfg_attr(miri, ignore = "a small sample is too noisy")]
fn misses_stay_level_under_endless_churn() {
    for (growth, within) in GROWTHS.into_iter().flat_map(|growth| [(growth, false), (growth, true)])
    {
        let mut map = full_map(3000, growth, 1, within);
        let size = map.allocation_size();
        for round in 0..100 {
            slide(&mut map, round, 1, within);
            if round % 10 == 9 {
                map.check(true);
                assert!(miss_work(&map) < 0.25, "{growth:?}, round {round}: {}", miss_work(&map));
            }
        }
        assert_eq!(map.allocation_size(), size);
    }
}

#[test]
#[cfg_attr(miri, ignore = "a small sample is too noisy")]
fn groups_of_equal_hashes_cost_the_same_at_any_size_and_age() {
    for (group, most_per_miss) in [(2, 0.5), (4, 6.0), (8, 8.0), (16, 10.0), (32, 12.0)] {
        for within in [false, true] {
            let [small, large] = [14_400, 60_000].map(|capacity| {
                let mut map = full_map(capacity, Growth::Fast, group, within);
                let churn =
                    Vec::from_iter((0..6).map(|round| slide(&mut map, round, group, within)));
                map.check(true);
                let miss = miss_work(&map);
                assert!(miss < most_per_miss, "groups of {group} in {capacity}: {miss} a miss");
                assert!(churn[5] < 1.3 * churn[2], "groups of {group} in {capacity}: {churn:?}");
                churn[5]
            });
            assert!(large < 1.0 + 1.4 * small, "groups of {group}: {small} and {large} a step");
            assert!(large < 8.0 + 3.0 * group as f64, "groups of {group}: {large} a step");
        }
    }
}

#[test]
fn groups_of_equal_hashes_take_no_more_memory_than_distinct_ones() {
    for (group, growth) in [2, 4, 8, 32, 500].into_iter().flat_map(|it| GROWTHS.map(|g| (it, g))) {
        let [mut map, mut distinct] = [(); 2].map(|()| seeded_map(0, 3));
        map.set_growth(growth);
        distinct.set_growth(growth);
        for number in 0..scaled(5000) {
            put(&mut map, Grouped { number, group }, false);
            put(&mut distinct, Grouped { number, group: 1 }, false);
            assert_eq!(map.allocation_size(), distinct.allocation_size());
        }
        map.check(true);
    }
}

#[test]
fn shrinking_to_more_than_the_capacity_does_nothing() {
    let mut map = full_map(scaled(5100), Growth::Fast, 8, false);
    let before = (map.capacity(), map.allocation_size());
    map.shrink_to(map.capacity() + 1);
    assert_eq!((map.capacity(), map.allocation_size()), before);
}

#[test]
fn removing_a_crowd_in_any_way_leaves_no_trace() {
    type Map = HashMap<Grouped, ()>;
    let ways: [fn(&mut Map); 3] = [
        |map| map.retain(|key, ()| key.group == 1),
        |map| Vec::from_iter(map.keys().copied()).iter().for_each(|key| _ = map.remove(key)),
        |map| while map.pop().is_some() {},
    ];
    for way in ways {
        let mut map = seeded_map(scaled(3000), 0);
        map.extend((0..scaled(1000)).map(|number| (Grouped { number: !number, group: 1 }, ())));
        map.extend((0..scaled(2000)).map(|number| (Grouped { number, group: usize::MAX }, ())));
        let sick = map.stats();
        assert!(sick.max_miss_buckets() > sick.stashed() / 8 && sick.mean_miss_buckets() > 2.1);
        map.check(true);
        way(&mut map);
        map.check(true);
        assert!(map.stats().max_miss_buckets() <= 2 + 8 * map.stats().stashed());
        assert!(map.stats().stashed() <= map.len() / 10);
    }
}

#[test]
fn stats_count_the_blocks_that_misses_read() {
    let map = full_map(scaled(3000), Growth::Fast, 16, true);
    let absent = (1 << 30..).map(|number| Grouped { number, group: 1 }).take(scaled(20_000));
    let visits = Vec::from_iter(absent.map(|key| 2 + Work::Visit.during(|| _ = map.get(&key))));
    let (stats, mean) = (map.stats(), visits.iter().sum::<usize>() as f64 / visits.len() as f64);
    assert!(
        cfg!(miri) || (mean / stats.mean_miss_buckets() - 1.0).abs() < 0.05,
        "{mean}: {stats:?}"
    );
    assert!(cfg!(miri) || visits.iter().max() == Some(&stats.max_miss_buckets()));
    assert!(stats.mean_miss_buckets() > 2.5);
}

/// Removing in iteration order empties the start of the table, and fills all the rest.
#[test]
#[cfg_attr(miri, ignore = "a small sample is too noisy")]
fn the_first_key_as_the_victim_keeps_steps_and_misses_cheap() {
    for (capacity, growth, most) in [(200, Growth::Fast, 25.0), (20_000, Growth::Compact, 150.0)] {
        for within in [false, true] {
            let mut map = full_map(capacity, growth, 1, within);
            let (len, steps) = (map.len(), 10 * capacity.max(2000));
            let step = |number| {
                let first = *map.keys().next().unwrap();
                map.remove(&first);
                put(&mut map, Grouped { number, group: 1 }, within);
            };
            let each = work(|| (len..len + steps).for_each(step)) as f64 / steps as f64;
            map.check(true);
            assert!(each < most, "{capacity} entries: {each} a step");
            assert!(miss_work(&map) < 2.0, "{capacity} entries: {} a miss", miss_work(&map));
        }
    }
}

#[test]
fn a_table_with_room_never_calls_the_hasher() {
    let hashes: [fn(u64) -> u64; 6] = [
        |i| (i * 212).wrapping_mul(0xf135_7aea_2e62_a9c5).rotate_left(26),
        |i| i,
        |i| i << 40,
        |i| Quality::Good.hash(i / 20),
        |i| Quality::OneCrowd.hash(i),
        |_| 0,
    ];
    for (hash, held) in hashes.into_iter().flat_map(|hash| [0, 3, 100].map(|held| (hash, held))) {
        let mut table = HashTable::new();
        (0..held).for_each(|i| _ = table.insert_unique(hash(i), i, |&i| hash(i)));
        table.reserve(scaled(1000), |&i| hash(i));
        let mut live = VecDeque::from_iter(0..held);
        for i in held..2 * table.capacity() as u64 {
            if table.len() == table.capacity() {
                let old = live.pop_front().unwrap();
                table.find_entry(hash(old), |&known| known == old).unwrap().remove();
            }
            live.push_back(i);
            match i % 3 {
                0 => _ = table.insert_unique(hash(i), i, |_| unreachable!()),
                1 => _ = table.entry(hash(i), |_| false, |_| unreachable!()).insert(i),
                _ => table.entry_batch(
                    [(hash(i), i)],
                    |_, _| false,
                    |_| unreachable!(),
                    |entry, i| {
                        entry.insert(i);
                    },
                ),
            }
        }
        table.check(Some(&|&i| hash(i)));
    }
}

#[test]
fn a_reserved_table_rescues_weak_hashes_without_the_hasher() {
    for (quality, shift) in [(Quality::Identity, 0), (Quality::Identity, 32), (Quality::Fx, 12)] {
        let mut table = HashTable::with_capacity(scaled(3500));
        for key in (0..table.capacity() as u64).map(|i| i << shift) {
            table.insert_unique(quality.hash(key), key, |_| unreachable!());
        }
        let compared: usize =
            table.iter().map(|&key| table.iter_hash(quality.hash(key)).count()).sum();
        assert!(compared < table.len() * 3 / 2 && table.stats().mean_miss_buckets() < 2.1);
    }
}

#[test]
fn a_reserved_map_notices_weak_hashes() {
    for (quality, shift) in [(Quality::Identity, 0), (Quality::Identity, 32), (Quality::Fx, 12)] {
        let mut map = HashMap::with_capacity_and_hasher(scaled(3500).max(350), quality);
        let size = map.allocation_size();
        map.extend((0..scaled(2000).max(200) as u64).map(|i| (i << shift, ())));
        let compared: usize =
            map.keys().map(|key| map.table.iter_hash(quality.hash_one(key)).count()).sum();
        let is_cheap = compared < map.len() * 3 / 2 && map.stats().mean_miss_buckets() < 2.1;
        assert!(
            is_cheap,
            "{quality:?}, shifted by {shift}: {compared} compared, {:?}",
            map.stats()
        );
        assert_eq!(map.allocation_size(), size);
    }
}

/// These leave up to half of the entries away, and stash none.
#[test]
#[cfg_attr(miri, ignore = "a small sample is too noisy")]
fn a_sliding_window_of_any_stride_stays_mostly_at_home() {
    let rustc_hash_2 = |key: u64| key.wrapping_mul(0xf135_7aea_2e62_a9c5).rotate_left(26);
    let strides = (0..10).flat_map(|power| [1, 2, 5, 36].map(|digits| digits * 10_u64.pow(power)));
    for stride in strides.chain((10..40).map(|shift| 1 << shift)) {
        let key = |i: u64| rustc_hash_2(1_790_000_000_000 + i * stride);
        let mut map = HashMap::with_capacity_and_hasher(7000, Quality::Identity);
        (0..7000).for_each(|i| _ = map.insert(key(i), ()));
        for i in 0..7000 {
            map.remove(&key(i));
            map.insert(key(i + 7000), ());
        }
        let matches = |i| map.table.iter_hash(map.hasher().hash_one(key(i))).count();
        let (false_matches, stats) = ((14_000..21_000).map(matches).sum::<usize>(), map.stats());
        assert!(stats.first_bucket_share() > 0.66 && stats.stashed() == 0, "{stride}: {stats:?}");
        assert!(false_matches < 7000, "{stride}: {false_matches} false matches");
    }
}

#[test]
#[cfg_attr(miri, ignore = "a small sample is too noisy")]
fn sound_hashes_pass_every_audit() {
    for capacity in [60, 200, 3000, 30_000] {
        let mut map = full_map(capacity, Growth::Fast, 1, false);
        (0..300_000 / capacity).for_each(|round| _ = slide(&mut map, round, 1, false));
        assert!(!map.table.raw.is_mixed(), "{capacity} entries: {:?}", map.stats());
    }
}

#[test]
fn any_prefix_of_the_iteration_order_is_cheap_to_copy() {
    let count = scaled(100_000);
    for reserved in [0, count] {
        let mut source = HashMap::with_capacity_and_hasher(reserved, Quality::Fx);
        (0..count as u64).for_each(|key| _ = source.insert(key, ()));
        for percent in [1, 10, 30, 45, 55, 70, 90, 99] {
            let prefix = source.keys().take(count * percent / 100).map(|&key| (key, ()));
            for collected in [false, true] {
                let mut copy = HashMap::with_hasher(Quality::Fx);
                let visits = Work::Visit.during(|| match collected {
                    true => copy.extend(prefix.clone()),
                    false => prefix.clone().for_each(|(key, ())| _ = copy.insert(key, ())),
                });
                assert!(visits < 3 * copy.len() + 2000, "{percent}%: {visits} visits");
                assert!(copy.stats().mean_miss_buckets() < 2.5, "{percent}%: {:?}", copy.stats());
            }
        }
    }
}

#[test]
fn counting_visits_no_slot() {
    let mut map = HashMap::<_, _>::from_iter((0..scaled(5000)).map(|key| (key, ())));
    let (len, set) = (map.len(), crate::HashSet::<_>::from_iter(0..map.len()));
    let (a, b, c, d) = (map.clone(), map.clone(), map.clone(), set.clone());
    let scans = Work::Scan.during(|| {
        let shared =
            [map.iter().count(), map.keys().count(), map.values().count(), set.iter().count()];
        let exclusive =
            [map.iter_mut().count(), map.values_mut().count(), map.table.iter().count()];
        let owned = [a.into_iter().count(), b.into_keys().count(), c.into_values().count()];
        assert_eq!(
            (shared, exclusive, owned, d.into_iter().count()),
            ([len; 4], [len; 3], [len; 3], len)
        );
    });
    assert_eq!(scans, 0);
}
