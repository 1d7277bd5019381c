//! Views of one key's place in the map.

use core::hash::{BuildHasher, Hash};
use core::{fmt, mem};

use allocator_api2::alloc::{Allocator, Global};
use equivalent::Equivalent;

use super::HashMap;
use crate::hash_table;

impl<K: Eq + Hash, V, S: BuildHasher, A: Allocator> HashMap<K, V, S, A> {
    /// Finds a key's place, to read, change, fill or empty it with one lookup.
    ///
    /// ```
    /// let mut counts = koel::HashMap::new();
    /// for letter in "cuckoo".chars() {
    ///     *counts.entry(letter).or_insert(0) += 1;
    /// }
    /// assert_eq!((counts[&'c'], counts[&'k']), (2, 1));
    /// ```
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V, A> {
        Entry::new(self.table_entry(&key), key)
    }

    /// Inserts a key that is new, and returns its value.
    ///
    /// # Errors
    ///
    /// If the map has the key, nothing changes, and the error holds its entry and `value`.
    ///
    /// ```
    /// let mut map = koel::HashMap::new();
    /// assert_eq!(*map.try_insert(1, 'a').unwrap(), 'a');
    /// let error = map.try_insert(1, 'b').unwrap_err();
    /// assert_eq!((*error.entry.get(), error.value), ('a', 'b'));
    /// ```
    #[inline]
    pub fn try_insert(&mut self, key: K, value: V) -> Result<&mut V, OccupiedError<'_, K, V, A>> {
        match self.entry(key) {
            Entry::Occupied(entry) => Err(OccupiedError { entry, value }),
            Entry::Vacant(entry) => Ok(entry.insert(value)),
        }
    }
}

/// A key's place in a map, from [`HashMap::entry`].
pub enum Entry<'a, K, V, A: Allocator = Global> {
    /// The map has the key.
    Occupied(OccupiedEntry<'a, K, V, A>),
    /// It does not.
    Vacant(VacantEntry<'a, K, V, A>),
}

/// The place of a key that the map has.
pub struct OccupiedEntry<'a, K, V, A: Allocator = Global> {
    pub(super) inner: hash_table::OccupiedEntry<'a, (K, V), A>,
}

/// The place for a key that the map does not have.
pub struct VacantEntry<'a, K, V, A: Allocator = Global> {
    inner: hash_table::VacantEntry<'a, (K, V), A>,
    key: K,
}

/// The error of [`HashMap::try_insert`].
pub struct OccupiedError<'a, K, V, A: Allocator = Global> {
    /// The entry that was already there.
    pub entry: OccupiedEntry<'a, K, V, A>,
    /// The value that was not inserted.
    pub value: V,
}

impl<'a, K, V, A: Allocator> Entry<'a, K, V, A> {
    #[inline]
    pub(super) fn new(entry: hash_table::Entry<'a, (K, V), A>, key: K) -> Self {
        match entry {
            hash_table::Entry::Occupied(inner) => Self::Occupied(OccupiedEntry { inner }),
            hash_table::Entry::Vacant(inner) => Self::Vacant(VacantEntry { inner, key }),
        }
    }

    /// Returns the key.
    #[inline]
    pub fn key(&self) -> &K {
        match self {
            Self::Occupied(entry) => entry.key(),
            Self::Vacant(entry) => entry.key(),
        }
    }

    /// Returns the value, after inserting `default` if there was none.
    #[inline]
    pub fn or_insert(self, default: V) -> &'a mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => entry.insert(default),
        }
    }

    /// Returns the entry, after inserting `default` if there was no value.
    ///
    /// ```
    /// let mut eggs = koel::HashMap::from([("crow", 4)]);
    /// assert_eq!(eggs.entry("crow").or_insert_entry(0).remove_entry(), ("crow", 4));
    /// ```
    #[inline]
    pub fn or_insert_entry(self, default: V) -> OccupiedEntry<'a, K, V, A> {
        match self {
            Self::Occupied(entry) => entry,
            Self::Vacant(entry) => entry.insert_entry(default),
        }
    }

    /// Returns the value, after inserting the result of `default` if there was none.
    #[inline]
    pub fn or_insert_with<F: FnOnce() -> V>(self, default: F) -> &'a mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => entry.insert(default()),
        }
    }

    /// Like [`or_insert_with`](Self::or_insert_with), and `default` is shown the key.
    #[inline]
    pub fn or_insert_with_key<F: FnOnce(&K) -> V>(self, default: F) -> &'a mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => {
                let value = default(entry.key());
                entry.insert(value)
            }
        }
    }

    /// Returns the value, after inserting `V::default()` if there was none.
    #[inline]
    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }

    /// Calls `f` on the value if there is one.
    #[inline]
    pub fn and_modify<F: FnOnce(&mut V)>(mut self, f: F) -> Self {
        if let Self::Occupied(entry) = &mut self {
            f(entry.get_mut());
        }
        self
    }

    /// Calls [`OccupiedEntry::replace_entry_with`] if there is a value.
    ///
    /// ```
    /// let mut stock = koel::HashMap::from([("fig", 1)]);
    /// stock.entry("fig").and_replace_entry_with(|_, count| (count > 1).then(|| count - 1));
    /// assert!(stock.is_empty());
    /// ```
    #[inline]
    pub fn and_replace_entry_with<F: FnOnce(&K, V) -> Option<V>>(self, f: F) -> Self {
        match self {
            Self::Occupied(entry) => entry.replace_entry_with(f),
            vacant => vacant,
        }
    }

    /// Sets the value, and returns the entry.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V, A> {
        match self {
            Self::Occupied(mut entry) => {
                entry.insert(value);
                entry
            }
            Self::Vacant(entry) => entry.insert_entry(value),
        }
    }

    /// [`insert_entry`](Self::insert_entry), under hashbrown's name.
    #[inline]
    pub fn insert(self, value: V) -> OccupiedEntry<'a, K, V, A> {
        self.insert_entry(value)
    }
}

impl<'a, K, V, A: Allocator> OccupiedEntry<'a, K, V, A> {
    /// Returns the stored key.
    #[inline]
    pub fn key(&self) -> &K {
        &self.inner.get().0
    }

    /// Returns the value.
    #[inline]
    pub fn get(&self) -> &V {
        &self.inner.get().1
    }

    /// Returns the value, to change it.
    #[inline]
    pub fn get_mut(&mut self) -> &mut V {
        &mut self.inner.get_mut().1
    }

    /// Like [`get_mut`](Self::get_mut), for as long as the map is borrowed.
    #[inline]
    pub fn into_mut(self) -> &'a mut V {
        &mut self.inner.into_mut().1
    }

    /// Returns the stored key, and its value to change, for as long as the map is borrowed.
    #[inline]
    pub fn into_entry(self) -> (&'a K, &'a mut V) {
        let (key, value) = self.inner.into_mut();
        (key, value)
    }

    /// Stores an equivalent key in place of the present one, and returns that.
    ///
    /// # Panics
    ///
    /// If `key` is not equivalent to the stored key. The entry is then as it was.
    ///
    /// ```
    /// use std::rc::Rc;
    ///
    /// let (old, new) = (Rc::new("koel"), Rc::new("koel"));
    /// let mut eggs = koel::HashMap::new();
    /// let mut entry = eggs.entry(Rc::clone(&old)).insert_entry(1);
    /// assert!(Rc::ptr_eq(&entry.replace_key(Rc::clone(&new)), &old));
    /// assert!(Rc::ptr_eq(entry.key(), &new));
    /// ```
    #[inline]
    pub fn replace_key(&mut self, key: K) -> K
    where
        K: Equivalent<K>,
    {
        assert!(key.equivalent(self.key()), "the new key is not equivalent to the stored one");
        mem::replace(&mut self.inner.get_mut().0, key)
    }

    /// Sets the value, and returns the old one.
    #[inline]
    pub fn insert(&mut self, value: V) -> V {
        mem::replace(self.get_mut(), value)
    }

    /// Removes the entry, and returns its value.
    #[inline]
    pub fn remove(self) -> V {
        self.remove_entry().1
    }

    /// Removes the entry, and returns its key and value.
    #[inline]
    pub fn remove_entry(self) -> (K, V) {
        self.inner.remove().0
    }

    /// Hands the value to `f`, and stores what `f` returns. If that is `None`, or `f` panics, the
    /// entry is removed.
    #[inline]
    pub fn replace_entry_with<F: FnOnce(&K, V) -> Option<V>>(self, f: F) -> Entry<'a, K, V, A> {
        let ((key, value), inner) = self.inner.remove();
        let vacant = VacantEntry { inner, key };
        match f(vacant.key(), value) {
            Some(value) => Entry::Occupied(vacant.insert_entry(value)),
            None => Entry::Vacant(vacant),
        }
    }
}

impl<'a, K, V, A: Allocator> VacantEntry<'a, K, V, A> {
    /// Returns the key that would be inserted.
    #[inline]
    pub fn key(&self) -> &K {
        &self.key
    }

    /// Hands the key back.
    #[inline]
    pub fn into_key(self) -> K {
        self.key
    }

    /// Inserts the key with `value`, and returns the value.
    #[inline]
    pub fn insert(self, value: V) -> &'a mut V {
        &mut self.inner.insert((self.key, value)).into_mut().1
    }

    /// Inserts the key with `value`, and returns the entry.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V, A> {
        OccupiedEntry { inner: self.inner.insert((self.key, value)) }
    }
}

impl<K: fmt::Debug, V: fmt::Debug, A: Allocator> fmt::Debug for Entry<'_, K, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Occupied(entry) => f.debug_tuple("Entry").field(entry).finish(),
            Self::Vacant(entry) => f.debug_tuple("Entry").field(entry).finish(),
        }
    }
}

impl<K: fmt::Debug, V: fmt::Debug, A: Allocator> fmt::Debug for OccupiedEntry<'_, K, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (key, value) = self.inner.get();
        f.debug_struct("OccupiedEntry")
            .field("key", key)
            .field("value", value)
            .finish_non_exhaustive()
    }
}

impl<K: fmt::Debug, V, A: Allocator> fmt::Debug for VacantEntry<'_, K, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VacantEntry").field(self.key()).finish()
    }
}

impl<K: fmt::Debug, V: fmt::Debug, A: Allocator> fmt::Debug for OccupiedError<'_, K, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OccupiedError")
            .field("entry", &self.entry)
            .field("value", &self.value)
            .finish()
    }
}

impl<K: fmt::Debug, V: fmt::Debug, A: Allocator> fmt::Display for OccupiedError<'_, K, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (key, old) = self.entry.inner.get();
        write!(f, "key {key:?} already has the value {old:?}, so {:?} was not inserted", self.value)
    }
}

impl<K: fmt::Debug, V: fmt::Debug, A: Allocator> core::error::Error for OccupiedError<'_, K, V, A> {}
