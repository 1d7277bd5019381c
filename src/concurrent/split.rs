//! Splitting segments, because they are full or because threads wait for them, and merging them.

use core::sync::atomic::Ordering::Relaxed;
use std::vec::Vec;

use super::cut::Cut;
use super::directory::{Directory, Locked};
use super::lock::Wait;
use super::place::Place;
use super::policy::Policy;
use super::segment::{Segment, State};
use crate::HashTable;

/// Gives the remixed hash of an entry. It runs the user's code, and so may panic.
pub(super) trait Rehash<T>: Fn(&T) -> u64 + Copy {}

impl<T, F: Fn(&T) -> u64 + Copy> Rehash<T> for F {}

/// The hashes of a table's entries, in its order of iteration. This is the only step of a split or
/// a merge that can panic, and it changes nothing.
fn hashes_of<T>(table: &HashTable<T>, rehash: impl Rehash<T>) -> Vec<u64> {
    let mut hashes = Vec::with_capacity(table.len());
    table.iter().for_each(|entry| hashes.push(rehash(entry)));
    hashes
}

/// Moves each entry of `from` to the table that `choose` picks for its hash.
fn pour<T>(
    from: HashTable<T>,
    hashes: &[u64],
    to: &mut [HashTable<T>],
    choose: impl Fn(u64) -> usize,
) {
    // A table yields its entries in one order, by reference or by value.
    let mut hashes = hashes.iter();
    from.into_iter().for_each(|entry| {
        let &hash = hashes.next().expect("each entry has been hashed");
        let inserted = to[choose(hash)].insert_unique_within_capacity(hash, entry);
        assert!(inserted.is_ok(), "each table was made for its entries");
    });
}

impl<T> Directory<T> {
    /// For a segment that is at its limit: hands it back, ready for an insert, or else splits it.
    #[cold]
    pub(super) fn make_room<'a>(
        &'a self,
        mut locked: Locked<'a, T>,
        rehash: impl Rehash<T>,
    ) -> Option<Locked<'a, T>> {
        let (len, growth) = (locked.contents.table.len(), self.growth());
        if locked.contents.use_capacity(growth) {
            return Some(locked);
        }
        if self.policy().is_ripe(locked.place, len) {
            let (top, early_depth) = (locked.place, self.policy().early_depth(locked.place));
            if early_depth.is_none() && locked.contents.stretch(Policy::stretch(len)) {
                return Some(locked);
            }
            let hashes = hashes_of(&locked.contents.table, rehash);
            if let Some(mut cut) = Cut::dividing(top, &hashes) {
                if let Some(depth) = early_depth {
                    self.want_depth(depth);
                    cut = Cut::Even { top, depth };
                }
                self.split(locked, cut, &hashes);
                return None;
            }
        }
        // If a split was refused, the growth pays for the next attempt.
        locked.contents.let_grow(growth);
        Some(locked)
    }

    /// For a thread that has had to wait for a segment: asks for more locks, if they would help.
    #[cold]
    pub(super) fn heed(&self, place: Place, segment: &Segment<T>, wait: &Wait) {
        let count = |weight| segment.count_wait(weight);
        if let Some(depth) = self.policy().crowded_depth(place, wait, count) {
            self.want_depth(depth);
            segment.mark_crowded();
        }
    }

    /// Has each segment above `depth` split by its next writer. All follow, since guesses at a
    /// hash's segment are often wrong in a map that has live ones at several depths.
    fn want_depth(&self, depth: u32) {
        if self.goals.wanted_depth.fetch_max(depth, Relaxed) < depth {
            let places = (0..depth).flat_map(|depth| Place::ROOT.level(depth));
            let segments = places.filter_map(|place| self.levels().get(place));
            segments.filter(|s| s.state() == State::Live).for_each(Segment::mark_crowded);
        }
    }

    /// Splits a segment into all the places under it at `depth`, or hands it back if it is that deep.
    pub(super) fn deepen<'a>(
        &'a self,
        locked: Locked<'a, T>,
        depth: u32,
        rehash: impl Rehash<T>,
    ) -> Option<Locked<'a, T>> {
        let top = locked.place;
        if top.depth >= depth {
            return Some(locked);
        }
        let hashes = hashes_of(&locked.contents.table, rehash);
        self.split(locked, Cut::Even { top, depth }, &hashes);
        None
    }

    #[inline(never)]
    fn split(&self, locked: Locked<'_, T>, cut: Cut, hashes: &[u64]) {
        let Locked { place: top, segment, mut contents } = locked;
        let (leaves, capacity) = (cut.leaves(), contents.table.capacity());
        let mut lens = std::vec![0; leaves.len()];
        hashes.iter().for_each(|&hash| lens[cut.leaf_of(hash)] += 1);
        let mut tables = Vec::from_iter(leaves.iter().zip(lens).map(|(leaf, len)| {
            self.policy().table_for(len, capacity >> (leaf.depth - top.depth), self.growth())
        }));
        pour(contents.take(), hashes, &mut tables, |hash| cut.leaf_of(hash));
        let children = Vec::from_iter(leaves.iter().map(|&leaf| self.levels().make(leaf)));
        self.record(&[top], &leaves, segment.replace_share(0), hashes.len());
        for (child, table) in children.into_iter().zip(tables) {
            // Whoever has this lock sees that the segment is unborn, and lets go without waiting.
            child.open(&mut child.lock.write(&mut Wait::new()), table);
        }
        cut.branches().into_iter().for_each(|branch| self.mark_split(branch));
        segment.set_state(&mut contents, State::Split);
    }

    /// Merges the sparse segments under `place`, from the bottom up, but for those that are in use.
    pub(super) fn merge_under(&self, place: Place, rehash: impl Rehash<T>) {
        if self.levels().get(place).is_some_and(|segment| segment.state() == State::Split) {
            place.children().into_iter().for_each(|child| self.merge_under(child, rehash));
            if place.depth >= self.goals.min_depth.load(Relaxed) {
                self.merge(place, rehash);
            }
        }
    }

    fn merge(&self, place: Place, rehash: impl Rehash<T>) -> Option<()> {
        let lock = |place, state| {
            let segment = self.levels().get(place).filter(|segment| segment.state() == state)?;
            let contents = segment.lock.write_if_idle()?;
            (segment.state() == state).then_some((segment, contents))
        };
        let [first, second] = place.children();
        let (parent, mut merged) = lock(place, State::Split)?;
        let mut children = [lock(first, State::Live)?, lock(second, State::Live)?];
        let len = children.iter().map(|(_, contents)| contents.table.len()).sum();
        // The least depth is read again, as it may have been raised by a walk that has now ended.
        let is_allowed = !self.is_walked() && place.depth >= self.goals.min_depth.load(Relaxed);
        if !is_allowed || !self.policy().is_sparse(place, len) {
            return None;
        }
        let hashes = children.each_ref().map(|(_, contents)| hashes_of(&contents.table, rehash));
        let (mut table, mut shares) = ([self.policy().table_for(len, 0, self.growth())], 0);
        for ((child, contents), hashes) in children.iter_mut().zip(hashes) {
            pour(contents.take(), &hashes, &mut table, |_| 0);
            shares += child.replace_share(0);
        }
        self.record(&[first, second], &[place], shares, len);
        let [table] = table;
        parent.open(&mut merged, table);
        for (child, contents) in &mut children {
            child.set_state(contents, State::Unborn);
        }
        Some(())
    }
}
