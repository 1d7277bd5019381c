//! Judging hashes: when to mix them, and when to take a new salt.

use super::entries::Entries;
use super::table::Table;
use crate::growth::Growth;
use crate::raw::address::sizing::BUCKET;
use crate::raw::address::tag::Tag;
use crate::raw::memory::Header;
use crate::raw::place::{has_own_entry, lanes_with};

/// When an insert may call the hasher on other entries.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rehash {
    /// Only if the table is full. Callers with explicit hashes rely on that.
    ToGrow,
    /// Also if the hashes turn out to crowd the table.
    IfCrowded,
}

/// How many buckets are examined to judge the hashes.
const SAMPLE: usize = 16;

impl Table {
    /// Before a table's first entry, settles how it treats hashes. It trusts them only if it can
    /// change its mind later, and will not be so full that a slight pattern matters. The salt
    /// comes from the entry, so that tables seldom share one: the iteration order of a larger table
    /// with the same salt would crowd a few buckets.
    #[inline]
    pub(super) fn choose_salt(&mut self, hash: u64, rehash: Rehash) {
        let (mixed, is_empty) = (self.geometry().is_mixed(), self.len() == 0);
        if let Some(parts) = self.parts_mut()
            && (parts.header.unused || parts.header.pending && is_empty)
        {
            (parts.header.unused, parts.header.pending) = (false, false);
            if mixed || parts.header.dense || rehash == Rehash::ToGrow {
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

    /// Finishes a rehash that was cut short, or tries a new salt on a crowded table.
    ///
    /// # Safety
    ///
    /// `entries` describes the table.
    #[inline]
    pub(super) unsafe fn recover(&mut self, entropy: u64, entries: &Entries<'_>) {
        // SAFETY: by the contract. A tiny table is neither pending nor crowded.
        unsafe {
            if self.header().pending {
                self.finish_rehash(self.slots(), entries);
            } else if self.is_crowded() && !self.header().resalted {
                self.resalt_and_rehash(entropy, entries);
            }
        }
    }

    /// # Safety
    ///
    /// `entries` describes the table, which is not tiny.
    #[cold]
    unsafe fn resalt_and_rehash(&mut self, entropy: u64, entries: &Entries<'_>) {
        let Header { dense, shrunk, .. } = self.header();
        self.resalt(entropy);
        self.start_rehash(self.slots(), Header { dense, shrunk, resalted: true, ..Header::NEW });
        // SAFETY: by the contract.
        unsafe { self.finish_rehash(self.slots(), entries) };
    }

    /// The growth that the next block is sized by. If a new salt has not cured the crowding, the
    /// hashes are equal, and a high load would be slow.
    pub(super) fn suitable_growth(&self) -> Growth {
        if self.has_equal_hashes() { Growth::Fast } else { self.geometry().growth() }
    }

    pub(super) fn has_equal_hashes(&self) -> bool {
        self.is_crowded() && self.header().resalted
    }

    /// After `hash` has met its own fingerprint suspiciously often: starts to mix hashes, if the
    /// table takes them as they come and those nearby look weak too.
    ///
    /// # Safety
    ///
    /// `entries` describes the table.
    #[cold]
    pub(super) unsafe fn mix_if_weak(&mut self, hash: u64, entries: &Entries<'_>) {
        if !self.geometry().is_tiny() && self.hashes_look_weak(self.geometry().probe(hash).home) {
            // SAFETY: by the contract, and the table is not tiny.
            unsafe { self.resalt_and_rehash(hash, entries) };
        }
    }

    /// Whether hashes are not mixed, and of the buckets around `slot`, most hold their first tag
    /// twice or many hold none of their own entries. Chance does either to few buckets.
    #[inline]
    pub(super) fn hashes_look_weak(&self, slot: usize) -> bool {
        if self.geometry().is_mixed() {
            return false;
        }
        let (buckets, _) = self.block().tags().as_chunks::<BUCKET>();
        let (mut used, mut alike, mut foreign) = (0, 0, 0);
        for &tags in buckets[(slot / BUCKET).saturating_sub(SAMPLE / 2)..].iter().take(SAMPLE) {
            if Tag(tags[0]).is_full() && Tag(tags[1]).is_full() {
                used += 1;
                alike += usize::from(lanes_with(tags, tags[0]) > 1);
                foreign += usize::from(!has_own_entry(tags));
            }
        }
        alike >= 2 && alike * 4 > used * 3 || foreign >= 2 && foreign * 4 > used
    }
}
