//! How full a map is, and the counters that it keeps.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Work {
    pub(super) inserts: u64,
    pub(super) refusals: u64,
    pub(super) moves: u64,
    pub(super) max_moves: u64,
    pub(super) searched_slots: u64,
    pub(super) rehashes: u64,
}

/// A snapshot of how full a [`SchemeMap`](super::SchemeMap) is, and of the work that it has done
/// since it was built or since [`reset_stats`](super::SchemeMap::reset_stats).
///
/// ```
/// use koel::schemes::{Scheme, SchemeMap};
///
/// let mut map = SchemeMap::with_slots(Scheme::new(2, 4), 100)?;
/// map.extend((0..50).map(|key| (key, ())));
/// let stats = map.stats();
/// assert_eq!((stats.entries(), stats.stashed(), stats.load()), (50, 0, 0.5));
/// assert!(stats.moves() >= stats.inserts());
/// # Ok::<(), koel::schemes::SchemeError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stats {
    pub(super) slots: usize,
    pub(super) entries: usize,
    pub(super) stashed: usize,
    pub(super) work: Work,
}

impl Stats {
    /// The number of slots, full or empty. The stash has none.
    #[must_use]
    pub fn slots(&self) -> usize {
        self.slots
    }

    /// The number of entries, stashed ones included.
    #[must_use]
    pub fn entries(&self) -> usize {
        self.entries
    }

    /// The share of slots that are full, from 0 to 1.
    #[must_use]
    pub fn load(&self) -> f64 {
        (self.entries - self.stashed) as f64 / self.slots as f64
    }

    /// The number of entries that are in the stash rather than in a slot.
    #[must_use]
    pub fn stashed(&self) -> usize {
        self.stashed
    }

    /// The new keys accepted. Replacing a value is not counted.
    #[must_use]
    pub fn inserts(&self) -> u64 {
        self.work.inserts
    }

    /// The keys that [`insert_within_capacity`](super::SchemeMap::insert_within_capacity) handed
    /// back.
    #[must_use]
    pub fn refusals(&self) -> u64 {
        self.work.refusals
    }

    /// All [moves](super#moves), including those of rehashes and of walks that were undone.
    #[must_use]
    pub fn moves(&self) -> u64 {
        self.work.moves
    }

    /// The most moves made in one attempt to place one key.
    #[must_use]
    pub fn max_moves(&self) -> u64 {
        self.work.max_moves
    }

    /// The slots read by breadth-first searches, whose cost does not show in their moves. With LSA
    /// it stays 0 for as long as the labels alone find room.
    #[must_use]
    pub fn searched_slots(&self) -> u64 {
        self.work.searched_slots
    }

    /// The times that the table was rebuilt with new hash functions, failed attempts included.
    #[must_use]
    pub fn rehashes(&self) -> u64 {
        self.work.rehashes
    }
}
