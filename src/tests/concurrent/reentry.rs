//! Calls into a map from inside a call to it.

use std::hash::{Hash, Hasher};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Weak};

use super::{HashMap, Quality, tiny_map, until};

type Map = HashMap<u64, u64, Quality>;
type Outer = fn(&Map, &dyn Fn());

fn assert_refused(job: impl FnOnce()) {
    let panic = catch_unwind(AssertUnwindSafe(job)).expect_err("the call went through");
    let message = panic.downcast_ref::<&str>().expect("the panic has a message");
    assert!(message.contains("called back into the same concurrent map"), "{message}");
    assert!(message.contains("rayon"), "{message}");
}

/// Every way to run a closure under a read lock.
const READING: &[Outer] = &[
    |map, inner| _ = map.read(&0, |_| inner()),
    |map, inner| map.for_each(|_, _| inner()),
    |map, inner| _ = map.try_for_each(|_, _| (inner(), ControlFlow::Break(())).1),
    |map, inner| _ = map.read(&0, |_| map.read(&1, |_| inner())),
];

/// Every way to run one under a write lock.
const WRITING: &[Outer] = &[
    |map, inner| _ = map.update(&0, |_| inner()),
    |map, inner| _ = map.update_pair(&0, &1, |_, _| inner()),
    |map, inner| map.entry(0, |_| inner()),
    |map, inner| map.entry(1000, |_| inner()),
    |map, inner| map.entry_ref(&0, |_| inner()),
    |map, inner| _ = map.remove_if(&0, |_| (inner(), false).1),
    |map, inner| map.retain(|_, _| (inner(), true).1),
];

/// Every call that reads, with a check of its answer in a `tiny_map(20)`.
const READS: &[fn(&Map, u64)] = &[
    |map, key| assert_eq!(map.get_cloned(&key), (key < 20).then_some(key)),
    |map, key| assert_eq!(map.contains_key(&key), key < 20),
    |map, _| assert_eq!(map.len(), 20),
    |map, _| assert!(!map.is_empty()),
    |map, _| assert!(map.allocation_size() > 0),
    |map, _| map.for_each(|key, value| assert_eq!(key, value)),
    |map, _| assert!(map.try_for_each(|_, _| ControlFlow::Break(())).is_break()),
    |map, _| assert_eq!(map.clone().len(), 20),
    |map, _| assert!(format!("{map:?}").contains("19: 19")),
    #[cfg(feature = "serde")]
    |map, _| assert!(serde_json::to_string(map).unwrap().contains(r#""19":19"#)),
    #[cfg(feature = "rayon")]
    |map, _| map.par_for_each(|key, value| assert_eq!(key, value)),
];

/// Every call that writes.
const WRITES: &[fn(&Map, u64)] = &[
    |map, key| _ = map.insert(key, 0),
    |map, key| _ = map.update(&key, |_| ()),
    |map, key| _ = map.update_pair(&key, &7, |_, _| ()),
    |map, key| map.entry(key, |_| ()),
    |map, key| map.entry_ref(&key, |_| ()),
    |map, key| _ = map.remove(&key),
    |map, _| map.retain(|_, _| false),
    |map, _| map.clear(),
    |map, _| _ = map.drain(),
    |map, _| map.reserve(0),
    |map, _| map.set_min_locks(1),
    |map, _| map.shrink_to_fit(),
    #[cfg(feature = "rayon")]
    |map, _| map.par_retain(|_, _| false),
    #[cfg(feature = "rayon")]
    |mut map, key| rayon::iter::ParallelExtend::par_extend(&mut map, [(key, 0)]),
];

fn each_nesting(outers: &[Outer], inners: &[fn(&Map, u64)], mut f: impl FnMut(&Map, &dyn Fn())) {
    let map = tiny_map(20);
    for outer in outers {
        for inner in inners {
            [0, 10, 500].into_iter().for_each(|key| f(&map, &|| outer(&map, &|| inner(&map, key))));
        }
    }
    map.check();
    assert!(map.len() == 20 && (0..20).all(|key| map.get_cloned(&key) == Some(key)));
}

#[test]
fn every_nesting_in_which_either_call_writes_panics_whatever_the_key() {
    for (outers, inners) in [(READING, WRITES), (WRITING, READS), (WRITING, WRITES)] {
        each_nesting(outers, inners, |_, nested| assert_refused(nested));
    }
}

#[test]
fn every_read_works_inside_every_read() {
    each_nesting(READING, READS, |_, nested| nested());
    each_nesting(READING, READS, |map, nested| {
        (0..20).for_each(|key| map.bias(&key));
        nested();
    });
}

#[test]
fn every_read_works_inside_a_read_that_a_writer_waits_for() {
    let writers: [fn(&Map) -> Option<()>; 3] = [
        |map| map.update(&0, |_| ()),
        |map| map.update_pair(&0, &10, |_, _| ()),
        |map| map.update_pair(&10, &0, |_, _| ()),
    ];
    for (write, is_biased) in writers.into_iter().flat_map(|write| [(write, false), (write, true)])
    {
        let map = tiny_map(20);
        assert!(!map.share_a_lock(&0, &10));
        if is_biased {
            (0..20).for_each(|key| map.bias(&key));
        }
        std::thread::scope(|scope| {
            let writer = map.read(&0, |_| {
                let writer = scope.spawn(|| write(&map));
                until(|| map.has_waiting_writer(&0));
                READS.iter().for_each(|read| (0..20).for_each(|key| read(&map, key)));
                assert!(!writer.is_finished());
                writer
            });
            assert_eq!(writer.unwrap().join().unwrap(), Some(()));
        });
    }
}

#[test]
fn reads_nest_to_any_depth_and_a_write_is_refused_at_each() {
    fn descend(maps: &[Map], depth: usize) -> usize {
        let map = &maps[depth * depth % maps.len()];
        let inner = |_: &u64| {
            assert_refused(|| _ = map.insert(0, 0));
            if depth == 0 { 0 } else { descend(maps, depth - 1) + 1 }
        };
        map.read(&0, inner).unwrap()
    }
    let maps = [(); 13].map(|()| tiny_map(1));
    assert_eq!(descend(&maps, 40), 40);
    assert!(maps.iter().all(|map| map.insert(0, 0) == Some(0)));
}

#[test]
fn a_closure_that_catches_the_panic_is_refused_again() {
    let map = tiny_map(1);
    let refuse_twice = |_: &u64| (0..2).for_each(|_| assert_refused(|| map.clear()));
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
fn a_destructor_may_use_the_map_and_a_comparison_for_a_write_may_not() {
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
    assert!(map.contains_key(&key(u8::MAX)));
    assert_refused(|| _ = map.remove(&key(u8::MAX)));
}
