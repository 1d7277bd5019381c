//! Locking the live segment of a hash.
//!
//! The inline part locks the segment at the usual depth, if it is free, and checks that it is live.
//! All else is out of line.

use core::cmp::Ordering;
use core::hint::cold_path;

use super::directory::Directory;
use super::place::Place;
use super::segment::{Contents, Reading, Segment, Writing};
use super::split::{Locked, Rehash};
use super::sync::RwLock;

/// The segments of two hashes.
pub(super) enum Pair<'a, T> {
    Together(Writing<'a, T>),
    Apart([Writing<'a, T>; 2]),
}

impl<T> Directory<T> {
    /// Locks the segment of `hash` for reading, unless the map has none yet.
    #[inline(always)]
    pub(super) fn read(&self, hash: u64, rehash: impl Rehash<T>) -> Option<Reading<'_, T>> {
        if let Some(segment) = self.guess(hash)
            && let Some(contents) = segment.lock.try_read()
            && segment.is_live()
        {
            return Some(contents);
        }
        cold_path();
        self.search_and_read(hash, rehash)
    }

    /// Locks the segment of `hash` to change or remove entries, unless the map has none yet.
    #[inline(always)]
    pub(super) fn write(&self, hash: u64, rehash: impl Rehash<T>) -> Option<Writing<'_, T>> {
        if let Some(segment) = self.guess(hash)
            && let Some(contents) = segment.lock.try_write()
            && segment.is_live()
        {
            return Some(contents);
        }
        cold_path();
        self.search_and_write(hash, rehash)
    }

    /// Locks the segment of `hash`, ready for one insert.
    #[inline(always)]
    pub(super) fn write_with_room(&self, hash: u64, rehash: impl Rehash<T>) -> Writing<'_, T> {
        if let Some(segment) = self.guess(hash)
            && let Some(contents) = segment.lock.try_write()
            && contents.has_room()
        {
            return contents;
        }
        cold_path();
        self.search_and_make_room(hash, rehash)
    }

    #[inline(never)]
    fn search_and_read(&self, hash: u64, rehash: impl Rehash<T>) -> Option<Reading<'_, T>> {
        Some(self.search(hash, rehash, RwLock::try_read, RwLock::read)?.2)
    }

    #[inline(never)]
    fn search_and_write(&self, hash: u64, rehash: impl Rehash<T>) -> Option<Writing<'_, T>> {
        Some(self.search(hash, rehash, RwLock::try_write, RwLock::write)?.2)
    }

    #[inline(never)]
    fn search_and_make_room(&self, hash: u64, rehash: impl Rehash<T>) -> Writing<'_, T> {
        loop {
            let found = self.search(hash, rehash, RwLock::try_write, RwLock::write);
            let Some((place, segment, contents)) = found else {
                self.levels().make(Place::ROOT);
                continue;
            };
            if contents.has_room() {
                return contents;
            }
            if let Some(contents) = self.make_room(Locked { place, segment, contents }, rehash) {
                return contents;
            }
        }
    }

    #[inline(always)]
    fn search<'a, G>(
        &'a self,
        hash: u64,
        rehash: impl Rehash<T>,
        try_lock: impl Fn(&'a RwLock<Contents<T>>) -> Option<G>,
        lock: impl Fn(&'a RwLock<Contents<T>>) -> G,
    ) -> Option<(Place, &'a Segment<T>, G)> {
        loop {
            let (place, segment) = self.find(hash)?;
            let guard = try_lock(&segment.lock).unwrap_or_else(|| {
                self.relieve(place, segment, rehash);
                lock(&segment.lock)
            });
            if segment.is_live() {
                return Some((place, segment, guard));
            }
        }
    }

    /// Locks the segments of two hashes at once, the lesser place first.
    pub(super) fn write_pair(
        &self,
        hashes: [u64; 2],
        rehash: impl Rehash<T>,
    ) -> Option<Pair<'_, T>> {
        loop {
            let found = [self.find(hashes[0])?, self.find(hashes[1])?];
            let order = found[0].0.cmp(&found[1].0);
            let [(place, lesser), (_, greater)] =
                if order.is_le() { found } else { [found[1], found[0]] };
            // A thread that holds a lock may not split, so only this wait counts.
            let first = lesser.lock.try_write().unwrap_or_else(|| {
                self.relieve(place, lesser, rehash);
                lesser.lock.write()
            });
            if !lesser.is_live() {
                continue;
            }
            if order == Ordering::Equal {
                return Some(Pair::Together(first));
            }
            let second = greater.lock.write();
            if greater.is_live() {
                return Some(Pair::Apart(if order.is_lt() {
                    [first, second]
                } else {
                    [second, first]
                }));
            }
        }
    }

    /// Locks every live segment for reading, in the order of their places.
    #[cfg(feature = "serde")]
    pub(super) fn read_all(&self) -> std::vec::Vec<Reading<'_, T>> {
        let mut guards = std::vec::Vec::new();
        let mut pending = std::collections::BTreeSet::from([Place::ROOT]);
        while let Some(place) = pending.pop_first()
            && let Some(segment) = self.levels().get(place)
        {
            let contents = segment.lock.read();
            if segment.is_live() {
                guards.push(contents);
            } else {
                pending.extend(place.children());
            }
        }
        guards
    }
}
