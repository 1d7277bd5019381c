//! Catching a thread that calls into a map from inside a call to it.
//!
//! The check goes by map and not by lock, so that the mistake shows whatever the keys are.

use core::cell::{Cell, RefCell};
use core::hint::cold_path;
use std::vec::Vec;

use super::sync::thread_local;

/// How many nested calls are recorded without allocating.
const NEAR: usize = 4;

thread_local! {
    /// Outside any call, zero. In one call, the address of its map, which is even. In `n` nested
    /// calls, `2 * n + 1`, and the addresses are the first `n` of `NEAR_MAPS` and `FAR_MAPS`.
    static CALLS: Cell<usize> = const { Cell::new(0) };
    /// This has no destructor, so it serves the destructors of other thread-locals too.
    static NEAR_MAPS: Cell<[usize; NEAR]> = const { Cell::new([0; NEAR]) };
    static FAR_MAPS: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
}

/// Marks the thread as inside a call to a map, until it is dropped.
pub(super) struct Call {
    outer: usize,
}

impl Call {
    /// `map` is a field that only this map has.
    ///
    /// # Panics
    ///
    /// If the thread is already inside a call to the map.
    #[inline(always)]
    pub(super) fn enter(map: &u64) -> Self {
        let mut calls = core::ptr::from_ref(map).addr();
        let outer = CALLS.with(Cell::get);
        if outer != 0 {
            cold_path();
            calls = nest(outer, calls);
        }
        CALLS.with(|cell| cell.set(calls));
        Self { outer }
    }
}

impl Drop for Call {
    #[inline(always)]
    fn drop(&mut self) {
        CALLS.with(|cell| cell.set(self.outer));
    }
}

/// Records a call to `map` inside the `outer` calls, and returns the new value of `CALLS`.
#[inline(never)]
fn nest(outer: usize, map: usize) -> usize {
    let mut near = NEAR_MAPS.with(Cell::get);
    let mut depth = outer / 2;
    if outer.is_multiple_of(2) {
        (near[0], depth) = (outer, 1);
    }
    let mut seen = near[..depth.min(NEAR)].contains(&map);
    if depth < NEAR {
        near[depth] = map;
        NEAR_MAPS.with(|cell| cell.set(near));
    } else {
        seen |= FAR_MAPS
            .try_with(|far| {
                let mut far = far.borrow_mut();
                far.truncate(depth - NEAR);
                let seen = far.contains(&map);
                far.push(map);
                seen
            })
            .unwrap_or(false);
    }
    assert!(
        !seen,
        "a closure, or a key's or value's own code, called back into the same concurrent map, \
         which could deadlock"
    );
    2 * (depth + 1) + 1
}
