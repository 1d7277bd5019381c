//! The entries that may have a given hash.

use core::marker::PhantomData;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::table::RawTable;
use crate::growth::Growth;
use crate::raw::untyped::{Candidates, Table};

impl<T, A: Allocator> RawTable<T, A> {
    #[inline]
    pub(crate) fn matching_slots(&self, hash: u64) -> MatchingSlots<'_> {
        MatchingSlots { table: self.untyped(), hash, candidates: Candidates::ALL }
    }

    #[inline]
    pub(crate) fn iter_hash(&self, hash: u64) -> IterHash<'_, T> {
        IterHash(self.matching_slots(hash), PhantomData)
    }

    #[inline]
    pub(crate) fn iter_hash_mut(&mut self, hash: u64) -> IterHashMut<'_, T> {
        self.stamp();
        IterHashMut(self.matching_slots(hash), PhantomData)
    }
}

/// The slots of the entries that may have a given hash, once each.
#[derive(Clone)]
pub(crate) struct MatchingSlots<'a> {
    table: &'a Table,
    hash: u64,
    candidates: Candidates,
}

impl Default for MatchingSlots<'_> {
    #[inline]
    fn default() -> Self {
        Self { table: NO_TABLE, hash: 0, candidates: Candidates::ALL }
    }
}

impl Iterator for MatchingSlots<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.candidates.next(self.table, self.hash)
    }
}

/// What an iterator searches when it comes from no table.
const NO_TABLE: &Table = &Table::new(Growth::Fast);

impl MatchingSlots<'_> {
    /// # Safety
    ///
    /// The table holds `T`s.
    #[inline]
    unsafe fn next_entry<T>(&mut self) -> Option<NonNull<T>> {
        // SAFETY: a candidate is full, and the rest is the contract.
        self.next().map(|slot| unsafe { self.table.entry(slot, size_of::<T>()) }.cast())
    }
}

/// The entries that may have a given hash.
pub(crate) struct IterHash<'a, T>(MatchingSlots<'a>, PhantomData<&'a T>);

/// The entries that may have a given hash, to change.
pub(crate) struct IterHashMut<'a, T>(MatchingSlots<'a>, PhantomData<&'a mut T>);

impl<T> IterHash<'_, T> {
    pub(crate) fn rest(&self) -> Self {
        self.clone()
    }
}

impl<T> IterHashMut<'_, T> {
    pub(crate) fn rest(&self) -> IterHash<'_, T> {
        IterHash(self.0.clone(), PhantomData)
    }
}

impl<T> Default for IterHash<'_, T> {
    fn default() -> Self {
        Self(MatchingSlots::default(), PhantomData)
    }
}

impl<T> Default for IterHashMut<'_, T> {
    fn default() -> Self {
        Self(MatchingSlots::default(), PhantomData)
    }
}

impl<T> Clone for IterHash<'_, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<'a, T> Iterator for IterHash<'a, T> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        // SAFETY: the slot is full, and the table is borrowed for `'a`.
        unsafe { Some(self.0.next_entry()?.as_ref()) }
    }
}

impl<'a, T> Iterator for IterHashMut<'a, T> {
    type Item = &'a mut T;

    #[inline]
    fn next(&mut self) -> Option<&'a mut T> {
        // SAFETY: the slot is full and comes up once, and the table is borrowed exclusively.
        unsafe { Some(self.0.next_entry()?.as_mut()) }
    }
}
