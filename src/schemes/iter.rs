//! The entries of a map, and the iterators over them.

use alloc::vec;
use core::iter::FusedIterator;
use core::{fmt, slice};

#[derive(Clone)]
pub(super) struct Entry<K, V> {
    pub(super) hash: u64,
    pub(super) key: K,
    pub(super) value: V,
}

/// Defines an iterator that passes each of `$inner`'s entries through `$project`, and prints what
/// `$show` makes of those to come.
macro_rules! iterator {
    (
        $(#[$doc:meta])*
        $name:ident $(<$life:lifetime>)?: $inner:ty => $item:ty,
        |$entry:ident| $project:expr, Debug($($shown:ident),+) $show:expr
    ) => {
        $(#[$doc])*
        pub struct $name<$($life,)? K, V>(pub(super) $inner);

        impl<$($life,)? K, V> Iterator for $name<$($life,)? K, V> {
            type Item = $item;

            fn next(&mut self) -> Option<$item> {
                self.0.next().map(|$entry| $project)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }
        }

        impl<$($life,)? K, V> ExactSizeIterator for $name<$($life,)? K, V> {}
        impl<$($life,)? K, V> FusedIterator for $name<$($life,)? K, V> {}

        impl<$($life,)? K, V> Default for $name<$($life,)? K, V> {
            /// An iterator that yields nothing.
            fn default() -> Self {
                Self(Default::default())
            }
        }

        impl<$($life,)? K, V> fmt::Debug for $name<$($life,)? K, V>
        where
            $($shown: fmt::Debug),+
        {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.0.as_slice().iter().map(|$entry| $show)).finish()
            }
        }
    };
}

iterator! {
    /// The entries of a map, from [`SchemeMap::iter`](super::SchemeMap::iter).
    Iter<'a>: slice::Iter<'a, Entry<K, V>> => (&'a K, &'a V),
    |entry| (&entry.key, &entry.value), Debug(K, V) (&entry.key, &entry.value)
}

iterator! {
    /// The entries of a map with mutable values, from
    /// [`SchemeMap::iter_mut`](super::SchemeMap::iter_mut).
    IterMut<'a>: slice::IterMut<'a, Entry<K, V>> => (&'a K, &'a mut V),
    |entry| (&entry.key, &mut entry.value), Debug(K, V) (&entry.key, &entry.value)
}

iterator! {
    /// The entries of a [`SchemeMap`](super::SchemeMap), by value.
    IntoIter: vec::IntoIter<Entry<K, V>> => (K, V),
    |entry| (entry.key, entry.value), Debug(K, V) (&entry.key, &entry.value)
}

iterator! {
    /// The keys of a map, from [`SchemeMap::keys`](super::SchemeMap::keys).
    Keys<'a>: slice::Iter<'a, Entry<K, V>> => &'a K,
    |entry| &entry.key, Debug(K) &entry.key
}

iterator! {
    /// The values of a map, from [`SchemeMap::values`](super::SchemeMap::values).
    Values<'a>: slice::Iter<'a, Entry<K, V>> => &'a V,
    |entry| &entry.value, Debug(V) &entry.value
}

iterator! {
    /// The mutable values of a map, from [`SchemeMap::values_mut`](super::SchemeMap::values_mut).
    ValuesMut<'a>: slice::IterMut<'a, Entry<K, V>> => &'a mut V,
    |entry| &mut entry.value, Debug(V) &entry.value
}

/// Deriving `Clone` would demand it of the keys and values.
macro_rules! clone_by_reference {
    ($($name:ident),*) => {$(
        impl<K, V> Clone for $name<'_, K, V> {
            fn clone(&self) -> Self {
                Self(self.0.clone())
            }
        }
    )*};
}

clone_by_reference!(Iter, Keys, Values);
