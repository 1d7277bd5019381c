//! The description of a cuckoo hashing scheme.

use super::error::{BUCKET_SIZES, CHOICES, SchemeError};

/// Where a key's buckets may lie among the slots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// One table cut into buckets. Each choice is any of them.
    #[default]
    Disjoint,
    /// Any run of `bucket_size` consecutive slots is a bucket, wrapping round at the table's end.
    /// Lookups read as many slots as with disjoint buckets, and the table gets fuller.
    Overlapping,
    /// A table of disjoint buckets for each choice, so that a key's choices never coincide.
    Partitioned,
}

/// How an insert makes room when all of a key's slots are taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Local search allocation: displace towards the least label, where labels estimate the
    /// distance to a free slot. They take six bits a bucket, or a slot if buckets overlap.
    ///
    /// A walk that runs out of labels, or makes as many moves as there are slots, is undone and a
    /// breadth-first search decides. So without a move limit a key is refused only when no
    /// arrangement holds it, after any history of removals.
    #[default]
    Lsa,
    /// Take a free slot if there is one; else displace a random entry, but not from the bucket
    /// just left (the slot, if buckets overlap). Unless told otherwise, give up after
    /// 16 ⌈log₂ slots⌉² moves.
    RandomWalk,
    /// Search breadth-first for the nearest free slot, then make the fewest moves possible.
    /// Without a move limit a key is refused only when no arrangement holds it, but close to
    /// that point each search reads much of the table.
    Bfs,
}

/// The shape of a cuckoo table and the rules of its inserts.
///
/// Any values can be set here; [`SchemeMap::with_slots`](super::SchemeMap::with_slots) checks them.
///
/// ```
/// use koel::schemes::{Layout, Scheme, SchemeMap, Strategy};
///
/// let scheme = Scheme::new(3, 1)
///     .with_layout(Layout::Partitioned)
///     .with_strategy(Strategy::RandomWalk)
///     .with_move_limit(100)
///     .with_stash(4)
///     .with_seed(7);
/// let map = SchemeMap::<u64, u64>::with_slots(scheme, 1_000)?;
/// assert_eq!((map.slots(), map.move_limit()), (1_002, Some(100)));
/// # Ok::<(), koel::schemes::SchemeError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use = "a scheme's methods return a changed copy"]
pub struct Scheme {
    pub(super) choices: usize,
    pub(super) bucket_size: usize,
    pub(super) layout: Layout,
    pub(super) strategy: Strategy,
    move_limit: Option<u64>,
    pub(super) stash: usize,
    pub(super) seed: u64,
    /// Whether the random walk follows the original's rules.
    pub(super) classic: bool,
}

impl Scheme {
    /// Returns a scheme in which each key has `choices` buckets (2 to 64) of `bucket_size` slots
    /// (1 to 1024): disjoint buckets, LSA, no move limit, no stash and seed 0.
    pub const fn new(choices: usize, bucket_size: usize) -> Self {
        Self {
            choices,
            bucket_size,
            layout: Layout::Disjoint,
            strategy: Strategy::Lsa,
            move_limit: None,
            stash: 0,
            seed: 0,
            classic: false,
        }
    }

    /// Returns Pagh and Rodler's original: two tables, one slot in each for a key.
    ///
    /// A new key always takes its slot in the first table, and each displaced key goes to its slot
    /// in the other. An insert gives up after *C* ln *n* moves, where *n* is the size of one table
    /// rounded up to a power of two. *C* is 454.4, just over what Devroye and Morin require when
    /// each table has a tenth more slots than there are keys.
    ///
    /// ```
    /// use koel::schemes::{Scheme, SchemeMap};
    ///
    /// let map = SchemeMap::<u64, u64>::with_slots(Scheme::classic(), 2 * 1024)?;
    /// assert_eq!(map.move_limit(), Some(3_150));
    /// # Ok::<(), koel::schemes::SchemeError>(())
    /// ```
    pub const fn classic() -> Self {
        let walk =
            Self::new(2, 1).with_layout(Layout::Partitioned).with_strategy(Strategy::RandomWalk);
        Self { classic: true, ..walk }
    }

    /// Sets where buckets lie.
    pub const fn with_layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Sets how inserts make room. On [`classic`](Self::classic), this replaces the original's
    /// rules and its limit.
    pub const fn with_strategy(self, strategy: Strategy) -> Self {
        Self { strategy, classic: false, ..self }
    }

    /// Sets the most [moves](super#moves) that placing one key may make. A limit of 1 never
    /// displaces an entry, and 0 is an error.
    pub const fn with_move_limit(self, limit: u32) -> Self {
        Self { move_limit: Some(limit as u64), ..self }
    }

    /// Sets how many entries that find no slot may wait in a stash before one is refused.
    /// Later inserts move them back to the slots as removals make room.
    pub const fn with_stash(self, entries: usize) -> Self {
        Self { stash: entries, ..self }
    }

    /// Sets the seed of the hash functions and of the random walk. The same scheme and the same
    /// calls give the same moves, though not across platforms or releases.
    pub const fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Checks the parameters, and rounds `slots` up to whole buckets in tables of equal size.
    pub(super) fn fit(&self, slots: usize) -> Result<usize, SchemeError> {
        if !CHOICES.contains(&self.choices) {
            return Err(SchemeError::InvalidChoices { choices: self.choices });
        }
        if !BUCKET_SIZES.contains(&self.bucket_size) {
            return Err(SchemeError::InvalidBucketSize { bucket_size: self.bucket_size });
        }
        if self.move_limit == Some(0) {
            return Err(SchemeError::ZeroMoveLimit);
        }
        if slots == 0 {
            return Err(SchemeError::ZeroSlots);
        }
        let rounded = match self.layout {
            Layout::Disjoint => slots.checked_next_multiple_of(self.bucket_size),
            Layout::Overlapping => Some(slots.max(self.bucket_size)),
            Layout::Partitioned => slots.checked_next_multiple_of(self.choices * self.bucket_size),
        };
        rounded.ok_or(SchemeError::TooManySlots { slots })
    }

    /// The move limit in a table of `slots` slots.
    pub(super) fn limit_for(&self, slots: usize) -> Option<u64> {
        let log2 = |n: usize| u64::from((n.max(2) - 1).ilog2() + 1);
        self.move_limit.or(match self.strategy {
            // 2 ln 2 / (ln(1 + e) - e / (1 + e)) is 314.99 for e = 0.1.
            Strategy::RandomWalk if self.classic => Some(315 * log2(slots / 2)),
            Strategy::RandomWalk => Some(16 * log2(slots).pow(2)),
            Strategy::Lsa | Strategy::Bfs => None,
        })
    }
}
