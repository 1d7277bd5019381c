//! A panic at the n-th call of the user's code, for every n.

use std::ops::ControlFlow;

use super::{HashMap, Quality};
use crate::Growth;
use crate::tests::models::sorted;
use crate::tests::models::tracked::{Site, Tracked, alive, lie};

type Map = HashMap<Tracked, u16, Quality>;
type Job<'a> = &'a dyn Fn(&Map);

/// A map with the keys `0..len`, and room that `shrink_to_fit` can give back.
fn filled(len: u16) -> Map {
    let mut map = Map::with_tiny_segments(Quality::Good);
    map.extend((0..2 * len).map(|key| (Tracked::new(key), key)));
    map.retain(|_, key| *key < len);
    map
}

/// Checks that the map has the keys `0..len` and no others, and that another thread can lock it all.
fn assert_holds(map: &Map, len: u16) {
    map.check();
    let mut keys = Vec::new();
    map.for_each(|key, _| keys.push(key.get()));
    assert_eq!(sorted(keys), sorted(0..len));
    assert_eq!(alive(), usize::from(len));
    std::thread::scope(|scope| _ = scope.spawn(|| map.retain(|_, _| true)));
}

/// Runs `job` on a new map with a panic after 0, 1, 2, ... calls, until it gets through, and lets
/// `after` inspect each outcome. Returns the number of panics.
fn at_every_call(site: Site, len: u16, job: impl Fn(&Map), after: impl Fn(&Map)) -> usize {
    let panics = |&calls: &usize| {
        let map = filled(len);
        let panicked = site.panics(calls, || job(&map));
        after(&map);
        panicked
    };
    (0..).take_while(panics).count()
}

#[test]
fn a_panic_in_hash_or_eq_while_segments_split_loses_nothing() {
    for (site, growth) in
        [(Site::Hash, Growth::Fast), (Site::Hash, Growth::Compact), (Site::Eq, Growth::Fast)]
    {
        let inserted = std::cell::Cell::new(0);
        let fill = |map: &Map| {
            map.set_growth(growth);
            while inserted.get() < 60 {
                map.insert(Tracked::new(inserted.get()), 0);
                inserted.set(inserted.get() + 1);
                map.insert(Tracked::new(0), 0);
            }
        };
        let panics = at_every_call(site, 0, fill, |map| {
            assert_holds(map, inserted.get());
            fill(map);
            assert_holds(map, inserted.replace(0));
        });
        // The inserts alone hash 120 times, and the rest is splits.
        assert!(panics >= if site == Site::Hash { 150 } else { 60 });
    }
}

#[test]
fn a_panic_in_hash_while_a_segment_of_full_size_splits_loses_nothing() {
    let (mut map, mut len) = (HashMap::<Tracked, [u8; 240]>::new(), 0);
    let mut panics = 0;
    while map.segments() <= 64 {
        // Only a split, or the growth of a table, hashes this often.
        if Site::Hash.panics(300, || _ = map.insert(Tracked::new(len), [0; 240])) {
            panics += 1;
            assert_eq!((map.len(), alive()), (len.into(), len.into()));
            map.insert(Tracked::new(len), [0; 240]);
        }
        len += 1;
    }
    assert!(panics > 0 && (0..len).all(|key| map.get_mut(&Tracked::new(key)).is_some()));
    map.check();
}

#[test]
fn a_panic_in_any_call_leaves_every_entry() {
    let key = Tracked::new;
    let fail = || Site::Callback.pass();
    let jobs: [(Site, Job); _] = [
        (Site::Callback, &|map| _ = map.read(&key(1), |_| fail())),
        (Site::Callback, &|map| _ = map.update(&key(1), |_| fail())),
        (Site::Callback, &|map| {
            (2..20).for_each(|b| _ = map.update_pair(&key(1), &key(b), |_, _| fail()))
        }),
        (Site::Callback, &|map| (0..60).for_each(|k| map.entry(key(k), |_| fail()))),
        (Site::Callback, &|map| _ = map.remove_if(&key(1), |_| (fail(), false).1)),
        (Site::Callback, &|map| (0..60).for_each(|k| map.entry_ref(&key(k), |_| fail()))),
        (Site::Callback, &|map| map.for_each(|_, _| fail())),
        (Site::Callback, &|map| {
            _ = map.try_for_each(|_, _| (fail(), ControlFlow::<()>::Continue(())).1)
        }),
        (Site::Callback, &|map| (map.bias(&key(1)), _ = map.read(&key(1), |_| fail())).0),
        (Site::Hash, &|map| map.reserve(500)),
        (Site::Hash, &|map| map.set_min_locks(256)),
        (Site::Callback, &|map| map.retain(|_, _| (fail(), true).1)),
        (Site::Eq, &|map| _ = map.contains_key(&key(1))),
        (Site::Eq, &|map| _ = map.remove_if(&key(1), |_| false)),
        (Site::Eq, &|map| (1..20).for_each(|b| _ = map.update_pair(&key(1), &key(b), |_, _| ()))),
        (Site::Hash, &|map| _ = map.update_pair(&key(1), &key(2), |_, _| ())),
        (Site::Hash, &|map| map.shrink_to_fit()),
        (Site::Clone, &|map| _ = map.clone()),
    ];
    for (index, (site, job)) in jobs.into_iter().enumerate() {
        assert!(at_every_call(site, 40, job, |map| assert_holds(map, 40)) > 0, "job {index}");
    }
}

#[test]
fn a_panic_in_retain_or_in_a_destructor_spares_the_entries_that_were_to_stay() {
    for site in [Site::Callback, Site::Drop] {
        let job = |map: &Map| map.retain(|_, value| (Site::Callback.pass(), *value < 20).1);
        let panics = at_every_call(site, 40, job, |map| {
            assert_eq!(map.len(), alive());
            job(map);
            assert_holds(map, 20);
        });
        assert!(panics >= 20);
    }
    let after = |map: &Map| assert_eq!(map.len(), alive());
    assert_eq!(at_every_call(Site::Drop, 40, Map::clear, after), 40);
}

#[test]
fn a_panic_in_hash_while_segments_merge_loses_nothing() {
    let merge = |map: &Map| {
        map.set_min_locks(64);
        map.set_min_locks(1);
        map.shrink_to_fit();
        assert_eq!(map.segments(), 1);
    };
    // The entry is hashed at least once on the way down, and at each of six levels on the way up.
    assert!(at_every_call(Site::Hash, 1, merge, |map| assert_holds(map, 1)) >= 7);
}

#[test]
fn keys_that_lie_neither_hang_nor_leak() {
    let map = filled(0);
    lie(1);
    for key in 0..3000 {
        map.insert(Tracked::new(key), key);
        map.remove(&Tracked::new(key / 2));
    }
    lie(0);
    assert_eq!(map.len(), alive());
    drop(map);
    assert_eq!(alive(), 0);
}
