//! The set's iterators.

use allocator_api2::alloc::{Allocator, Global};

use super::HashSet;
use crate::macros::{extract_if, iterator};
use crate::raw;

impl<T, S, A: Allocator> HashSet<T, S, A> {
    /// Visits the values in no particular order, in time linear in the capacity.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter { inner: self.map.table.raw.iter() }
    }

    /// Removes and yields every value, and keeps the memory. Dropping the iterator drops the rest.
    #[inline]
    pub fn drain(&mut self) -> Drain<'_, T, A> {
        Drain { inner: self.map.table.raw.drain() }
    }

    /// Removes and yields the values that pass `pred`. Dropping the iterator keeps the rest.
    #[inline]
    pub fn extract_if<F: FnMut(&T) -> bool>(&mut self, pred: F) -> ExtractIf<'_, T, F, A> {
        ExtractIf { inner: self.map.table.raw.extract(), pick: pred }
    }
}

/// The iterator of [`HashSet::iter`].
pub struct Iter<'a, T> {
    inner: raw::Iter<'a, (T, ())>,
}

iterator! {
    impl['a, T] Iter<'a, T>;
    yields &'a T, |(value, ())| value;
    shows |(value, ())| value, where T;
    exact, clone, default
}

/// The iterator that consumes a [`HashSet`].
pub struct IntoIter<T, A: Allocator = Global> {
    inner: raw::IntoIter<(T, ()), A>,
}

iterator! {
    impl[T, A: Allocator] IntoIter<T, A>;
    yields T, |(value, ())| value;
    shows |(value, ())| value, where T;
    exact
}
iterator!(@default [T] IntoIter<T>);

/// The iterator of [`HashSet::drain`].
pub struct Drain<'a, T, A: Allocator = Global> {
    inner: raw::Drain<'a, (T, ()), A>,
}

iterator! {
    impl[T, A: Allocator] Drain<'_, T, A>;
    yields T, |(value, ())| value;
    shows |(value, ())| value, where T;
    exact
}

/// The iterator of [`HashSet::extract_if`].
#[must_use = "nothing is removed until the iterator is consumed; see also `retain`"]
pub struct ExtractIf<'a, T, F, A: Allocator = Global> {
    inner: raw::Extract<'a, (T, ()), A>,
    pick: F,
}

extract_if! {
    ExtractIf<T>: FnMut(&T) -> bool => T;
    picks |pick, (value, ())| pick(value);
    yields |(value, ())| value
}

impl<T, S, A: Allocator> IntoIterator for HashSet<T, S, A> {
    type Item = T;
    type IntoIter = IntoIter<T, A>;

    #[inline]
    fn into_iter(self) -> IntoIter<T, A> {
        IntoIter { inner: self.map.table.raw.into_iter() }
    }
}

impl<'a, T, S, A: Allocator> IntoIterator for &'a HashSet<T, S, A> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    #[inline]
    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}
