//! Cutting a table into parts for several threads.

use core::marker::PhantomData;

use allocator_api2::alloc::Allocator;

use super::cursor::Cursor;
use super::iter::{Iter, IterMut, PairsMut};
use super::table::RawTable;
use crate::raw::guard::Guard;

/// An iterator that can hand half of its slots to another. Once split, its `size_hint` is only an
/// upper bound.
pub(crate) trait Split: Iterator + Sized {
    fn split_off(&mut self) -> Option<Self>;
}

/// Owns the entries in a range of slots, whose tags stay as they are while it lives.
pub(crate) struct DrainPart<'a, T> {
    cursor: Cursor,
    marker: PhantomData<(&'a (), T)>,
}

/// A `PairsMut` that is `Send` if the keys are `Sync`, which is what rayon asks of them.
pub(crate) struct SharedPairs<'a, K, V>(pub(crate) PairsMut<'a, K, V>);

// SAFETY: it gives out shared references to keys and exclusive ones to values.
unsafe impl<K: Sync, V: Send> Send for SharedPairs<'_, K, V> {}

impl<'a, K, V> Iterator for SharedPairs<'a, K, V> {
    type Item = (&'a K, &'a mut V);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}

impl<K, V> Split for SharedPairs<'_, K, V> {
    fn split_off(&mut self) -> Option<Self> {
        self.0.split_off().map(Self)
    }
}

macro_rules! split {
    ($($name:ident<$($param:ident),*>),*) => {$(
        impl<$($param),*> Split for $name<'_, $($param),*> {
            fn split_off(&mut self) -> Option<Self> {
                self.halve()
            }
        }
    )*};
}

split!(Iter<T>, IterMut<T>, PairsMut<K, V>);

impl<T> Split for DrainPart<'_, T> {
    fn split_off(&mut self) -> Option<Self> {
        Some(Self { cursor: self.cursor.split_off()?, marker: PhantomData })
    }
}

impl<T> Iterator for DrainPart<'_, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        // SAFETY: the storage is borrowed, its tags do not change, and each entry is read once.
        unsafe { self.cursor.next::<T>().map(|entry| entry.read()) }
    }
}

impl<T> Drop for DrainPart<'_, T> {
    fn drop(&mut self) {
        // SAFETY: the entries that are left are this part's.
        unsafe { self.cursor.drop_rest::<T>() };
    }
}

impl<T, A: Allocator> RawTable<T, A> {
    /// Hands all the entries to `consume`, and leaves the table empty. No part can outlive the call.
    pub(crate) fn drain_parts<R>(&mut self, consume: impl FnOnce(DrainPart<'_, T>) -> R) -> R {
        // SAFETY: entries only leave the table.
        let table = Guard::new(unsafe { self.untyped_mut() }.0, |table| {
            if table.len() > 0 {
                table.wipe();
            }
        });
        consume(DrainPart { cursor: Cursor::new(&table), marker: PhantomData })
    }
}
