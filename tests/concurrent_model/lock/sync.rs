//! Stands in for the lock's own `sync` module, so that loom sees every access.

use std::cell::Cell;
use std::panic::Location;
use std::sync::atomic::Ordering;
use std::time::Duration;

use loom::sync::MutexGuard;
pub(crate) use loom::sync::atomic::AtomicU8;
pub(crate) use loom::sync::{Condvar, Mutex};
// These only steer the bias, so loom need not try their every order.
pub(crate) use std::sync::atomic::AtomicU16;

use crate::faults::planted;

macro_rules! static_array {
    ($name:ident: [$type:ty; $len:expr] = $item:expr) => {
        loom::lazy_static! {
            static ref $name: [$type; 2] = [$item, $item];
        }
    };
}
pub(crate) use static_array;

macro_rules! loom_local {
    ($(static $name:ident: $type:ty = const $init:block;)*) => {
        loom::thread_local!($(static $name: $type = $init;)*);
    };
}
pub(crate) use loom_local as thread_local;

/// Declares one of loom's atomics, with orderings in which a fault can be planted.
macro_rules! atomic {
    ($name:ident($int:ty): $($change:ident),*) => {
        pub(crate) struct $name(loom::sync::atomic::$name);

        impl $name {
            pub(crate) fn new(value: $int) -> Self {
                Self(loom::sync::atomic::$name::new(value))
            }

            #[track_caller]
            pub(crate) fn compare_exchange(
                &self,
                old: $int,
                new: $int,
                success: Ordering,
                failure: Ordering,
            ) -> Result<$int, $int> {
                self.0.compare_exchange(old, new, planted(success, Location::caller()), failure)
            }

            $(
                #[track_caller]
                pub(crate) fn $change(&self, value: $int, order: Ordering) -> $int {
                    self.0.$change(value, planted(order, Location::caller()))
                }
            )*
        }
    };
}
atomic!(AtomicU32(u32): fetch_and, fetch_or, fetch_sub);
atomic!(AtomicUsize(usize): swap);

impl AtomicU32 {
    #[track_caller]
    pub(crate) fn load(&self, order: Ordering) -> u32 {
        self.0.load(planted(order, Location::caller()))
    }

    #[track_caller]
    pub(crate) fn store(&self, value: u32, order: Ordering) {
        self.0.store(value, planted(order, Location::caller()));
    }
}

pub(crate) const SPINS: u32 = 0;

pub(crate) fn relax(_: u32) {}

pub(crate) fn cores() -> usize {
    1
}

std::thread_local! {
    /// So many timers are up from the start. The rest never are, so none hides a lost wake-up.
    pub(crate) static TIMEOUTS: Cell<u32> = const { Cell::new(0) };
}

pub(crate) struct Timer {
    is_up: bool,
}

impl Timer {
    pub(crate) fn start(_: Duration) -> Self {
        Self { is_up: TIMEOUTS.replace(TIMEOUTS.get().saturating_sub(1)) > 0 }
    }

    pub(crate) fn left(&self) -> Option<Duration> {
        (!self.is_up).then_some(Duration::MAX)
    }
}

pub(crate) fn fence() {
    loom::sync::atomic::fence(Ordering::SeqCst);
}

// The real one leaves a gap, which a sleeper's timeout closes. Here no sleep times out and there is
// no gap, so that loom finds any other way to lose a wake-up.
pub(crate) use fence as light_fence;

pub(crate) fn acquire<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap()
}

pub(crate) fn sleep(bell: &Condvar, guard: MutexGuard<'_, ()>, _: Duration) -> bool {
    drop(bell.wait(guard));
    false
}
