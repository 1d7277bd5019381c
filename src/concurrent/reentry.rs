//! Catching a thread that calls into a map from inside a call to it, unless both only read.
//!
//! The check goes by map and not by lock, so that the mistake shows whatever the keys are.

use core::cell::{Cell, RefCell};
use std::vec::Vec;

use super::lock::Rank;
use super::sync::{AtomicUsize, thread_local};

/// How many nested calls are recorded without allocating.
const NEAR: usize = 4;

/// A call is recorded as its map's address, which is a multiple of four, and this bit if it writes.
const WRITES: usize = 2;

thread_local! {
    /// Outside any call, zero. In one call, its record, which is even. In `n` nested calls,
    /// `2 * n + 1`, and the records are the first `n` of `NEAR_CALLS` and `FAR_CALLS`.
    static CALLS: Cell<usize> = const { Cell::new(0) };
    /// This has no destructor, so it serves the destructors of other thread-locals too.
    static NEAR_CALLS: Cell<[usize; NEAR]> = const { Cell::new([0; NEAR]) };
    static FAR_CALLS: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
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
    /// If the thread is already inside a call to the map, and either of the two writes.
    #[inline(always)]
    pub(super) fn enter(map: &AtomicUsize, writes: bool) -> Self {
        let mut calls = core::ptr::from_ref(map).addr() + if writes { WRITES } else { 0 };
        let outer = CALLS.with(Cell::get);
        if outer != 0 {
            calls = nest(outer, calls);
        }
        CALLS.with(|cell| cell.set(calls));
        Self { outer }
    }

    /// Like [`enter`](Self::enter) to read, if the thread is inside no call to any map.
    #[inline(always)]
    pub(super) fn enter_outermost(map: &AtomicUsize) -> Option<Self> {
        (CALLS.with(Cell::get) == 0).then(|| {
            CALLS.with(|cell| cell.set(core::ptr::from_ref(map).addr()));
            Self { outer: 0 }
        })
    }

    /// The rank with which this call asks for a read lock, if it holds none itself.
    #[inline(always)]
    pub(super) fn rank(&self) -> Rank {
        if self.outer == 0 { Rank::Plain } else { Rank::Nested }
    }
}

impl Drop for Call {
    #[inline(always)]
    fn drop(&mut self) {
        CALLS.with(|cell| cell.set(self.outer));
    }
}

/// Records `call` inside the `outer` calls, and returns the new value of `CALLS`.
#[cold]
#[inline(never)]
fn nest(outer: usize, call: usize) -> usize {
    let same_map = |calls: &[usize]| calls.iter().copied().find(|c| c | WRITES == call | WRITES);
    let mut near = NEAR_CALLS.with(Cell::get);
    let mut depth = outer / 2;
    if outer.is_multiple_of(2) {
        (near[0], depth) = (outer, 1);
    }
    let mut earlier = same_map(&near[..depth.min(NEAR)]);
    if depth < NEAR {
        near[depth] = call;
        NEAR_CALLS.with(|cell| cell.set(near));
    } else if earlier.is_none() {
        let record = |far: &RefCell<Vec<usize>>| {
            let mut far = far.borrow_mut();
            far.truncate(depth - NEAR);
            let earlier = same_map(&far);
            far.push(call);
            earlier
        };
        earlier = FAR_CALLS.try_with(record).unwrap_or(None);
    }
    let Some(earlier) = earlier else { return 2 * (depth + 1) + 1 };
    assert!(
        (earlier | call) & WRITES == 0,
        "a closure, or a key's or value's own code, called back into the same concurrent map, and \
         one of the two calls writes, which could deadlock; a closure that waits on rayon can do \
         this unawares, as its thread steals other tasks meanwhile"
    );
    // The earlier record stands for this read too.
    outer
}
