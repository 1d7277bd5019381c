//! Destructors that use the map.

use std::cell::Cell;
use std::ops::ControlFlow;

use super::{HashMap, Quality};
use crate::tests::models::tracked::Site;

type Map = HashMap<u64, u64, Quality>;

/// Writes to a map when it is dropped.
struct Parting<'a>(&'a Map);

impl Parting<'_> {
    const KEY: u64 = 999;

    /// Makes a closure own this.
    fn keep(&self) {}
}

impl Drop for Parting<'_> {
    fn drop(&mut self) {
        self.0.entry(Self::KEY, |entry| *entry.or_insert(0) += 1);
    }
}

#[test]
fn a_closure_that_is_not_used_up_is_dropped_after_unlocking() {
    let calls: [fn(&Map, Parting); _] = [
        |map, p| assert_eq!(map.read(&77, move |_| p.keep()), None),
        |map, p| assert_eq!(map.update(&77, move |_| p.keep()), None),
        |map, p| assert_eq!(map.remove_if(&77, move |_| (p.keep(), true).1), None),
        |map, p| assert_eq!(map.update_pair(&77, &0, move |_, _| p.keep()), None),
        |map, p| assert_eq!(map.update_pair(&0, &77, move |_, _| p.keep()), None),
        |map, p| assert_eq!(map.update_pair(&0, &0, move |_, _| p.keep()), None),
        |map, p| map.for_each(move |_, _| p.keep()),
        |map, p| _ = map.try_for_each(move |_, _| (p.keep(), ControlFlow::Break(())).1),
        |map, p| map.retain(move |_, _| (p.keep(), true).1),
    ];
    for (call, len) in calls.into_iter().flat_map(|call| [0, 1, 30].map(|len| (call, len))) {
        let map = super::tiny_map(len);
        call(&map, Parting(&map));
        assert_eq!(map.get_cloned(&Parting::KEY), Some(1));
    }
}

type Nest = HashMap<u64, Fledgling, Quality>;

static NESTS: [Nest; 2] = [const { Nest::with_hasher(Quality::Good) }; 2];

thread_local!(static DROPS: Cell<usize> = const { Cell::new(0) });

/// Reads the first of `NESTS` when it is dropped, or writes to the second.
struct Fledgling(usize);

impl Clone for Fledgling {
    fn clone(&self) -> Self {
        Site::Clone.pass();
        Self(self.0)
    }
}

impl Drop for Fledgling {
    fn drop(&mut self) {
        DROPS.set(DROPS.get() + 1);
        match self.0 {
            0 => assert!(NESTS[0].contains_key(&0)),
            _ => assert_eq!(NESTS[1].update(&0, |_| ()), Some(())),
        }
    }
}

#[test]
fn a_panic_in_clone_unwinds_through_destructors_that_read_the_map() {
    let mut map = &NESTS[0];
    map.extend((0..20).map(|key| (key, Fledgling(0))));
    for locks in [1, 8] {
        map.set_min_locks(locks);
        for calls in 0..20 {
            assert!(Site::Clone.panics(calls, || _ = map.clone()));
            assert_eq!(DROPS.take(), calls);
        }
    }
}

#[test]
fn a_panic_in_clone_drops_the_finished_clones_after_unlocking() {
    let map = &NESTS[1];
    map.set_min_locks(4);
    (0..40).for_each(|key| _ = map.insert(key, Fledgling(1)));
    for calls in 0..map.len() {
        assert!(Site::Clone.panics(calls, || _ = map.clone()));
        assert_eq!(DROPS.take(), calls);
    }
}
