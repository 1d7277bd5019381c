//! Operations on many keys: batches, `extend` and `collect`.

use core::hash::{BuildHasher, Hash};

use allocator_api2::alloc::Allocator;
use equivalent::Equivalent;

use super::{Entry, HashMap, rehasher};
use crate::raw::Rehash;

impl<K: Eq + Hash, V, S: BuildHasher, A: Allocator> HashMap<K, V, S, A> {
    /// Starts to fetch the memory that an operation on a key will most likely need. Call it some
    /// ten operations ahead, on a map that is larger than the cache.
    #[inline]
    pub fn prefetch<Q: Hash + Equivalent<K> + ?Sized>(&self, k: &Q) {
        self.table.prefetch(self.state.hash_one(k));
    }

    /// Does a [`get`](Self::get) for each key, and yields the results in order.
    ///
    /// On a map larger than the cache this is mostly faster than a loop, unless most of the keys are
    /// absent. It reads up to 64 keys ahead, and allocates nothing.
    ///
    /// ```
    /// let names = koel::HashMap::from([(1, "koel"), (2, "coucal")]);
    /// let found: Vec<_> = names.get_batch(&[2, 3]).collect();
    /// assert_eq!(found, [Some(&"coucal"), None]);
    /// ```
    #[inline]
    pub fn get_batch<'q, Q, I>(&self, keys: I) -> impl Iterator<Item = Option<&V>>
    where
        Q: Hash + Equivalent<K> + ?Sized + 'q,
        I: IntoIterator<Item = &'q Q>,
    {
        let queries = keys.into_iter().map(|key| (self.state.hash_one(key), key));
        let found = self.table.find_batch(queries, |(stored, _), key| Q::equivalent(key, stored));
        found.map(|entry| entry.map(|(_, value)| value))
    }

    /// Calls `f` with the [`entry`](Self::entry) for each key, and the payload that came with it.
    ///
    /// The outcome is that of the plain loop, and on a map larger than the cache it is faster. It
    /// reads up to 64 items ahead, and allocates only to grow the map.
    ///
    /// ```
    /// let sightings = [("koel", 2), ("crow", 9), ("koel", 1)];
    /// let mut totals = koel::HashMap::new();
    /// totals.entry_batch(sightings, |entry, count| *entry.or_insert(0) += count);
    /// assert_eq!(totals["koel"], 3);
    /// ```
    #[inline]
    pub fn entry_batch<T, I, F>(&mut self, items: I, mut f: F)
    where
        I: IntoIterator<Item = (K, T)>,
        F: FnMut(Entry<'_, K, V, A>, T),
    {
        let state = &self.state;
        self.table.serve_batch(
            items.into_iter().map(|item| (state.hash_one(&item.0), item)),
            #[cfg_attr(not(debug_assertions), inline(always))]
            |table, hash, (key, payload)| {
                let eq = |(stored, _): &(K, V)| key == *stored;
                let entry = table.entry_with(hash, eq, rehasher(state), Rehash::IfCrowded);
                f(Entry::new(entry, key), payload);
            },
        );
    }
}

impl<K: Eq + Hash, V, S: BuildHasher, A: Allocator> Extend<(K, V)> for HashMap<K, V, S, A> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, pairs: I) {
        let pairs = pairs.into_iter();
        // The keys may be in the map already, so a map in use bets on half of them being new.
        let (expected, most) = pairs.size_hint();
        self.reserve(if self.is_empty() {
            self.table.raw.ample(expected)
        } else {
            expected.div_ceil(2)
        });
        // Chains and the like run faster through `for_each`, which a batch cannot use. But it copies
        // each item on the stack several times.
        if const { size_of::<(K, V)>() <= 256 }
            && most.is_some_and(|most| self.table.stays_in_cache(most))
        {
            return pairs.for_each(
                #[cfg_attr(not(debug_assertions), inline(always))]
                |(key, value)| _ = self.insert(key, value),
            );
        }
        self.entry_batch(
            pairs,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |entry, value| _ = entry.insert_entry(value),
        );
    }
}

impl<'a, K, V, S, A> Extend<(&'a K, &'a V)> for HashMap<K, V, S, A>
where
    K: Eq + Hash + Copy,
    V: Copy,
    S: BuildHasher,
    A: Allocator,
{
    fn extend<I: IntoIterator<Item = (&'a K, &'a V)>>(&mut self, pairs: I) {
        self.extend(pairs.into_iter().map(|(&key, &value)| (key, value)));
    }
}

impl<'a, K, V, S, A> Extend<&'a (K, V)> for HashMap<K, V, S, A>
where
    K: Eq + Hash + Copy,
    V: Copy,
    S: BuildHasher,
    A: Allocator,
{
    fn extend<I: IntoIterator<Item = &'a (K, V)>>(&mut self, pairs: I) {
        self.extend(pairs.into_iter().copied());
    }
}

impl<K: Eq + Hash, V, S: BuildHasher + Default> FromIterator<(K, V)> for HashMap<K, V, S> {
    /// For a key that comes more than once, the last value wins.
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut map = Self::default();
        map.extend(pairs);
        map
    }
}

impl<K: Eq + Hash, V, const N: usize> From<[(K, V); N]> for HashMap<K, V> {
    fn from(pairs: [(K, V); N]) -> Self {
        Self::from_iter(pairs)
    }
}
