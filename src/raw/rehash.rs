//! Placing every entry afresh, in place.
//!
//! All entries are first tagged as pending, and then sent to their buckets one by one. An entry is
//! in some slot at every moment, so a panic in the hasher leaves a table that is slow but whole,
//! and the next insert finishes the job.

use allocator_api2::alloc::Allocator;

use super::directory::{Directory, Strays, Vacancy};
use super::scan::{BLOCK, block_equal_to};
use super::sizing::BUCKET;
use super::table::RawTable;
use super::tag::{Room, Tag};

impl Directory {
    /// Tags all entries as pending. They lie in the first `slots` slots.
    pub(super) fn unsettle(&mut self, slots: usize) {
        for tag in &mut self.tags_mut()[..slots] {
            *tag = if tag.is_full() { Tag::PENDING } else { Tag::EMPTY };
        }
        self.strays = if self.len == 0 { Strays::None } else { Strays::Pending };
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
    #[cold]
    #[inline(never)]
    pub(super) fn maintain(&mut self, hasher: &impl Fn(&T) -> u64) {
        if self.len() == self.capacity() {
            self.grow(1, hasher).unwrap_or_else(|error| error.raise());
        } else if self.directory.strays == Strays::Pending {
            self.settle(self.directory.lanes(), hasher);
        } else if self.directory.ledger().is_some_and(|ledger| ledger.patience == 0) {
            self.directory.geometry.resalt();
            self.directory.reset_books();
            self.directory.unsettle(self.directory.slots());
            self.settle(self.directory.lanes(), hasher);
            self.directory.judge_salt();
        }
        self.directory.refresh_limit();
    }

    /// Places the pending entries, all of which lie in the first `lanes` slots.
    ///
    /// It works from the top down. A home bucket only rises when the table grows, so most entries
    /// move into the part that is already done, and memory is read and written in order.
    #[inline(never)]
    pub(super) fn settle(&mut self, lanes: usize, hasher: &impl Fn(&T) -> u64) {
        assert!(lanes <= self.directory.slots() && lanes.is_multiple_of(BUCKET));
        for base in (0..lanes).step_by(BLOCK).rev() {
            // SAFETY: whole buckets within the tags, as just asserted.
            let mut pending = unsafe {
                block_equal_to(self.directory.tags.add(base), lanes - base, Tag::PENDING)
            };
            while pending != 0 {
                let slot = base + pending.trailing_zeros() as usize;
                pending &= pending - 1;
                // SAFETY: the slot is below `lanes`, and is full while it is pending. It may have
                // been settled since the scan, or be handed another pending entry by `displace`.
                unsafe {
                    while self.directory.tag(slot) == Tag::PENDING {
                        let hash = hasher(self.at(slot).as_ref());
                        if self.send_home(slot, hash) {
                            break;
                        }
                        self.displace(slot, hash);
                    }
                }
            }
        }
        let directory = &mut self.directory;
        directory.strays = if directory.stashed() == 0 { Strays::None } else { Strays::Stashed };
        directory.refresh_limit();
    }

    /// Moves a pending entry to an empty slot of its home bucket, if there is one.
    ///
    /// # Safety
    ///
    /// The slot is full, and the table is more than half a bucket.
    #[inline(always)]
    unsafe fn send_home(&mut self, slot: usize, hash: u64) -> bool {
        const ONES: u64 = u64::from_ne_bytes([1; BUCKET]);
        let probe = self.directory.geometry.probe(hash);
        // SAFETY: the home is a bucket of this table (invariant 3).
        let tags = u64::from_le_bytes(unsafe { self.directory.bucket(probe.home) });
        // The lowest set bit, if any, is the top bit of the lowest empty tag.
        let empty = tags.wrapping_sub(ONES) & !tags & (ONES << 7);
        if empty == 0 {
            return false;
        }
        let lane = empty.trailing_zeros() as usize / 8;
        // The tags are written as a word: the next entry often has the same home, and its load
        // would stall on a narrower store.
        let tags = tags | u64::from(probe.row.tag(0).0) << (8 * lane);
        // SAFETY: the entry moves from a full slot to an empty one, and both tags follow.
        unsafe {
            self.at(slot).copy_to_nonoverlapping(self.at(probe.home * BUCKET + lane), 1);
            self.directory.tags.cast::<u64>().add(probe.home).write(tags.to_le());
            self.directory.set_tag(slot, Tag::EMPTY);
        }
        true
    }

    /// Places the pending entry in `slot`, whose home has no empty slot. If it takes the place of
    /// another pending entry, that one is left in `slot`.
    #[inline(never)]
    fn displace(&mut self, mut slot: usize, hash: u64) {
        const ROOM: Room = Room::EmptyOrPending;
        let (probe, tags) = self.directory.load(hash);
        let Vacancy { slot: to, tag } = if let Some(lane) = tags.without(ROOM as u8).lowest() {
            probe.vacancy(lane)
        } else if let Some((chain, vacancy)) = self.directory.walk(probe, ROOM) {
            self.shift(&chain);
            if chain.slots().last() == Some(&slot) {
                slot = vacancy.slot;
            }
            vacancy
        } else {
            let vacancy = self.directory.stash(probe, ROOM);
            self.directory.count_stashed();
            vacancy
        };
        let tags = self.directory.tags_mut();
        tags[slot] = tags[to];
        tags[to] = tag;
        // SAFETY: indexing the tags showed that both slots exist, and the tags follow the entries.
        unsafe { self.swap(slot, to) };
    }
}
