//! The table type, and what it does as a whole.

use core::alloc::Layout;
use core::marker::PhantomData;
use core::mem::needs_drop;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::cursor::Cursor;
use super::hashing::Hashing;
use crate::error::TryReserveError;
use crate::growth::Growth;
use crate::raw::address::sizing::{TINY, ample};
use crate::raw::guard::Guard;
use crate::raw::untyped::{Entries, Table};
use crate::stats::Stats;

/// A table of `T`s, which are found by a hash and a test that the caller supplies.
pub(crate) struct RawTable<T, A: Allocator> {
    /// Its entries are `T`s, and its storage is from `alloc`.
    table: Table,
    alloc: A,
    entries: PhantomData<T>,
}

impl<T, A: Allocator> RawTable<T, A> {
    pub(super) const ENTRY: Layout = Layout::new::<T>();

    #[inline]
    pub(crate) const fn new_in(alloc: A) -> Self {
        Self { table: Table::new(Growth::Fast), alloc, entries: PhantomData }
    }

    #[inline]
    pub(crate) fn with_capacity_in(capacity: usize, alloc: A) -> Self {
        let mut new = Self::new_in(alloc);
        if (1..=TINY).contains(&capacity) {
            // SAFETY: the table has no storage yet.
            let made = unsafe { new.table.widen(Self::ENTRY, capacity, &new.alloc) };
            made.unwrap_or_else(|error| error.raise());
        } else if capacity > 0 {
            new.table.allocate(Self::ENTRY, capacity, &new.alloc);
        }
        new
    }

    #[inline]
    pub(super) fn untyped(&self) -> &Table {
        &self.table
    }

    /// # Safety
    ///
    /// The table goes on holding `T`s, in storage from this allocator.
    #[inline]
    pub(super) unsafe fn untyped_mut(&mut self) -> (&mut Table, &A) {
        (&mut self.table, &self.alloc)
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
        let hasher = &Hashing::new(hasher);
        job(&mut self.table, &Entries { layout: Self::ENTRY, alloc: &self.alloc, hasher })
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.table.len()
    }

    #[inline]
    pub(crate) fn capacity(&self) -> usize {
        self.table.capacity()
    }

    #[inline]
    pub(crate) fn allocator(&self) -> &A {
        &self.alloc
    }

    pub(crate) fn allocation_size(&self) -> usize {
        // SAFETY: the storage has slots, and was made for `T`.
        let size = || unsafe { self.table.storage().allocation(Self::ENTRY) }.1.size();
        if self.table.slots() == 0 { 0 } else { size() }
    }

    pub(crate) fn stats(&self) -> Stats {
        self.table.stats()
    }

    #[inline]
    pub(crate) fn growth(&self) -> Growth {
        self.table.geometry().growth()
    }

    pub(crate) fn set_growth(&mut self, growth: Growth) {
        self.table.set_growth(growth);
    }

    /// For a caller whose hashes are good in every bit, before the first insert.
    #[cfg(feature = "concurrent")]
    pub(crate) fn trust_hashes(&mut self) {
        self.table.trust_hashes();
    }

    /// Whether an entry may be where no tag of its hash matches.
    #[inline]
    pub(crate) fn has_overflow(&self) -> bool {
        self.table.has_overflow()
    }

    /// Whether lookups range over about `bytes` or more. For a constant, this is one compare.
    #[inline]
    pub(crate) fn spans(&self, bytes: usize) -> bool {
        self.table.slots() > bytes / (size_of::<T>() + 1)
    }

    /// The address of a slot.
    ///
    /// # Safety
    ///
    /// The slot exists.
    #[inline]
    pub(super) unsafe fn at(&self, slot: usize) -> NonNull<T> {
        // SAFETY: by the contract, and the entries are `T`s.
        unsafe { self.table.entry(slot, size_of::<T>()) }.cast()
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
        let slot = self.table.slot_to_pop()?;
        // SAFETY: the slot is full, and is marked empty as its entry is read.
        unsafe {
            self.table.vacate(slot);
            Some(self.at(slot).read())
        }
    }

    /// An entry drawn uniformly. `below(n)` draws a number below `n`.
    #[cfg(feature = "rand")]
    pub(crate) fn random(&self, below: &mut dyn FnMut(usize) -> usize) -> Option<&T> {
        // SAFETY: the slot is full, and stays so while `self` is borrowed.
        self.table.random_slot(below).map(|slot| unsafe { self.at(slot).as_ref() })
    }

    /// Drops every entry, and keeps the storage.
    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.len() > 0 {
            let table = Guard::new(&mut self.table, |table| table.wipe());
            // SAFETY: the guard marks every slot as empty, even if a drop panics.
            unsafe { Cursor::new(&table).drop_rest::<T>() };
        }
    }
}

/// Frees a table's storage when it is dropped. It is the same code for every entry type.
struct Free<'a, A: Allocator>(&'a mut Table, Layout, &'a A);

impl<A: Allocator> Drop for Free<'_, A> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: this is only made by the drop below, for a table that has slots, with its layout
        // and its allocator. The table is not used again.
        unsafe { self.0.storage_mut().free(self.1, self.2) };
    }
}

impl<T, A: Allocator> Drop for RawTable<T, A> {
    #[inline]
    fn drop(&mut self) {
        if self.table.slots() > 0 {
            let free = Free(&mut self.table, Self::ENTRY, &self.alloc);
            if const { needs_drop::<T>() } {
                // SAFETY: the storage is freed next, even if a drop panics.
                unsafe { Cursor::new(free.0).drop_rest::<T>() };
            }
        }
    }
}
