//! A read-write lock for data that is mostly read.
//!
//! - Readers on different threads come to write no cache line in common. This is the idea of Dice
//!   and Kogan's BRAVO.
//! - A thread that holds read locks can take more, in any order, while writers wait for them.
//! - A writer that waits for a slow reader sleeps, lets other readers by, and does not starve.
//!
//! This file has the unsafe code, which rests on one fact that `raw` provides: while a lock is owned,
//! nobody else owns or shares it, and each holder sees the writes of the owners before it. A guard
//! is made only here, for a hold that has just been taken, and gives that up when it is dropped.

mod raw;
mod seats;
mod waiting;

use core::cell::UnsafeCell;
use core::ops::{Deref, DerefMut};

pub(super) use raw::Rank;
use raw::{RawLock, Shared};
pub(super) use waiting::Wait;

/// The lock with its data. A panic unlocks it, and poisons nothing.
///
/// With the word first, one register serves as the address of both.
#[repr(C)]
pub(super) struct Lock<T> {
    raw: RawLock,
    data: UnsafeCell<T>,
}

// SAFETY: threads get `&T` at the same time, which needs `Sync`, or `&mut T` in turn, which needs
// `Send`. The guards borrow the lock, so they cross threads only under the same bounds.
unsafe impl<T: Send + Sync> Sync for Lock<T> {}

impl<T> Lock<T> {
    pub(super) fn new(data: T) -> Self {
        Self { raw: RawLock::new(), data: UnsafeCell::new(data) }
    }

    #[inline]
    pub(super) fn get_mut(&mut self) -> &mut T {
        self.data.get_mut()
    }

    pub(super) fn is_held_by(&self, guard: &WriteGuard<'_, T>) -> bool {
        core::ptr::eq(self, guard.lock)
    }

    /// One attempt at a brief read. It can fail even if there is no writer.
    #[inline(always)]
    pub(super) fn try_read(&self) -> Option<ReadGuard<'_, T>> {
        Some(ReadGuard { shared: self.raw.try_share()?, lock: self })
    }

    /// Locks for a brief read.
    pub(super) fn read(&self, rank: Rank, wait: &mut Wait) -> ReadGuard<'_, T> {
        let shared = self.raw.share_from_seat(rank).unwrap_or_else(|| self.raw.share(rank, wait));
        ReadGuard { shared, lock: self }
    }

    /// Locks for a read that may be long, and so leaves the thread's seat free for others.
    pub(super) fn read_at_length(&self, rank: Rank) -> ReadGuard<'_, T> {
        ReadGuard { shared: self.raw.share(rank, &mut Wait::new()), lock: self }
    }

    /// One attempt to write. It can fail even if no thread holds the lock.
    #[inline(always)]
    pub(super) fn try_write(&self) -> Option<WriteGuard<'_, T>> {
        self.raw.try_own().then(|| WriteGuard { lock: self })
    }

    /// Locks for writing, unless that would mean waiting.
    pub(super) fn write_if_idle(&self) -> Option<WriteGuard<'_, T>> {
        self.raw.own_if_idle().then(|| WriteGuard { lock: self })
    }

    pub(super) fn write(&self, wait: &mut Wait) -> WriteGuard<'_, T> {
        self.raw.own(wait);
        WriteGuard { lock: self }
    }

    /// Locks two locks for writing, and never holds one while it waits for the other's readers. All
    /// threads must name any two locks in one order.
    ///
    /// It asks `is_wanted` about each lock, by position, once no other writer can have it, and
    /// gives up at the first no.
    pub(super) fn write_both<'a>(
        locks: [&'a Self; 2],
        is_wanted: impl Fn(usize) -> bool,
        wait: &mut Wait,
    ) -> Option<[WriteGuard<'a, T>; 2]> {
        let is_owned = RawLock::own_both(locks.map(|lock| &lock.raw), is_wanted, wait);
        is_owned.then(|| locks.map(|lock| WriteGuard { lock }))
    }
}

#[cfg(test)]
impl<T> Lock<T> {
    /// Reads under one name after another, as often as it takes to bias an idle lock.
    pub(super) fn bias(&self) {
        for _ in 0..=seats::rows() {
            seats::change_row();
            drop(self.read_at_length(Rank::Plain));
        }
    }

    pub(super) fn is_biased(&self) -> bool {
        self.raw.is_biased()
    }

    pub(super) fn has_sleeper(&self) -> bool {
        self.raw.has_sleeper()
    }

    pub(super) fn has_waiting_writer(&self) -> bool {
        self.raw.is_claimed()
    }
}

pub(super) struct ReadGuard<'a, T> {
    lock: &'a Lock<T>,
    shared: Shared,
}

pub(super) struct WriteGuard<'a, T> {
    lock: &'a Lock<T>,
}

impl<T> Drop for ReadGuard<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        self.lock.raw.unshare(self.shared);
    }
}

impl<T> Drop for WriteGuard<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        self.lock.raw.disown();
    }
}

impl<T> Deref for ReadGuard<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the guard shares the lock, so no `&mut T` exists while it is borrowed.
        unsafe { &*self.lock.data.get() }
    }
}

impl<T> Deref for WriteGuard<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the guard owns the lock, so every reference to the data borrows from it.
        unsafe { &*self.lock.data.get() }
    }
}

impl<T> DerefMut for WriteGuard<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: as in `deref`, and this borrow of the guard is the only one.
        unsafe { &mut *self.lock.data.get() }
    }
}
