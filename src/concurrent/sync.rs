//! What threads synchronise with. The model checks compile the map and its lock against their own
//! versions of this module.

use core::num::NonZero;
use core::time::Duration;
use std::sync::{LazyLock, MutexGuard, PoisonError};
use std::time::Instant;

pub(super) use core::sync::atomic::{AtomicBool, AtomicU8, AtomicU16, AtomicU32, AtomicUsize};
pub(super) use std::sync::{Condvar, Mutex};
pub(super) use std::thread_local;

/// Declares a `static` array of like items. The model checks make a short one for each run.
macro_rules! static_array {
    ($name:ident: [$type:ty; $len:expr] = $item:expr) => {
        static $name: [$type; $len] = [const { $item }; $len];
    };
}
pub(super) use static_array;

/// How often a thread looks at a busy lock before it sleeps.
pub(super) const SPINS: u32 = 32;

/// Passes the time after look number `spin`: at first on the core, and then by offering it.
pub(super) fn relax(spin: u32) {
    if spin < SPINS / 2 {
        (0..=spin).for_each(|_| core::hint::spin_loop());
    } else {
        std::thread::yield_now();
    }
}

pub(super) fn cores() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZero::get));
    *CORES
}

pub(super) struct Timer {
    end: Instant,
}

impl Timer {
    pub(super) fn start(span: Duration) -> Self {
        Self { end: Instant::now() + span }
    }

    pub(super) fn is_up(&self) -> bool {
        Instant::now() >= self.end
    }
}

/// Locks a mutex whose data is whole even after a panic.
pub(super) fn acquire<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Gives up `guard` and sleeps, until `bell` rings or `timer` is up.
pub(super) fn sleep(bell: &Condvar, guard: MutexGuard<'_, ()>, timer: Option<&Timer>) {
    match timer.map(|timer| timer.end.saturating_duration_since(Instant::now())) {
        Some(span) => drop(bell.wait_timeout(guard, span)),
        None => drop(bell.wait(guard)),
    }
}
