//! Views of one key's slot.

use core::hash::{BuildHasher, Hash};
use core::{fmt, mem};

use super::lookup::has_key;
use super::map::HashMap;
use crate::hash_table;

impl<K: Eq + Hash, V, S: BuildHasher> HashMap<K, V, S> {
    /// Calls `f` on the entry of `key`, to read, insert, change or remove it in one atomic step.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::new();
    /// for word in ["ko", "el", "ko"] {
    ///     map.entry(word, |entry| *entry.or_insert(0) += 1);
    /// }
    /// assert_eq!(map.get_cloned("ko"), Some(2));
    /// ```
    ///
    /// No reference into the map can leave the closure:
    ///
    /// ```compile_fail
    /// let map = koel::concurrent::HashMap::new();
    /// let count = map.entry("ko", |entry| entry.or_insert(0));
    /// ```
    #[inline]
    pub fn entry<R>(&self, key: K, f: impl FnOnce(Entry<'_, K, V>) -> R) -> R {
        let hash = self.hash_to_insert(&key);
        let _call = self.directory.enter_to_write();
        let mut contents = self.directory.write_with_room(hash, self.rehash());
        match contents.table.entry(hash, has_key(&key), self.rehash()) {
            hash_table::Entry::Occupied(slot) => f(Entry::Occupied(OccupiedEntry { slot })),
            hash_table::Entry::Vacant(slot) => f(Entry::Vacant(VacantEntry { key, slot })),
        }
    }

    /// Returns the entry of `key`. It takes no lock, except for a moment when a segment is full or
    /// has just been counted.
    ///
    /// ```
    /// let mut map = koel::concurrent::HashMap::new();
    /// let count = map.entry_mut("koel").or_insert(1);
    /// *count += 1;
    /// assert_eq!(map.get_cloned("koel"), Some(2));
    /// ```
    #[inline]
    pub fn entry_mut(&mut self, key: K) -> Entry<'_, K, V> {
        let hash = self.hash_to_insert(&key);
        if !self.directory.is_ready_for(hash) {
            drop(self.directory.write_with_room(hash, self.rehash()));
        }
        let (mixer, state) = (self.directory.mixer(), &self.state);
        let contents = self.directory.find_mut(hash).expect("there is a segment with room");
        match contents.table.entry(hash, has_key(&key), |(key, _)| mixer.mix(state.hash_one(key))) {
            hash_table::Entry::Occupied(slot) => Entry::Occupied(OccupiedEntry { slot }),
            hash_table::Entry::Vacant(slot) => Entry::Vacant(VacantEntry { key, slot }),
        }
    }
}

/// A key's slot, from [`HashMap::entry`] or [`HashMap::entry_mut`].
///
/// ```
/// use koel::concurrent::{Entry, HashMap};
///
/// let lights = HashMap::new();
/// let toggle = |entry: Entry<_, _>| match entry {
///     Entry::Occupied(entry) => entry.remove(),
///     Entry::Vacant(entry) => *entry.insert(()),
/// };
/// lights.entry("hall", toggle);
/// assert!(lights.contains_key("hall"));
/// lights.entry("hall", toggle);
/// assert!(lights.is_empty());
/// ```
#[derive(Debug)]
pub enum Entry<'a, K, V> {
    /// The map has the key.
    Occupied(OccupiedEntry<'a, K, V>),
    /// It does not.
    Vacant(VacantEntry<'a, K, V>),
}

/// The [`Entry`] of a key that the map has.
pub struct OccupiedEntry<'a, K, V> {
    slot: hash_table::OccupiedEntry<'a, (K, V)>,
}

/// The [`Entry`] of a key that the map lacks.
pub struct VacantEntry<'a, K, V> {
    key: K,
    slot: hash_table::VacantEntry<'a, (K, V)>,
}

impl<'a, K, V> Entry<'a, K, V> {
    /// Returns the key.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::from([("koel", 1)]);
    /// assert_eq!(map.entry("crow", |entry| *entry.key()), "crow");
    /// ```
    #[inline]
    pub fn key(&self) -> &K {
        match self {
            Self::Occupied(entry) => entry.key(),
            Self::Vacant(entry) => entry.key(),
        }
    }

    /// Returns the value, which is `default` if there was none.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::from([("koel", 1)]);
    /// assert_eq!(map.entry("koel", |entry| *entry.or_insert(2)), 1);
    /// ```
    #[inline]
    pub fn or_insert(self, default: V) -> &'a mut V {
        self.or_insert_with_key(|_| default)
    }

    /// Returns the value, which `default` makes if there was none. Of threads that race to insert
    /// a key, only one calls it.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::new();
    /// map.entry("koel", |entry| entry.or_insert_with(Vec::new).push(1));
    /// assert_eq!(map.get_cloned("koel"), Some(vec![1]));
    /// ```
    #[inline]
    pub fn or_insert_with(self, default: impl FnOnce() -> V) -> &'a mut V {
        self.or_insert_with_key(|_| default())
    }

    /// Like [`or_insert_with`](Self::or_insert_with), and `default` gets the key.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::new();
    /// assert_eq!(map.entry("koel", |entry| *entry.or_insert_with_key(|key| key.len())), 4);
    /// ```
    #[inline]
    pub fn or_insert_with_key(self, default: impl FnOnce(&K) -> V) -> &'a mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => {
                let value = default(entry.key());
                entry.insert(value)
            }
        }
    }

    /// Returns the value, which is `V::default()` if there was none.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::from([("koel", 1)]);
    /// assert_eq!(map.entry("crow", |entry| *entry.or_default()), 0);
    /// ```
    #[inline]
    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }

    /// Calls `f` on the value, if there is one.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::from([("koel", 1)]);
    /// assert_eq!(map.entry("koel", |entry| *entry.and_modify(|n| *n += 1).or_insert(1)), 2);
    /// ```
    #[inline]
    pub fn and_modify(mut self, f: impl FnOnce(&mut V)) -> Self {
        if let Self::Occupied(entry) = &mut self {
            f(entry.get_mut());
        }
        self
    }

    /// Sets the value, and drops the one that it replaces.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::from([("koel", 1)]);
    /// assert_eq!(map.entry("koel", |entry| *entry.insert_entry(2).get()), 2);
    /// ```
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V> {
        match self {
            Self::Occupied(mut entry) => {
                entry.insert(value);
                entry
            }
            Self::Vacant(entry) => entry.insert_entry(value),
        }
    }
}

impl<'a, K, V> OccupiedEntry<'a, K, V> {
    #[inline]
    pub(super) fn new(slot: hash_table::OccupiedEntry<'a, (K, V)>) -> Self {
        Self { slot }
    }

    /// Returns the key that is in the map.
    ///
    /// ```
    /// # use koel::concurrent::{Entry, HashMap};
    /// let map = HashMap::from([("koel", 1)]);
    /// map.entry("koel", |entry| {
    ///     let Entry::Occupied(entry) = entry else { unreachable!() };
    ///     assert_eq!(entry.key(), &"koel");
    /// });
    /// ```
    #[inline]
    pub fn key(&self) -> &K {
        &self.slot.get().0
    }

    /// Returns the value.
    ///
    /// ```
    /// # use koel::concurrent::{Entry, HashMap};
    /// let map = HashMap::from([("koel", 1)]);
    /// map.entry("koel", |entry| {
    ///     let Entry::Occupied(entry) = entry else { unreachable!() };
    ///     assert_eq!(entry.get(), &1);
    /// });
    /// ```
    #[inline]
    pub fn get(&self) -> &V {
        &self.slot.get().1
    }

    /// Returns the value, to change it.
    ///
    /// ```
    /// # use koel::concurrent::{Entry, HashMap};
    /// let map = HashMap::from([("koel", 1)]);
    /// map.entry("koel", |entry| {
    ///     let Entry::Occupied(mut entry) = entry else { unreachable!() };
    ///     *entry.get_mut() += 1;
    ///     assert_eq!(entry.get(), &2);
    /// });
    /// ```
    #[inline]
    pub fn get_mut(&mut self) -> &mut V {
        &mut self.slot.get_mut().1
    }

    /// Like [`get_mut`](Self::get_mut), for as long as the entry could have lived.
    ///
    /// ```
    /// # use koel::concurrent::{Entry, HashMap};
    /// let map = HashMap::from([("koel", 1)]);
    /// map.entry("koel", |entry| {
    ///     let Entry::Occupied(entry) = entry else { unreachable!() };
    ///     assert_eq!(entry.into_mut(), &mut 1);
    /// });
    /// ```
    #[inline]
    pub fn into_mut(self) -> &'a mut V {
        &mut self.slot.into_mut().1
    }

    /// Sets the value, and returns the one that it replaces.
    ///
    /// ```
    /// # use koel::concurrent::{Entry, HashMap};
    /// let map = HashMap::from([("koel", 1)]);
    /// map.entry("koel", |entry| {
    ///     let Entry::Occupied(mut entry) = entry else { unreachable!() };
    ///     assert_eq!(entry.insert(2), 1);
    /// });
    /// ```
    #[inline]
    pub fn insert(&mut self, value: V) -> V {
        mem::replace(self.get_mut(), value)
    }

    /// Removes the entry, and returns its value.
    ///
    /// ```
    /// # use koel::concurrent::{Entry, HashMap};
    /// let map = HashMap::from([("koel", 1)]);
    /// map.entry("koel", |entry| {
    ///     let Entry::Occupied(entry) = entry else { unreachable!() };
    ///     assert_eq!(entry.remove(), 1);
    /// });
    /// ```
    #[inline]
    pub fn remove(self) -> V {
        self.remove_entry().1
    }

    /// Removes the entry, and returns its key and value.
    ///
    /// ```
    /// # use koel::concurrent::{Entry, HashMap};
    /// let map = HashMap::from([("koel", 1)]);
    /// map.entry("koel", |entry| {
    ///     let Entry::Occupied(entry) = entry else { unreachable!() };
    ///     assert_eq!(entry.remove_entry(), ("koel", 1));
    /// });
    /// ```
    #[inline]
    pub fn remove_entry(self) -> (K, V) {
        self.slot.remove().0
    }
}

impl<'a, K, V> VacantEntry<'a, K, V> {
    /// Returns the key.
    ///
    /// ```
    /// # use koel::concurrent::{Entry, HashMap};
    /// let map = HashMap::<&str, i32>::new();
    /// map.entry("koel", |entry| {
    ///     let Entry::Vacant(entry) = entry else { unreachable!() };
    ///     assert_eq!(entry.key(), &"koel");
    /// });
    /// ```
    #[inline]
    pub fn key(&self) -> &K {
        &self.key
    }

    /// Hands the key back, and inserts nothing.
    ///
    /// ```
    /// # use koel::concurrent::{Entry, HashMap};
    /// let map = HashMap::<&str, i32>::new();
    /// map.entry("koel", |entry| {
    ///     let Entry::Vacant(entry) = entry else { unreachable!() };
    ///     assert_eq!(entry.into_key(), "koel");
    /// });
    /// ```
    #[inline]
    pub fn into_key(self) -> K {
        self.key
    }

    /// Inserts the key with `value`, and returns the value.
    ///
    /// ```
    /// # use koel::concurrent::{Entry, HashMap};
    /// let map = HashMap::<&str, i32>::new();
    /// map.entry("koel", |entry| {
    ///     let Entry::Vacant(entry) = entry else { unreachable!() };
    ///     assert_eq!(entry.insert(1), &mut 1);
    /// });
    /// ```
    #[inline]
    pub fn insert(self, value: V) -> &'a mut V {
        self.insert_entry(value).into_mut()
    }

    /// Inserts the key with `value`, and returns its entry.
    ///
    /// ```
    /// # use koel::concurrent::{Entry, HashMap};
    /// let map = HashMap::<&str, i32>::new();
    /// map.entry("koel", |entry| {
    ///     let Entry::Vacant(entry) = entry else { unreachable!() };
    ///     assert_eq!(entry.insert_entry(1).get(), &1);
    /// });
    /// ```
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V> {
        OccupiedEntry { slot: self.slot.insert((self.key, value)) }
    }
}

impl<K: fmt::Debug, V: fmt::Debug> fmt::Debug for OccupiedEntry<'_, K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OccupiedEntry").field("key", self.key()).field("value", self.get()).finish()
    }
}

impl<K: fmt::Debug, V> fmt::Debug for VacantEntry<'_, K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VacantEntry").field(self.key()).finish()
    }
}
