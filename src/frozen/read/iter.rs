//! The iterators.

use core::fmt;
use core::iter::FusedIterator;

use super::table::Table;
use crate::frozen::data::Data;
use crate::frozen::probe::EMPTY;

/// A walk over the occupied slots, which ends early at the first sign of damage.
struct Cursor<'a, K: ?Sized, V: ?Sized> {
    table: Table<'a, K, V>,
    slot: usize,
    remaining: usize,
    /// The bytes that the entries to come can add up to. Damaged offsets could otherwise hand out
    /// one long string again and again, and checking its UTF-8 would take quadratic time.
    unread: usize,
}

impl<K: ?Sized, V: ?Sized> Clone for Cursor<'_, K, V> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<'a, K: Data + ?Sized, V: Data + ?Sized> Cursor<'a, K, V> {
    /// Passes the bytes of the next key and value to `decode`.
    #[inline]
    fn next<T>(&mut self, decode: impl FnOnce(&'a [u8], &'a [u8]) -> Option<T>) -> Option<T> {
        // Zero stays behind if any step fails.
        let remaining = core::mem::take(&mut self.remaining).checked_sub(1)?;
        let gap = self.table.tags.get(self.slot..)?.iter().position(|&tag| tag != EMPTY)?;
        let slot = self.slot + gap;
        let (key, value) = (self.table.key_bytes(slot)?, self.table.value_bytes(slot)?);
        self.unread = self.unread.checked_sub(key.len() + value.len())?;
        let item = decode(key, value)?;
        self.slot = slot + 1;
        self.remaining = remaining;
        Some(item)
    }
}

macro_rules! iterator {
    ($(#[$doc:meta])* $name:ident, $item:ty, $decode:expr) => {
        $(#[$doc])*
        ///
        /// The order is arbitrary, but fixed by the bytes. On bytes that fail `verify`, it may end
        /// before its length says.
        pub struct $name<'a, K: ?Sized, V: ?Sized>(Cursor<'a, K, V>);

        impl<'a, K: ?Sized, V: ?Sized> $name<'a, K, V> {
            pub(super) fn new(table: Table<'a, K, V>) -> Self {
                Self(Cursor { table, slot: 0, remaining: table.len, unread: table.file.len() })
            }
        }

        impl<'a, K: Data + ?Sized, V: Data + ?Sized> Iterator for $name<'a, K, V> {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.0.next($decode)
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.0.remaining, Some(self.0.remaining))
            }
        }

        impl<K: Data + ?Sized, V: Data + ?Sized> ExactSizeIterator for $name<'_, K, V> {}

        impl<K: Data + ?Sized, V: Data + ?Sized> FusedIterator for $name<'_, K, V> {}

        impl<K: ?Sized, V: ?Sized> Clone for $name<'_, K, V> {
            fn clone(&self) -> Self {
                Self(self.0.clone())
            }
        }

        impl<'a, K: Data + ?Sized, V: Data + ?Sized> fmt::Debug for $name<'a, K, V>
        where
            $item: fmt::Debug,
        {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.clone()).finish()
            }
        }
    };
}

iterator! {
    /// An iterator over the entries of a [`FrozenMap`](super::FrozenMap).
    Iter, (&'a K, &'a V), |key, value| Some((K::koel_decode(key)?, V::koel_decode(value)?))
}

iterator! {
    /// An iterator over the keys of a [`FrozenMap`](super::FrozenMap).
    Keys, &'a K, |key, _| K::koel_decode(key)
}

iterator! {
    /// An iterator over the values of a [`FrozenMap`](super::FrozenMap).
    Values, &'a V, |_, value| V::koel_decode(value)
}

/// An iterator over the keys of a [`FrozenSet`](super::FrozenSet).
///
/// The order is arbitrary, but fixed by the bytes. On bytes that fail `verify`, it may end before
/// its length says.
pub struct SetIter<'a, K: ?Sized>(pub(super) Keys<'a, K, ()>);

impl<'a, K: Data + ?Sized> Iterator for SetIter<'a, K> {
    type Item = &'a K;

    #[inline]
    fn next(&mut self) -> Option<&'a K> {
        self.0.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<K: Data + ?Sized> ExactSizeIterator for SetIter<'_, K> {}

impl<K: Data + ?Sized> FusedIterator for SetIter<'_, K> {}

impl<K: ?Sized> Clone for SetIter<'_, K> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<K: Data + fmt::Debug + ?Sized> fmt::Debug for SetIter<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
