//! The invariant checker, as tests and fuzzers call it. No other build has it.

use core::hash::{BuildHasher, Hash};

use allocator_api2::alloc::Allocator;

use crate::{HashMap, HashSet, HashTable};

impl<T, A: Allocator> HashTable<T, A> {
    /// Panics if an invariant is broken. With a `hasher`, it also checks each entry's place.
    pub fn check(&self, hasher: Option<&dyn Fn(&T) -> u64>) {
        self.raw.check(hasher);
    }
}

impl<K: Hash, V, S: BuildHasher, A: Allocator> HashMap<K, V, S, A> {
    /// Panics if an invariant is broken. If the hashes are `honest`, it checks each entry's place.
    pub fn check(&self, honest: bool) {
        let hasher: &dyn Fn(&(K, V)) -> u64 = &|(key, _)| self.state.hash_one(key);
        self.table.check(honest.then_some(hasher));
    }
}

impl<T: Hash, S: BuildHasher, A: Allocator> HashSet<T, S, A> {
    /// Panics if an invariant is broken.
    pub fn check(&self) {
        self.map.check(true);
    }
}
