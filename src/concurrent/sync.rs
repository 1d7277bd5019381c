//! What threads synchronise with. The model checks compile the map and its lock against their own
//! versions of this module.

use core::num::NonZero;
use core::sync::atomic::{self, Ordering::SeqCst};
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

    /// The time that is left, if any.
    pub(super) fn left(&self) -> Option<Duration> {
        self.end.checked_duration_since(Instant::now())
    }
}

/// Keeps a store before a later load, for a thread that is about to sleep.
pub(super) fn fence() {
    atomic::fence(SeqCst);
}

/// The same for the thread that would wake it, at no cost. The CPU may still swap the two, so that
/// the sleeper has to wake by itself.
#[inline(always)]
pub(super) fn light_fence() {
    atomic::compiler_fence(SeqCst);
}

/// Locks a mutex whose data is whole even after a panic.
pub(super) fn acquire<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Gives up `guard` and sleeps until `bell` rings, or for `span`. Returns whether it took that long.
pub(super) fn sleep(bell: &Condvar, guard: MutexGuard<'_, ()>, span: Duration) -> bool {
    bell.wait_timeout(guard, span).unwrap_or_else(PoisonError::into_inner).1.timed_out()
}
