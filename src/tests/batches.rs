//! Batches behave as the plain loop does. In tests, all but the smallest maps use the pipeline.

use super::models::hashers::Quality;
use super::models::tracked::{Audited, Site, Tracked, alive};
use super::{scaled, seeded_map};
use crate::hash_table::Entry;
use crate::{Growth, HashMap, HashTable};

#[test]
fn get_batch_of_every_length_matches_the_loop_and_knows_its_length() {
    let mut map = HashMap::new_in(Audited::default());
    map.extend((0..300).map(|key| (2 * key, key)));
    let requests = map.allocator().0.requests.get();
    for count in 0..scaled(100) {
        let keys = Vec::from_iter((0..count).map(|i| i * 7 % 50));
        let mut batch = map.get_batch(&keys);
        for (done, key) in keys.iter().enumerate() {
            assert_eq!(batch.size_hint(), (count - done, Some(count - done)));
            assert_eq!(batch.next(), Some(map.get(key)));
        }
        assert_eq!((batch.next(), batch.next()), (None, None));
    }
    assert_eq!(map.allocator().0.requests.get(), requests);
}

#[test]
fn entry_batch_matches_the_loop_through_duplicates_and_growth() {
    let items = (0..scaled(5000)).map(|i| (i / 3 + i % 5, i));
    let (mut batched, mut looped) = (seeded_map(0, 0), seeded_map(0, 0));
    batched.entry_batch(items.clone(), |entry, i| entry.or_insert_with(Vec::new).push(i));
    items.for_each(|(key, i)| looped.entry(key).or_insert_with(Vec::new).push(i));
    assert!(batched.iter().eq(&looped));
}

#[test]
#[cfg(feature = "std")]
fn the_items_before_a_panicking_source_or_hash_are_inserted() {
    for site in [Site::Callback, Site::Hash] {
        for calls in 0..scaled(80) {
            let mut map = seeded_map(500, 0);
            let items = (0..100).inspect(|_| Site::Callback.pass()).map(|n| (Tracked::new(n), n));
            assert!(site.panics(calls, || map.extend(items)));
            assert_eq!((map.len(), alive()), (calls, calls));
        }
    }
}

#[test]
fn a_panicking_source_costs_a_lookup_batch_only_what_it_had_read_ahead() {
    let map = HashMap::<_, _>::from_iter((0..500).map(|key| (key, key)));
    let keys = Vec::from_iter(0..200);
    for (calls, yielded) in [(0, 0), (50, 0), (64, 64), (127, 64), (150, 128)] {
        let mut found = Vec::new();
        let source = keys.iter().inspect(|_| Site::Callback.pass());
        assert!(
            Site::Callback.panics(calls, || map.get_batch(source).for_each(|it| found.push(it)))
        );
        assert!(found.into_iter().eq(keys[..yielded].iter().map(Some)));
    }
}

#[test]
fn a_lookup_batch_that_is_resumed_after_a_panic_finds_what_it_had_read_ahead() {
    let map = HashMap::<_, _>::from_iter((0..500).map(|key| (key, key)));
    let keys = Vec::from_iter(0..20);
    let mut batch = map.get_batch(keys.iter().inspect(|_| Site::Callback.pass()));
    assert!(Site::Callback.panics(5, || _ = batch.next()));
    assert!(batch.eq(keys.iter().filter(|&&key| key != 5).map(Some)));
}

#[test]
fn a_batch_of_large_queries_is_no_larger() {
    fn size_with<const N: usize>() -> usize {
        let mut table = crate::HashTable::new();
        (0..500).for_each(|key| _ = table.insert_unique(key, key, |&key| key));
        let queries = (490..530).map(|key| (key, [key; N]));
        let batch = table.find_batch(queries, |entry, query| *entry == query[N - 1]);
        let size = size_of_val(&batch);
        assert!(batch.map(Option::<&u64>::copied).eq((490..530).map(|k| (k < 500).then_some(k))));
        size
    }
    let sizes = [size_with::<1>(), size_with::<20>(), size_with::<32>(), size_with::<2048>()];
    assert!(sizes.iter().all(|&size| size < 6000), "{sizes:?}");
}

#[test]
fn a_panicking_closure_drops_the_items_in_flight() {
    let mut map = seeded_map(500, 0);
    let items = (0..100).map(|n| (n, Tracked::new(n)));
    let insert = || {
        map.entry_batch(items, |entry, value| {
            Site::Callback.pass();
            entry.insert(value);
        });
    };
    assert!(Site::Callback.panics(40, insert));
    assert_eq!((map.len(), alive()), (40, 40));
}

#[test]
fn extend_stops_at_the_first_none() {
    let mut calls = 0..;
    let unfused = std::iter::from_fn(|| calls.next().filter(|&call| call != 5).map(|n| (n, n)));
    let mut map = seeded_map(500, 0);
    map.extend(unfused);
    assert_eq!((map.len(), calls.next()), (5, Some(6)));
}

#[test]
fn lookup_batches_agree_with_the_loop_as_hits_and_misses_take_turns() {
    for (quality, growth) in [(Quality::Good, Growth::Compact), (Quality::EightBits, Growth::Fast)]
    {
        let mut map = HashMap::with_hasher(quality);
        map.set_growth(growth);
        map.extend((0..scaled(5000) as u64).map(|key| (key, !key)));
        // Each run of 200 keys has another share of absent ones.
        let absent = |i: u64| i * 7 % 8 < [0, 8, 1, 4, 0][i as usize / 200 % 5];
        let keys = Vec::from_iter((0..scaled(4000) as u64).map(|i| if absent(i) { !i } else { i }));
        assert!(map.get_batch(&keys).eq(keys.iter().map(|key| map.get(key))));
    }
}

#[test]
fn run_batch_calls_its_closure_as_the_loop_does_whatever_that_does_to_the_table() {
    let hashes = Vec::from_iter((0..scaled(9000) as u64).map(|i| Quality::Good.hash(i % 2500)));
    let step = |table: &mut HashTable<(u64, usize)>, row: usize, hash: u64| match row {
        4500 => *table = HashTable::new(),
        7000 => table.shrink_to_fit(|entry| entry.0),
        _ => match table.entry(hash, |entry| entry.0 == hash, |entry| entry.0) {
            Entry::Occupied(entry) if row.is_multiple_of(3) => _ = entry.remove(),
            entry => entry.or_insert((hash, 0)).get_mut().1 += row,
        },
    };
    let (mut batched, mut looped, mut calls) = (HashTable::new(), HashTable::new(), Vec::new());
    batched.run_batch(&hashes, |table, row, hash| {
        calls.push((row, hash));
        step(table, row, hash);
    });
    hashes.iter().enumerate().for_each(|(row, &hash)| step(&mut looped, row, hash));
    assert!(calls.into_iter().eq(hashes.iter().copied().enumerate()));
    assert!(batched.iter().eq(&looped));
    batched.run_batch(&[], |_, _, _| unreachable!());
}

#[test]
#[cfg_attr(miri, ignore = "only large maps get more room")]
fn collect_takes_up_to_a_fifth_more_room_but_no_more_than_growth_would() {
    for (len, slots) in [(20_000, 32_780), (35_000, 45_852), (55_000, 65_548)] {
        // Entries so large that these tables are too large to round up.
        let map = HashMap::<_, _>::from_iter((0..len).map(|key| (key, [0_u8; 500])));
        assert_eq!(map.stats().slots(), slots);
    }
    let mut compact = HashMap::new();
    compact.set_growth(Growth::Compact);
    compact.extend((0..70_000).map(|key| (key, ())));
    assert!(compact.stats().load() > 0.97);
}
