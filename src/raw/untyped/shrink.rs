//! Moving the entries to smaller storage.

use core::mem::{self, MaybeUninit};

use super::claim::copy_entry;
use super::entries::Entries;
use super::health::Rehash;
use super::scan::{STRIP, Scan, bits};
use super::table::Table;
use crate::error::TryReserveError;
use crate::raw::address::sizing::shrunk;
use crate::raw::guard::Guard;

/// A call to shrink counts as recent until the table has grown by this many steps.
const RECENT: u8 = 2;

impl Table {
    /// Moves the entries to smaller storage, if that which holds `min_capacity` and all of them is
    /// worth it. If the allocator refuses it, the table stays as it is.
    ///
    /// # Safety
    ///
    /// `entries` describes the table.
    pub(in crate::raw) unsafe fn shrink_to(&mut self, min_capacity: usize, entries: &Entries<'_>) {
        if min_capacity > self.capacity() {
            return;
        }
        let (growth, again) = (self.geometry().growth(), self.header().shrunk > 0);
        let slots = shrunk(self.slots(), min_capacity.max(self.len()), growth, again);
        if slots < self.slots() {
            // SAFETY: by the contract.
            unsafe {
                if self.rebuild(slots, entries).is_err() {
                    return;
                }
                // What is left after removals in iteration order may crowd a few blocks.
                self.recover(0, entries);
            }
        }
        if let Some(parts) = self.parts_mut() {
            parts.header.shrunk = RECENT;
        }
    }

    /// Moves the entries to new storage of `slots`, which has room for them. If the
    /// allocator refuses or the hasher panics, nothing has changed.
    ///
    /// # Safety
    ///
    /// `entries` describes the table.
    unsafe fn rebuild(
        &mut self,
        slots: usize,
        entries: &Entries<'_>,
    ) -> Result<(), TryReserveError> {
        // Until the swap the new table holds copies, and after it the old one does. The hasher must
        // never see a copy: it could change what the original points to.
        let mut new = Guard::new(Self::new(self.geometry().growth()), |table| {
            // SAFETY: `entries` describes either table, and only the storage is freed.
            unsafe { table.storage_mut().free(entries.kind.layout, entries.alloc) };
        });
        if slots > 0 {
            new.allocate_slots(entries.kind, slots, entries.alloc)?;
        }
        assert!(new.capacity() >= self.len());
        if let Some(parts) = new.parts_mut() {
            // A new salt has not cured this table's crowding, and would not cure the next one's.
            parts.header.resalted = self.is_crowded() && self.header().resalted;
            parts.header.weak = self.header().weak;
        }
        let (size, mut hashes) = (entries.size(), [MaybeUninit::uninit(); STRIP]);
        let rehash = if self.geometry().is_mixed() { Rehash::ToGrow } else { Rehash::IfCrowded };
        let mut scan = Scan::new(self.storage(), self.len());
        // SAFETY: this table does not change during the scan, and the hasher writes the hashes of
        // its full slots. The new table has room for them all.
        unsafe {
            while let Some((base, full)) = scan.take_strip() {
                entries.hasher.hash(self.entry(base, size), full, &mut hashes);
                for lane in bits(full) {
                    let hash = hashes[lane].assume_init();
                    if new.len() == 0 {
                        new.choose_salt(hash, rehash);
                    }
                    let pair = new.pair_of(hash);
                    let vacancy = new.claim(&pair, size);
                    new.occupy(vacancy);
                    let to = new.entry(vacancy.slot(), size);
                    copy_entry(self.entry(base + lane, size), to, size);
                }
            }
        }
        mem::swap(self, &mut new);
        Ok(())
    }
}
