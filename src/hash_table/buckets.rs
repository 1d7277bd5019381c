//! Entries by index. What hashbrown calls a bucket holds one entry, so here it is one slot.

use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;

use allocator_api2::alloc::Allocator;

use super::{AbsentEntry, HashTable, OccupiedEntry};
use crate::macros::iterator;
use crate::raw;

const NO_ENTRY: &str = "no entry has this bucket index";

impl<T, A: Allocator> HashTable<T, A> {
    /// Returns the number of slots, which every [bucket index](Self#bucket-indices) is below. It is
    /// at least the capacity, and need not be a power of two.
    #[inline]
    pub fn num_buckets(&self) -> usize {
        self.raw.slots()
    }

    /// Returns the [bucket index](Self#bucket-indices) of an entry that has `hash` and passes `eq`.
    ///
    /// ```
    /// let mut table = koel::HashTable::new();
    /// for entry in [(1, "koel"), (2, "crow")] {
    ///     table.insert_unique(entry.0, entry, |entry| entry.0);
    /// }
    /// let index = table.find_bucket_index(1, |entry| entry.0 == 1).unwrap();
    /// table.retain(|entry| entry.0 != 2); // A removal moves nothing.
    /// assert_eq!(table.get_bucket(index), Some(&(1, "koel")));
    /// ```
    #[inline]
    pub fn find_bucket_index(&self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<usize> {
        self.raw.find_slot(hash, eq)
    }

    /// Returns the entry at a [bucket index](Self#bucket-indices), in constant time, or `None` if
    /// the slot is empty or out of range.
    #[inline]
    pub fn get_bucket(&self, index: usize) -> Option<&T> {
        self.raw.get(index)
    }

    /// Like [`get_bucket`](Self::get_bucket), to change the entry in a way that keeps its hash.
    #[inline]
    pub fn get_bucket_mut(&mut self, index: usize) -> Option<&mut T> {
        self.raw.get_mut(index)
    }

    /// Like [`get_bucket`](Self::get_bucket), to change or remove the entry.
    ///
    /// # Errors
    ///
    /// If the slot is empty or out of range, the error hands the table back.
    ///
    /// ```
    /// let mut table = koel::HashTable::new();
    /// let index = table.insert_unique(7, 7, |&id| id).bucket_index();
    /// assert_eq!(table.get_bucket_entry(index).unwrap().remove().0, 7);
    /// assert!(table.get_bucket_entry(index).is_err());
    /// ```
    #[inline]
    pub fn get_bucket_entry(
        &mut self,
        index: usize,
    ) -> Result<OccupiedEntry<'_, T, A>, AbsentEntry<'_, T, A>> {
        match raw::Occupied::at(self, index) {
            Ok(raw) => Ok(OccupiedEntry { raw }),
            Err(table) => Err(AbsentEntry { table }),
        }
    }

    /// [`get_bucket`](Self::get_bucket), for a slot that is known to be full.
    ///
    /// # Safety
    ///
    /// An entry has this index. koel checks this, but does not promise to.
    #[allow(unsafe_code)]
    #[inline]
    pub unsafe fn get_bucket_unchecked(&self, index: usize) -> &T {
        self.get_bucket(index).expect(NO_ENTRY)
    }

    /// [`get_bucket_mut`](Self::get_bucket_mut), for a slot that is known to be full.
    ///
    /// # Safety
    ///
    /// An entry has this index. koel checks this, but does not promise to.
    #[allow(unsafe_code)]
    #[inline]
    pub unsafe fn get_bucket_unchecked_mut(&mut self, index: usize) -> &mut T {
        self.get_bucket_mut(index).expect(NO_ENTRY)
    }

    /// [`get_bucket_entry`](Self::get_bucket_entry), for a slot that is known to be full.
    ///
    /// # Safety
    ///
    /// An entry has this index. koel checks this, but does not promise to.
    #[allow(unsafe_code)]
    #[inline]
    pub unsafe fn get_bucket_entry_unchecked(&mut self, index: usize) -> OccupiedEntry<'_, T, A> {
        self.get_bucket_entry(index).expect(NO_ENTRY)
    }

    /// Visits the [bucket index](Self#bucket-indices) of each entry, in the order of
    /// [`iter`](Self::iter).
    #[inline]
    pub fn iter_buckets(&self) -> IterBuckets<'_, T> {
        IterBuckets { inner: self.raw.full_slots() }
    }

    /// Visits the [bucket index](Self#bucket-indices) of every entry that has `hash`, and perhaps of
    /// a few that do not.
    #[inline]
    pub fn iter_hash_buckets(&self, hash: u64) -> IterHashBuckets<'_, T> {
        IterHashBuckets { inner: self.raw.matching_slots(hash), marker: PhantomData }
    }
}

impl<T, A: Allocator> OccupiedEntry<'_, T, A> {
    /// Returns the entry's [bucket index](HashTable#bucket-indices).
    #[inline]
    pub fn bucket_index(&self) -> usize {
        self.raw.slot()
    }
}

/// The iterator of [`HashTable::iter_buckets`].
pub struct IterBuckets<'a, T> {
    inner: raw::FullSlots<'a, T>,
}

/// The iterator of [`HashTable::iter_hash_buckets`].
pub struct IterHashBuckets<'a, T> {
    inner: raw::MatchingSlots<'a>,
    marker: PhantomData<fn() -> T>,
}

/// Implements `Iterator`, `FusedIterator` and `Debug` for iterators whose field `inner` yields
/// indices. None of that asks anything of the entries.
macro_rules! indices {
    ($($name:ident),*) => {$(
        impl<T> Iterator for $name<'_, T> {
            type Item = usize;

            #[inline]
            fn next(&mut self) -> Option<usize> {
                self.inner.next()
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.inner.size_hint()
            }
        }

        impl<T> FusedIterator for $name<'_, T> {}

        impl<T> fmt::Debug for $name<'_, T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.clone()).finish()
            }
        }
    )*};
}

indices!(IterBuckets, IterHashBuckets);
iterator!(@exact [T] IterBuckets<'_, T>);
iterator!(@clone [T] IterBuckets<'_, T>);
iterator!(@default [T] IterBuckets<'_, T>);

impl<T> Clone for IterHashBuckets<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        Self { inner: self.inner.clone(), marker: PhantomData }
    }
}

impl<T> Default for IterHashBuckets<'_, T> {
    /// An iterator that yields nothing.
    #[inline]
    fn default() -> Self {
        Self { inner: raw::MatchingSlots::default(), marker: PhantomData }
    }
}
