//! Visiting segments one after another, so that each hash is covered exactly once.
//!
//! A walk goes round the ring of [`Place::start`], and steps over each segment that it has locked.
//! A split only adds boundaries to the ring, and a merge, which would remove one, looks for walks
//! while it holds its segments. So a walk never finds itself in the middle of a segment.

use core::sync::atomic::Ordering::Relaxed;

use super::directory::{Directory, Locked, count_visit};
use super::lock::{Rank, Wait};
use super::place::{Place, hash_at};
use super::segment::{Reading, Segment};

pub(super) struct Walk<'a, T> {
    directory: &'a Directory<T>,
    position: u32,
    /// The span that is yet to be covered.
    left: u32,
}

impl<T> Directory<T> {
    pub(super) fn walk(&self) -> Walk<'_, T> {
        self.walk_under(Place::ROOT)
    }

    /// A walk over `top`, which has been live during a walk that is still under way.
    pub(super) fn walk_under(&self, top: Place) -> Walk<'_, T> {
        self.walks.active.fetch_add(1, Relaxed);
        Walk { directory: self, position: top.start(), left: top.span() }
    }

    /// A whole walk that starts at the bookmark, and so skips what earlier ones have emptied.
    pub(super) fn walk_from_bookmark(&self) -> Walk<'_, T> {
        let mut walk = self.walk();
        walk.position = self.walks.bookmark.load(Relaxed);
        walk
    }

    pub(super) fn set_bookmark(&self, place: Place) {
        self.walks.bookmark.store(place.start(), Relaxed);
    }

    /// For a caller that holds write locks: whether a walk may have passed one of those segments.
    pub(super) fn is_walked(&self) -> bool {
        self.walks.active.load(Relaxed) > 0
    }

    /// Locks every live segment for reading.
    #[cfg(feature = "serde")]
    pub(super) fn read_all(&self, rank: Rank) -> std::vec::Vec<Reading<'_, T>> {
        if rank != Rank::Nested {
            // With a lock in hand it cannot wait for writers, so it lets them finish beforehand.
            let mut walk = self.walk();
            while walk.read_next(Rank::Last).is_some() {}
        }
        let mut walk = self.walk();
        core::iter::from_fn(|| Some(walk.read_next(Rank::Nested)?.1)).collect()
    }
}

impl<'a, T> Walk<'a, T> {
    pub(super) fn read_next(&mut self, rank: Rank) -> Option<(Place, Reading<'a, T>)> {
        let (place, _, contents) = self.lock_next(|segment| segment.lock.read_at_length(rank))?;
        Some((place, contents))
    }

    /// The caller must have dropped the last segment.
    pub(super) fn write_next(&mut self) -> Option<Locked<'a, T>> {
        let (place, segment, contents) =
            self.lock_next(|segment| segment.lock.write(&mut Wait::new()))?;
        Some(Locked { place, segment, contents })
    }

    fn lock_next<G>(
        &mut self,
        lock: impl Fn(&'a Segment<T>) -> G,
    ) -> Option<(Place, &'a Segment<T>, G)> {
        while self.left > 0 {
            let (place, segment) = self.directory.find(hash_at(self.position))?;
            count_visit();
            let guard = lock(segment);
            if segment.is_live() {
                self.position = place.start() + place.span();
                self.left -= place.span();
                return Some((place, segment, guard));
            }
        }
        None
    }
}

impl<T> Drop for Walk<'_, T> {
    fn drop(&mut self) {
        self.directory.walks.active.fetch_sub(1, Relaxed);
    }
}
