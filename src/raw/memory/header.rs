//! The state that only slow paths read. It lives in the block, to keep the table's handle small.

use crate::raw::address::sizing::Load;
use crate::raw::place::evict::Backoff;
use crate::raw::place::stash::Stash;

/// What a table that is not tiny knows about itself.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Header {
    pub(in crate::raw) stash: Stash,
    pub(in crate::raw) backoff: Backoff,
    /// A rehash is under way, or a panic cut it short.
    pub(in crate::raw) pending: bool,
    /// What sets the capacity. It follows the table's `Growth`, unless hashes are equal.
    pub(in crate::raw) load: Load,
    /// No entry has been placed yet, so the salt can change for free.
    pub(in crate::raw) unused: bool,
    /// The table has answered its present crowding with a new salt.
    pub(in crate::raw) resalted: bool,
    /// For how many more steps of growth the last call to shrink counts as recent.
    pub(in crate::raw) shrunk: u8,
}

impl Header {
    pub(in crate::raw) const NEW: Self = Self {
        stash: Stash::EMPTY,
        backoff: Backoff::NONE,
        pending: false,
        load: Load::Fast,
        unused: false,
        resalted: false,
        shrunk: 0,
    };
}
