//! Iterators over a map that is not shared, which take no lock.

use core::iter::{Flatten, FusedIterator};
use core::{fmt, mem};
use std::vec::{self, Vec};

use super::map::HashMap;
use crate::HashTable;

impl<K, V, S> HashMap<K, V, S> {
    /// Returns the entries, to change their values. It takes no lock.
    ///
    /// ```
    /// let mut map = koel::concurrent::HashMap::from([("koel", 1)]);
    /// map.iter_mut().for_each(|(_, count)| *count += 1);
    /// assert_eq!(map.get_cloned("koel"), Some(2));
    /// ```
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        let tables = Vec::from_iter(self.directory.tables_mut());
        let len = tables.iter().map(|table| table.len()).sum();
        IterMut { entries: tables.into_iter().flatten(), len }
    }

    /// Leaves the map fit only to be dropped.
    pub(super) fn take_tables(&mut self) -> Vec<HashTable<(K, V)>> {
        self.directory.tables_mut().map(mem::take).collect()
    }

    pub(super) fn into_parts(mut self) -> (IntoIter<K, V>, S) {
        (IntoIter::new(self.take_tables()), self.state)
    }
}

impl<K, V, S> IntoIterator for HashMap<K, V, S> {
    type Item = (K, V);
    type IntoIter = IntoIter<K, V>;

    fn into_iter(self) -> IntoIter<K, V> {
        self.into_parts().0
    }
}

impl<'a, K, V, S> IntoIterator for &'a mut HashMap<K, V, S> {
    type Item = (&'a K, &'a mut V);
    type IntoIter = IterMut<'a, K, V>;

    fn into_iter(self) -> IterMut<'a, K, V> {
        self.iter_mut()
    }
}

/// The entries of a [`HashMap`], moved out of it. It frees each table when it is done with it.
///
/// ```
/// let map = koel::concurrent::HashMap::from([("koel", 1)]);
/// assert_eq!(Vec::from_iter(map), [("koel", 1)]);
/// ```
pub struct IntoIter<K, V> {
    entries: Flatten<vec::IntoIter<HashTable<(K, V)>>>,
    len: usize,
}

/// The entries of a [`HashMap`], from [`iter_mut`](HashMap::iter_mut).
pub struct IterMut<'a, K, V> {
    entries: Flatten<vec::IntoIter<&'a mut HashTable<(K, V)>>>,
    len: usize,
}

impl<K, V> IntoIter<K, V> {
    pub(super) fn new(tables: Vec<HashTable<(K, V)>>) -> Self {
        let len = tables.iter().map(HashTable::len).sum();
        Self { entries: tables.into_iter().flatten(), len }
    }
}

impl<K, V> Iterator for IntoIter<K, V> {
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        self.entries.next().inspect(|_| self.len -= 1)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }
}

impl<'a, K, V> Iterator for IterMut<'a, K, V> {
    type Item = (&'a K, &'a mut V);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (key, value) = self.entries.next()?;
        self.len -= 1;
        Some((key, value))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }
}

impl<K, V> ExactSizeIterator for IntoIter<K, V> {}

impl<K, V> ExactSizeIterator for IterMut<'_, K, V> {}

impl<K, V> FusedIterator for IntoIter<K, V> {}

impl<K, V> FusedIterator for IterMut<'_, K, V> {}

impl<K, V> fmt::Debug for IntoIter<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IntoIter").field("len", &self.len).finish_non_exhaustive()
    }
}

impl<K, V> fmt::Debug for IterMut<'_, K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IterMut").field("len", &self.len).finish_non_exhaustive()
    }
}
