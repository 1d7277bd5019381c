//! One interface over koel and its peers, so that all run the same benchmark code.

use std::hash::{BuildHasher, Hash};

pub(crate) type Fold = foldhash::fast::RandomState;

pub(crate) trait Map<K, V: 'static>: Clone {
    type State;

    fn new(capacity: usize, state: Self::State) -> Self;
    fn get(&self, key: &K) -> Option<&V>;
    fn insert(&mut self, key: K, value: V) -> Option<V>;
    /// `entry(key).or_insert(value)`.
    fn entry_or_insert(&mut self, key: K, value: V) -> &mut V;
    fn remove(&mut self, key: &K) -> Option<V>;
    fn len(&self) -> usize;
    fn values(&self) -> impl Iterator<Item = &V>;
    /// The bytes allocated, if the map tells.
    fn bytes(&self) -> Option<usize>;
}

macro_rules! map {
    ($($map:ident)::+, $bytes:expr) => {
        impl<K: Hash + Eq + Clone, V: Clone + 'static, S: BuildHasher + Clone> Map<K, V>
            for $($map)::+<K, V, S>
        {
            type State = S;

            #[inline(always)]
            fn new(capacity: usize, state: S) -> Self {
                Self::with_capacity_and_hasher(capacity, state)
            }

            #[inline(always)]
            fn get(&self, key: &K) -> Option<&V> {
                Self::get(self, key)
            }

            #[inline(always)]
            fn insert(&mut self, key: K, value: V) -> Option<V> {
                Self::insert(self, key, value)
            }

            #[inline(always)]
            fn entry_or_insert(&mut self, key: K, value: V) -> &mut V {
                Self::entry(self, key).or_insert(value)
            }

            #[inline(always)]
            fn remove(&mut self, key: &K) -> Option<V> {
                Self::remove(self, key)
            }

            fn len(&self) -> usize {
                Self::len(self)
            }

            #[inline(always)]
            fn values(&self) -> impl Iterator<Item = &V> {
                Self::values(self)
            }

            fn bytes(&self) -> Option<usize> {
                $bytes(self)
            }
        }
    };
}

map!(koel::HashMap, |map: &Self| Some(map.allocation_size()));
map!(hashbrown::HashMap, |map: &Self| Some(map.allocation_size()));
map!(std::collections::HashMap, |_| None);
