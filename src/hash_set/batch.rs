//! Operations on many values: batches, `extend` and `collect`.

use core::hash::{BuildHasher, Hash};

use allocator_api2::alloc::Allocator;
use equivalent::Equivalent;

use super::{Entry, HashSet};
use crate::hash_map::HashMap;

impl<T: Eq + Hash, S: BuildHasher, A: Allocator> HashSet<T, S, A> {
    /// Starts to fetch the memory that an operation on a value will most likely need. Call it some
    /// ten operations ahead, on a set that is larger than the cache.
    #[inline]
    pub fn prefetch<Q: Hash + Equivalent<T> + ?Sized>(&self, value: &Q) {
        self.map.prefetch(value);
    }

    /// Does a [`contains`](Self::contains) for each value, in the manner of
    /// [`HashMap::get_batch`].
    ///
    /// ```
    /// let primes = koel::HashSet::from([2, 3, 5, 7]);
    /// assert!(primes.contains_batch(&[3, 4, 5]).eq([true, false, true]));
    /// ```
    #[inline]
    pub fn contains_batch<'q, Q, I>(&self, values: I) -> impl Iterator<Item = bool>
    where
        Q: Hash + Equivalent<T> + ?Sized + 'q,
        I: IntoIterator<Item = &'q Q>,
    {
        self.map.get_batch(values).map(|found| found.is_some())
    }

    /// Calls `f` with the [`entry`](Self::entry) for each value and the payload that came with it,
    /// in the manner of [`HashMap::entry_batch`].
    #[inline]
    pub fn entry_batch<P, I, F>(&mut self, items: I, mut f: F)
    where
        I: IntoIterator<Item = (T, P)>,
        F: FnMut(Entry<'_, T, S, A>, P),
    {
        self.map.entry_batch(items, |entry, payload| f(Entry::new(entry), payload));
    }
}

impl<T: Eq + Hash, S: BuildHasher, A: Allocator> Extend<T> for HashSet<T, S, A> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, values: I) {
        self.map.extend(values.into_iter().map(|value| (value, ())));
    }
}

impl<'a, T: Eq + Hash + Copy, S: BuildHasher, A: Allocator> Extend<&'a T> for HashSet<T, S, A> {
    fn extend<I: IntoIterator<Item = &'a T>>(&mut self, values: I) {
        self.extend(values.into_iter().copied());
    }
}

impl<T: Eq + Hash, S: BuildHasher + Default> FromIterator<T> for HashSet<T, S> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self { map: HashMap::from_iter(values.into_iter().map(|value| (value, ()))) }
    }
}

impl<T: Eq + Hash, const N: usize> From<[T; N]> for HashSet<T> {
    fn from(values: [T; N]) -> Self {
        Self::from_iter(values)
    }
}
