//! Operations on one key.

use core::hash::{BuildHasher, Hash};
use core::mem;
use core::ops::Index;

use allocator_api2::alloc::Allocator;
use equivalent::Equivalent;

use super::{HashMap, rehasher};
use crate::hash_table::Entry;
use crate::raw::Rehash;

/// Tests an entry for a key.
#[inline]
fn has_key<K, V, Q: Equivalent<K> + ?Sized>(key: &Q) -> impl Fn(&(K, V)) -> bool {
    move |entry| key.equivalent(&entry.0)
}

impl<K: Eq + Hash, V, S: BuildHasher, A: Allocator> HashMap<K, V, S, A> {
    /// Returns the value for a key, or for any borrowed form of one that hashes the same.
    ///
    /// ```
    /// let wings = koel::HashMap::from([(String::from("koel"), 2)]);
    /// assert_eq!((wings.get("koel"), wings.get("eel")), (Some(&2), None));
    /// ```
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get<Q: Hash + Equivalent<K> + ?Sized>(&self, k: &Q) -> Option<&V> {
        Some(self.get_key_value(k)?.1)
    }

    /// Returns the stored key and its value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get_key_value<Q: Hash + Equivalent<K> + ?Sized>(&self, k: &Q) -> Option<(&K, &V)> {
        // A key may be costly to hash.
        if self.is_empty() {
            return None;
        }
        let (key, value) = self.table.raw.find(self.state.hash_one(k), has_key(k))?;
        Some((key, value))
    }

    /// Returns whether the map has the key.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn contains_key<Q: Hash + Equivalent<K> + ?Sized>(&self, k: &Q) -> bool {
        self.get(k).is_some()
    }

    /// Returns the value for a key, to change it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get_mut<Q: Hash + Equivalent<K> + ?Sized>(&mut self, k: &Q) -> Option<&mut V> {
        Some(self.get_key_value_mut(k)?.1)
    }

    /// Returns the stored key, and its value to change.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get_key_value_mut<Q>(&mut self, k: &Q) -> Option<(&K, &mut V)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        if self.is_empty() {
            return None;
        }
        let (key, value) = self.table.raw.find_mut(self.state.hash_one(k), has_key(k))?;
        Some((key, value))
    }

    /// Sets the value for a key, and returns the value that it had. A key that is already in the
    /// map stays, and `k` is dropped.
    ///
    /// ```
    /// let mut eggs = koel::HashMap::new();
    /// assert_eq!(eggs.insert("crow", 4), None);
    /// assert_eq!(eggs.insert("crow", 5), Some(4));
    /// ```
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn insert(&mut self, k: K, v: V) -> Option<V> {
        match self.table_entry(&k) {
            Entry::Occupied(entry) => Some(mem::replace(&mut entry.into_mut().1, v)),
            Entry::Vacant(entry) => {
                entry.insert((k, v));
                None
            }
        }
    }

    /// Like [`insert`](Self::insert), but it never allocates or rehashes. If a weak hasher
    /// makes the map stash many entries, [`reserve(0)`](Self::reserve) rehashes it, once at each size.
    ///
    /// # Errors
    ///
    /// If the key is new and `len()` has reached `capacity()`, the pair comes back and the map is
    /// unchanged.
    ///
    /// ```
    /// let mut map = koel::HashMap::with_capacity(4);
    /// for key in 0..map.capacity() {
    ///     assert_eq!(map.insert_within_capacity(key, 'a'), Ok(None));
    /// }
    /// assert_eq!(map.insert_within_capacity(0, 'b'), Ok(Some('a')));
    /// assert_eq!(map.insert_within_capacity(99, 'c'), Err((99, 'c')));
    /// ```
    #[inline]
    pub fn insert_within_capacity(&mut self, k: K, v: V) -> Result<Option<V>, (K, V)> {
        let hash = self.state.hash_one(&k);
        match self.table.find_mut(hash, has_key(&k)) {
            Some((_, value)) => Ok(Some(mem::replace(value, v))),
            None => self.table.insert_unique_within_capacity(hash, (k, v)).map(|_| None),
        }
    }

    /// Removes a key, and returns its value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn remove<Q: Hash + Equivalent<K> + ?Sized>(&mut self, k: &Q) -> Option<V> {
        Some(self.remove_entry(k)?.1)
    }

    /// Removes a key, and returns the stored key and its value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn remove_entry<Q: Hash + Equivalent<K> + ?Sized>(&mut self, k: &Q) -> Option<(K, V)> {
        self.table.raw.remove(self.state.hash_one(k), has_key(k))
    }

    /// The table's entry for a key.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn table_entry<Q>(&mut self, key: &Q) -> Entry<'_, (K, V), A>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let hash = self.state.hash_one(key);
        self.table.entry_with(hash, has_key(key), rehasher(&self.state), Rehash::IfCrowded)
    }
}

impl<K, Q, V, S, A> Index<&Q> for HashMap<K, V, S, A>
where
    K: Eq + Hash,
    Q: Hash + Equivalent<K> + ?Sized,
    S: BuildHasher,
    A: Allocator,
{
    type Output = V;

    /// # Panics
    ///
    /// If the map does not have the key.
    #[inline]
    #[track_caller]
    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("no entry found for key")
    }
}
