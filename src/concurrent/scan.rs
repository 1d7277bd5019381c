//! Calls that visit every segment, one lock at a time.

use core::fmt;
use core::mem::needs_drop;
use core::ops::ControlFlow;
use core::sync::atomic::Ordering::Relaxed;
use std::vec::Vec;

use super::directory::Directory;
use super::iter::IntoIter;
use super::map::HashMap;
use super::place::Place;
use super::segment::Contents;

impl<K, V, S> HashMap<K, V, S> {
    /// Counts the entries that [`for_each`](Self::for_each) would see. It visits only the segments
    /// that have changed since the last count, so it takes amortised constant time.
    ///
    /// ```
    /// assert_eq!(koel::concurrent::HashMap::from([(1, 'a'), (2, 'b')]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        let call = self.directory.enter_to_read();
        self.directory.len(call.rank())
    }

    /// Returns whether [`len`](Self::len) is zero.
    ///
    /// ```
    /// assert!(koel::concurrent::HashMap::<u32, u32>::new().is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Returns the bytes that the map has allocated, not counting what its entries own.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::<u64, u64>::from_iter((0..10).zip(0..));
    /// assert!(map.allocation_size() < 1000);
    /// ```
    pub fn allocation_size(&self) -> usize {
        let call = self.directory.enter_to_read();
        let (mut walk, mut bytes) = (self.directory.walk(), self.directory.allocation_size());
        while let Some((_, contents)) = walk.read_next(call.rank()) {
            bytes += contents.table.allocation_size();
        }
        bytes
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
    pub fn for_each(&self, mut f: impl FnMut(&K, &V)) {
        let call = self.directory.enter_to_read();
        let mut walk = self.directory.walk();
        while let Some((_, contents)) = walk.read_next(call.rank()) {
            contents.table.iter().for_each(|(key, value)| f(key, value));
        }
    }

    /// Like [`for_each`](Self::for_each), until `f` breaks.
    ///
    /// It starts in the segment where the last such call broke. So finding some entry takes
    /// amortised constant time, also in a loop that removes each one that it finds. A map that
    /// stays nearly empty after a burst needs [`shrink_to_fit`](Self::shrink_to_fit) for that.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let cache = koel::concurrent::HashMap::from([("ko", 1), ("el", 2)]);
    /// while let ControlFlow::Break(key) = cache.try_for_each(|&key, _| ControlFlow::Break(key)) {
    ///     cache.remove(key);
    /// }
    /// assert!(cache.is_empty());
    /// ```
    pub fn try_for_each<B>(&self, mut f: impl FnMut(&K, &V) -> ControlFlow<B>) -> ControlFlow<B> {
        let call = self.directory.enter_to_read();
        let mut walk = self.directory.walk_from_bookmark();
        while let Some((place, contents)) = walk.read_next(call.rank()) {
            let flow = contents.table.iter().try_for_each(|(key, value)| f(key, value));
            if flow.is_break() {
                self.directory.set_bookmark(place);
                return flow;
            }
        }
        ControlFlow::Continue(())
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
        self.directory.goals.capacity.store(0, Relaxed);
        self.change_segments(Place::ROOT, |contents, removed| *removed = contents.take());
    }

    /// Removes the entries that [`clear`](Self::clear) would, and returns them. They have all left
    /// the map when this returns, so the iterator holds no lock. An entry that another thread inserts
    /// meanwhile is either among them or still in the map. Unlike std's, it does not keep the capacity.
    ///
    /// ```
    /// let counts = koel::concurrent::HashMap::from([("koel", 1)]);
    /// assert_eq!(Vec::from_iter(counts.drain()), [("koel", 1)]);
    /// assert!(counts.is_empty());
    /// ```
    pub fn drain(&self) -> IntoIter<K, V> {
        let mut tables = Vec::new();
        self.directory.goals.capacity.store(0, Relaxed);
        self.change_segments(Place::ROOT, |contents, (): &mut ()| tables.push(contents.take()));
        IntoIter::new(tables)
    }

    /// Calls `change` under each segment's write lock. What that puts in its second argument is
    /// dropped outside the lock and the call, also if it panics.
    fn change_segments<D: Default>(
        &self,
        top: Place,
        mut change: impl FnMut(&mut Contents<(K, V)>, &mut D),
    ) {
        let mut walk = self.directory.walk_under(top);
        loop {
            let mut removed = D::default();
            let _call = self.directory.enter_to_write();
            let Some(mut locked) = walk.write_next() else { return };
            if !locked.contents.table.is_empty() {
                self.directory.before_resize(&locked);
            }
            change(&mut locked.contents, &mut removed);
        }
    }
}

/// Copies one segment at a time, and so sees what [`for_each`](HashMap::for_each) would.
impl<K: Clone, V: Clone, S: Clone> Clone for HashMap<K, V, S> {
    fn clone(&self) -> Self {
        // If a clone panics, these and the copy are dropped after the call has ended.
        let mut staged = Vec::new();
        let directory = Directory::with_policy(self.directory.policy());
        let copy = Self { state: self.state.clone(), directory };
        let (from, to) = (&self.directory, &copy.directory);
        to.set_growth(from.growth());
        to.goals.min_depth.store(from.goals.min_depth.load(Relaxed), Relaxed);
        let call = from.enter_to_read();
        let mut walk = from.walk();
        while let Some((place, contents)) = walk.read_next(call.rank()) {
            if !contents.table.is_empty() {
                // The entries cannot be hashed here, so they must be routed as they were.
                to.seed_with(from.mixer());
            }
            to.plant(place, super::hints::clone_staged(&contents.table, &mut staged));
        }
        copy
    }
}

impl<K: fmt::Debug, V: fmt::Debug, S> fmt::Debug for HashMap<K, V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut list = f.debug_map();
        self.for_each(|key, value| _ = list.entry(key, value));
        list.finish()
    }
}
