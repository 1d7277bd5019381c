//! The counters that a map keeps.

/// The work that a [`SchemeMap`](super::SchemeMap) has done since it was built, or since
/// [`reset_stats`](super::SchemeMap::reset_stats).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Stats {
    /// New keys accepted. Replacing a value is not counted.
    pub inserts: u64,
    /// Keys that [`insert_within_capacity`](super::SchemeMap::insert_within_capacity) handed back.
    pub refusals: u64,
    /// All [moves](super#moves), including those of rehashes and of walks that were undone.
    pub moves: u64,
    /// The most moves made in one attempt to place one key.
    pub max_moves: u64,
    /// Slots read by breadth-first searches, whose cost does not show in their moves. With LSA it
    /// stays 0 for as long as the labels alone find room.
    pub searched_slots: u64,
    /// Times that the table was rebuilt with new hash functions, failed attempts included.
    pub rehashes: u64,
}
