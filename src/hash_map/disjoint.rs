//! Several entries at once, and hashbrown's former names for such lookups.

use core::hash::{BuildHasher, Hash};

use allocator_api2::alloc::Allocator;
use equivalent::Equivalent;

use super::HashMap;

impl<K: Eq + Hash, V, S: BuildHasher, A: Allocator> HashMap<K, V, S, A> {
    /// Returns the values for `N` keys, to change them at once. The check for duplicates takes
    /// time quadratic in `N`.
    ///
    /// # Panics
    ///
    /// If two of the keys find the same entry.
    ///
    /// ```
    /// let mut nests = koel::HashMap::from([("crow", 3), ("koel", 0)]);
    /// if let [Some(from), Some(to)] = nests.get_disjoint_mut(["crow", "koel"]) {
    ///     std::mem::swap(from, to);
    /// }
    /// assert_eq!(nests["koel"], 3);
    /// ```
    pub fn get_disjoint_mut<Q, const N: usize>(&mut self, ks: [&Q; N]) -> [Option<&mut V>; N]
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.get_disjoint_key_value_mut(ks).map(|entry| entry.map(|(_, value)| value))
    }

    /// The same as [`get_disjoint_mut`](Self::get_disjoint_mut), for code written against std.
    ///
    /// # Safety
    ///
    /// No two of the keys find the same entry. koel checks this, but does not promise to.
    #[allow(unsafe_code)]
    pub unsafe fn get_disjoint_unchecked_mut<Q, const N: usize>(
        &mut self,
        ks: [&Q; N],
    ) -> [Option<&mut V>; N]
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.get_disjoint_mut(ks)
    }

    /// Like [`get_disjoint_mut`](Self::get_disjoint_mut), with the stored keys.
    ///
    /// # Panics
    ///
    /// If two of the keys find the same entry.
    ///
    /// ```
    /// let mut eggs = koel::HashMap::from([("crow", 4)]);
    /// let found = eggs.get_disjoint_key_value_mut(["crow", "koel"]);
    /// assert_eq!(found, [Some((&"crow", &mut 4)), None]);
    /// ```
    pub fn get_disjoint_key_value_mut<Q, const N: usize>(
        &mut self,
        ks: [&Q; N],
    ) -> [Option<(&K, &mut V)>; N]
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let hashes = ks.map(|key| self.state.hash_one(key));
        let found = self.table.get_disjoint_mut(hashes, |i, (key, _)| ks[i].equivalent(key));
        found.map(|entry| entry.map(|(key, value)| (&*key, value)))
    }

    /// The same as [`get_disjoint_key_value_mut`](Self::get_disjoint_key_value_mut), for code
    /// written against hashbrown.
    ///
    /// # Safety
    ///
    /// No two of the keys find the same entry. koel checks this, but does not promise to.
    #[allow(unsafe_code)]
    pub unsafe fn get_disjoint_key_value_unchecked_mut<Q, const N: usize>(
        &mut self,
        ks: [&Q; N],
    ) -> [Option<(&K, &mut V)>; N]
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.get_disjoint_key_value_mut(ks)
    }

    /// hashbrown's former name for [`Self::get_disjoint_mut`].
    #[deprecated(note = "use `get_disjoint_mut`")]
    pub fn get_many_mut<Q, const N: usize>(&mut self, ks: [&Q; N]) -> [Option<&mut V>; N]
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.get_disjoint_mut(ks)
    }

    /// hashbrown's former name for [`Self::get_disjoint_unchecked_mut`].
    ///
    /// # Safety
    ///
    /// No two of the keys find the same entry.
    #[allow(unsafe_code)]
    #[deprecated(note = "use `get_disjoint_unchecked_mut`")]
    pub unsafe fn get_many_unchecked_mut<Q, const N: usize>(
        &mut self,
        ks: [&Q; N],
    ) -> [Option<&mut V>; N]
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.get_disjoint_mut(ks)
    }

    /// hashbrown's former name for [`Self::get_disjoint_key_value_mut`].
    #[deprecated(note = "use `get_disjoint_key_value_mut`")]
    pub fn get_many_key_value_mut<Q, const N: usize>(
        &mut self,
        ks: [&Q; N],
    ) -> [Option<(&K, &mut V)>; N]
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.get_disjoint_key_value_mut(ks)
    }

    /// hashbrown's former name for [`Self::get_disjoint_key_value_unchecked_mut`].
    ///
    /// # Safety
    ///
    /// No two of the keys find the same entry.
    #[allow(unsafe_code)]
    #[deprecated(note = "use `get_disjoint_key_value_unchecked_mut`")]
    pub unsafe fn get_many_key_value_unchecked_mut<Q, const N: usize>(
        &mut self,
        ks: [&Q; N],
    ) -> [Option<(&K, &mut V)>; N]
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.get_disjoint_key_value_mut(ks)
    }
}
