//! One table with its lock.

use core::mem;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::sync::{AtomicU8, RwLock, RwLockReadGuard, RwLockWriteGuard};
use crate::{Growth, HashTable};

pub(super) type Reading<'a, T> = RwLockReadGuard<'a, Contents<T>>;
pub(super) type Writing<'a, T> = RwLockWriteGuard<'a, Contents<T>>;

/// A segment goes through these states in order, and changes state only under its write lock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    /// An ancestor has its entries.
    Unborn,
    /// It has all the entries of its place.
    Live,
    /// Its descendants have its entries.
    Split,
}

/// The lock and the table's handle share a cache line, and no other segment uses that line.
#[repr(align(64))]
pub(super) struct Segment<T> {
    pub(super) lock: RwLock<Contents<T>>,
    state: AtomicU8,
    waits: AtomicU8,
}

impl<T> Segment<T> {
    pub(super) fn new(state: State) -> Self {
        let lock = RwLock::new(Contents::new(HashTable::new()));
        Self { lock, state: AtomicU8::new(state as u8), waits: AtomicU8::new(0) }
    }

    /// Without the lock, the segment may have moved on by the time that this returns.
    #[inline]
    pub(super) fn state(&self) -> State {
        match self.state.load(Acquire) {
            state if state == State::Live as u8 => State::Live,
            state if state == State::Split as u8 => State::Split,
            _ => State::Unborn,
        }
    }

    /// For a caller that holds the lock, and so needs no further ordering.
    #[inline(always)]
    pub(super) fn is_live(&self) -> bool {
        self.state.load(Relaxed) == State::Live as u8
    }

    /// Makes the segment live, with `table`.
    pub(super) fn open(&self, table: HashTable<T>) {
        let mut contents = self.lock.write();
        *contents = Contents::new(table);
        self.state.store(State::Live as u8, Release);
    }

    /// Sends all comers on to the children, which are open. The caller has taken the table.
    pub(super) fn close(&self, _proof: Writing<'_, T>) {
        self.state.store(State::Split as u8, Release);
    }

    /// Counts a thread that has to wait for the lock, and returns how many have.
    pub(super) fn count_wait(&self) -> u8 {
        self.waits.fetch_add(1, Relaxed).saturating_add(1)
    }
}

/// What a segment's lock guards.
pub(super) struct Contents<T> {
    pub(super) table: HashTable<T>,
    /// At this length, an insert must first decide between growing and splitting. It is zero
    /// unless the segment is live, so one compare tells an insert that it may go ahead.
    limit: u32,
    /// Whether the table has been let past the load at which it would have grown.
    stretched: bool,
}

impl<T> Contents<T> {
    fn new(table: HashTable<T>) -> Self {
        Self { table, limit: 0, stretched: false }
    }

    #[inline(always)]
    pub(super) fn has_room(&self) -> bool {
        self.table.len() < self.limit as usize
    }

    pub(super) fn take(&mut self) -> HashTable<T> {
        mem::replace(self, Self::new(HashTable::new())).table
    }

    /// Lets inserts use the table's spare capacity, if it has any.
    pub(super) fn use_capacity(&mut self, growth: Growth) -> bool {
        if self.stretched {
            return false;
        }
        self.reset(growth);
        self.allow(self.table.capacity())
    }

    /// Lets inserts fill the table up to `len` without growing, once, if it can hold that many.
    pub(super) fn stretch(&mut self, len: usize) -> bool {
        if mem::replace(&mut self.stretched, true) {
            return false;
        }
        self.table.set_growth(Growth::Compact);
        self.allow(len.min(self.table.capacity()))
    }

    /// Lets inserts go on until one has grown the table.
    pub(super) fn let_grow(&mut self, growth: Growth) {
        self.reset(growth);
        self.allow(self.table.capacity() + 1);
    }

    /// Forgets every decision, so that the next insert decides afresh.
    pub(super) fn reset(&mut self, growth: Growth) {
        (self.limit, self.stretched) = (0, false);
        if self.table.growth() != growth {
            self.table.set_growth(growth);
        }
    }

    fn allow(&mut self, len: usize) -> bool {
        self.limit = len.try_into().unwrap_or(u32::MAX);
        self.table.len() < len
    }
}
