//! Calls into a map from inside a call to it.

use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Weak};

use super::{HashMap, Quality, tiny_map};

type Map = HashMap<u64, u64, Quality>;
type Outer = fn(&Map, &dyn Fn());

fn assert_refused(job: impl FnOnce()) {
    let panic = catch_unwind(AssertUnwindSafe(job)).expect_err("the call went through");
    let message = panic.downcast_ref::<&str>().expect("the panic has a message");
    assert!(message.contains("called back into the same concurrent map"), "{message}");
}

/// Every way to run a closure under a lock.
const OUTER: &[Outer] = &[
    |map, inner| _ = map.read(&0, |_| inner()),
    |map, inner| _ = map.update(&0, |_| inner()),
    |map, inner| _ = map.update_pair(&0, &1, |_, _| inner()),
    |map, inner| map.entry(0, |_| inner()),
    |map, inner| map.entry(1000, |_| inner()),
    |map, inner| map.for_each(|_, _| inner()),
    |map, inner| _ = map.remove_if(&0, |_| (inner(), false).1),
    |map, inner| map.retain(|_, _| (inner(), true).1),
];

/// Every call that takes a lock.
const INNER: &[fn(&Map, u64)] = &[
    |map, key| _ = map.insert(key, 0),
    |map, key| _ = map.get_cloned(&key),
    |map, key| _ = map.contains_key(&key),
    |map, key| _ = map.update(&key, |_| ()),
    |map, key| _ = map.update_pair(&key, &7, |_, _| ()),
    |map, key| map.entry(key, |_| ()),
    |map, key| _ = map.remove(&key),
    |map, _| _ = map.len(),
    |map, _| _ = map.is_empty(),
    |map, _| _ = map.allocation_size(),
    |map, _| map.for_each(|_, _| ()),
    |map, _| map.retain(|_, _| false),
    |map, _| map.clear(),
    |map, _| map.shrink_to_fit(),
    |map, _| _ = map.clone(),
    |map, _| _ = format!("{map:?}"),
    #[cfg(feature = "serde")]
    |map, _| _ = serde_json::to_string(map),
    #[cfg(feature = "rayon")]
    |map, _| map.par_for_each(|_, _| ()),
    #[cfg(feature = "rayon")]
    |mut map, key| rayon::iter::ParallelExtend::par_extend(&mut map, [(key, 0)]),
];

#[test]
fn every_call_from_every_closure_panics_whatever_the_key() {
    let map = tiny_map(100);
    for outer in OUTER {
        for inner in INNER {
            for key in [0, 50, 500] {
                assert_refused(|| outer(&map, &|| inner(&map, key)));
            }
        }
    }
    map.check();
    assert!(map.len() == 100 && (0..100).all(|key| map.get_cloned(&key) == Some(key)));
}

#[test]
fn a_closure_that_catches_the_panic_is_refused_again() {
    let map = tiny_map(1);
    let refuse_twice = |_: &u64| (0..2).for_each(|_| assert_refused(|| _ = map.len()));
    assert_eq!(map.read(&0, refuse_twice), Some(()));
}

/// Enters each of `path` inside the one before. At each depth, exactly those entered must refuse.
fn nest(maps: &[Map], path: &[usize], depth: usize) {
    let probe = || {
        for (index, map) in maps.iter().enumerate() {
            if path[..depth].contains(&index) {
                assert_refused(|| _ = map.len());
            } else {
                assert_eq!(map.len(), 1);
            }
        }
    };
    probe();
    if let Some(&next) = path.get(depth) {
        maps[next].update(&0, |_| nest(maps, path, depth + 1)).unwrap();
        probe();
    }
}

#[test]
fn different_maps_nest_to_any_depth_in_any_order() {
    let maps = [(); 9].map(|()| tiny_map(1));
    for path in [&[0, 1, 2, 3, 4, 5, 6, 7][..], &[1, 0], &[7, 6, 5, 4, 3, 2, 8], &[2]] {
        nest(&maps, path, 0);
    }
}

/// Looks at its map when it is compared or dropped.
struct Nosy(u8, Weak<HashMap<Nosy, ()>>);

impl Hash for Nosy {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl PartialEq for Nosy {
    fn eq(&self, other: &Self) -> bool {
        if self.0 == u8::MAX {
            self.1.upgrade().map(|map| map.len());
        }
        self.0 == other.0
    }
}

impl Eq for Nosy {}

impl Drop for Nosy {
    fn drop(&mut self) {
        self.1.upgrade().map(|map| map.len());
    }
}

#[test]
fn a_destructor_may_use_the_map_and_a_comparison_may_not() {
    let map = Arc::new(HashMap::new());
    let key = |number| Nosy(number, Arc::downgrade(&map));
    (0..10).for_each(|number| _ = map.insert(key(number), ()));
    assert_eq!(map.insert(key(0), ()), Some(()));
    map.entry(key(0), |_| ());
    assert_eq!(map.remove(&key(0)), Some(()));
    map.retain(|key, ()| key.0 > 4);
    assert_eq!(Arc::weak_count(&map), 5);
    map.clear();
    assert_eq!(Arc::weak_count(&map), 0);

    map.insert(key(u8::MAX), ());
    assert_refused(|| _ = map.contains_key(&key(u8::MAX)));
}
