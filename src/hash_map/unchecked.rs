//! Inserts and key changes that take the caller's word about a key.
//!
//! Breaking that word gives wrong answers and nothing worse. The methods are `unsafe` because other
//! unsafe code may count on right answers.
#![allow(unsafe_code)]

use core::hash::{BuildHasher, Hash};
use core::mem;

use allocator_api2::alloc::Allocator;

use super::{HashMap, OccupiedEntry, VacantEntryRef, rehasher};
use crate::raw::Rehash;

impl<K: Eq + Hash, V, S: BuildHasher, A: Allocator> HashMap<K, V, S, A> {
    /// Inserts a key without looking for it first, and returns it with its value.
    ///
    /// # Safety
    ///
    /// The map does not have the key. If it does, it then holds the key twice, which may mislead
    /// unsafe code that is given the map.
    ///
    /// ```
    /// let mut squares = koel::HashMap::new();
    /// for n in 0..10 {
    ///     // SAFETY: a range yields no number twice.
    ///     unsafe { squares.insert_unique_unchecked(n, n * n) };
    /// }
    /// assert_eq!(squares[&7], 49);
    /// ```
    #[inline]
    pub unsafe fn insert_unique_unchecked(&mut self, k: K, v: V) -> (&K, &mut V) {
        self.insert_new(k, v).into_entry()
    }

    #[inline]
    pub(crate) fn insert_new(&mut self, key: K, value: V) -> OccupiedEntry<'_, K, V, A> {
        let (hash, hasher) = (self.state.hash_one(&key), rehasher(&self.state));
        let inner = self.table.insert_unique_with(hash, (key, value), hasher, Rehash::IfCrowded);
        OccupiedEntry { inner }
    }
}

impl<K, V, A: Allocator> OccupiedEntry<'_, K, V, A> {
    /// [`replace_key`](Self::replace_key), without comparing the keys.
    ///
    /// # Safety
    ///
    /// `key` is equivalent to the stored key. If it is not, lookups may miss it, which may mislead
    /// unsafe code that is given the map.
    #[inline]
    pub unsafe fn replace_key_unchecked(&mut self, key: K) -> K {
        mem::replace(&mut self.inner.get_mut().0, key)
    }
}

impl<'a, K, Q: ?Sized, V, A: Allocator> VacantEntryRef<'a, '_, K, Q, V, A> {
    /// [`insert_with_key`](Self::insert_with_key), without comparing the keys.
    ///
    /// # Safety
    ///
    /// `key` is equivalent to the borrowed key. If it is not, lookups may miss it, which may mislead
    /// unsafe code that is given the map.
    #[inline]
    pub unsafe fn insert_with_key_unchecked(self, key: K, value: V) -> &'a mut V {
        &mut self.inner.insert((key, value)).into_mut().1
    }

    /// [`insert_entry_with_key`](Self::insert_entry_with_key), without comparing the keys.
    ///
    /// # Safety
    ///
    /// As for [`insert_with_key_unchecked`](Self::insert_with_key_unchecked).
    #[inline]
    pub unsafe fn insert_entry_with_key_unchecked(
        self,
        key: K,
        value: V,
    ) -> OccupiedEntry<'a, K, V, A> {
        OccupiedEntry { inner: self.inner.insert((key, value)) }
    }
}
