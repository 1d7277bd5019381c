//! Judging hashes: when to mix them, and when to take a new salt.

use super::entries::Entries;
use super::table::Table;
use crate::growth::Growth;
use crate::raw::address::sizing::{BUCKET, Load};
use crate::raw::address::tag::Tag;
use crate::raw::memory::{Header, Parts};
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

/// The most entries that a home stashes, on average, if groups of equal hashes are small.
const SMALL_GROUP: usize = 32;

/// With fewer entries than this, even a constant hash would pass for a small group.
const SPARSE_FROM: usize = 100;

/// Counts among neighbouring buckets.
#[derive(Default)]
struct Sample {
    /// Those whose first two slots are full. The other counts are among these.
    used: usize,
    /// Those that hold their first tag twice.
    alike: usize,
    /// Those that hold none of their own entries.
    foreign: usize,
    /// Their entries that are not at home.
    away: usize,
}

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
            if mixed || parts.header.load == Load::Compact || rehash == Rehash::ToGrow {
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
        let Header { load, shrunk, .. } = self.header();
        self.resalt(entropy);
        self.start_rehash(self.slots(), Header { load, shrunk, resalted: true, ..Header::NEW });
        // SAFETY: by the contract.
        unsafe { self.finish_rehash(self.slots(), entries) };
    }

    /// The highest load for the next block. With equal hashes, that of `Compact` would be slow.
    pub(super) fn highest_load(&self) -> Load {
        // Pairs of equal hashes stash too few to count as crowding, but evict far more. Serial
        // hashes can repeat their tags too, but spread so evenly that few entries leave home.
        let has_pairs = || {
            let Sample { alike, away, .. } = self.sample(0);
            self.geometry().is_mixed() && alike * 8 > SAMPLE * 5 && away * 8 > SAMPLE * BUCKET
        };
        match self.geometry().growth() {
            Growth::Compact if !self.has_equal_hashes() && !has_pairs() => Load::Compact,
            _ => Load::Fast,
        }
    }

    /// Whether most keys share their hash with a few others. More room then shortens the stash's
    /// trails. It would not help a few large crowds, which spend their time comparing keys.
    pub(super) fn has_small_groups(&self) -> bool {
        let Some(Parts { header, marks, .. }) = self.parts() else { return false };
        let overflows = self.has_equal_hashes() && header.stash.len() > self.len() / 64;
        let anchors = || marks.iter().filter(|marks| !marks.is_clear()).count();
        // A sparse table's stash may well be empty, but the groups still show in its tags.
        (overflows || header.load == Load::Sparse)
            && self.len() >= SPARSE_FROM
            && self.sample(0).alike * 3 > SAMPLE
            && header.stash.len() <= SMALL_GROUP * anchors()
    }

    /// Whether a new salt has not cured the crowding.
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
        let Sample { used, alike, foreign, .. } = self.sample(slot);
        alike >= 2 && alike * 4 > used * 3 || foreign >= 2 && foreign * 4 > used
    }

    /// Examines the buckets around `slot`.
    fn sample(&self, slot: usize) -> Sample {
        let (buckets, _) = self.block().tags().as_chunks::<BUCKET>();
        let mut sample = Sample::default();
        for &tags in buckets[(slot / BUCKET).saturating_sub(SAMPLE / 2)..].iter().take(SAMPLE) {
            if Tag(tags[0]).is_full() && Tag(tags[1]).is_full() {
                sample.used += 1;
                sample.away += tags.iter().filter(|&&tag| Tag(tag).is_away()).count();
                sample.alike += usize::from(lanes_with(tags, tags[0]) > 1);
                sample.foreign += usize::from(!has_own_entry(tags));
            }
        }
        sample
    }
}
