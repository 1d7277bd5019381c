//! Where readers say which lock they hold, without writing to it.
//!
//! Each thread favours one row of seats, and owns none. It takes a seat for one read, if the seat
//! is free, and moves to another row if not. So there may be any number of threads, and one that
//! exits has nothing to give back.
//!
//! Every access to a seat is a read-modify-write. So of a reader that sits down and a writer that
//! looks, the later sees all that the earlier has done.

use core::cell::Cell;
use core::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};

use super::super::sync::{self, AtomicU16, AtomicUsize, static_array, thread_local};
use super::waiting;

/// Set beside a lock's address, which is even, if a writer sleeps until the seat is left.
const AWAITED: usize = 1;

/// Zero, or the address of the lock that a reader holds.
pub(super) struct Seat(AtomicUsize);

/// A seat for a read, and one for a read inside it. CPUs fetch cache lines in pairs.
#[repr(align(128))]
struct Row([Seat; 2]);

static_array!(ROWS: [Row; 256] = Row([Seat(AtomicUsize::new(0)), Seat(AtomicUsize::new(0))]));
static_array!(NEXT_NAME: [AtomicU16; 1] = AtomicU16::new(0));

/// No thread has this name.
pub(super) const NOBODY: u16 = u16::MAX;

// These have no destructors, so they serve the destructors of other thread-locals too.
thread_local! {
    static NAME: Cell<u16> = const { Cell::new(0) };
    static ROW: Cell<Option<&'static Row>> = const { Cell::new(None) };
}

/// How many rows are in use.
pub(super) fn rows() -> usize {
    (2 * sync::cores()).min(ROWS.len())
}

/// A number that few other threads have. It is zero until the thread has a row.
#[inline(always)]
pub(super) fn name() -> u16 {
    NAME.with(Cell::get)
}

/// The thread's first seat, if it has a row.
#[inline(always)]
pub(super) fn usual() -> Option<&'static Seat> {
    ROW.with(Cell::get).map(|row| &row.0[0])
}

/// One of the thread's seats. It gets a row and a name if it has none.
pub(super) fn own(is_nested: bool) -> &'static Seat {
    if usual().is_none() {
        change_row();
    }
    &ROW.with(Cell::get).expect("the thread has a row").0[usize::from(is_nested)]
}

pub(super) fn change_row() {
    let name = NEXT_NAME[0].fetch_add(1, Relaxed) % (NOBODY - 1) + 1;
    NAME.with(|cell| cell.set(name));
    ROW.with(|cell| cell.set(Some(&ROWS[usize::from(name) % rows()])));
}

impl Seat {
    #[inline(always)]
    pub(super) fn take(&self, address: usize) -> bool {
        self.0.compare_exchange(0, address, Acquire, Relaxed).is_ok()
    }

    #[inline(always)]
    pub(super) fn leave(&self) {
        let old = self.0.swap(0, Release);
        if old & AWAITED != 0 {
            waiting::wake(old - AWAITED);
        }
    }

    /// Whether a reader of `address` sits here. If one does, this adds `mark` to the seat.
    fn is_taken_for(&self, address: usize, mark: usize) -> bool {
        let mut old = 0;
        loop {
            let is_taken = old & !AWAITED == address;
            let new = if is_taken { old | mark } else { old };
            match self.0.compare_exchange(old, new, AcqRel, Relaxed) {
                Ok(_) => return is_taken,
                Err(now) => old = now,
            }
        }
    }
}

/// A writer's search for the seated readers of a lock that no reader may newly sit down for.
pub(super) struct Search {
    /// How many seats may still have one.
    left: usize,
}

impl Search {
    pub(super) const DONE: Self = Self { left: 0 };

    pub(super) fn new() -> Self {
        Self { left: 2 * rows() }
    }

    /// Whether there is such a reader. If so and `wake_me`, it will wake `address` as it leaves.
    pub(super) fn finds(&mut self, address: usize, wake_me: bool) -> bool {
        while let Some(last) = self.left.checked_sub(1) {
            if ROWS[last / 2].0[last % 2].is_taken_for(address, if wake_me { AWAITED } else { 0 }) {
                return true;
            }
            self.left = last;
        }
        false
    }
}
