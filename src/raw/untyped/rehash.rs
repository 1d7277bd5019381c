//! Placing every entry afresh, in place.
//!
//! All entries are first tagged as pending. One pass sends home those whose home has an empty
//! slot, and a second places the few that are left. An entry is in some slot at every moment, so a
//! panic in the hasher leaves a table that is slow but whole, and the next insert finishes the job.
//!
//! Growth leaves the entries in the last slots, and their new homes lie in the same order, at or
//! below where they are. So a pass from the bottom up reads and writes memory in order.

use core::mem::MaybeUninit;
use core::ptr::NonNull;
use core::slice;

use super::entries::{Entries, Hashes};
use super::scan::{BLOCK, bits, block_mask};
use super::table::Table;
use crate::raw::address::sizing::BUCKET;
use crate::raw::address::tag::{Room, Tag};
use crate::raw::memory::{Header, PartsMut};
use crate::raw::place::lanes_with;
use crate::simd::BitMask;

impl Table {
    /// Tags every entry as pending, and clears the records, but for `header`. The table is not
    /// tiny, and has no entry before slot `first`.
    pub(super) fn start_rehash(&mut self, first: usize, header: Header) {
        assert!(!self.geometry().is_tiny());
        // SAFETY: these are the tags, and the full slots stay full.
        unsafe {
            let block = self.block_mut();
            for tag in
                &mut slice::from_raw_parts_mut(block.origin().as_ptr(), block.slots())[first..]
            {
                *tag = if Tag(*tag).is_full() { Tag::PENDING.0 } else { Tag::EMPTY.0 };
            }
        }
        self.set_header(Header { pending: true, ..header });
    }

    /// Places the pending entries, of which there are none before slot `first`.
    ///
    /// # Safety
    ///
    /// `entries` describes the table, which is not tiny.
    pub(super) unsafe fn finish_rehash(&mut self, first: usize, entries: &Entries<'_>) {
        let (size, mut hashes) = (entries.layout.size(), [MaybeUninit::uninit(); BLOCK]);
        let send_home = match size {
            4..8 => Self::send_home::<4>,
            8..=16 => Self::send_home::<8>,
            17..=32 => Self::send_home::<16>,
            33..=64 => Self::send_home::<32>,
            _ => Self::send_home::<0>,
        };
        let (first, end, origin) = (first - first % BLOCK, self.slots(), self.block().origin());
        let mut first_left = end;
        for base in (first..end).step_by(BLOCK) {
            // SAFETY: the block starts in the table, pending slots are full, and the hasher writes
            // their hashes. The rest is the contract.
            unsafe {
                let (pending, _) = block_mask(origin, base, end, Tag::PENDING);
                entries.hasher.hash(origin, base, pending, &mut hashes);
                if !send_home(self, base, pending, &hashes, size) {
                    first_left = first_left.min(base);
                }
            }
        }
        let PartsMut { marks, .. } = self.parts_mut().expect("a table that is not tiny");
        marks.iter_mut().for_each(|marks| marks.set_spare(0));

        for base in (first_left..end).step_by(BLOCK) {
            // SAFETY: as above. A pending entry only ever moves to the slot that is being cleared.
            unsafe {
                let (pending, _) = block_mask(origin, base, end, Tag::PENDING);
                for slot in bits(pending).map(|lane| base + lane) {
                    // The entry may have been placed since, or be replaced by another pending one.
                    while self.tag(slot) == Tag::PENDING {
                        entries.hasher.hash(origin, slot, 1, &mut hashes);
                        self.displace(slot, hashes[0].assume_init(), size);
                    }
                }
            }
        }
        self.parts_mut().expect("a table that is not tiny").header.pending = false;
        self.refresh();
    }

    /// Moves the pending entries of a block to empty slots in their homes, and returns whether all
    /// found one.
    ///
    /// # Safety
    ///
    /// The table is not tiny, and its entries have `size` bytes: from `N` to twice that, unless `N`
    /// is 0. For each bit in `pending`, that slot after `base` is full and has its hash in `hashes`.
    unsafe fn send_home<const N: usize>(
        &mut self,
        base: usize,
        pending: u64,
        hashes: &Hashes,
        size: usize,
    ) -> bool {
        let (geometry, origin, mut all) = (*self.geometry(), self.block().origin(), true);
        // The tags are written through `origin` alone, and the marks through this slice alone.
        let PartsMut { marks, .. } = self.parts_mut().expect("a table that is not tiny");
        for lane in bits(pending) {
            // SAFETY: by the contract, and the home is a whole bucket of this table (invariant 3).
            // The entry moves to a slot that was empty, or to its own, and its tag follows.
            unsafe {
                let (from, probe) = (base + lane, geometry.probe(hashes[lane].assume_init()));
                origin.add(from).write(Tag::EMPTY.0);
                // Buckets fill from the front, so a count, kept where the label will be, nearly
                // always names an empty slot. Reading the bucket would stall on the last write.
                let count = marks.get_unchecked_mut(probe.home / BUCKET).count_in_spare();
                let mut to = probe.home + usize::from(count) % BUCKET;
                if Tag(origin.add(to).read()).is_full() {
                    core::hint::cold_path();
                    let empty = lanes_with(origin.add(probe.home).cast().read(), Tag::EMPTY.0);
                    if empty == 0 {
                        origin.add(from).write(Tag::PENDING.0);
                        all = false;
                        continue;
                    }
                    to = probe.home + empty.trailing_zeros() as usize;
                }
                origin.add(to).write(probe.fingerprint.tag(0).0);
                copy::<N>(origin.sub((from + 1) * size), origin.sub((to + 1) * size), size);
            }
        }
        all
    }

    /// Places the pending entry in `slot`. If it takes the place of another pending entry, that
    /// one is left in `slot`.
    ///
    /// # Safety
    ///
    /// The table is not tiny, its entries have `size` bytes, and `slot` is pending.
    unsafe fn displace(&mut self, mut slot: usize, hash: u64, size: usize) {
        const ROOM: Room = Room::EmptyOrPending;
        let pair = self.pair_of(hash);
        let empty_at_home = BitMask(pair.empties().0 & 0xff);
        let place = if slot - slot % BUCKET == pair.probe.home {
            Some((slot, pair.probe.fingerprint.tag(0)))
        } else {
            pair.first_place(empty_at_home).or(pair.first_place(pair.tags.without(ROOM as u8)))
        };
        let (to, tag) = place.unwrap_or_else(|| {
            // SAFETY: by the contract, and the entry's own slot is room.
            let (vacancy, was_room) = unsafe { self.evict_or_stash(&pair, size, ROOM) };
            if was_room == slot {
                slot = vacancy.slot();
            }
            if let (Some(berth), Some(parts)) = (vacancy.berth(), self.parts_mut()) {
                parts.header.stash.add(parts.marks, berth);
            }
            (vacancy.slot(), vacancy.tag())
        });
        // SAFETY: the entry is in `slot`, and no fingerprint or depth makes an empty tag.
        unsafe { self.exchange(slot, to, tag, size) };
    }
}

/// Copies `size` bytes as two pieces of `N`, which may overlap, or with a call if `N` is 0.
///
/// # Safety
///
/// Both addresses are valid for `size` bytes, which is from `N` to twice that unless `N` is 0.
#[inline(always)]
unsafe fn copy<const N: usize>(from: NonNull<u8>, to: NonNull<u8>, size: usize) {
    // SAFETY: by the contract. The pieces are untyped, and both are read before either is written.
    unsafe {
        if N == 0 {
            return from.copy_to(to, size);
        }
        let head = from.cast::<MaybeUninit<[u8; N]>>().read();
        let tail = from.add(size - N).cast::<MaybeUninit<[u8; N]>>().read();
        to.cast().write(head);
        to.add(size - N).cast().write(tail);
    }
}
