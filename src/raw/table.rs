//! The table of typed entries.

use core::alloc::Layout;
use core::marker::PhantomData;
use core::mem::needs_drop;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::directory::{Directory, Strays};
use super::guard::Guard;
use super::iter::Cursor;
use super::moves::Mover;
use super::sizing::BUCKET;
use crate::growth::Growth;

/// A table of `T`s, which are found by a hash and a test that the caller supplies.
pub(crate) struct RawTable<T, A: Allocator> {
    pub(super) directory: Directory,
    pub(super) alloc: A,
    entries: PhantomData<T>,
}

impl<T, A: Allocator> RawTable<T, A> {
    pub(super) const ENTRY: Layout = Layout::new::<T>();

    #[inline]
    pub(crate) const fn new_in(alloc: A) -> Self {
        Self { directory: Directory::unallocated(Growth::Fast), alloc, entries: PhantomData }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.directory.len
    }

    #[inline]
    pub(crate) fn capacity(&self) -> usize {
        self.directory.capacity()
    }

    #[inline]
    pub(crate) fn allocator(&self) -> &A {
        &self.alloc
    }

    pub(crate) fn allocation_size(&self) -> usize {
        // SAFETY: the block was made for `T`.
        unsafe { self.directory.allocation_size(Self::ENTRY) }
    }

    /// Whether an entry may be where no tag of its hash matches.
    #[inline]
    pub(crate) fn has_strays(&self) -> bool {
        self.directory.strays != Strays::None
    }

    /// Whether lookups range over about `bytes` or more. For a constant, this is one compare.
    #[inline]
    pub(crate) fn spans(&self, bytes: usize) -> bool {
        self.directory.geometry.buckets() > bytes / BUCKET / (size_of::<T>() + 1)
    }

    /// The address of a slot.
    ///
    /// # Safety
    ///
    /// The slot exists.
    #[inline(always)]
    pub(super) unsafe fn at(&self, slot: usize) -> NonNull<T> {
        debug_assert!(slot < self.directory.slots());
        // SAFETY: in bounds, by the contract.
        unsafe { self.directory.entries.add(slot * size_of::<T>()).cast() }
    }

    #[inline(always)]
    pub(super) fn mover(&mut self) -> Mover<'_> {
        // SAFETY: the table holds `T`s.
        unsafe { Mover::new::<T>(&mut self.directory) }
    }

    /// Moves an entry out of the table.
    ///
    /// # Safety
    ///
    /// The slot is full.
    #[inline(always)]
    pub(super) unsafe fn take(&mut self, slot: usize) -> T {
        // SAFETY: the slot is full, and is marked empty as its entry is read.
        unsafe {
            let entry = self.at(slot);
            self.directory.vacate(slot);
            entry.read()
        }
    }

    /// Drops every entry, and keeps the block.
    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.len() > 0 {
            let directory = Guard::new(&mut self.directory, |directory| directory.wipe());
            // SAFETY: the guard marks every slot as empty, even if a drop panics.
            unsafe { Cursor::new(&directory).drop_rest::<T>() };
        }
    }
}

impl<T, A: Allocator> Drop for RawTable<T, A> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the block is from this allocator, and was made for `T`.
        let free =
            |table: &mut &mut Self| unsafe { table.directory.free(Self::ENTRY, &table.alloc) };
        let table = Guard::new(self, free);
        if needs_drop::<T>() {
            // SAFETY: the guard frees the block, even if a drop panics.
            unsafe { Cursor::new(&table.directory).drop_rest::<T>() };
        }
    }
}
