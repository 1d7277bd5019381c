//! Asking for room and for locks ahead of time, and giving them back.

use core::hash::{BuildHasher, Hash};
use core::sync::atomic::Ordering::Relaxed;

use super::directory::Directory;
use super::hints;
use super::map::HashMap;
use super::place::{MAX_DEPTH, Place};
use super::policy;
use crate::{DefaultHashBuilder, HashTable};

/// # Panics
///
/// If there is no such number, or so many entries would take more than `isize::MAX` bytes.
fn checked_capacity<T>(capacity: Option<usize>) -> usize {
    let fits = |&capacity: &usize| capacity <= isize::MAX as usize / (size_of::<T>() + 1);
    capacity.filter(fits).expect("capacity overflow")
}

impl<K, V> HashMap<K, V> {
    /// Returns an empty map with room for about `capacity` entries. Each segment gets its share
    /// and a margin, so a rare one may still have to grow.
    ///
    /// # Panics
    ///
    /// If the entries would take more than `isize::MAX` bytes.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::<u32, u32>::with_capacity(1000);
    /// assert!(map.allocation_size() >= 8000);
    /// ```
    #[must_use]
    pub fn with_capacity(capacity: usize) -> Self {
        Self::with_capacity_and_hasher(capacity, DefaultHashBuilder::new())
    }
}

impl<K, V, S> HashMap<K, V, S> {
    /// Like [`with_capacity`](HashMap::with_capacity), with a hasher of your choice.
    ///
    /// ```
    /// use std::hash::RandomState;
    ///
    /// let map = koel::concurrent::HashMap::with_capacity_and_hasher(100, RandomState::new());
    /// assert_eq!(map.insert("koel", 1), None);
    /// ```
    #[must_use]
    pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self {
        let directory = Directory::new();
        if checked_capacity::<(K, V)>(Some(capacity)) > 0 {
            let depth = directory.policy().depth_for(capacity);
            for place in Place::ROOT.level(depth) {
                let mut table = HashTable::with_capacity(policy::share(capacity, depth));
                hints::trust_hashes(&mut table);
                directory.plant(place, table);
            }
            directory.goals.capacity.store(capacity, Relaxed);
        }
        Self { state: hasher, directory }
    }
}

impl<K: Eq + Hash, V, S: BuildHasher> HashMap<K, V, S> {
    /// Makes room for about `additional` more entries, as [`with_capacity`](HashMap::with_capacity)
    /// does. It locks one segment at a time. If it has made that room before, it costs only a
    /// [`len`](Self::len).
    ///
    /// # Panics
    ///
    /// If the entries would take more than `isize::MAX` bytes.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::from([(0_u32, 0_u32)]);
    /// map.reserve(1000);
    /// assert!(map.allocation_size() >= 8000);
    /// ```
    pub fn reserve(&self, additional: usize) {
        let directory = &self.directory;
        let call = directory.enter_to_write();
        let needed = checked_capacity::<(K, V)>(directory.len(call.rank()).checked_add(additional));
        let present = directory.goals.capacity.load(Relaxed);
        if additional == 0 || needed <= present {
            return;
        }
        // The margin makes a run of small requests take amortised constant time.
        let capacity = needed.max(present + present / 8);
        self.deepen_all(directory.policy().depth_for(capacity));
        let mut walk = directory.walk();
        while let Some(mut locked) = walk.write_next() {
            let room = policy::share(capacity, locked.place.depth);
            locked.contents.reset(self.growth());
            let table = &mut locked.contents.table;
            table.reserve(room.saturating_sub(table.len()), self.rehash());
            if table.is_empty() {
                hints::trust_hashes(table);
            }
        }
        directory.goals.capacity.store(capacity, Relaxed);
    }

    /// Gives the map at least `locks` segments, each with its own lock, and keeps it from merging
    /// them into fewer. A later call replaces this minimum, and a clone inherits it.
    ///
    /// A map takes more locks by itself once threads have waited. Ask for them if closures are slow
    /// from the first call on, or if more threads run them than there are cores. Each lock costs
    /// about 128 bytes.
    ///
    /// # Panics
    ///
    /// If `locks` is more than 2<sup>24</sup>.
    ///
    /// ```
    /// let pages = koel::concurrent::HashMap::new();
    /// pages.set_min_locks(256);
    /// pages.entry("/", |entry| _ = entry.or_insert_with(|| String::from("slow to load")));
    /// ```
    pub fn set_min_locks(&self, locks: usize) {
        assert!(locks <= 1 << MAX_DEPTH, "a concurrent map has at most 2^24 locks");
        let depth = locks.next_power_of_two().ilog2();
        let _call = self.directory.enter_to_write();
        self.directory.goals.min_depth.store(depth, Relaxed);
        if depth > 0 {
            self.deepen_all(depth);
        }
    }

    fn deepen_all(&self, depth: u32) {
        self.directory.levels().make(Place::ROOT);
        let mut walk = self.directory.walk();
        while let Some(locked) = walk.write_next() {
            self.directory.deepen(locked, depth, self.rehash());
        }
    }

    /// Merges segments that have few entries, and shrinks each table to fit, so that the cost of a
    /// scan follows the present size. Segments do not merge while another thread uses them or scans
    /// the map. The memory of their locks stays: in a large map, about a thousandth of the most that
    /// it has held.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::<u64, u64>::from_iter((0..10_000).zip(0..));
    /// let before = map.allocation_size();
    /// map.retain(|&key, _| key < 100);
    /// map.shrink_to_fit();
    /// assert!(map.allocation_size() < before / 10);
    /// ```
    pub fn shrink_to_fit(&self) {
        let _call = self.directory.enter_to_write();
        self.directory.goals.capacity.store(0, Relaxed);
        self.directory.goals.wanted_depth.store(0, Relaxed);
        self.directory.merge_under(Place::ROOT, self.rehash());
        let mut walk = self.directory.walk();
        while let Some(mut locked) = walk.write_next() {
            locked.contents.reset(self.growth());
            locked.contents.table.shrink_to_fit(self.rehash());
        }
    }
}
