//! Tiny segments and the invariant checker, for tests and fuzzers. No other build has them.

use core::hash::{BuildHasher, Hash};

use super::directory::Directory;
use super::map::HashMap;
use super::place::Place;
use super::policy::Policy;
use super::segment::State;
use super::sync::RwLock;

impl<K: Eq + Hash, V, S: BuildHasher> HashMap<K, V, S> {
    /// Returns a map that routes alike in every run, and whose segments split at a handful of
    /// entries and whenever a thread waits.
    pub fn with_tiny_segments(hasher: S) -> Self {
        Self { directory: Directory::with_policy(Policy::TINY, 0), state: hasher }
    }

    /// Returns the number of live segments.
    pub fn segments(&self) -> usize {
        self.directory.live_segments()
    }

    /// Panics if an invariant is broken. No other thread may be using the map.
    pub fn check(&self) {
        let levels = self.directory.levels();
        let mut live = 0;
        for (place, contents) in self.directory.scan(Place::ROOT, RwLock::read) {
            live += 1;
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
                let contents = segment.lock.read();
                assert!(contents.table.capacity() == 0 && !contents.has_room());
            }
        }
        assert_eq!(live.max(1), self.segments());
    }
}
