//! Placing every entry afresh, in place.
//!
//! All entries are first tagged as pending, and then sent to their blocks a strip at a time. An
//! entry is in some slot at every moment, so a panic in the hasher leaves a table that is slow but
//! whole, and the next insert that may hash finishes the job.

use core::mem::MaybeUninit;
use core::slice;

use super::entries::Entries;
use super::homing::Homing;
use super::scan::{STRIP, bits, strip_mask};
use super::table::Table;
use crate::raw::address::sizing::BLOCK;
use crate::raw::address::tag::{Room, Tag};
use crate::raw::memory::{Header, PartsMut};

impl Table {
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
                self.place_pending(self.slots(), entries);
            } else if self.is_crowded() && !self.header().resalted {
                self.resalt_and_rehash(entropy, entries);
            }
        }
    }

    /// # Safety
    ///
    /// `entries` describes the table, which is not tiny.
    #[cold]
    pub(super) unsafe fn resalt_and_rehash(&mut self, entropy: u64, entries: &Entries<'_>) {
        let header =
            Header { pending: true, weak: true, resalted: true, ..self.header().renewed() };
        let slots = self.slots();
        self.resalt(entropy);
        // SAFETY: by the contract. Only the records are reset, and the rehash refreshes the limit.
        unsafe {
            self.storage_mut().reset_from(slots, header);
            self.rehash(slots, entries);
        }
    }

    /// Places all entries, of which there are none from slot `end` on.
    ///
    /// # Safety
    ///
    /// `entries` describes the table, which is not tiny. Its records are new, and say that it is
    /// pending.
    #[inline]
    pub(super) unsafe fn rehash(&mut self, end: usize, entries: &Entries<'_>) {
        assert!(end <= self.slots());
        // SAFETY: these are the tags, which are made up to whole blocks. Full slots stay full.
        let tags = unsafe {
            slice::from_raw_parts_mut(self.storage().origin().as_ptr(), end.next_multiple_of(BLOCK))
        };
        for block in tags.as_chunks_mut::<BLOCK>().0 {
            *block =
                block.map(|tag| if Tag(tag).is_full() { Tag::PENDING.0 } else { Tag::EMPTY.0 });
        }
        self.refresh();
        // SAFETY: by the contract.
        unsafe { self.place_pending(end, entries) };
    }

    /// Places the pending entries, of which there are none from slot `end` on.
    ///
    /// # Safety
    ///
    /// `entries` describes the table, which is not tiny and has at least `end` slots.
    unsafe fn place_pending(&mut self, end: usize, entries: &Entries<'_>) {
        let (size, mut hashes) = (entries.size(), [MaybeUninit::uninit(); STRIP]);
        let (geometry, origin, strips) =
            (*self.geometry(), self.storage().origin(), end.div_ceil(STRIP));
        for strip in 0..strips {
            // Growth raises every mixed home in proportion. Other homes stay or move to the new
            // half, and an entry has its home below it. Either way, this order sends most entries to
            // where the pass has been, and reads and writes memory in order.
            let base = STRIP * if geometry.is_mixed() { strips - 1 - strip } else { strip };
            let PartsMut { marks, .. } = self.parts_mut().expect("a table that is not tiny");
            // SAFETY: the strip starts in the table, and pending slots are full. `Homing` writes
            // the tags through `origin` alone, and the marks through their slice alone. A pending
            // entry only ever moves to the slot that is being cleared, so none is passed over.
            unsafe {
                let (pending, _) = strip_mask(origin, base, end, Tag::PENDING);
                let homing = &mut Homing::new(geometry, origin, marks);
                for slot in
                    bits(entries.hasher.send_home(homing, base, pending)).map(|it| base + it)
                {
                    // The entry may have been placed since, or be replaced by another pending one.
                    while self.tag(slot) == Tag::PENDING {
                        entries.hasher.hash(self.entry(slot, size), 1, &mut hashes);
                        let hash = hashes[0].assume_init();
                        // Hashes that were mixed until now may be so weak that going on is quadratic.
                        if self.displace(slot, hash, size)
                            && self.is_crowded()
                            && !self.header().resalted
                        {
                            return self.resalt_and_rehash(hash, entries);
                        }
                    }
                }
            }
        }
        let PartsMut { header, marks, .. } = self.parts_mut().expect("a table that is not tiny");
        marks.iter_mut().for_each(|marks| marks.set_count(0));
        header.pending = false;
        self.refresh();
    }

    /// Places the pending entry in `slot`, and returns whether it is stashed. If it takes the place
    /// of another pending entry, that one is left in `slot`.
    ///
    /// # Safety
    ///
    /// The table is not tiny, its entries have `size` bytes, and `slot` is pending.
    unsafe fn displace(&mut self, mut slot: usize, hash: u64, size: usize) -> bool {
        let (pair, mut is_stashed) = (self.pair_of(hash), false);
        let (to, tag) = pair.first_place(Room::EmptyOrPending).unwrap_or_else(|| {
            // SAFETY: by the contract, and the entry's own slot is room.
            let (vacancy, was_room) =
                unsafe { self.evict_or_stash(pair.probe, size, Room::EmptyOrPending) };
            if was_room == slot {
                slot = vacancy.slot();
            }
            if let (Some(berth), Some(parts)) = (vacancy.berth(), self.parts_mut()) {
                parts.header.stash.add(parts.marks, berth);
                is_stashed = true;
            }
            (vacancy.slot(), vacancy.tag())
        });
        // SAFETY: the entry is in `slot`, and no fingerprint or depth makes an empty tag.
        unsafe { self.exchange(slot, to, tag, size) };
        is_stashed
    }
}
