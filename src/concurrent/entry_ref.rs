//! Views of a borrowed key's slot.

use core::fmt;
use core::hash::{BuildHasher, Hash};
use std::borrow::{Borrow, ToOwned};

use super::entry::OccupiedEntry;
use super::lookup::has_key;
use super::map::HashMap;
use crate::{Equivalent, hash_table};

impl<K: Eq + Hash, V, S: BuildHasher> HashMap<K, V, S> {
    /// Like [`entry`](Self::entry), by a borrowed key that is cloned only if it is inserted.
    ///
    /// ```
    /// let counts = koel::concurrent::HashMap::<String, u32>::new();
    /// for word in "ko el ko".split(' ') {
    ///     counts.entry_ref(word, |entry| *entry.or_insert(0) += 1);
    /// }
    /// assert_eq!(counts.get_cloned("ko"), Some(2));
    /// ```
    #[inline]
    pub fn entry_ref<'b, Q, R>(
        &self,
        key: &'b Q,
        f: impl FnOnce(EntryRef<'_, 'b, K, Q, V>) -> R,
    ) -> R
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let hash = self.hash_to_insert(key);
        let _call = self.directory.enter_to_write();
        let mut contents = self.directory.write_with_room(hash, self.rehash());
        match contents.table.entry(hash, has_key(key), self.rehash()) {
            hash_table::Entry::Occupied(slot) => f(EntryRef::Occupied(OccupiedEntry::new(slot))),
            hash_table::Entry::Vacant(slot) => f(EntryRef::Vacant(VacantEntryRef { key, slot })),
        }
    }
}

/// A borrowed key's slot, from [`HashMap::entry_ref`].
///
/// ```
/// use koel::concurrent::{EntryRef, HashMap};
///
/// let users = HashMap::from([(String::from("ann"), 1)]);
/// let removed = users.entry_ref("ann", |entry| match entry {
///     EntryRef::Occupied(entry) => Some(entry.remove()),
///     EntryRef::Vacant(_) => None,
/// });
/// assert_eq!(removed, Some(1));
/// ```
#[derive(Debug)]
pub enum EntryRef<'a, 'b, K, Q: ?Sized, V> {
    /// The map has the key.
    Occupied(OccupiedEntry<'a, K, V>),
    /// It does not.
    Vacant(VacantEntryRef<'a, 'b, K, Q, V>),
}

/// The [`EntryRef`] of a key that the map lacks.
pub struct VacantEntryRef<'a, 'b, K, Q: ?Sized, V> {
    key: &'b Q,
    slot: hash_table::VacantEntry<'a, (K, V)>,
}

impl<K, Q: ?Sized, V> EntryRef<'_, '_, K, Q, V> {
    /// Returns the key: the map's own, if it has one.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::from([(String::from("koel"), 1)]);
    /// assert_eq!(["koel", "emu"].map(|key| map.entry_ref(key, |it| it.key().len())), [4, 3]);
    /// ```
    #[inline]
    pub fn key(&self) -> &Q
    where
        K: Borrow<Q>,
    {
        match self {
            Self::Occupied(present) => present.key().borrow(),
            Self::Vacant(absent) => absent.key,
        }
    }

    /// Calls `f` on the value, if there is one.
    #[inline]
    pub fn and_modify(mut self, f: impl FnOnce(&mut V)) -> Self {
        if let Self::Occupied(present) = &mut self {
            f(present.get_mut());
        }
        self
    }
}

impl<'a, K, Q: ToOwned<Owned = K> + ?Sized, V> EntryRef<'a, '_, K, Q, V> {
    /// Returns the value, which is `default` if there was none.
    #[inline]
    pub fn or_insert(self, default: V) -> &'a mut V {
        self.or_insert_with(|| default)
    }

    /// Returns the value, which `default` makes if there was none. Of threads that race to insert
    /// a key, only one calls it.
    #[inline]
    pub fn or_insert_with(self, default: impl FnOnce() -> V) -> &'a mut V {
        self.or_insert_with_key(|_| default())
    }

    /// Like [`or_insert_with`](Self::or_insert_with), and `default` gets the borrowed key.
    #[inline]
    pub fn or_insert_with_key(self, default: impl FnOnce(&Q) -> V) -> &'a mut V {
        match self {
            Self::Occupied(present) => present.into_mut(),
            Self::Vacant(absent) => {
                let value = default(absent.key);
                absent.insert(value)
            }
        }
    }

    /// Returns the value, which is `V::default()` if there was none.
    #[inline]
    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }

    /// Sets the value, and drops the one that it replaces.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V> {
        match self {
            Self::Occupied(mut present) => {
                present.insert(value);
                present
            }
            Self::Vacant(absent) => absent.insert_entry(value),
        }
    }
}

impl<'a, 'b, K, Q: ?Sized, V> VacantEntryRef<'a, 'b, K, Q, V> {
    /// Returns the borrowed key.
    #[inline]
    pub fn key(&self) -> &'b Q {
        self.key
    }

    /// Inserts a clone of the key with `value`, and returns the value.
    #[inline]
    pub fn insert(self, value: V) -> &'a mut V
    where
        Q: ToOwned<Owned = K>,
    {
        self.insert_entry(value).into_mut()
    }

    /// Inserts a clone of the key with `value`, and returns its entry.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V>
    where
        Q: ToOwned<Owned = K>,
    {
        OccupiedEntry::new(self.slot.insert((self.key.to_owned(), value)))
    }

    /// Inserts a key that you have made from the borrowed one, and returns the value.
    ///
    /// # Panics
    ///
    /// If the two keys differ.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use koel::concurrent::{EntryRef, HashMap};
    ///
    /// let ids = HashMap::<Arc<str>, u32>::new();
    /// let id = ids.entry_ref("koel", |entry| match entry {
    ///     EntryRef::Occupied(entry) => *entry.get(),
    ///     EntryRef::Vacant(entry) => *entry.insert_with_key(Arc::from("koel"), 7),
    /// });
    /// assert_eq!(ids.get_cloned("koel"), Some(id));
    /// ```
    #[inline]
    pub fn insert_with_key(self, key: K, value: V) -> &'a mut V
    where
        Q: Equivalent<K>,
    {
        self.insert_entry_with_key(key, value).into_mut()
    }

    /// Like [`insert_with_key`](Self::insert_with_key), and returns the entry.
    ///
    /// # Panics
    ///
    /// If the two keys differ.
    #[inline]
    pub fn insert_entry_with_key(self, key: K, value: V) -> OccupiedEntry<'a, K, V>
    where
        Q: Equivalent<K>,
    {
        assert!(self.key.equivalent(&key), "the key differs from the entry's");
        OccupiedEntry::new(self.slot.insert((key, value)))
    }
}

impl<K, Q: fmt::Debug + ?Sized, V> fmt::Debug for VacantEntryRef<'_, '_, K, Q, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VacantEntryRef").field(&self.key).finish()
    }
}
