//! Splitting segments, because they are full or because threads wait for them.

use std::vec::Vec;

use super::directory::Directory;
use super::place::Place;
use super::policy::{self, Policy, table_for_half};
use super::segment::{Segment, Writing};

/// Gives the remixed hash of an entry. It runs the user's code, and so may panic.
pub(super) trait Rehash<T>: Fn(&T) -> u64 + Copy {}

impl<T, F: Fn(&T) -> u64 + Copy> Rehash<T> for F {}

/// A live segment under its write lock.
pub(super) struct Locked<'a, T> {
    pub(super) place: Place,
    pub(super) segment: &'a Segment<T>,
    pub(super) contents: Writing<'a, T>,
}

/// The hashes of a table's entries, in its order of iteration, and how many each child would get.
/// Making this is the only step of a split that can panic, and it changes nothing.
struct Partition {
    hashes: Vec<u64>,
    lens: [usize; 2],
}

impl Partition {
    fn new<T>(locked: &Locked<'_, T>, rehash: impl Rehash<T>) -> Self {
        let mut hashes = Vec::with_capacity(locked.contents.table.len());
        locked.contents.table.iter().for_each(|entry| hashes.push(rehash(entry)));
        let second = hashes.iter().map(|&hash| locked.place.side(hash)).sum();
        Self { lens: [hashes.len() - second, second], hashes }
    }
}

impl<T> Directory<T> {
    /// For a segment that is at its limit: hands it back, ready for an insert, or else splits it.
    #[cold]
    pub(super) fn make_room<'a>(
        &'a self,
        mut locked: Locked<'a, T>,
        rehash: impl Rehash<T>,
    ) -> Option<Writing<'a, T>> {
        let (len, growth) = (locked.contents.table.len(), self.growth());
        if locked.contents.use_capacity(growth) {
            return Some(locked.contents);
        }
        if self.policy().is_ripe(locked.place, len)
            && policy::may_deepen(locked.place, self.live_segments())
        {
            if locked.contents.stretch(Policy::stretch(locked.place, len)) {
                return Some(locked.contents);
            }
            let partition = Partition::new(&locked, rehash);
            if policy::is_balanced(partition.lens) {
                self.split_with_level(locked, partition, rehash);
                return None;
            }
        }
        // If a split was refused, the growth pays for the next attempt.
        locked.contents.let_grow(growth);
        Some(locked.contents)
    }

    /// For a thread that finds a segment locked. If many have, it waits, and splits the segment.
    #[cold]
    pub(super) fn relieve(&self, place: Place, segment: &Segment<T>, rehash: impl Rehash<T>) {
        if policy::heeds_waits(place) && self.policy().is_crowded(segment.count_wait()) {
            let locked = Locked { place, segment, contents: segment.lock.write() };
            if segment.is_live() {
                let partition = Partition::new(&locked, rehash);
                self.split_with_level(locked, partition, rehash);
            }
        }
    }

    /// Splits a segment and, in a small map, the idle ones of its level. While a map has live
    /// segments at two depths, some guesses at a hash's segment are wrong, and small segments fill
    /// so unevenly that this would otherwise be so at most sizes.
    fn split_with_level(&self, locked: Locked<'_, T>, first: Partition, rehash: impl Rehash<T>) {
        let (place, capacity) = (locked.place, locked.contents.table.capacity());
        self.split(locked, first);
        if !self.policy().splits_with_level(place, capacity) {
            return;
        }
        for place in Place::level(place.depth) {
            if let Some(segment) = self.levels().get(place)
                && let Some(contents) = segment.lock.try_write()
                && segment.is_live()
                && contents.table.capacity() <= 4 * capacity.max(4)
            {
                let locked = Locked { place, segment, contents };
                let partition = Partition::new(&locked, rehash);
                self.split(locked, partition);
            }
        }
    }

    #[inline(never)]
    fn split(&self, locked: Locked<'_, T>, Partition { hashes, lens }: Partition) {
        let Locked { place, segment, mut contents } = locked;
        let children = place.children().map(|child| self.levels().make(child));
        let (capacity, growth) = (contents.table.capacity(), self.growth());
        let mut halves = lens.map(|len| table_for_half(len, capacity, growth));
        // A table yields its entries in one order, by reference or by value.
        let mut hashes = hashes.into_iter();
        contents.take().into_iter().for_each(|entry| {
            let hash = hashes.next().expect("each entry has been hashed");
            let inserted = halves[place.side(hash)].insert_unique_within_capacity(hash, entry);
            assert!(inserted.is_ok(), "each half was made for its entries");
        });
        for (child, half) in children.into_iter().zip(halves) {
            child.open(half);
        }
        segment.close(contents);
        self.count_split();
    }
}
