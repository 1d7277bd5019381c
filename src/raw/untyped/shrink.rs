//! Moving the entries to a smaller block.

use core::mem::{self, MaybeUninit};

use super::claim::copy_entry;
use super::entries::Entries;
use super::salt::Rehash;
use super::scan::{BLOCK, Scan, bits};
use super::table::Table;
use crate::error::TryReserveError;
use crate::raw::address::sizing::{Load, shrunk};
use crate::raw::guard::Guard;
use crate::raw::memory::Header;

/// A call to shrink counts as recent until the table has grown by this many steps.
const RECENT: u8 = 2;

impl Table {
    /// Moves the entries to a smaller block, if one that holds `min_capacity` and all of them is
    /// worth it. If the allocator refuses it, the table stays as it is.
    ///
    /// # Safety
    ///
    /// `entries` describes the table.
    pub(in crate::raw) unsafe fn shrink_to(&mut self, min_capacity: usize, entries: &Entries<'_>) {
        if min_capacity > self.capacity() {
            return;
        }
        let Header { load: old, shrunk: recent, .. } = self.header();
        let again = recent > 0;
        // Hashes that made a `Compact` table take a long step would make it take that again.
        let load = if again && old != Load::Compact { Load::Fast } else { self.highest_load() };
        let slots = shrunk(self.slots(), min_capacity.max(self.len()), load, again);
        // SAFETY: by the contract.
        let (_, spare) = unsafe { self.block().size_and_spare(entries.layout) };
        if slots < self.slots() || spare > 0 {
            // A block that only sheds its spare bytes must keep its capacity.
            let load = if slots == self.slots() { old } else { load };
            // SAFETY: by the contract.
            unsafe {
                if self.rebuild(slots, load, entries).is_err() {
                    return;
                }
                // What is left after removals in iteration order may crowd a few buckets.
                self.recover(0, entries);
            }
        }
        if let Some(parts) = self.parts_mut() {
            parts.header.shrunk = RECENT;
        }
    }

    /// Moves the entries to a new block of `slots` with this `load`, which has room for them. If the
    /// allocator refuses or the hasher panics, nothing has changed.
    ///
    /// # Safety
    ///
    /// `entries` describes the table.
    unsafe fn rebuild(
        &mut self,
        slots: usize,
        load: Load,
        entries: &Entries<'_>,
    ) -> Result<(), TryReserveError> {
        // Until the swap the new table holds copies, and after it the old one does. The hasher must
        // never see a copy: it could change what the original points to.
        let mut new = Guard::new(Self::new(self.geometry().growth()), |table| {
            if table.slots() > 0 {
                // SAFETY: `entries` describes either table, and only the block is freed.
                unsafe { table.block_mut().free(entries.layout, entries.alloc) };
            }
        });
        if slots > 0 {
            new.allocate_slots(entries.layout, slots, load, entries.alloc)?;
        }
        assert!(new.capacity() >= self.len());
        if let Some(parts) = new.parts_mut() {
            parts.header.resalted = self.has_equal_hashes();
        }
        let (size, mut hashes) = (entries.layout.size(), [MaybeUninit::uninit(); BLOCK]);
        let rehash = if self.geometry().is_mixed() { Rehash::ToGrow } else { Rehash::IfCrowded };
        let mut scan = Scan::new(self);
        // SAFETY: this table does not change during the scan, and the hasher writes the hashes of
        // its full slots. The new table has room for them all.
        unsafe {
            while let Some((base, full)) = scan.take_block() {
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
