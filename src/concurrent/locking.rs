//! Locking the live segment of a hash.
//!
//! A writer's inline part locks the segment at the usual depth, if it is free, and checks that it is ready.
//! All else is out of line.

use core::sync::atomic::Ordering::Relaxed;

use super::directory::{Directory, Locked};
use super::lock::{Lock, Rank, Wait};
use super::place::Place;
use super::segment::{Reading, Writing};
use super::split::Rehash;

/// What a writer may do to its segment.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Intent {
    Update,
    Remove,
    /// Any of the three.
    Insert,
}

/// The segments of two hashes.
pub(super) enum Pair<'a, T> {
    Together(Writing<'a, T>),
    Apart([Writing<'a, T>; 2]),
}

impl<T> Directory<T> {
    /// Locks the segment of `hash` for writing. A map that has none makes one only for an insert.
    #[inline(always)]
    pub(super) fn write(
        &self,
        hash: u64,
        intent: Intent,
        rehash: impl Rehash<T>,
    ) -> Option<Writing<'_, T>> {
        if let Some(segment) = self.guess(hash)
            && let Some(contents) = segment.lock.try_write()
            && segment.is_ready(intent != Intent::Update)
            && (intent != Intent::Insert || contents.has_room())
        {
            return Some(contents);
        }
        self.search_and_write(hash, intent, rehash)
    }

    /// Locks the segment of `hash`, ready for one insert.
    #[inline(always)]
    pub(super) fn write_with_room(&self, hash: u64, rehash: impl Rehash<T>) -> Writing<'_, T> {
        self.write(hash, Intent::Insert, rehash).expect("an insert makes a segment")
    }

    /// Locks the segment of `hash` for reading, unless the map has none yet.
    pub(super) fn read(&self, hash: u64, rank: Rank) -> Option<Reading<'_, T>> {
        loop {
            let ((place, segment), mut wait) = (self.find(hash)?, Wait::new());
            let contents = segment.lock.read(rank, &mut wait);
            if segment.is_live() {
                if wait.has_waited() {
                    self.heed(place, segment, &wait);
                }
                return Some(contents);
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn search_and_write(
        &self,
        hash: u64,
        intent: Intent,
        rehash: impl Rehash<T>,
    ) -> Option<Writing<'_, T>> {
        loop {
            let Some((place, segment)) = self.find(hash) else {
                if intent != Intent::Insert {
                    return None;
                }
                self.levels().make(Place::ROOT);
                continue;
            };
            let mut wait = Wait::new();
            let contents = segment.lock.write(&mut wait);
            if !segment.is_live() {
                continue;
            }
            if wait.has_waited() {
                self.heed(place, segment, &wait);
            }
            if let Some(locked) = self.prepare(Locked { place, segment, contents }, intent, rehash)
            {
                return Some(locked.contents);
            }
        }
    }

    /// Hands a segment back, ready for `intent`, or else splits it.
    #[inline]
    fn prepare<'a>(
        &'a self,
        mut locked: Locked<'a, T>,
        intent: Intent,
        rehash: impl Rehash<T>,
    ) -> Option<Locked<'a, T>> {
        if locked.segment.take_crowded() {
            locked = self.deepen(locked, self.goals.wanted_depth.load(Relaxed), rehash)?;
        }
        if intent == Intent::Insert && !locked.contents.has_room() {
            locked = self.make_room(locked, rehash)?;
        }
        if intent != Intent::Update {
            self.before_resize(&locked);
        }
        Some(locked)
    }

    /// Locks the segments of two hashes at once, to update them.
    pub(super) fn write_pair(
        &self,
        hashes: [u64; 2],
        rehash: impl Rehash<T>,
    ) -> Option<Pair<'_, T>> {
        loop {
            let mut found = [self.find(hashes[0])?, self.find(hashes[1])?];
            let unready = (0..2).find(|&i| !found[i].1.is_ready(false));
            if unready.is_some() || found[0].0 == found[1].0 {
                // A thread may split a segment only while it has no other.
                let contents = self.write(hashes[unready.unwrap_or(0)], Intent::Update, rehash)?;
                let is_held = |&hash| {
                    self.find(hash).is_some_and(|(_, segment)| segment.lock.is_held_by(&contents))
                };
                if hashes.iter().all(is_held) {
                    return Some(Pair::Together(contents));
                }
                continue;
            }
            let is_swapped = found[0].0 > found[1].0;
            found.rotate_left(usize::from(is_swapped));
            let (locks, mut wait) = (found.map(|(_, segment)| &segment.lock), Wait::new());
            if let Some(mut both) = Lock::write_both(locks, |i| found[i].1.is_live(), &mut wait) {
                if wait.has_waited() {
                    found.iter().for_each(|&(place, segment)| self.heed(place, segment, &wait));
                }
                both.rotate_left(usize::from(is_swapped));
                return Some(Pair::Apart(both));
            }
        }
    }
}
