//! Iterators that borrow entries.

use core::marker::PhantomData;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::cursor::Cursor;
use super::table::RawTable;

/// Defines an iterator over a borrowed table, which turns each entry's slot and address into an
/// item. It has the variance and the auto traits of `marker`.
macro_rules! borrowing_iterator {
    (
        $(#[$doc:meta])* $name:ident<$($param:ident),*> as $marker:ty: $entry:ty => $item:ty,
        |$slot:pat_param, $at:pat_param| $make:expr
    ) => {
        $(#[$doc])*
        pub(crate) struct $name<'a, $($param),*> {
            cursor: Cursor,
            marker: PhantomData<$marker>,
        }

        #[allow(dead_code, reason = "not every iterator is split, or shows its rest")]
        impl<$($param),*> $name<'_, $($param),*> {
            /// Hands the later half of the slots to another iterator, if there are enough.
            #[cfg(feature = "rayon")]
            pub(super) fn halve(&mut self) -> Option<Self> {
                // The halves have the same borrow, and no slot in common.
                Some(Self { cursor: self.cursor.split_off()?, marker: PhantomData })
            }

            #[inline]
            pub(crate) fn rest(&self) -> Iter<'_, $entry> {
                // SAFETY: the entries that are left have not been lent out.
                unsafe { Iter::rest_of(&self.cursor) }
            }
        }

        impl<$($param),*> Default for $name<'_, $($param),*> {
            #[inline]
            fn default() -> Self {
                Self { cursor: Cursor::EMPTY, marker: PhantomData }
            }
        }

        impl<'a, $($param),*> Iterator for $name<'a, $($param),*> {
            type Item = $item;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn next(&mut self) -> Option<$item> {
                // SAFETY: the table is borrowed for `'a`, exclusively if the item needs that, and
                // each entry is yielded once.
                unsafe {
                    let ($slot, address) = self.cursor.step(size_of::<$entry>())?;
                    let $at = address.cast::<$entry>();
                    Some($make)
                }
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.cursor.remaining(), Some(self.cursor.remaining()))
            }
        }
    };
}

borrowing_iterator!(Iter<T> as &'a T: T => &'a T, |_, entry| entry.as_ref());
borrowing_iterator!(IterMut<T> as &'a mut T: T => &'a mut T, |_, entry| &mut *entry.as_ptr());
borrowing_iterator!(FullSlots<T> as &'a T: T => usize, |slot, _| slot);
borrowing_iterator!(
    /// Like `IterMut` over pairs, but covariant in the key, as std's map iterator is.
    PairsMut<K, V> as (&'a K, &'a mut V): (K, V) => (&'a K, &'a mut V),
    |_, entry| (&(*entry.as_ptr()).0, &mut (*entry.as_ptr()).1)
);
borrowing_iterator!(
    /// The table is borrowed exclusively. This writes to no entry, so it may be covariant in `T`.
    Addresses<T> as &'a T: T => NonNull<T>, |_, entry| entry
);

// SAFETY: it comes from an exclusive borrow of the table, so no other thread can reach the keys.
unsafe impl<K: Send, V: Send> Send for PairsMut<'_, K, V> {}

impl<'a, T> Iter<'a, T> {
    /// The entries that `cursor` has left, to look at.
    ///
    /// # Safety
    ///
    /// They are `T`s, and stay as they are while `cursor` is borrowed.
    #[inline]
    pub(super) unsafe fn rest_of(cursor: &'a Cursor) -> Self {
        Self { cursor: cursor.clone(), marker: PhantomData }
    }
}

macro_rules! clone {
    ($($name:ident),*) => {$(
        impl<T> Clone for $name<'_, T> {
            #[inline]
            fn clone(&self) -> Self {
                Self { cursor: self.cursor.clone(), marker: PhantomData }
            }
        }
    )*};
}

clone!(Iter, FullSlots);

impl<T, A: Allocator> RawTable<T, A> {
    /// The full slots, in rising order.
    #[inline]
    pub(crate) fn full_slots(&self) -> FullSlots<'_, T> {
        FullSlots { cursor: Cursor::new(self.untyped()), marker: PhantomData }
    }

    #[inline]
    pub(crate) fn addresses(&mut self) -> Addresses<'_, T> {
        Addresses { cursor: self.iter_mut().cursor, marker: PhantomData }
    }

    #[inline]
    pub(crate) fn iter(&self) -> Iter<'_, T> {
        Iter { cursor: Cursor::new(self.untyped()), marker: PhantomData }
    }

    #[inline]
    pub(crate) fn iter_mut(&mut self) -> IterMut<'_, T> {
        self.stamp();
        IterMut { cursor: Cursor::new(self.untyped()), marker: PhantomData }
    }
}

impl<K, V, A: Allocator> RawTable<(K, V), A> {
    #[inline]
    pub(crate) fn pairs_mut(&mut self) -> PairsMut<'_, K, V> {
        self.stamp();
        PairsMut { cursor: Cursor::new(self.untyped()), marker: PhantomData }
    }
}
