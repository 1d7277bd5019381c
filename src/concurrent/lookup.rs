//! Calls on one key, and on two.
//!
//! Each declares its lock after its arguments and its `Call`, and moves an argument only to use it.
//! So a key, value or closure that it discards is dropped when the map is free again.

use core::hash::{BuildHasher, Hash};
use core::{mem, ptr};

use super::locking::{Intent, Pair};
use super::map::HashMap;
use crate::{Equivalent, hash_table};

#[inline(always)]
pub(super) fn has_key<K, V, Q: Equivalent<K> + ?Sized>(key: &Q) -> impl Fn(&(K, V)) -> bool {
    move |entry| key.equivalent(&entry.0)
}

impl<K: Eq + Hash, V, S: BuildHasher> HashMap<K, V, S> {
    /// Inserts `value`, and returns the value that it replaces. An equal key that is there stays.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::new();
    /// assert_eq!((map.insert("koel", 1), map.insert("koel", 2)), (None, Some(1)));
    /// ```
    #[inline]
    pub fn insert(&self, key: K, value: V) -> Option<V> {
        let hash = self.hash_to_insert(&key);
        let _call = self.directory.enter_to_write();
        let mut contents = self.directory.write_with_room(hash, self.rehash());
        match contents.table.entry(hash, has_key(&key), self.rehash()) {
            hash_table::Entry::Occupied(slot) => Some(mem::replace(&mut slot.into_mut().1, value)),
            hash_table::Entry::Vacant(slot) => {
                slot.insert((key, value));
                None
            }
        }
    }

    /// Calls `f` on the value of `key`, if there is one.
    ///
    /// Readers share the segment's lock, and `f` may read the map again.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::from([(String::from("koel"), vec![1, 2])]);
    /// assert_eq!(map.read("koel", Vec::len), Some(2));
    /// assert_eq!(map.read("crow", Vec::len), None);
    /// ```
    #[inline]
    pub fn read<Q, R>(&self, key: &Q, f: impl FnOnce(&V) -> R) -> Option<R>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.read_entry(key, |(_, value)| f(value))
    }

    #[inline(always)]
    pub(super) fn read_entry<Q, R>(&self, key: &Q, f: impl FnOnce(&(K, V)) -> R) -> Option<R>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let hash = self.hash(key);
        if let Some(_call) = self.directory.enter_outermost_read()
            && let Some(segment) = self.directory.guess(hash)
            && let Some(contents) = segment.lock.try_read()
        {
            // Only a live segment has entries, so only a miss needs the check.
            match contents.table.find(hash, has_key(key)) {
                Some(entry) => return Some(f(entry)),
                None if segment.is_live() => return None,
                None => {}
            }
        }
        self.search_and_read(hash, key, f)
    }

    /// Has a lookup of its own, so that no path joins the inline one, which then keeps its registers.
    #[cold]
    #[inline(never)]
    fn search_and_read<Q, R>(&self, hash: u64, key: &Q, f: impl FnOnce(&(K, V)) -> R) -> Option<R>
    where
        Q: Equivalent<K> + ?Sized,
    {
        let call = self.directory.enter_to_read();
        let contents = self.directory.read(hash, call.rank())?;
        let entry = contents.table.find(hash, has_key(key))?;
        Some(f(entry))
    }

    /// Returns a clone of the value of `key`. For values that are costly to clone, store an `Arc`.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::from([("koel", 1)]);
    /// assert_eq!(map.get_cloned("koel"), Some(1));
    /// ```
    #[inline]
    pub fn get_cloned<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<V>
    where
        V: Clone,
    {
        self.read(key, V::clone)
    }

    /// Returns whether the map has `key`.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::from([("koel", 1)]);
    /// assert!(map.contains_key("koel") && !map.contains_key("crow"));
    /// ```
    #[inline]
    pub fn contains_key<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> bool {
        self.read(key, |_| ()).is_some()
    }

    /// Calls `f` to change the value of `key`, if there is one.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::from([("koel", 1)]);
    /// assert_eq!(map.update("koel", |count| std::mem::replace(count, 5)), Some(1));
    /// assert_eq!(map.get_cloned("koel"), Some(5));
    /// ```
    #[inline]
    pub fn update<Q, R>(&self, key: &Q, f: impl FnOnce(&mut V) -> R) -> Option<R>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let hash = self.hash(key);
        let _call = self.directory.enter_to_write();
        let mut contents = self.directory.write(hash, Intent::Update, self.rehash())?;
        let (_, value) = contents.table.find_mut(hash, has_key(key))?;
        Some(f(value))
    }

    /// Calls `f` to change the values of two keys in one atomic step. It cannot deadlock, in
    /// whatever order threads name the keys.
    ///
    /// If either key is absent, or both name the same entry, it returns `None` without calling `f`.
    ///
    /// ```
    /// let accounts = koel::concurrent::HashMap::from([("ann", 10), ("bo", 0)]);
    /// let pay = |from: &mut i32, to: &mut i32| (*from, *to) = (*from - 3, *to + 3);
    /// assert_eq!(accounts.update_pair("ann", "bo", pay), Some(()));
    /// assert_eq!(accounts.update_pair("ann", "ann", pay), None);
    /// assert_eq!(accounts.get_cloned("ann"), Some(7));
    /// ```
    pub fn update_pair<Q, R>(&self, a: &Q, b: &Q, f: impl FnOnce(&mut V, &mut V) -> R) -> Option<R>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let (keys, mixer) = ([a, b], self.directory.mixer());
        let hashes = keys.map(|key| mixer.mix(self.state.hash_one(key)));
        let _call = self.directory.enter_to_write();
        let mut pair = self.directory.write_pair(hashes, self.rehash())?;
        let [a, b] = match &mut pair {
            Pair::Apart([first, second]) => [
                first.table.find_mut(hashes[0], has_key(a)),
                second.table.find_mut(hashes[1], has_key(b)),
            ],
            Pair::Together(contents) => {
                let find = |i: usize| contents.table.find(hashes[i], has_key(keys[i]));
                if hashes[0] == hashes[1] && ptr::eq(find(0)?, find(1)?) {
                    return None;
                }
                contents.table.get_disjoint_mut(hashes, |i, entry| keys[i].equivalent(&entry.0))
            }
        };
        let (a, b) = (a?, b?);
        Some(f(&mut a.1, &mut b.1))
    }

    /// Removes `key`, and returns its value.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::from([("koel", 1)]);
    /// assert_eq!((map.remove("koel"), map.remove("koel")), (Some(1), None));
    /// ```
    #[inline]
    pub fn remove<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<V> {
        self.remove_if(key, |_| true)
    }

    /// Removes `key` if its value passes `test`, in one atomic step, and returns the value.
    ///
    /// ```
    /// let users = koel::concurrent::HashMap::from([("koel", 2)]);
    /// let is_last = |count: &mut i32| {
    ///     *count -= 1;
    ///     *count == 0
    /// };
    /// assert_eq!(users.remove_if("koel", is_last), None);
    /// assert_eq!(users.remove_if("koel", is_last), Some(0));
    /// ```
    #[inline]
    pub fn remove_if<Q>(&self, key: &Q, test: impl FnOnce(&mut V) -> bool) -> Option<V>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.remove_entry_if(key, test).map(|(_, value)| value)
    }

    #[inline(always)]
    pub(super) fn remove_entry_if<Q>(
        &self,
        key: &Q,
        test: impl FnOnce(&mut V) -> bool,
    ) -> Option<(K, V)>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        let hash = self.hash(key);
        let _call = self.directory.enter_to_write();
        let mut contents = self.directory.write(hash, Intent::Remove, self.rehash())?;
        let mut slot = contents.table.find_entry(hash, has_key(key)).ok()?;
        test(&mut slot.get_mut().1).then(|| slot.remove().0)
    }

    /// Returns the value of `key`, to change it. It takes no lock.
    ///
    /// ```
    /// let mut map = koel::concurrent::HashMap::from([("koel", 1)]);
    /// *map.get_mut("koel").unwrap() += 1;
    /// assert_eq!(map.get_cloned("koel"), Some(2));
    /// ```
    #[inline]
    pub fn get_mut<Q: Hash + Equivalent<K> + ?Sized>(&mut self, key: &Q) -> Option<&mut V> {
        let hash = self.hash(key);
        let entry = self.directory.find_mut(hash)?.table.find_mut(hash, has_key(key))?;
        Some(&mut entry.1)
    }
}
