//! The state that only slow paths read. It lives in the storage, to keep the table's handle small.

use crate::growth::Growth;
use crate::raw::place::audit::Audit;
use crate::raw::place::evict::Backoff;
use crate::raw::place::stash::Stash;

/// What a table that is not tiny knows about itself.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Header {
    pub(in crate::raw) stash: Stash,
    pub(in crate::raw) backoff: Backoff,
    pub(in crate::raw) audit: Audit,
    /// A rehash is under way, or a panic cut it short.
    pub(in crate::raw) pending: bool,
    /// What sets the capacity: the table's growth, unless that would lower it.
    pub(in crate::raw) load: Growth,
    /// No entry has been placed yet, so the salt can change for free.
    pub(in crate::raw) unused: bool,
    /// The hashes have proved weak, so the table mixes them at every size.
    pub(in crate::raw) weak: bool,
    /// The table has answered its present trouble with a new salt.
    pub(in crate::raw) resalted: bool,
    /// For how many more steps of growth the last call to shrink counts as recent.
    pub(in crate::raw) shrunk: u8,
}

impl Header {
    pub(in crate::raw) const NEW: Self = Self {
        stash: Stash::EMPTY,
        backoff: Backoff::NONE,
        audit: Audit::FIRST,
        pending: false,
        load: Growth::Fast,
        unused: false,
        weak: false,
        resalted: false,
        shrunk: 0,
    };

    /// What is left when the entries go, or are all placed afresh.
    #[inline]
    pub(in crate::raw) fn renewed(self) -> Self {
        Self { load: self.load, weak: self.weak, shrunk: self.shrunk, ..Self::NEW }
    }
}
