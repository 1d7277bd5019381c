//! One table with its lock.

use core::mem;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::lock::{Lock, ReadGuard, WriteGuard};
use super::sync::{AtomicU8, AtomicU32};
use crate::{Growth, HashTable};

pub(super) type Reading<'a, T> = ReadGuard<'a, Contents<T>>;
pub(super) type Writing<'a, T> = WriteGuard<'a, Contents<T>>;

/// A segment changes state only under its write lock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    /// An ancestor has its entries.
    Unborn = 0,
    /// It has all the entries of its place.
    Live = 1,
    /// Its descendants have its entries.
    Split = 2,
}

/// The flags that hold the [`State`].
const STATE: u8 = 3;
/// The census has the segment's present length, and must be told before that changes.
const COUNTED: u8 = 1 << 2;
/// The map wants more locks, so the next writer should see whether to split the segment.
const CROWDED: u8 = 1 << 3;

/// The lock and the table's handle share a cache line, and no other segment uses that line.
#[repr(C, align(64))]
pub(super) struct Segment<T> {
    pub(super) lock: Lock<Contents<T>>,
    flags: AtomicU8,
    waits: AtomicU8,
    /// What the segment adds to the census's total.
    share: AtomicU32,
}

impl<T> Segment<T> {
    /// The root is never `COUNTED`: while it is live, the map's length is its own.
    pub(super) fn root() -> Self {
        Self::with_flags(State::Live as u8)
    }

    pub(super) fn unborn() -> Self {
        Self::with_flags(State::Unborn as u8 | COUNTED)
    }

    fn with_flags(flags: u8) -> Self {
        Self {
            lock: Lock::new(Contents::new(HashTable::new())),
            flags: AtomicU8::new(flags),
            waits: AtomicU8::new(0),
            share: AtomicU32::new(0),
        }
    }

    /// Without the lock, the segment may have moved on by the time that this returns.
    #[inline]
    pub(super) fn state(&self) -> State {
        match self.flags.load(Acquire) & STATE {
            state if state == State::Live as u8 => State::Live,
            state if state == State::Split as u8 => State::Split,
            _ => State::Unborn,
        }
    }

    /// For a caller that holds the lock, and so needs no further ordering.
    #[inline(always)]
    pub(super) fn is_live(&self) -> bool {
        self.flags.load(Relaxed) & State::Live as u8 != 0
    }

    /// Whether the holder of the write lock may go ahead, and change the length if it `resizes`.
    #[inline(always)]
    pub(super) fn is_ready(&self, resizes: bool) -> bool {
        self.flags.load(Relaxed) & if resizes { !0 } else { !COUNTED } == State::Live as u8
    }

    /// The caller must have moved the entries to where `state` says they are.
    pub(super) fn set_state(&self, _proof: &mut Writing<'_, T>, state: State) {
        self.waits.store(0, Relaxed);
        self.flags.fetch_xor(self.state() as u8 ^ state as u8, Release);
    }

    /// Makes the segment live, with `table`, whose entries the census has in its total.
    pub(super) fn open(&self, contents: &mut Writing<'_, T>, table: HashTable<T>) {
        self.replace_share(table.len());
        **contents = Contents::new(table);
        self.set_state(contents, State::Live);
    }

    pub(super) fn replace_share(&self, len: usize) -> usize {
        // `Contents::limit` keeps every length within 32 bits.
        self.share.swap(len as u32, Relaxed) as usize
    }

    pub(super) fn mark_counted(&self) {
        self.flags.fetch_or(COUNTED, Relaxed);
    }

    pub(super) fn take_counted(&self) -> bool {
        self.take_flag(COUNTED)
    }

    pub(super) fn mark_crowded(&self) {
        self.flags.fetch_or(CROWDED, Release);
    }

    pub(super) fn take_crowded(&self) -> bool {
        self.take_flag(CROWDED)
    }

    fn take_flag(&self, flag: u8) -> bool {
        self.flags.load(Relaxed) & flag != 0 && self.flags.fetch_and(!flag, Acquire) & flag != 0
    }

    /// Adds to the count of waits for the lock, and returns it. Readers that race may lose some.
    pub(super) fn count_wait(&self, weight: u8) -> u8 {
        let waits = self.waits.load(Relaxed).saturating_add(weight);
        self.waits.store(waits, Relaxed);
        waits
    }
}

/// What a segment's lock guards.
pub(super) struct Contents<T> {
    pub(super) table: HashTable<T>,
    /// At this length, an insert must first decide between growing and splitting.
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
        assert!(self.table.len() < u32::MAX as usize, "capacity overflow");
        self.limit = len.try_into().unwrap_or(u32::MAX);
        self.table.len() < len
    }
}
