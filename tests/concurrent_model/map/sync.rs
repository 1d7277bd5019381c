//! Stands in for the map's own `sync` module, so that shuttle decides which thread runs next.

use std::time::Duration;

use shuttle::rand::{Rng, thread_rng};
use shuttle::sync::MutexGuard;
pub(crate) use shuttle::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, AtomicUsize};
pub(crate) use shuttle::sync::{Condvar, Mutex};
pub(crate) use shuttle::thread_local;
// These only steer the bias, so no thread is switched at them.
pub(crate) use std::sync::atomic::AtomicU16;

macro_rules! static_array {
    ($name:ident: [$type:ty; $len:expr] = $item:expr) => {
        shuttle::lazy_static! {
            static ref $name: [$type; 2] = [$item, $item];
        }
    };
}
pub(crate) use static_array;

pub(crate) const SPINS: u32 = 0;

pub(crate) fn relax(_: u32) {}

pub(crate) fn cores() -> usize {
    1
}

shuttle::lazy_static! {
    /// In half of the runs no timer is ever up, so that none can hide a deadlock.
    static ref TIME_PASSES: bool = thread_rng().gen_bool(0.5);
}

pub(crate) struct Timer;

impl Timer {
    pub(crate) fn start(_: Duration) -> Self {
        Self
    }

    pub(crate) fn left(&self) -> Option<Duration> {
        (!*TIME_PASSES || thread_rng().gen_bool(0.7)).then_some(Duration::MAX)
    }
}

/// shuttle reorders nothing.
pub(crate) fn fence() {}
pub(crate) use fence as light_fence;

pub(crate) fn acquire<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap()
}

pub(crate) fn sleep(bell: &Condvar, guard: MutexGuard<'_, ()>, _: Duration) -> bool {
    if *TIME_PASSES {
        drop(guard);
        shuttle::thread::yield_now();
    } else {
        drop(bell.wait(guard));
    }
    *TIME_PASSES && thread_rng().gen_bool(0.3)
}
