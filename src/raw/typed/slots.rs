//! Entries by their slots, for callers that cannot keep a borrow.

use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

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
}
