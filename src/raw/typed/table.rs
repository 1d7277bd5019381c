//! The table type, and what it does as a whole.

use core::marker::PhantomData;
use core::mem::needs_drop;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::cursor::Cursor;
use super::hashing::Hashing;
use super::owned::{Owned, kind_of};
use crate::error::TryReserveError;
use crate::growth::Growth;
use crate::raw::address::sizing::{TINY, ample};
use crate::raw::guard::Guard;
use crate::raw::memory::Kind;
use crate::raw::untyped::{Entries, Table};
use crate::stats::Stats;

/// A table of `T`s, which are found by a hash and a test that the caller supplies.
pub(crate) struct RawTable<T, A: Allocator> {
    /// Its entries are `T`s.
    owned: Owned<A>,
    entries: PhantomData<T>,
}

impl<T, A: Allocator> RawTable<T, A> {
    pub(super) const KIND: &'static Kind = &kind_of::<T>();

    #[inline]
    pub(crate) const fn new_in(alloc: A) -> Self {
        Self { owned: Owned { table: Table::new(Growth::Fast), alloc }, entries: PhantomData }
    }

    #[inline]
    pub(crate) fn with_capacity_in(capacity: usize, alloc: A) -> Self {
        let mut new = Self::new_in(alloc);
        if (1..=TINY).contains(&capacity) {
            // SAFETY: the table has no storage yet.
            let made = unsafe { new.owned.table.widen(Self::KIND, capacity, &new.owned.alloc) };
            made.unwrap_or_else(|error| error.raise());
        } else if capacity > 0 {
            new.owned.table.allocate(Self::KIND, capacity, &new.owned.alloc);
        }
        new
    }

    #[inline]
    pub(super) fn untyped(&self) -> &Table {
        &self.owned.table
    }

    /// # Safety
    ///
    /// The table goes on holding `T`s, in storage from this allocator.
    #[inline]
    pub(super) unsafe fn untyped_mut(&mut self) -> (&mut Table, &A) {
        (&mut self.owned.table, &self.owned.alloc)
    }

    /// Must come before the caller writes to an entry, or lets anyone do so.
    ///
    /// Covariance may have changed `T` since the storage was made, as from `for<'a> fn(&'a u8)` to
    /// `fn(&'static u8)`. A value of the new type must never reach the old one's `Drop`.
    #[inline]
    pub(super) fn stamp(&mut self) {
        if const { needs_drop::<T>() } && self.owned.table.slots() > 0 {
            // SAFETY: there are slots, and subtypes have one layout.
            unsafe { self.owned.table.storage_mut().stamp(Self::KIND) };
        }
    }

    /// Calls `job` with the untyped table and what describes it.
    ///
    /// # Safety
    ///
    /// As for `untyped_mut`.
    #[inline]
    pub(super) unsafe fn described<R>(
        &mut self,
        hasher: impl Fn(&T) -> u64,
        job: impl FnOnce(&mut Table, &Entries<'_>) -> R,
    ) -> R {
        let hasher = &Hashing(hasher, PhantomData);
        job(&mut self.owned.table, &Entries { kind: Self::KIND, alloc: &self.owned.alloc, hasher })
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.owned.table.len()
    }

    #[inline]
    pub(crate) fn capacity(&self) -> usize {
        self.owned.table.capacity()
    }

    #[inline]
    pub(crate) fn allocator(&self) -> &A {
        &self.owned.alloc
    }

    pub(crate) fn allocation_size(&self) -> usize {
        // SAFETY: the entries are `T`s.
        let allocation = unsafe { self.owned.table.storage().allocation(Self::KIND.layout) };
        allocation.map_or(0, |(_, layout)| layout.size())
    }

    pub(crate) fn stats(&self) -> Stats {
        self.owned.table.stats()
    }

    #[inline]
    pub(crate) fn growth(&self) -> Growth {
        self.owned.table.geometry().growth()
    }

    pub(crate) fn set_growth(&mut self, growth: Growth) {
        self.owned.table.set_growth(growth);
    }

    /// For a caller whose hashes are good in every bit, before the first insert.
    #[cfg(feature = "concurrent")]
    pub(crate) fn trust_hashes(&mut self) {
        self.owned.table.trust_hashes();
    }

    /// Whether an entry may be where no tag of its hash matches.
    #[inline]
    pub(crate) fn has_overflow(&self) -> bool {
        self.owned.table.has_overflow()
    }

    /// Whether lookups range over about `bytes` or more. For a constant, this is one compare.
    #[inline]
    pub(crate) fn spans(&self, bytes: usize) -> bool {
        self.owned.table.slots() > bytes / (size_of::<T>() + 1)
    }

    /// The address of a slot.
    ///
    /// # Safety
    ///
    /// The slot exists.
    #[inline]
    pub(super) unsafe fn at(&self, slot: usize) -> NonNull<T> {
        // SAFETY: by the contract, and the entries are `T`s.
        unsafe { self.owned.table.entry(slot, size_of::<T>()) }.cast()
    }

    #[inline]
    pub(crate) fn try_reserve(
        &mut self,
        additional: usize,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<(), TryReserveError> {
        if additional <= self.capacity() - self.len() && !self.has_overflow() {
            return Ok(());
        }
        // SAFETY: `entries` describes the table.
        unsafe { self.described(hasher, |table, entries| table.reserve(additional, entries)) }
    }

    /// How much an empty table should reserve before it is filled with `len` entries.
    #[inline]
    pub(crate) fn ample(&self, len: usize) -> usize {
        if len <= self.capacity().max(TINY) { len } else { ample(len, self.growth()) }
    }

    /// If the allocator refuses the smaller storage, the table stays as it is.
    pub(crate) fn shrink_to(&mut self, min_capacity: usize, hasher: impl Fn(&T) -> u64) {
        // SAFETY: `entries` describes the table.
        unsafe { self.described(hasher, |table, entries| table.shrink_to(min_capacity, entries)) }
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<T> {
        let slot = self.owned.table.slot_to_pop()?;
        // SAFETY: the slot is full, and is marked empty as its entry is read.
        unsafe {
            self.owned.table.vacate(slot);
            Some(self.at(slot).read())
        }
    }

    /// An entry drawn uniformly. `below(n)` draws a number below `n`.
    #[cfg(feature = "rand")]
    pub(crate) fn random(&self, below: &mut dyn FnMut(usize) -> usize) -> Option<&T> {
        self.get(self.owned.table.random_slot(below)?)
    }

    /// Drops every entry, and keeps the storage.
    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.len() > 0 {
            let table = Guard::new(&mut self.owned.table, |table| table.wipe());
            // SAFETY: the guard marks every slot as empty, even if a drop panics.
            unsafe { Cursor::new(&table).drop_rest::<T>() };
        }
    }
}
