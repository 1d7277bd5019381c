//! Calls that visit every segment, one lock at a time.

use core::fmt;
use core::hash::{BuildHasher, Hash};
use core::mem::needs_drop;
use std::vec::Vec;

use super::map::HashMap;
use super::place::Place;
use super::segment::Contents;
use super::sync::RwLock;
use crate::HashTable;

impl<K, V, S> HashMap<K, V, S> {
    /// Counts the entries that [`for_each`](Self::for_each) would see, in time linear in the number
    /// of segments. There is no shared counter, since every insert would have to write to it.
    ///
    /// ```
    /// assert_eq!(koel::concurrent::HashMap::from([(1, 'a'), (2, 'b')]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.sum_over_tables(HashTable::len)
    }

    /// Returns whether [`for_each`](Self::for_each) would see no entry. It stops at the first.
    ///
    /// ```
    /// assert!(koel::concurrent::HashMap::<u32, u32>::new().is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        let _call = self.directory.enter();
        self.directory
            .scan(Place::ROOT, RwLock::read)
            .all(|(_, contents)| contents.table.is_empty())
    }

    /// Returns the bytes that the map has allocated, not counting what its entries own.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::<u64, u64>::from_iter((0..10).zip(0..));
    /// assert!(map.allocation_size() < 1000);
    /// ```
    pub fn allocation_size(&self) -> usize {
        self.sum_over_tables(HashTable::allocation_size) + self.directory.levels().allocation_size()
    }

    fn sum_over_tables(&self, measure: fn(&HashTable<(K, V)>) -> usize) -> usize {
        let _call = self.directory.enter();
        let segments = self.directory.scan(Place::ROOT, RwLock::read);
        segments.map(|(_, contents)| measure(&contents.table)).sum()
    }

    /// Calls `f` on each entry, in no particular order, under one segment's lock at a time.
    ///
    /// It sees exactly once each entry that is present throughout, even while segments split. A key
    /// that another thread inserts or removes meanwhile, it sees once or not at all.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::from([("ko", 1), ("el", 2)]);
    /// let mut sum = 0;
    /// map.for_each(|_, count| sum += count);
    /// assert_eq!(sum, 3);
    /// ```
    pub fn for_each(&self, f: impl FnMut(&K, &V)) {
        self.for_each_under(Place::ROOT, f);
    }

    pub(super) fn for_each_under(&self, top: Place, mut f: impl FnMut(&K, &V)) {
        let _call = self.directory.enter();
        for (_, contents) in self.directory.scan(top, RwLock::read) {
            contents.table.iter().for_each(|(key, value)| f(key, value));
        }
    }

    /// Removes the entries that fail `keep`, which may also change values. It sees what
    /// [`for_each`](Self::for_each) would. A segment's removed entries are dropped as soon as it is
    /// unlocked, so their destructors may use the map.
    ///
    /// ```
    /// let lives = koel::concurrent::HashMap::from([("ko", 1), ("el", 2)]);
    /// lives.retain(|_, left| {
    ///     *left -= 1;
    ///     *left > 0
    /// });
    /// assert_eq!((lives.get_cloned("ko"), lives.get_cloned("el")), (None, Some(1)));
    /// ```
    pub fn retain(&self, keep: impl FnMut(&K, &mut V) -> bool) {
        self.retain_under(Place::ROOT, keep);
    }

    pub(super) fn retain_under(&self, top: Place, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.change_segments(top, |contents, removed: &mut Vec<_>| {
            for entry in contents.table.extract_if(|(key, value)| !keep(key, value)) {
                if needs_drop::<(K, V)>() {
                    removed.push(entry);
                }
            }
        });
    }

    /// Removes the entries that [`for_each`](Self::for_each) would see, and frees their tables.
    /// They are dropped as [`retain`](Self::retain) drops them.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::from([("koel", 1)]);
    /// map.clear();
    /// assert!(map.is_empty());
    /// ```
    pub fn clear(&self) {
        self.change_segments(Place::ROOT, |contents, removed| *removed = contents.take());
    }

    /// Calls `change` under each segment's write lock. What that puts in its second argument is
    /// dropped outside the lock and the call, also if it panics.
    fn change_segments<D: Default>(
        &self,
        top: Place,
        mut change: impl FnMut(&mut Contents<(K, V)>, &mut D),
    ) {
        let mut segments = self.directory.scan(top, RwLock::write);
        loop {
            let mut removed = D::default();
            let _call = self.directory.enter();
            let Some((_, mut contents)) = segments.next() else { return };
            change(&mut contents, &mut removed);
        }
    }
}

impl<K: Eq + Hash, V, S: BuildHasher> HashMap<K, V, S> {
    /// Shrinks each segment's table to fit its entries. Segments never merge, so their locks stay:
    /// in a large map, about a thousandth of the most memory that it has held.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::<u64, u64>::from_iter((0..10_000).zip(0..));
    /// let before = map.allocation_size();
    /// map.retain(|&key, _| key < 100);
    /// map.shrink_to_fit();
    /// assert!(map.allocation_size() < before / 10);
    /// ```
    pub fn shrink_to_fit(&self) {
        self.change_segments(Place::ROOT, |contents, (): &mut ()| {
            contents.reset(self.growth());
            contents.table.shrink_to_fit(self.rehash());
        });
    }
}

impl<K: fmt::Debug, V: fmt::Debug, S> fmt::Debug for HashMap<K, V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut list = f.debug_map();
        self.for_each(|key, value| _ = list.entry(key, value));
        list.finish()
    }
}
