//! Iterators that move entries out.

use core::marker::PhantomData;
use core::panic::{RefUnwindSafe, UnwindSafe};

use allocator_api2::alloc::Allocator;

use super::directory::Directory;
use super::guard::Guard;
use super::iter::{Cursor, Iter};
use super::scan::Scan;
use super::table::RawTable;

/// The entries of a table that it has consumed.
pub(crate) struct IntoIter<T, A: Allocator> {
    cursor: Cursor,
    /// Its `len` is 0, so it drops no entry. It only keeps and frees the block.
    _block: RawTable<T, A>,
}

impl<T, A: Allocator> IntoIter<T, A> {
    #[inline]
    pub(crate) fn rest(&self) -> Iter<'_, T> {
        // SAFETY: the entries that are left are this iterator's.
        unsafe { self.cursor.rest() }
    }
}

impl<T, A: Allocator> IntoIterator for RawTable<T, A> {
    type Item = T;
    type IntoIter = IntoIter<T, A>;

    #[inline]
    fn into_iter(mut self) -> IntoIter<T, A> {
        let cursor = Cursor::new(&self.directory);
        self.directory.len = 0;
        IntoIter { cursor, _block: self }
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
        // SAFETY: the block is alive, its tags do not change, and each entry is read once.
        unsafe { self.cursor.next::<T>().map(|entry| entry.read()) }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rest().size_hint()
    }
}

impl<T, A: Allocator> Drop for IntoIter<T, A> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the entries that are left are this iterator's.
        unsafe { self.cursor.drop_rest::<T>() };
    }
}

/// Removes each entry as it yields it, so the table is whole even if this is forgotten.
///
/// It only moves entries out, which is why it may be covariant in `T`.
pub(crate) struct Drain<'a, T, A> {
    cursor: Cursor,
    directory: &'a mut Directory,
    marker: PhantomData<(T, A)>,
}

impl<T, A> Drain<'_, T, A> {
    #[inline]
    pub(crate) fn rest(&self) -> Iter<'_, T> {
        // SAFETY: the table is borrowed exclusively, and these entries are still in it.
        unsafe { self.cursor.rest() }
    }
}

impl<T, A> Iterator for Drain<'_, T, A> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        // SAFETY: the table is borrowed, and only slots that were yielded change. The slot is
        // full, and is marked empty as its entry is read.
        unsafe {
            let (slot, entry) = self.cursor.next_slot::<T>()?;
            self.directory.vacate(slot);
            Some(entry.read())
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
        if self.directory.len > 0 {
            let _wipe = Guard::new(&mut *self.directory, |directory| directory.wipe());
            // SAFETY: the guard marks every slot as empty, even if a drop panics.
            unsafe { self.cursor.drop_rest::<T>() };
        }
    }
}

impl<T: RefUnwindSafe, A: RefUnwindSafe> UnwindSafe for Drain<'_, T, A> {}
impl<T, A> Unpin for Drain<'_, T, A> {}

/// Visits each entry once, and removes those that the caller picks.
pub(crate) struct Sieve<'a, T, A: Allocator> {
    scan: Scan,
    table: &'a mut RawTable<T, A>,
}

impl<T, A: Allocator> Sieve<'_, T, A> {
    /// Removes the next entry that passes `pick`.
    #[inline]
    pub(crate) fn next(&mut self, mut pick: impl FnMut(&mut T) -> bool) -> Option<T> {
        // SAFETY: the table is borrowed exclusively, only slots that were yielded change, and
        // each slot is full when it is yielded.
        unsafe {
            while let Some(slot) = self.scan.next() {
                if pick(self.table.at(slot).as_mut()) {
                    return Some(self.table.take(slot));
                }
            }
        }
        None
    }

    #[inline]
    pub(crate) fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.scan.remaining()))
    }
}

impl<T, A: Allocator> RawTable<T, A> {
    #[inline]
    pub(crate) fn drain(&mut self) -> Drain<'_, T, A> {
        let cursor = Cursor::new(&self.directory);
        Drain { cursor, directory: &mut self.directory, marker: PhantomData }
    }

    #[inline]
    pub(crate) fn sieve(&mut self) -> Sieve<'_, T, A> {
        Sieve { scan: Scan::new(&self.directory), table: self }
    }
}
