//! Entries drawn at random.

use allocator_api2::alloc::Allocator;
use rand::{Rng, RngExt};

use crate::hash_map::HashMap;
use crate::hash_set::HashSet;
use crate::hash_table::HashTable;
use crate::raw::Occupied;

impl<T, A: Allocator> HashTable<T, A> {
    /// Returns an entry, each as likely as any other, in expected time `capacity() / len()`.
    pub fn get_random<R: Rng + ?Sized>(&self, rng: &mut R) -> Option<&T> {
        self.raw.random(&mut |bound| rng.random_range(0..bound))
    }

    /// Removes and returns an entry, drawn as by [`get_random`](Self::get_random).
    pub fn remove_random<R: Rng + ?Sized>(&mut self, rng: &mut R) -> Option<T> {
        Some(Occupied::random(self, &mut |bound| rng.random_range(0..bound))?.remove().0)
    }
}

impl<K, V, S, A: Allocator> HashMap<K, V, S, A> {
    /// Returns an entry, each as likely as any other, in expected time `capacity() / len()`.
    pub fn get_random<R: Rng + ?Sized>(&self, rng: &mut R) -> Option<(&K, &V)> {
        self.table.get_random(rng).map(|(key, value)| (key, value))
    }

    /// Removes and returns an entry, drawn as by [`get_random`](Self::get_random).
    ///
    /// ```
    /// let mut cache = koel::HashMap::from([(1, 'a'), (2, 'b')]);
    /// let (evicted, _) = cache.remove_random(&mut rand::rng()).unwrap();
    /// assert!(cache.keys().eq(&[3 - evicted]));
    /// ```
    pub fn remove_random<R: Rng + ?Sized>(&mut self, rng: &mut R) -> Option<(K, V)> {
        self.table.remove_random(rng)
    }
}

impl<T, S, A: Allocator> HashSet<T, S, A> {
    /// Returns a value, each as likely as any other, in expected time `capacity() / len()`.
    pub fn get_random<R: Rng + ?Sized>(&self, rng: &mut R) -> Option<&T> {
        self.map.get_random(rng).map(|(value, ())| value)
    }

    /// Removes and returns a value, drawn as by [`get_random`](Self::get_random).
    pub fn remove_random<R: Rng + ?Sized>(&mut self, rng: &mut R) -> Option<T> {
        self.map.remove_random(rng).map(|(value, ())| value)
    }
}
