//! The known reasons for koel to be slower by a constant factor. docs/porting.md describes them.
//!
//! The bounds are what has been measured, with a margin for noise. They are there to tell a new
//! cliff from these slopes.

use koel::Growth;

use crate::cases::Case;
use crate::duel::Duel;
use crate::verdict::{self, TIME_LIMIT};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cause {
    /// No ratio is over the limit. One has risen, as the two sizes have different loads and caches.
    Load,
    /// Identity and Fx hashes of regular keys, which never collide in hashbrown.
    Pattern,
    /// Victims in iteration order crowd the far end of a table that may not rehash.
    Order,
    /// A higher load, more rehashes, and mixing the hash.
    Compact,
    CompactPattern,
    /// Keys that share a hash crowd their two blocks, and the rest go to the stash.
    EqualHashes,
}

impl Cause {
    /// Why a row that has been listed is slow, if that is known.
    pub(crate) fn of(case: &Case, duel: &Duel) -> Option<Self> {
        if !duel.both_finished() || verdict::fault(duel).is_some() || verdict::is_large(duel) {
            return None;
        }
        let named =
            |prefixes: [&str; 2]| prefixes.iter().any(|it| case.setup.hashing.name.starts_with(it));
        let worst = verdict::worst_ratio(duel);
        let (cause, bound) = match (named(["identity", "fx"]), case.setup.growth == Growth::Compact)
        {
            _ if worst <= TIME_LIMIT => (Self::Load, TIME_LIMIT),
            _ if named(["groups", "crowd"]) => (Self::EqualHashes, 19.0),
            (true, true) => (Self::CompactPattern, 22.0),
            (true, false) => (Self::Pattern, 12.0),
            (false, true) => (Self::Compact, 10.0),
            (false, false) if case.name == "churn-first-within" => (Self::Order, 4.0),
            (false, false) => return None,
        };
        (worst <= bound).then_some(cause)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Load => "A ratio that rises with the load or the cache but stays under 3",
            Self::Pattern => "Identity or Fx hashes of regular keys",
            Self::Order => "Removals in iteration order under `insert_within_capacity`",
            Self::Compact => "`Growth::Compact`",
            Self::CompactPattern => "Identity or Fx hashes under `Growth::Compact`",
            Self::EqualHashes => "Equal hashes",
        }
    }
}
