//! Iterators that move entries out.

use core::marker::PhantomData;
use core::mem::needs_drop;
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::cursor::Cursor;
use super::iter::Iter;
use super::table::RawTable;
use crate::raw::guard::Guard;
use crate::raw::untyped::Table;

/// The entries of a table that it has consumed.
pub(crate) struct IntoIter<T, A: Allocator> {
    cursor: Cursor,
    /// Only ever dropped. If its entries need that, it counts those that are left.
    table: RawTable<T, A>,
}

impl<T, A: Allocator> IntoIter<T, A> {
    #[inline]
    pub(crate) fn rest(&self) -> Iter<'_, T> {
        // SAFETY: the entries that are left are this iterator's.
        unsafe { Iter::rest_of(&self.cursor) }
    }
}

impl<T, A: Allocator> IntoIterator for RawTable<T, A> {
    type Item = T;
    type IntoIter = IntoIter<T, A>;

    #[inline]
    fn into_iter(self) -> IntoIter<T, A> {
        IntoIter { cursor: Cursor::new(self.untyped()), table: self }
    }
}

impl<T, A: Allocator + Default> Default for IntoIter<T, A> {
    #[inline]
    fn default() -> Self {
        RawTable::new_in(A::default()).into_iter()
    }
}

impl<T, A: Allocator> Iterator for IntoIter<T, A> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        // SAFETY: only slots that were yielded change, and each entry is read once.
        unsafe {
            let (slot, entry) = self.cursor.step(size_of::<T>())?;
            if const { needs_drop::<T>() } {
                self.table.untyped_mut().0.disown(slot);
            }
            Some(entry.cast().read())
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rest().size_hint()
    }
}

/// Removes each entry as it yields it, so the table is whole even if this is forgotten.
///
/// It only moves entries out, which is why it may be covariant in `T`.
pub(crate) struct Drain<'a, T, A> {
    cursor: Cursor,
    table: &'a mut Table,
    marker: PhantomData<(T, A)>,
}

impl<T, A> Drain<'_, T, A> {
    #[inline]
    pub(crate) fn rest(&self) -> Iter<'_, T> {
        // SAFETY: the table is borrowed exclusively, and these entries are still in it.
        unsafe { Iter::rest_of(&self.cursor) }
    }
}

impl<T, A> Iterator for Drain<'_, T, A> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        // SAFETY: the table is borrowed, and only slots that were yielded change. The slot is
        // full, and is marked empty as its entry is read.
        unsafe {
            let (slot, entry) = self.cursor.step(size_of::<T>())?;
            self.table.vacate(slot);
            Some(entry.cast().read())
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rest().size_hint()
    }
}

impl<T, A> Drop for Drain<'_, T, A> {
    #[inline]
    fn drop(&mut self) {
        if self.table.len() > 0 {
            let _wipe = Guard::new(&mut *self.table, |table| table.wipe());
            // SAFETY: the guard marks every slot as empty, even if a drop panics.
            unsafe { self.cursor.drop_rest::<T>() };
        }
    }
}

impl<T: RefUnwindSafe, A: RefUnwindSafe> UnwindSafe for Drain<'_, T, A> {}
impl<T, A> Unpin for Drain<'_, T, A> {}

/// Visits each entry once, and removes those that the caller picks.
pub(crate) struct Extract<'a, T, A: Allocator> {
    cursor: Cursor,
    table: &'a mut RawTable<T, A>,
}

impl<T, A: Allocator> Extract<'_, T, A> {
    /// Marks the next entry that passes `pick` as gone. It is then the caller's, at this address.
    #[inline]
    fn vacate_next(&mut self, mut pick: impl FnMut(&mut T) -> bool) -> Option<NonNull<T>> {
        // SAFETY: the table is borrowed exclusively, only slots that were yielded change, and
        // each slot is full when it is yielded.
        unsafe {
            loop {
                let (slot, entry) = self.cursor.step(size_of::<T>())?;
                if pick(entry.cast().as_mut()) {
                    self.table.untyped_mut().0.vacate(slot);
                    return Some(entry.cast());
                }
            }
        }
    }

    /// Removes the next entry that passes `pick`.
    #[inline]
    pub(crate) fn next(&mut self, pick: impl FnMut(&mut T) -> bool) -> Option<T> {
        // SAFETY: the entry is no longer the table's.
        Some(unsafe { self.vacate_next(pick)?.read() })
    }

    #[inline]
    pub(crate) fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.cursor.remaining()))
    }
}

impl<T, A: Allocator> RawTable<T, A> {
    #[inline]
    pub(crate) fn drain(&mut self) -> Drain<'_, T, A> {
        let cursor = Cursor::new(self.untyped());
        // SAFETY: a drain only takes entries out.
        Drain { cursor, table: unsafe { self.untyped_mut() }.0, marker: PhantomData }
    }

    #[inline]
    pub(crate) fn extract(&mut self) -> Extract<'_, T, A> {
        self.stamp();
        Extract { cursor: Cursor::new(self.untyped()), table: self }
    }

    /// Drops, where they are, the entries that fail `keep`.
    #[inline]
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(&mut T) -> bool) {
        let mut extract = self.extract();
        while let Some(entry) = extract.vacate_next(|entry| !keep(entry)) {
            // SAFETY: the entry is no longer the table's.
            unsafe { entry.drop_in_place() };
        }
    }
}
