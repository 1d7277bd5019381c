//! Judging hashes: when to mix them, and when to take a new salt.

use super::table::Table;
use crate::growth::Growth;
use crate::raw::memory::Header;
use crate::raw::place::audit::shows_weak_hashes;

/// When an insert may call the hasher on other entries.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rehash {
    /// Only if the table is full. Callers with explicit hashes rely on that.
    ToGrow,
    /// Also if the hashes turn out to be weak.
    IfCrowded,
}

impl Table {
    /// Before a table's first entry, settles how it treats hashes. It trusts them only if it can
    /// change its mind later, and will not be so full that a slight pattern matters. The salt
    /// comes from the entry, so that tables seldom share one: the iteration order of a larger table
    /// with the same salt would crowd a few blocks.
    #[inline]
    pub(super) fn choose_salt(&mut self, hash: u64, rehash: Rehash) {
        let (mixed, is_empty) = (self.geometry().is_mixed(), self.len() == 0);
        if let Some(parts) = self.parts_mut()
            && (parts.header.unused || parts.header.pending && is_empty)
        {
            (parts.header.unused, parts.header.pending) = (false, false);
            if mixed
                || parts.header.weak
                || parts.header.load == Growth::Compact
                || rehash == Rehash::ToGrow
            {
                self.resalt(hash);
            }
            self.refresh();
        }
    }

    /// For a caller whose hashes are good in every bit: spares a new table the mixing, if its size
    /// and load allow.
    #[cfg(feature = "concurrent")]
    pub(in crate::raw) fn trust_hashes(&mut self) {
        self.choose_salt(0, Rehash::IfCrowded);
    }

    /// Whether more entries are stashed than chance explains.
    #[inline]
    pub(super) fn is_crowded(&self) -> bool {
        let (Header { stash, load, .. }, len) = (self.header(), self.len());
        stash.len() > if *load == Growth::Compact { 32 + len / 64 } else { 4 + len / 1024 }
    }

    /// Whether up to `width` tags around `slot` show what a new salt may cure. Pending ones show
    /// nothing.
    #[inline]
    pub(super) fn looks_weak(&self, slot: usize, width: usize) -> bool {
        self.parts().is_some_and(|it| {
            !it.header.pending && shows_weak_hashes(it.tags, slot, width, it.header.load)
        })
    }

    /// Counts an insert that has left the quick path. Returns whether it has: if not, an audit is
    /// due.
    #[inline]
    pub(in crate::raw) fn tick(&mut self) -> bool {
        self.parts_mut().is_none_or(|parts| parts.header.audit.tick())
    }

    /// Counts an insert of `hash` that has left the quick path, and if an audit is then due, returns
    /// whether it finds the hashes weak.
    #[inline]
    pub(super) fn fails_audit(&mut self, hash: u64) -> bool {
        let due = self
            .parts_mut()
            .and_then(|it| (!it.header.audit.tick()).then(|| it.header.audit.begin()));
        let Some(width) = due else { return false };
        !self.header().resalted && self.looks_weak(self.geometry().probe(hash).home, width)
    }
}
