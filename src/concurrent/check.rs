//! Tiny segments and the invariant checker, for tests and fuzzers. No other build has them.

use core::hash::{BuildHasher, Hash};

use super::directory::Directory;
use super::lock::Rank;
use super::map::HashMap;
use super::place::Mixer;
use super::policy::Policy;
use super::segment::State;

impl<K: Eq + Hash, V, S: BuildHasher> HashMap<K, V, S> {
    /// Returns a map that routes alike in every run, and whose segments split at a handful of
    /// entries and whenever a thread waits.
    pub fn with_tiny_segments(hasher: S) -> Self {
        let directory = Directory::with_policy(Policy::TINY);
        directory.seed_with(Mixer { seed: 1 });
        Self { state: hasher, directory }
    }

    /// Returns the number of live segments.
    pub fn segments(&self) -> usize {
        self.directory.live_segments()
    }

    /// Panics if an invariant is broken. No other thread may be using the map.
    pub fn check(&self) {
        let levels = self.directory.levels();
        let (mut walk, mut live, mut len) = (self.directory.walk(), 0, 0);
        while let Some((place, contents)) = walk.read_next(Rank::Nested) {
            (live, len) = (live + 1, len + contents.table.len());
            for entry in &contents.table {
                let hash = self.hash(&entry.0);
                assert_eq!(self.directory.find(hash).map(|found| found.0), Some(place));
                let found = contents.table.find(hash, |other| other.0 == entry.0);
                assert!(found.is_some_and(|found| core::ptr::eq(found, entry)));
            }
            let children = place.children().map(|child| (child, State::Unborn));
            let parent = place.parent().map(|parent| (parent, State::Split));
            for (relative, state) in children.into_iter().chain(parent) {
                let Some(segment) = levels.get(relative) else { continue };
                assert_eq!(segment.state(), state);
                let contents = segment.lock.read_at_length(Rank::Nested);
                assert!(contents.table.capacity() == 0 && !contents.has_room());
            }
        }
        assert_eq!((live.max(1), len), (self.segments(), self.len()));
    }
}

#[cfg(test)]
impl<K: Eq + Hash, V, S: BuildHasher> HashMap<K, V, S> {
    /// Returns how many segments the scans and counts in `job` lock.
    pub(crate) fn visits(&self, job: impl FnOnce(&Self)) -> usize {
        let before = super::directory::VISITS.get();
        job(self);
        super::directory::VISITS.get() - before
    }

    fn lock_of(&self, key: &K) -> &super::lock::Lock<super::segment::Contents<(K, V)>> {
        &self.directory.find(self.hash(key)).expect("the map has a segment").1.lock
    }

    pub(crate) fn share_a_lock(&self, a: &K, b: &K) -> bool {
        core::ptr::eq(self.lock_of(a), self.lock_of(b))
    }

    /// Sends the readers of `key` to their seats, as many reads by two threads would.
    pub(crate) fn bias(&self, key: &K) {
        self.lock_of(key).bias();
    }

    pub(crate) fn is_biased(&self, key: &K) -> bool {
        self.lock_of(key).is_biased()
    }

    pub(crate) fn has_sleeper(&self, key: &K) -> bool {
        self.lock_of(key).has_sleeper()
    }

    pub(crate) fn has_waiting_writer(&self, key: &K) -> bool {
        self.lock_of(key).has_waiting_writer()
    }
}
