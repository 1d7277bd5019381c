//! The table's iterators.

use core::convert::identity;
use core::ptr::NonNull;

use allocator_api2::alloc::{Allocator, Global};

use super::HashTable;
use crate::macros::{extract_if, iterator};
use crate::raw;

impl<T, A: Allocator> HashTable<T, A> {
    /// Visits the entries in no particular order, in time linear in the capacity.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter { inner: self.raw.iter() }
    }

    /// Like [`iter`](Self::iter), to change the entries in ways that keep their hashes.
    #[inline]
    pub fn iter_mut(&mut self) -> IterMut<'_, T> {
        IterMut { inner: self.raw.iter_mut() }
    }

    /// Like [`iter_mut`](Self::iter_mut), but it yields pointers, and is covariant in `T`.
    ///
    /// This is for building an iterator that lends one part of each entry to read and another to
    /// change. The pointers are good for both while the table stays borrowed. The wrapper must make
    /// itself invariant in whatever it lets its user write.
    ///
    /// ```
    /// let mut table = koel::HashTable::new();
    /// table.insert_unique(7, (7, 0), |entry| entry.0);
    /// for mut entry in table.unsafe_iter() {
    ///     // SAFETY: the table is borrowed, and yields each entry once.
    ///     unsafe { entry.as_mut().1 += 1 };
    /// }
    /// assert!(table.iter().eq(&[(7, 1)]));
    /// ```
    #[inline]
    pub fn unsafe_iter(&mut self) -> UnsafeIter<'_, T> {
        UnsafeIter { inner: self.raw.addresses() }
    }

    /// Visits every entry that has `hash`, and perhaps a few that do not.
    ///
    /// ```
    /// let mut calls = koel::HashTable::new();
    /// for call in [(1, "ko-el"), (2, "cuck-oo"), (1, "kik-kik")] {
    ///     calls.insert_unique(call.0, call, |call| call.0);
    /// }
    /// assert_eq!(calls.iter_hash(1).filter(|call| call.0 == 1).count(), 2);
    /// ```
    #[inline]
    pub fn iter_hash(&self, hash: u64) -> IterHash<'_, T> {
        IterHash { inner: self.raw.iter_hash(hash) }
    }

    /// Like [`iter_hash`](Self::iter_hash), to change the entries in ways that keep their hashes.
    #[inline]
    pub fn iter_hash_mut(&mut self, hash: u64) -> IterHashMut<'_, T> {
        IterHashMut { inner: self.raw.iter_hash_mut(hash) }
    }

    /// Removes and yields every entry, and keeps the memory. Dropping the iterator drops the rest.
    #[inline]
    pub fn drain(&mut self) -> Drain<'_, T, A> {
        Drain { inner: self.raw.drain() }
    }

    /// Removes and yields the entries that pass `pick`. Dropping the iterator keeps the rest.
    #[inline]
    pub fn extract_if<F: FnMut(&mut T) -> bool>(&mut self, pick: F) -> ExtractIf<'_, T, F, A> {
        ExtractIf { inner: self.raw.extract(), pick }
    }
}

/// The iterator of [`HashTable::iter`].
pub struct Iter<'a, T> {
    inner: raw::Iter<'a, T>,
}

iterator! {
    impl['a, T] Iter<'a, T>;
    yields &'a T;
    shows identity, where T;
    exact, clone, default
}

/// The iterator of [`HashTable::iter_mut`].
pub struct IterMut<'a, T> {
    inner: raw::IterMut<'a, T>,
}

iterator! {
    impl['a, T] IterMut<'a, T>;
    yields &'a mut T;
    shows identity, where T;
    exact, default
}

/// The iterator of [`HashTable::unsafe_iter`].
pub struct UnsafeIter<'a, T> {
    inner: raw::Addresses<'a, T>,
}

iterator! {
    impl[T] UnsafeIter<'_, T>;
    yields NonNull<T>, identity;
    shows identity, where T;
    exact, default
}

/// The iterator of [`HashTable::iter_hash`].
pub struct IterHash<'a, T> {
    inner: raw::IterHash<'a, T>,
}

iterator! {
    impl['a, T] IterHash<'a, T>;
    yields &'a T;
    shows identity, where T;
    clone, default
}

/// The iterator of [`HashTable::iter_hash_mut`].
pub struct IterHashMut<'a, T> {
    inner: raw::IterHashMut<'a, T>,
}

iterator! {
    impl['a, T] IterHashMut<'a, T>;
    yields &'a mut T;
    shows identity, where T;
    default
}

/// The iterator that consumes a [`HashTable`].
pub struct IntoIter<T, A: Allocator = Global> {
    inner: raw::IntoIter<T, A>,
}

iterator! {
    impl[T, A: Allocator] IntoIter<T, A>;
    yields T;
    shows identity, where T;
    exact
}
iterator!(@default [T] IntoIter<T>);

/// The iterator of [`HashTable::drain`].
pub struct Drain<'a, T, A: Allocator = Global> {
    inner: raw::Drain<'a, T, A>,
}

iterator! {
    impl[T, A: Allocator] Drain<'_, T, A>;
    yields T;
    shows identity, where T;
    exact
}

/// Gives an iterator the method `iter`.
macro_rules! shows_the_rest {
    ($([$($generics:tt)*] $type:ty),*) => {$(
        impl<$($generics)*> $type {
            /// Visits the entries that have yet to be yielded.
            #[inline]
            pub fn iter(&self) -> Iter<'_, T> {
                Iter { inner: self.inner.rest() }
            }
        }
    )*};
}

shows_the_rest!(
    [T] IterMut<'_, T>,
    [T] UnsafeIter<'_, T>,
    [T, A: Allocator] IntoIter<T, A>,
    [T, A: Allocator] Drain<'_, T, A>
);

/// The iterator of [`HashTable::extract_if`].
#[must_use = "nothing is removed until the iterator is consumed; see also `retain`"]
pub struct ExtractIf<'a, T, F, A: Allocator = Global> {
    inner: raw::Extract<'a, T, A>,
    pick: F,
}

extract_if! {
    ExtractIf<T>: FnMut(&mut T) -> bool => T;
    picks |pick, entry| pick(entry);
    yields identity
}

impl<T, A: Allocator> IntoIterator for HashTable<T, A> {
    type Item = T;
    type IntoIter = IntoIter<T, A>;

    #[inline]
    fn into_iter(self) -> IntoIter<T, A> {
        IntoIter { inner: self.raw.into_iter() }
    }
}

impl<'a, T, A: Allocator> IntoIterator for &'a HashTable<T, A> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    #[inline]
    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<'a, T, A: Allocator> IntoIterator for &'a mut HashTable<T, A> {
    type Item = &'a mut T;
    type IntoIter = IterMut<'a, T>;

    #[inline]
    fn into_iter(self) -> IterMut<'a, T> {
        self.iter_mut()
    }
}
