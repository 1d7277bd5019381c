//! The entries that found no slot.

use alloc::collections::BTreeSet;
use core::ops::Bound::{Excluded, Unbounded};

use super::grid::Handle;

/// Ordered by hash, so that lookups stay quick when a weak scheme or hasher makes it large.
#[derive(Clone, Default)]
pub(super) struct Stash {
    handles: BTreeSet<Handle>,
    /// The handle last offered for a retry. Going round keeps hopeless ones from hogging the turns.
    cursor: Option<Handle>,
    /// The turns until every handle has been retried since room last appeared.
    turns: usize,
}

impl Stash {
    pub(super) fn len(&self) -> usize {
        self.handles.len()
    }

    pub(super) fn with_hash(&self, hash: u64) -> impl Iterator<Item = Handle> {
        self.handles.range(Handle { hash, index: 0 }..=Handle { hash, index: usize::MAX }).copied()
    }

    pub(super) fn insert(&mut self, handle: Handle) {
        self.handles.insert(handle);
        if self.turns > 0 {
            // It may have landed behind the cursor, or be about to take another's turn.
            self.retry_all();
        }
    }

    pub(super) fn remove(&mut self, handle: Handle) {
        let was_there = self.handles.remove(&handle);
        debug_assert!(was_there, "an entry is neither in a slot nor in the stash");
    }

    /// Makes every handle due for a retry.
    pub(super) fn retry_all(&mut self) {
        self.turns = self.len();
    }

    /// The next handle that has not been tried since room last appeared.
    pub(super) fn next_to_retry(&mut self) -> Option<Handle> {
        self.turns = self.turns.checked_sub(1)?;
        let after = self.cursor.map_or(Unbounded, Excluded);
        self.cursor =
            self.handles.range((after, Unbounded)).next().or(self.handles.first()).copied();
        self.cursor
    }
}
