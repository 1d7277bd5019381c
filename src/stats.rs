//! A table's vital signs.

/// A snapshot of how a table's entries are placed, from `stats()`.
///
/// Each key has two *blocks* of sixteen slots. Where a method's name speaks of a key's buckets, it
/// counts those.
///
/// ```
/// let map: koel::HashMap<u32, u32> = (0..1000).map(|key| (key, key)).collect();
/// let stats = map.stats();
/// assert_eq!(stats.entries(), 1000);
/// assert!(stats.first_bucket_share() > 0.5);
/// assert!(stats.mean_miss_buckets() < 2.1);
/// println!("{:.0}% full, {} stashed", 100.0 * stats.load(), stats.stashed());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stats {
    pub(crate) slots: usize,
    pub(crate) entries: usize,
    pub(crate) in_first_bucket: usize,
    pub(crate) stashed: usize,
    pub(crate) labels: [usize; 8],
    /// How many blocks a hash can have as its first.
    pub(crate) homes: usize,
    /// The blocks beyond its own two that a miss reads: the sum over all homes, and the most.
    pub(crate) miss_extra: u64,
    pub(crate) longest_miss_extra: usize,
}

impl Stats {
    /// The number of slots, full or empty.
    #[must_use]
    pub fn slots(&self) -> usize {
        self.slots
    }

    /// The number of entries.
    #[must_use]
    pub fn entries(&self) -> usize {
        self.entries
    }

    /// The share of slots that are full, from 0 to 1. It is 0 for a table without slots.
    #[must_use]
    pub fn load(&self) -> f64 {
        self.entries as f64 / self.slots.max(1) as f64
    }

    /// The share of entries that sit in the first of their two blocks, from 0 to 1. It is 1 for
    /// a table without entries.
    #[must_use]
    pub fn first_bucket_share(&self) -> f64 {
        if self.entries == 0 { 1.0 } else { self.in_first_bucket as f64 / self.entries as f64 }
    }

    /// The number of entries that sit in neither of their blocks. A small table that is full
    /// may have a few. More than that mostly means that many keys have
    /// the same hash. It can also follow removals in iteration order, or a panic in the hasher.
    #[must_use]
    pub fn stashed(&self) -> usize {
        self.stashed
    }

    /// How many blocks a search for an absent key reads, as a mean over all hashes. It is 2 in a
    /// healthy table, and rises with the stash.
    #[must_use]
    pub fn mean_miss_buckets(&self) -> f64 {
        2.0 + self.miss_extra as f64 / self.homes as f64
    }

    /// The most blocks that a search for an absent key can read. It is 2 if nothing is stashed.
    #[must_use]
    pub fn max_miss_buckets(&self) -> usize {
        2 + self.longest_miss_extra
    }

    /// How many buckets of four slots have each label, from label 0 up. A label estimates how many
    /// entries must move to make room in the bucket: 0 means that it has room. None is above 4.
    #[must_use]
    pub fn label_histogram(&self) -> &[usize] {
        &self.labels
    }
}
