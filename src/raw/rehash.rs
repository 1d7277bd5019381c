//! Placing every entry afresh, in place.
//!
//! All entries are first tagged as pending, and then sent to their buckets one by one. An entry is
//! in some slot at every moment, so a panic in the hasher leaves a table that is slow but whole,
//! and the next insert finishes the job.

use core::mem::needs_drop;

use allocator_api2::alloc::Allocator;

use super::directory::{Directory, Strays};
use super::scan::{BLOCK, bits, block_mask};
use super::sizing::BUCKET;
use super::table::RawTable;
use super::tag::Tag;
use crate::simd::Lanes;

/// Above this many slots, the keys that entries point to are unlikely to be in the nearer caches.
const HASH_AHEAD_FROM: usize = if cfg!(any(test, fuzzing)) { 64 } else { 1 << 14 };

impl Directory {
    /// Tags all entries as pending. They lie in the first `slots` slots; 0 means that none needs
    /// placing.
    #[inline]
    pub(super) fn unsettle(&mut self, slots: usize) {
        for tag in &mut self.tags_mut()[..slots] {
            *tag = if tag.is_full() { Tag::PENDING } else { Tag::EMPTY };
        }
        self.strays = if slots == 0 { Strays::None } else { Strays::Pending };
        self.refresh_limit();
    }

    /// Starts a rehash with a new salt if the stash calls for one, and returns whether it did.
    #[inline(never)]
    fn resalt_if_due(&mut self) -> bool {
        let due = self.strays != Strays::Pending
            && self.ledger().is_some_and(|ledger| ledger.patience == 0);
        if due {
            self.geometry.resalt();
            self.reset_books();
            self.unsettle(self.slots());
        }
        self.refresh_limit();
        due
    }

    #[inline(never)]
    fn end_rehash(&mut self) {
        self.strays = if self.stashed() == 0 { Strays::None } else { Strays::Stashed };
        self.refresh_limit();
    }

    /// After a rehash with a new salt: if that did not empty the stash, the hashes themselves are
    /// equal, so the next attempt waits until its cost is spread over as many stashed inserts.
    pub(super) fn judge_salt(&mut self) {
        if let Some(ledger) = self.ledger_mut().filter(|ledger| ledger.stashed > 0) {
            ledger.patience = ledger.capacity;
        }
    }
}

impl<T, A: Allocator> RawTable<T, A> {
    /// Does what an insert has found the table to need: growth, a rehash, or nothing. Afterwards
    /// the table is below its capacity.
    #[inline]
    pub(super) fn maintain(&mut self, hasher: &impl Fn(&T) -> u64) {
        if self.len() == self.capacity() {
            self.grow(1, hasher).unwrap_or_else(|error| error.raise());
        }
        if self.directory.limit == 0 {
            self.tidy(hasher);
        }
    }

    /// Finishes a rehash that was cut short, or does one that the stash calls for.
    #[cold]
    #[inline(never)]
    pub(super) fn tidy(&mut self, hasher: &impl Fn(&T) -> u64) {
        let resalted = self.directory.resalt_if_due();
        self.finish_rehash(self.directory.lanes(), resalted, hasher);
    }

    /// Places the pending entries, if there are any. They lie in the first `lanes` slots.
    #[inline]
    pub(super) fn finish_rehash(
        &mut self,
        lanes: usize,
        resalted: bool,
        hasher: &impl Fn(&T) -> u64,
    ) {
        if self.directory.strays == Strays::Pending {
            self.settle(lanes, hasher);
        }
        if resalted {
            self.directory.judge_salt();
        }
    }

    /// Works from the top down. A home bucket only rises when the table grows, so most entries
    /// move into the part that is already done, and memory is read and written in order.
    #[inline(never)]
    fn settle(&mut self, lanes: usize, hasher: &impl Fn(&T) -> u64) {
        assert!(lanes <= self.directory.slots() && lanes.is_multiple_of(BUCKET));
        // Entries that need dropping often have their keys on the heap. In a large table, hashing
        // a block of them in a loop of its own overlaps those cache misses.
        let mut ahead = (needs_drop::<T>() && lanes > HASH_AHEAD_FROM).then_some([0; BLOCK]);
        for base in (0..lanes).step_by(BLOCK).rev() {
            // SAFETY: whole buckets within the tags, as just asserted. The slots in the mask are
            // full, and the table is one or more whole buckets.
            let left = unsafe {
                let pending =
                    block_mask(self.directory.tags.add(base), lanes - base, Tag::PENDING, true);
                if let Some(hashes) = &mut ahead {
                    bits(pending).for_each(|lane| hashes[lane] = self.rehash(base + lane, hasher));
                }
                self.send_home(base, pending, |lane, entry| match &ahead {
                    Some(hashes) => hashes[lane],
                    None => hasher(entry),
                })
            };
            for slot in bits(left).map(|lane| base + lane) {
                // The entry may have been settled since, or be replaced by another pending one.
                while self.directory.tags()[slot] == Tag::PENDING {
                    // SAFETY: a pending slot is full.
                    let hash = unsafe { self.rehash(slot, hasher) };
                    self.mover().displace(slot, hash);
                }
            }
        }
        self.directory.end_rehash();
    }

    /// # Safety
    ///
    /// The slot is full.
    #[inline(always)]
    unsafe fn rehash(&self, slot: usize, hasher: &impl Fn(&T) -> u64) -> u64 {
        // SAFETY: by the contract.
        hasher(unsafe { self.at(slot).as_ref() })
    }

    /// Moves the pending entries of a block to empty slots in their home buckets, and returns those
    /// that found none. `hash_of` gets an entry with its place in the block.
    ///
    /// # Safety
    ///
    /// For each bit in `pending`, that slot after `base` is full. The table is whole buckets.
    #[inline(always)]
    unsafe fn send_home(
        &mut self,
        base: usize,
        pending: u64,
        hash_of: impl Fn(usize, &T) -> u64,
    ) -> u64 {
        let Directory { geometry, tags, entries, .. } = self.directory;
        let entries = entries.cast::<T>();
        let mut left = 0;
        // The buckets go from the top down here too, so that homes within the block are vacant.
        for lane in bits(pending.swap_bytes()).map(|bit| bit ^ (BLOCK - BUCKET)) {
            // SAFETY: the slot is full until now, and the home is a bucket of this table (invariant
            // 3). No user code runs from when the entry loses its tag until it has one again.
            unsafe {
                let (from, from_tag) = (entries.add(base + lane), tags.add(base + lane));
                let probe = geometry.probe(hash_of(lane, from.as_ref()));
                from_tag.write(Tag::EMPTY.0);
                let bucket = tags.cast::<u64>().add(probe.home);
                let word = bucket.read();
                // The high lanes are zero too, so a full bucket gives lane 8.
                let free =
                    Lanes::join(word.to_ne_bytes(), [0; BUCKET]).equal_to(0).0.trailing_zeros()
                        as usize;
                if free >= BUCKET {
                    core::hint::cold_path();
                    from_tag.write(Tag::PENDING.0);
                    left |= 1 << lane;
                    continue;
                }
                // The tags are written as a word: the next entry often has the same home, and its
                // load would stall on a narrower store.
                bucket.write(word | (u64::from(probe.row.tag(0).0) << (8 * free)).to_le());
                from.copy_to(entries.add(probe.home * BUCKET + free), 1);
            }
        }
        left
    }
}
