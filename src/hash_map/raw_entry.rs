//! hashbrown's raw entries, as a layer over [`HashTable`].

use core::hash::{BuildHasher, Hash};
use core::{fmt, mem};

use allocator_api2::alloc::{Allocator, Global};
use equivalent::Equivalent;

use super::{HashMap, rehasher};
use crate::hash_table::{self, HashTable};
use crate::raw::Rehash;

impl<K, V, S, A: Allocator> HashMap<K, V, S, A> {
    /// Starts a lookup whose hash or equality test the caller may supply.
    ///
    /// This serves code written for hashbrown. New code is simpler with a [`HashTable`].
    ///
    /// ```
    /// use std::hash::BuildHasher;
    ///
    /// let eggs = koel::HashMap::from([("crow", 4)]);
    /// let hash = eggs.hasher().hash_one("crow");
    /// assert_eq!(eggs.raw_entry().from_hash(hash, |key| key.len() == 4), Some((&"crow", &4)));
    /// ```
    #[inline]
    pub fn raw_entry(&self) -> RawEntryBuilder<'_, K, V, S, A> {
        RawEntryBuilder { map: self }
    }

    /// Like [`raw_entry`](Self::raw_entry), to change, fill or empty the place that is found. The
    /// search itself moves no entry, and never grows the map.
    ///
    /// Every key must keep the hash that it was inserted with, and whatever rehashes the map must
    /// arrive at that hash: the map's hasher, or the function given to
    /// [`insert_with_hasher`](RawVacantEntryMut::insert_with_hasher). Otherwise lookups may miss,
    /// and nothing worse happens.
    ///
    /// ```
    /// let mut counts = koel::HashMap::<String, u32>::new();
    /// for word in "ko el ko".split(' ') {
    ///     *counts.raw_entry_mut().from_key(word).or_insert_with(|| (word.into(), 0)).1 += 1;
    /// }
    /// assert_eq!(counts["ko"], 2);
    /// ```
    #[inline]
    pub fn raw_entry_mut(&mut self) -> RawEntryBuilderMut<'_, K, V, S, A> {
        RawEntryBuilderMut { map: self }
    }
}

/// A lookup that has yet to be told what to find, from [`HashMap::raw_entry`].
pub struct RawEntryBuilder<'a, K, V, S, A: Allocator = Global> {
    map: &'a HashMap<K, V, S, A>,
}

/// A lookup that has yet to be told what to find, from [`HashMap::raw_entry_mut`].
pub struct RawEntryBuilderMut<'a, K, V, S, A: Allocator = Global> {
    map: &'a mut HashMap<K, V, S, A>,
}

/// What a [`RawEntryBuilderMut`] found.
pub enum RawEntryMut<'a, K, V, S, A: Allocator = Global> {
    /// The map has a matching key.
    Occupied(RawOccupiedEntryMut<'a, K, V, S, A>),
    /// It has none.
    Vacant(RawVacantEntryMut<'a, K, V, S, A>),
}

/// An entry that a [`RawEntryBuilderMut`] found.
pub struct RawOccupiedEntryMut<'a, K, V, S, A: Allocator = Global> {
    inner: hash_table::OccupiedEntry<'a, (K, V), A>,
    /// Exclusive, so that sending an entry does not need `S: Sync`.
    state: &'a mut S,
}

/// A map in which a [`RawEntryBuilderMut`] found nothing. It remembers neither hash nor key.
pub struct RawVacantEntryMut<'a, K, V, S, A: Allocator = Global> {
    table: &'a mut HashTable<(K, V), A>,
    state: &'a mut S,
}

#[allow(clippy::wrong_self_convention, reason = "the names are hashbrown's")]
impl<'a, K, V, S, A: Allocator> RawEntryBuilder<'a, K, V, S, A> {
    /// Finds a key, with the map's hasher.
    #[inline]
    pub fn from_key<Q>(self, k: &Q) -> Option<(&'a K, &'a V)>
    where
        S: BuildHasher,
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let hash = self.map.state.hash_one(k);
        self.from_key_hashed_nocheck(hash, k)
    }

    /// Finds a key whose hash is known.
    #[inline]
    pub fn from_key_hashed_nocheck<Q>(self, hash: u64, k: &Q) -> Option<(&'a K, &'a V)>
    where
        Q: Equivalent<K> + ?Sized,
    {
        self.from_hash(hash, |key| k.equivalent(key))
    }

    /// Finds a key that has `hash` and passes `is_match`.
    #[inline]
    pub fn from_hash<F>(self, hash: u64, mut is_match: F) -> Option<(&'a K, &'a V)>
    where
        F: FnMut(&K) -> bool,
    {
        self.map.table.find(hash, |(key, _)| is_match(key)).map(|(key, value)| (key, value))
    }
}

#[allow(clippy::wrong_self_convention, reason = "the names are hashbrown's")]
impl<'a, K, V, S, A: Allocator> RawEntryBuilderMut<'a, K, V, S, A> {
    /// Finds a key, with the map's hasher.
    #[inline]
    pub fn from_key<Q>(self, k: &Q) -> RawEntryMut<'a, K, V, S, A>
    where
        S: BuildHasher,
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let hash = self.map.state.hash_one(k);
        self.from_key_hashed_nocheck(hash, k)
    }

    /// Finds a key whose hash is known.
    #[inline]
    pub fn from_key_hashed_nocheck<Q>(self, hash: u64, k: &Q) -> RawEntryMut<'a, K, V, S, A>
    where
        Q: Equivalent<K> + ?Sized,
    {
        self.from_hash(hash, |key| k.equivalent(key))
    }

    /// Finds a key that has `hash` and passes `is_match`.
    #[inline]
    pub fn from_hash<F>(self, hash: u64, mut is_match: F) -> RawEntryMut<'a, K, V, S, A>
    where
        F: FnMut(&K) -> bool,
    {
        let HashMap { table, state } = self.map;
        match table.find_entry(hash, |(key, _)| is_match(key)) {
            Ok(inner) => RawEntryMut::Occupied(RawOccupiedEntryMut { inner, state }),
            Err(absent) => {
                RawEntryMut::Vacant(RawVacantEntryMut { table: absent.into_table(), state })
            }
        }
    }
}

impl<'a, K, V, S, A: Allocator> RawEntryMut<'a, K, V, S, A> {
    /// Sets the value, and returns the entry. A key that is already there stays.
    #[inline]
    pub fn insert(self, key: K, value: V) -> RawOccupiedEntryMut<'a, K, V, S, A>
    where
        K: Hash,
        S: BuildHasher,
    {
        match self {
            Self::Occupied(mut entry) => {
                entry.insert(value);
                entry
            }
            Self::Vacant(entry) => entry.insert_entry(key, value),
        }
    }

    /// Returns the key and the value, after inserting those given if there were none.
    #[inline]
    pub fn or_insert(self, default_key: K, default_val: V) -> (&'a mut K, &'a mut V)
    where
        K: Hash,
        S: BuildHasher,
    {
        self.or_insert_with(|| (default_key, default_val))
    }

    /// Returns the key and the value, after inserting the result of `default` if there were none.
    #[inline]
    pub fn or_insert_with<F: FnOnce() -> (K, V)>(self, default: F) -> (&'a mut K, &'a mut V)
    where
        K: Hash,
        S: BuildHasher,
    {
        match self {
            Self::Occupied(entry) => entry.into_key_value(),
            Self::Vacant(entry) => {
                let (key, value) = default();
                entry.insert(key, value)
            }
        }
    }

    /// Calls `f` on the key and the value if they are there.
    #[inline]
    pub fn and_modify<F: FnOnce(&mut K, &mut V)>(mut self, f: F) -> Self {
        if let Self::Occupied(entry) = &mut self {
            let (key, value) = entry.get_key_value_mut();
            f(key, value);
        }
        self
    }

    /// Calls [`RawOccupiedEntryMut::replace_entry_with`] if there is a value.
    #[inline]
    pub fn and_replace_entry_with<F: FnOnce(&K, V) -> Option<V>>(self, f: F) -> Self {
        match self {
            Self::Occupied(entry) => entry.replace_entry_with(f),
            vacant => vacant,
        }
    }
}

impl<'a, K, V, S, A: Allocator> RawOccupiedEntryMut<'a, K, V, S, A> {
    /// Returns the key.
    #[inline]
    pub fn key(&self) -> &K {
        self.get_key_value().0
    }

    /// Returns the key, to change it in a way that keeps its hash.
    #[inline]
    pub fn key_mut(&mut self) -> &mut K {
        self.get_key_value_mut().0
    }

    /// Like [`key_mut`](Self::key_mut), for as long as the map is borrowed.
    #[inline]
    pub fn into_key(self) -> &'a mut K {
        self.into_key_value().0
    }

    /// Returns the value.
    #[inline]
    pub fn get(&self) -> &V {
        self.get_key_value().1
    }

    /// Returns the value, to change it.
    #[inline]
    pub fn get_mut(&mut self) -> &mut V {
        self.get_key_value_mut().1
    }

    /// Like [`get_mut`](Self::get_mut), for as long as the map is borrowed.
    #[inline]
    pub fn into_mut(self) -> &'a mut V {
        self.into_key_value().1
    }

    /// Returns the key and the value.
    #[inline]
    pub fn get_key_value(&self) -> (&K, &V) {
        let (key, value) = self.inner.get();
        (key, value)
    }

    /// Returns the key and the value, to change them in ways that keep the key's hash.
    #[inline]
    pub fn get_key_value_mut(&mut self) -> (&mut K, &mut V) {
        halves(self.inner.get_mut())
    }

    /// Like [`get_key_value_mut`](Self::get_key_value_mut), for as long as the map is borrowed.
    #[inline]
    pub fn into_key_value(self) -> (&'a mut K, &'a mut V) {
        halves(self.inner.into_mut())
    }

    /// Sets the value, and returns the old one.
    #[inline]
    pub fn insert(&mut self, value: V) -> V {
        mem::replace(self.get_mut(), value)
    }

    /// Sets the key to one with the same hash, and returns the old one.
    #[inline]
    pub fn insert_key(&mut self, key: K) -> K {
        mem::replace(self.key_mut(), key)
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
    pub fn replace_entry_with<F>(self, f: F) -> RawEntryMut<'a, K, V, S, A>
    where
        F: FnOnce(&K, V) -> Option<V>,
    {
        let Self { inner, state } = self;
        match inner.replace_entry_with(|(key, value)| f(&key, value).map(|value| (key, value))) {
            hash_table::Entry::Occupied(inner) => RawEntryMut::Occupied(Self { inner, state }),
            hash_table::Entry::Vacant(vacant) => {
                RawEntryMut::Vacant(RawVacantEntryMut { table: vacant.into_table(), state })
            }
        }
    }
}

impl<'a, K, V, S, A: Allocator> RawVacantEntryMut<'a, K, V, S, A> {
    /// Inserts a key that the map does not have, and returns it with its value.
    #[inline]
    pub fn insert(self, key: K, value: V) -> (&'a mut K, &'a mut V)
    where
        K: Hash,
        S: BuildHasher,
    {
        self.insert_entry(key, value).into_key_value()
    }

    /// Like [`insert`](Self::insert), for a key whose hash is known. The map's hasher is called only
    /// to grow the map, or to finish a rehash in which it panicked.
    #[inline]
    pub fn insert_hashed_nocheck(self, hash: u64, key: K, value: V) -> (&'a mut K, &'a mut V)
    where
        K: Hash,
        S: BuildHasher,
    {
        halves(self.table.insert_unique(hash, (key, value), rehasher(self.state)).into_mut())
    }

    /// Like [`insert_hashed_nocheck`](Self::insert_hashed_nocheck), with `hasher` in place of the
    /// map's own. The keys then need no `Hash`.
    ///
    /// ```
    /// use koel::hash_map::{HashMap, RawEntryMut};
    ///
    /// let ids = [70, 80, 70];
    /// let mut first_uses = HashMap::<usize, (), ()>::default();
    /// for (at, &id) in ids.iter().enumerate() {
    ///     let entry = first_uses.raw_entry_mut().from_hash(id, |&first| ids[first] == id);
    ///     if let RawEntryMut::Vacant(entry) = entry {
    ///         entry.insert_with_hasher(id, at, (), |&first| ids[first]);
    ///     }
    /// }
    /// assert_eq!(first_uses.len(), 2);
    /// ```
    #[inline]
    pub fn insert_with_hasher<H: Fn(&K) -> u64>(
        self,
        hash: u64,
        key: K,
        value: V,
        hasher: H,
    ) -> (&'a mut K, &'a mut V) {
        halves(self.table.insert_unique(hash, (key, value), |(key, _)| hasher(key)).into_mut())
    }

    #[inline]
    fn insert_entry(self, key: K, value: V) -> RawOccupiedEntryMut<'a, K, V, S, A>
    where
        K: Hash,
        S: BuildHasher,
    {
        let Self { table, state } = self;
        let (hash, hasher) = (state.hash_one(&key), rehasher(state));
        let inner = table.insert_unique_with(hash, (key, value), hasher, Rehash::IfCrowded);
        RawOccupiedEntryMut { inner, state }
    }
}

#[inline]
fn halves<K, V>((key, value): &mut (K, V)) -> (&mut K, &mut V) {
    (key, value)
}

impl<K: fmt::Debug, V: fmt::Debug, S, A: Allocator> fmt::Debug for RawEntryMut<'_, K, V, S, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Occupied(entry) => f.debug_tuple("RawEntry").field(entry).finish(),
            Self::Vacant(entry) => f.debug_tuple("RawEntry").field(entry).finish(),
        }
    }
}

impl<K: fmt::Debug, V: fmt::Debug, S, A: Allocator> fmt::Debug
    for RawOccupiedEntryMut<'_, K, V, S, A>
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (key, value) = self.get_key_value();
        f.debug_struct("RawOccupiedEntryMut").field("key", key).field("value", value).finish()
    }
}

macro_rules! debug_as_name {
    ($($name:ident),*) => {$(
        impl<K, V, S, A: Allocator> fmt::Debug for $name<'_, K, V, S, A> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(stringify!($name))
            }
        }
    )*};
}

debug_as_name!(RawEntryBuilder, RawEntryBuilderMut, RawVacantEntryMut);
