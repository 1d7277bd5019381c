//! Entries by their slot or their address, for callers that cannot keep a borrow.

use core::marker::PhantomData;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::cursor::Cursor;
use super::iter::Iter;
use super::table::RawTable;
use crate::raw::address::tag::Tag;

impl<T, A: Allocator> RawTable<T, A> {
    #[inline]
    pub(crate) fn slots(&self) -> usize {
        self.untyped().slots()
    }

    /// The slot of an entry that has `hash` and passes `eq`.
    #[inline]
    pub(crate) fn find_slot(&self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<usize> {
        Some(self.locate(hash, eq)?.0)
    }

    /// The address of a slot, if it exists and is full.
    #[inline]
    pub(super) fn full_at(&self, slot: usize) -> Option<NonNull<T>> {
        let tag = Tag(*self.untyped().storage().tags().get(slot)?);
        // SAFETY: there is one tag for each slot, so the slot exists.
        tag.is_full().then(|| unsafe { self.at(slot) })
    }

    #[inline]
    pub(crate) fn get(&self, slot: usize) -> Option<&T> {
        // SAFETY: the slot is full, and stays so while `self` is borrowed.
        self.full_at(slot).map(|entry| unsafe { entry.as_ref() })
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, slot: usize) -> Option<&mut T> {
        self.stamp();
        // SAFETY: the slot is full, and `self` is borrowed exclusively.
        self.full_at(slot).map(|mut entry| unsafe { entry.as_mut() })
    }

    #[inline]
    pub(crate) fn full_slots(&self) -> FullSlots<'_, T> {
        FullSlots { cursor: Cursor::new(self.untyped()), marker: PhantomData }
    }

    #[inline]
    pub(crate) fn addresses(&mut self) -> Addresses<'_, T> {
        self.stamp();
        Addresses { cursor: Cursor::new(self.untyped()), marker: PhantomData }
    }
}

/// The full slots, in rising order.
pub(crate) struct FullSlots<'a, T> {
    cursor: Cursor,
    marker: PhantomData<&'a T>,
}

impl<T> Clone for FullSlots<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        Self { cursor: self.cursor.clone(), marker: PhantomData }
    }
}

impl<T> Default for FullSlots<'_, T> {
    #[inline]
    fn default() -> Self {
        Self { cursor: Cursor::EMPTY, marker: PhantomData }
    }
}

impl<T> Iterator for FullSlots<'_, T> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        // SAFETY: the table holds `T`s, and is borrowed.
        Some(unsafe { self.cursor.step(size_of::<T>()) }?.0)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.cursor.remaining(), Some(self.cursor.remaining()))
    }
}

/// The addresses of the entries of a table that is borrowed exclusively. It writes to none of them,
/// which is why it may be covariant in `T`.
pub(crate) struct Addresses<'a, T> {
    cursor: Cursor,
    marker: PhantomData<&'a T>,
}

impl<T> Addresses<'_, T> {
    #[inline]
    pub(crate) fn rest(&self) -> Iter<'_, T> {
        // SAFETY: nobody has been given the address of an entry that is left.
        unsafe { Iter::rest_of(&self.cursor) }
    }
}

impl<T> Default for Addresses<'_, T> {
    #[inline]
    fn default() -> Self {
        Self { cursor: Cursor::EMPTY, marker: PhantomData }
    }
}

impl<T> Iterator for Addresses<'_, T> {
    type Item = NonNull<T>;

    #[inline]
    fn next(&mut self) -> Option<NonNull<T>> {
        // SAFETY: the table holds `T`s, and is borrowed.
        unsafe { self.cursor.next() }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rest().size_hint()
    }
}
