//! Spinning, sleeping and waking.

use core::time::Duration;

use super::super::sync::{self, Condvar, Mutex, SPINS, static_array};

/// Where threads sleep. Locks share these, so a thread may be woken for another lock's sake.
struct Room {
    door: Mutex<()>,
    bell: Condvar,
}

static_array!(ROOMS: [Room; 61] = Room { door: Mutex::new(()), bell: Condvar::new() });

fn room(address: usize) -> &'static Room {
    &ROOMS[address % ROOMS.len()]
}

/// Wakes every thread that sleeps on `address`, or that has decided to.
#[cold]
pub(super) fn wake(address: usize) {
    let room = room(address);
    drop(sync::acquire(&room.door));
    room.bell.notify_all();
}

/// How long a thread has waited for a lock.
pub(in super::super) struct Wait {
    /// Since it last slept.
    spins: u32,
    sleeps: u32,
    is_long: bool,
}

impl Wait {
    #[inline]
    pub(in super::super) fn new() -> Self {
        Self { spins: 0, sleeps: 0, is_long: false }
    }

    #[inline]
    pub(in super::super) fn has_waited(&self) -> bool {
        self.spins > 0 || self.has_slept()
    }

    #[inline]
    pub(in super::super) fn has_slept(&self) -> bool {
        self.sleeps > 0
    }

    /// Whether it has slept as long as it had meant to, which no brief holder makes it do.
    #[inline]
    pub(in super::super) fn is_long(&self) -> bool {
        self.is_long
    }

    /// Whether it has woken in vain more than once.
    #[inline]
    pub(super) fn is_hungry(&self) -> bool {
        self.sleeps > 1
    }

    /// Lets a moment pass, unless it is time to sleep.
    pub(super) fn spin(&mut self) -> bool {
        // On a busy machine each offer of the core costs a time slice, so only the first round has any.
        if self.spins == if self.has_slept() { SPINS / 2 } else { SPINS } {
            return false;
        }
        sync::relax(self.spins);
        self.spins += 1;
        true
    }

    /// Sleeps for at most `span` if `must_wait`, which has to arrange for a call of [`wake`] when it
    /// says yes. Returns whether all of that time has passed.
    pub(super) fn sleep(
        &mut self,
        address: usize,
        span: Duration,
        must_wait: impl FnOnce() -> bool,
    ) -> bool {
        let room = room(address);
        let door = sync::acquire(&room.door);
        must_wait() && {
            let is_over = sync::sleep(&room.bell, door, span);
            (self.spins, self.sleeps) = (0, self.sleeps.saturating_add(1));
            self.is_long |= is_over;
            is_over
        }
    }
}
