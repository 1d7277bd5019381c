//! Iterators that borrow entries.

use core::marker::PhantomData;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::cursor::Cursor;
use super::slots::NO_TABLE;
use super::table::RawTable;
use crate::raw::untyped::{Candidates, Table};

/// Defines an iterator over a borrowed table, which turns each entry's address into an item.
macro_rules! borrowing_iterator {
    ($(#[$doc:meta])* $name:ident<$($param:ident),*>: $entry:ty => $item:ty, |$at:ident| $make:expr) => {
        $(#[$doc])*
        pub(crate) struct $name<'a, $($param),*> {
            cursor: Cursor,
            marker: PhantomData<$item>,
        }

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
                    let $at = self.cursor.next::<$entry>()?;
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

borrowing_iterator!(Iter<T>: T => &'a T, |entry| entry.as_ref());
borrowing_iterator!(IterMut<T>: T => &'a mut T, |entry| &mut *entry.as_ptr());
borrowing_iterator!(
    /// Like `IterMut` over pairs, but covariant in the key, as std's map iterator is.
    PairsMut<K, V>: (K, V) => (&'a K, &'a mut V),
    |entry| (&(*entry.as_ptr()).0, &mut (*entry.as_ptr()).1)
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

impl<T> Clone for Iter<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        Self { cursor: self.cursor.clone(), marker: PhantomData }
    }
}

/// The addresses of the entries that may have a given hash, once each.
#[derive(Clone)]
struct Matches<'a> {
    table: &'a Table,
    hash: u64,
    candidates: Candidates,
}

impl Matches<'_> {
    const NONE: Self = Self { table: NO_TABLE, hash: 0, candidates: Candidates::ALL };

    /// # Safety
    ///
    /// The table holds `T`s.
    #[inline]
    unsafe fn next<T>(&mut self) -> Option<NonNull<T>> {
        loop {
            if let Some(slot) = self.candidates.next_slot() {
                // SAFETY: a candidate is full, and the rest is the contract.
                return Some(unsafe { self.table.entry(slot, size_of::<T>()) }.cast());
            }
            if self.candidates.is_done() {
                return None;
            }
            self.candidates = self.table.next_candidates(self.hash, self.candidates);
        }
    }
}

/// The entries that may have a given hash.
pub(crate) struct IterHash<'a, T>(Matches<'a>, PhantomData<&'a T>);

/// The entries that may have a given hash, to change.
pub(crate) struct IterHashMut<'a, T>(Matches<'a>, PhantomData<&'a mut T>);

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
        Self(Matches::NONE, PhantomData)
    }
}

impl<T> Default for IterHashMut<'_, T> {
    fn default() -> Self {
        Self(Matches::NONE, PhantomData)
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
        unsafe { Some(self.0.next()?.as_ref()) }
    }
}

impl<'a, T> Iterator for IterHashMut<'a, T> {
    type Item = &'a mut T;

    #[inline]
    fn next(&mut self) -> Option<&'a mut T> {
        // SAFETY: the slot is full and comes up once, and the table is borrowed exclusively.
        unsafe { Some(self.0.next()?.as_mut()) }
    }
}

impl<T, A: Allocator> RawTable<T, A> {
    #[inline]
    pub(crate) fn iter(&self) -> Iter<'_, T> {
        Iter { cursor: Cursor::new(self.untyped()), marker: PhantomData }
    }

    #[inline]
    pub(crate) fn iter_mut(&mut self) -> IterMut<'_, T> {
        IterMut { cursor: Cursor::new(self.untyped()), marker: PhantomData }
    }

    #[inline]
    pub(crate) fn iter_hash(&self, hash: u64) -> IterHash<'_, T> {
        IterHash(Matches { table: self.untyped(), hash, candidates: Candidates::ALL }, PhantomData)
    }

    #[inline]
    pub(crate) fn iter_hash_mut(&mut self, hash: u64) -> IterHashMut<'_, T> {
        IterHashMut(
            Matches { table: self.untyped(), hash, candidates: Candidates::ALL },
            PhantomData,
        )
    }
}

impl<K, V, A: Allocator> RawTable<(K, V), A> {
    #[inline]
    pub(crate) fn pairs_mut(&mut self) -> PairsMut<'_, K, V> {
        PairsMut { cursor: Cursor::new(self.untyped()), marker: PhantomData }
    }
}
