//! Filling a map from iterators, and converting it to and from a plain one.

use core::hash::{BuildHasher, Hash};

use super::map::HashMap;

impl<K: Eq + Hash, V, S: BuildHasher> Extend<(K, V)> for HashMap<K, V, S> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        entries.into_iter().for_each(|(key, value)| _ = self.entry_mut(key).insert_entry(value));
    }
}

/// Extends a shared map, one entry at a time. No lock is held while the iterator runs.
///
/// ```
/// let map = koel::concurrent::HashMap::new();
/// (&map).extend([("ko", 1), ("el", 2)]);
/// assert_eq!(map.len(), 2);
/// ```
impl<K: Eq + Hash, V, S: BuildHasher> Extend<(K, V)> for &HashMap<K, V, S> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        entries.into_iter().for_each(|(key, value)| _ = self.insert(key, value));
    }
}

/// The map grows with its entries, since the iterator's length says little if keys repeat.
impl<K: Eq + Hash, V, S: BuildHasher + Default> FromIterator<(K, V)> for HashMap<K, V, S> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.extend(entries);
        map
    }
}

impl<K: Eq + Hash, V, const N: usize> From<[(K, V); N]> for HashMap<K, V> {
    fn from(entries: [(K, V); N]) -> Self {
        Self::from_iter(entries)
    }
}

/// Moves every entry, and keeps the hasher and the growth.
///
/// ```
/// let shared = koel::concurrent::HashMap::from(koel::HashMap::from([("koel", 1)]));
/// shared.insert("crow", 2);
/// assert_eq!(koel::HashMap::from(shared)["crow"], 2);
/// ```
impl<K: Eq + Hash, V, S: BuildHasher + Clone> From<crate::HashMap<K, V, S>> for HashMap<K, V, S> {
    fn from(plain: crate::HashMap<K, V, S>) -> Self {
        let mut map = Self::with_capacity_and_hasher(plain.len(), plain.hasher().clone());
        map.set_growth(plain.growth());
        map.extend(plain);
        map
    }
}

impl<K: Eq + Hash, V, S: BuildHasher> HashMap<K, V, S> {
    /// Moves every entry to a map for one thread, and keeps the hasher and the growth.
    #[must_use]
    pub fn into_plain(self) -> crate::HashMap<K, V, S> {
        let growth = self.growth();
        let (entries, hasher) = self.into_parts();
        let mut plain = crate::HashMap::with_hasher(hasher);
        plain.set_growth(growth);
        plain.extend(entries);
        plain
    }
}

/// [`HashMap::into_plain`]. For every hasher, this would stop the compiler from inferring the
/// argument of `koel::HashMap::<K, V, S>::from`.
impl<K: Eq + Hash, V> From<HashMap<K, V>> for crate::HashMap<K, V> {
    fn from(map: HashMap<K, V>) -> Self {
        map.into_plain()
    }
}
