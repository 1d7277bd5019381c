//! Placing every entry afresh, in place.
//!
//! All entries are first tagged as pending, and then sent to their buckets a block at a time. An
//! entry is in some slot at every moment, so a panic in the hasher leaves a table that is slow but
//! whole, and the next insert finishes the job.

use core::mem::MaybeUninit;
use core::slice;

use super::entries::Entries;
use super::homing::Homing;
use super::scan::{BLOCK, bits, block_mask};
use super::table::Table;
use crate::raw::address::sizing::BUCKET;
use crate::raw::address::tag::{Room, Tag};
use crate::raw::memory::{Header, PartsMut};
use crate::raw::place::stash::Marks;
use crate::simd::BitMask;

impl Table {
    /// Tags every entry as pending, and clears the records, but for `header`. The table is not
    /// tiny, and has no entry from slot `end` on.
    pub(super) fn start_rehash(&mut self, end: usize, header: Header) {
        assert!(!self.geometry().is_tiny());
        // SAFETY: these are the tags, and the full slots stay full.
        unsafe {
            let block = self.block_mut();
            for tag in &mut slice::from_raw_parts_mut(block.origin().as_ptr(), block.slots())[..end]
            {
                *tag = if Tag(*tag).is_full() { Tag::PENDING.0 } else { Tag::EMPTY.0 };
            }
        }
        self.set_header(Header { pending: true, ..header });
    }

    /// Places the pending entries, of which there are none from slot `end` on.
    ///
    /// # Safety
    ///
    /// `entries` describes the table, which is not tiny.
    pub(super) unsafe fn finish_rehash(&mut self, end: usize, entries: &Entries<'_>) {
        assert!(end <= self.slots());
        let (size, mut hashes) = (entries.layout.size(), [MaybeUninit::uninit(); BLOCK]);
        let (geometry, origin, blocks) =
            (*self.geometry(), self.block().origin(), end.div_ceil(BLOCK));
        for block in 0..blocks {
            // Growth raises every mixed home in proportion. Other homes stay or move to the new
            // half, and an entry that is away has its home below it. Either way, this order sends
            // most entries to where the pass has been, and reads and writes memory in order.
            let base = BLOCK * if geometry.is_mixed() { blocks - 1 - block } else { block };
            let PartsMut { marks, .. } = self.parts_mut().expect("a table that is not tiny");
            // SAFETY: the block starts in the table, and pending slots are full. `Homing` writes
            // the tags through `origin` alone, and the marks through their slice alone. A pending
            // entry only ever moves to the slot that is being cleared, so none is passed over.
            unsafe {
                let (pending, _) = block_mask(origin, base, end, Tag::PENDING);
                let left = entries.hasher.send_home(
                    &mut Homing::new(geometry, origin, marks),
                    base,
                    pending,
                );
                for slot in bits(left).map(|lane| base + lane) {
                    // The entry may have been placed since, or be replaced by another pending one.
                    while self.tag(slot) == Tag::PENDING {
                        entries.hasher.hash(self.entry(slot, size), 1, &mut hashes);
                        self.displace(slot, hashes[0].assume_init(), size);
                    }
                }
            }
        }
        let PartsMut { header, marks, .. } = self.parts_mut().expect("a table that is not tiny");
        // The labels have served as counts.
        match header.stash.len() {
            0 => marks.fill(Marks::default()),
            _ => marks.iter_mut().for_each(|marks| marks.set_spare(0)),
        }
        header.pending = false;
        self.refresh();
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
        let (empty, room) = (pair.empties(), pair.tags.without(ROOM as u8));
        let place = if slot - slot % BUCKET == pair.probe.home {
            Some((slot, pair.probe.fingerprint.tag(0)))
        } else {
            // At home if it can be, and rather in an empty slot than in a pending entry's.
            let choices = [empty.0 & 0xff, room.0 & 0xff, empty.0, room.0];
            pair.first_place(BitMask(choices.into_iter().find(|&lanes| lanes != 0).unwrap_or(0)))
        };
        let (to, tag) = place.unwrap_or_else(|| {
            // SAFETY: by the contract, and the entry's own slot is room.
            let (vacancy, was_room) = unsafe { self.evict_or_stash(pair.probe, size, ROOM) };
            if was_room == slot {
                slot = vacancy.slot();
            }
            if let (Some(berth), Some(parts)) = (vacancy.berth(), self.parts_mut()) {
                parts.header.stash.add(parts.marks, parts.regions, berth);
            }
            (vacancy.slot(), vacancy.tag())
        });
        // SAFETY: the entry is in `slot`, and no fingerprint or depth makes an empty tag.
        unsafe { self.exchange(slot, to, tag, size) };
    }
}
