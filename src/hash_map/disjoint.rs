//! Several entries at once with their keys, and hashbrown's former names for such lookups.

use core::hash::{BuildHasher, Hash};

use allocator_api2::alloc::Allocator;
use equivalent::Equivalent;

use super::HashMap;

impl<K: Eq + Hash, V, S: BuildHasher, A: Allocator> HashMap<K, V, S, A> {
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
    /// No two of the keys find the same entry. Today this is checked all the same.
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
