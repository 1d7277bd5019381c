//! The map's iterators.

use core::convert::identity;

use allocator_api2::alloc::{Allocator, Global};

use super::HashMap;
use crate::macros::{extract_if, iterator};
use crate::raw;

impl<K, V, S, A: Allocator> HashMap<K, V, S, A> {
    /// Visits the entries in no particular order, in time linear in the capacity.
    ///
    /// ```
    /// let eggs = koel::HashMap::from([("crow", 4), ("koel", 1)]);
    /// assert_eq!(eggs.iter().max_by_key(|(_, count)| **count), Some((&"crow", &4)));
    /// ```
    #[inline]
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter { inner: self.table.raw.iter() }
    }

    /// Like [`iter`](Self::iter), to change the values.
    #[inline]
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut { inner: self.table.raw.pairs_mut() }
    }

    /// Visits the keys.
    #[inline]
    pub fn keys(&self) -> Keys<'_, K, V> {
        Keys { inner: self.table.raw.iter() }
    }

    /// Visits the values.
    #[inline]
    pub fn values(&self) -> Values<'_, K, V> {
        Values { inner: self.table.raw.iter() }
    }

    /// Visits the values, to change them.
    #[inline]
    pub fn values_mut(&mut self) -> ValuesMut<'_, K, V> {
        ValuesMut { inner: self.table.raw.pairs_mut() }
    }

    /// Consumes the map, and yields its keys.
    #[inline]
    pub fn into_keys(self) -> IntoKeys<K, V, A> {
        IntoKeys { inner: self.table.raw.into_iter() }
    }

    /// Consumes the map, and yields its values.
    #[inline]
    pub fn into_values(self) -> IntoValues<K, V, A> {
        IntoValues { inner: self.table.raw.into_iter() }
    }

    /// Removes and yields every entry, and keeps the memory. Dropping the iterator drops the rest.
    #[inline]
    pub fn drain(&mut self) -> Drain<'_, K, V, A> {
        Drain { inner: self.table.raw.drain() }
    }

    /// Removes and yields the entries that pass `pred`. Dropping the iterator keeps the rest.
    ///
    /// ```
    /// let mut eggs = koel::HashMap::from([("crow", 4), ("koel", 1)]);
    /// let lone: Vec<_> = eggs.extract_if(|_, count| *count == 1).collect();
    /// assert_eq!((lone, eggs.len()), (vec![("koel", 1)], 1));
    /// ```
    #[inline]
    pub fn extract_if<F: FnMut(&K, &mut V) -> bool>(
        &mut self,
        pred: F,
    ) -> ExtractIf<'_, K, V, F, A> {
        ExtractIf { inner: self.table.raw.extract(), pick: pred }
    }
}

/// The iterator of [`HashMap::iter`].
pub struct Iter<'a, K, V> {
    inner: raw::Iter<'a, (K, V)>,
}

iterator! {
    impl['a, K, V] Iter<'a, K, V>;
    yields (&'a K, &'a V), |(key, value)| (key, value);
    shows identity, where K, V;
    exact, clone, default
}

/// The iterator of [`HashMap::iter_mut`].
pub struct IterMut<'a, K, V> {
    inner: raw::PairsMut<'a, K, V>,
}

iterator! {
    impl['a, K, V] IterMut<'a, K, V>;
    yields (&'a K, &'a mut V);
    shows identity, where K, V;
    exact, default
}

/// The iterator of [`HashMap::keys`].
pub struct Keys<'a, K, V> {
    inner: raw::Iter<'a, (K, V)>,
}

iterator! {
    impl['a, K, V] Keys<'a, K, V>;
    yields &'a K, |(key, _)| key;
    shows |(key, _)| key, where K;
    exact, clone, default
}

/// The iterator of [`HashMap::values`].
pub struct Values<'a, K, V> {
    inner: raw::Iter<'a, (K, V)>,
}

iterator! {
    impl['a, K, V] Values<'a, K, V>;
    yields &'a V, |(_, value)| value;
    shows |(_, value)| value, where V;
    exact, clone, default
}

/// The iterator of [`HashMap::values_mut`].
pub struct ValuesMut<'a, K, V> {
    inner: raw::PairsMut<'a, K, V>,
}

iterator! {
    impl['a, K, V] ValuesMut<'a, K, V>;
    yields &'a mut V, |(_, value)| value;
    shows |(_, value)| value, where V;
    exact, default
}

/// The iterator that consumes a [`HashMap`].
pub struct IntoIter<K, V, A: Allocator = Global> {
    inner: raw::IntoIter<(K, V), A>,
}

iterator! {
    impl[K, V, A: Allocator] IntoIter<K, V, A>;
    yields (K, V);
    shows identity, where K, V;
    exact
}
iterator!(@default [K, V] IntoIter<K, V>);

/// The iterator of [`HashMap::into_keys`].
pub struct IntoKeys<K, V, A: Allocator = Global> {
    inner: raw::IntoIter<(K, V), A>,
}

iterator! {
    impl[K, V, A: Allocator] IntoKeys<K, V, A>;
    yields K, |(key, _)| key;
    shows |(key, _)| key, where K;
    exact
}
iterator!(@default [K, V] IntoKeys<K, V>);

/// The iterator of [`HashMap::into_values`].
pub struct IntoValues<K, V, A: Allocator = Global> {
    inner: raw::IntoIter<(K, V), A>,
}

iterator! {
    impl[K, V, A: Allocator] IntoValues<K, V, A>;
    yields V, |(_, value)| value;
    shows |(_, value)| value, where V;
    exact
}
iterator!(@default [K, V] IntoValues<K, V>);

/// The iterator of [`HashMap::drain`].
pub struct Drain<'a, K, V, A: Allocator = Global> {
    inner: raw::Drain<'a, (K, V), A>,
}

iterator! {
    impl[K, V, A: Allocator] Drain<'_, K, V, A>;
    yields (K, V);
    shows identity, where K, V;
    exact
}

/// The iterator of [`HashMap::extract_if`].
#[must_use = "nothing is removed until the iterator is consumed; see also `retain`"]
pub struct ExtractIf<'a, K, V, F, A: Allocator = Global> {
    inner: raw::Extract<'a, (K, V), A>,
    pick: F,
}

extract_if! {
    ExtractIf<K, V>: FnMut(&K, &mut V) -> bool => (K, V);
    picks |pick, (key, value)| pick(key, value);
    yields identity
}

impl<K, V, S, A: Allocator> IntoIterator for HashMap<K, V, S, A> {
    type Item = (K, V);
    type IntoIter = IntoIter<K, V, A>;

    #[inline]
    fn into_iter(self) -> IntoIter<K, V, A> {
        IntoIter { inner: self.table.raw.into_iter() }
    }
}

impl<'a, K, V, S, A: Allocator> IntoIterator for &'a HashMap<K, V, S, A> {
    type Item = (&'a K, &'a V);
    type IntoIter = Iter<'a, K, V>;

    #[inline]
    fn into_iter(self) -> Iter<'a, K, V> {
        self.iter()
    }
}

impl<'a, K, V, S, A: Allocator> IntoIterator for &'a mut HashMap<K, V, S, A> {
    type Item = (&'a K, &'a mut V);
    type IntoIter = IterMut<'a, K, V>;

    #[inline]
    fn into_iter(self) -> IterMut<'a, K, V> {
        self.iter_mut()
    }
}
