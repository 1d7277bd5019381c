//! Making room for more entries.

use allocator_api2::alloc::Allocator;

use super::entries::Entries;
use super::health::Rehash;
use super::table::Table;
use super::vacancy::Vacancy;
use crate::error::TryReserveError::{self, CapacityOverflow};
use crate::growth::Growth;
use crate::raw::address::sizing::{TINY, capacity_of, next_step, slots_for};
use crate::raw::memory::{Header, Kind, Storage};
use crate::raw::place::audit::Audit;

impl Table {
    /// Gives a table without slots enough for `capacity` entries, which is not 0.
    pub(in crate::raw) fn allocate(
        &mut self,
        kind: &'static Kind,
        capacity: usize,
        alloc: &dyn Allocator,
    ) {
        let slots = slots_for(capacity, kind.layout.size(), self.geometry().growth());
        let made = slots.map_or(Err(CapacityOverflow), |it| self.allocate_slots(kind, it, alloc));
        made.unwrap_or_else(|error| error.raise());
    }

    /// Gives a table without slots this many.
    #[inline]
    pub(super) fn allocate_slots(
        &mut self,
        kind: &'static Kind,
        slots: usize,
        alloc: &dyn Allocator,
    ) -> Result<(), TryReserveError> {
        assert!(self.slots() == 0 && slots > 0);
        if slots <= TINY {
            // SAFETY: there is no storage yet.
            return unsafe { self.widen(kind, slots, alloc) };
        }
        let header = Header { load: self.geometry().growth(), unused: true, ..Header::NEW };
        // SAFETY: the new storage is reset at once, and is then as empty as the old.
        unsafe {
            *self.storage_mut() =
                Storage::uninit(kind, self.geometry().resized(slots, false), alloc)?;
            self.storage_mut().reset_from(0, header);
        }
        self.refresh();
        Ok(())
    }

    /// A vacancy for an entry with `hash`, for which the table grows if it is full.
    ///
    /// # Safety
    ///
    /// `entries` describes the table.
    #[inline(never)]
    pub(in crate::raw) unsafe fn make_room(
        &mut self,
        hash: u64,
        entries: &Entries<'_>,
        rehash: Rehash,
    ) -> Vacancy {
        // SAFETY: by the contract. A table that fails an audit is not tiny, and after growth it is
        // below its capacity.
        unsafe {
            if self.len() == self.capacity() {
                self.grow(1, hash, entries).unwrap_or_else(|error| error.raise());
            } else if rehash == Rehash::IfCrowded && self.fails_audit(hash) {
                self.resalt_and_rehash(hash, entries);
            } else if rehash == Rehash::IfCrowded || self.header().pending {
                self.recover(hash, entries);
            }
            self.choose_salt(hash, rehash);
            self.claim(&self.pair_of(hash), entries.size())
        }
    }

    /// A vacancy for an entry with `hash`, unless the table is full. Never allocates or hashes.
    ///
    /// # Safety
    ///
    /// The entries have `size` bytes.
    #[inline(never)]
    pub(in crate::raw) unsafe fn room_within_capacity(
        &mut self,
        hash: u64,
        size: usize,
    ) -> Option<Vacancy> {
        self.choose_salt(hash, Rehash::ToGrow);
        // SAFETY: by the contract, and the table is below its capacity.
        (self.len() < self.capacity()).then(|| unsafe { self.claim(&self.pair_of(hash), size) })
    }

    /// Makes room for `additional` more entries, and cures what a rehash can.
    ///
    /// # Safety
    ///
    /// `entries` describes the table.
    pub(in crate::raw) unsafe fn reserve(
        &mut self,
        additional: usize,
        entries: &Entries<'_>,
    ) -> Result<(), TryReserveError> {
        // SAFETY: by the contract.
        unsafe {
            if additional > self.capacity() - self.len() {
                return self.grow(additional, 0, entries);
            }
            self.recover(0, entries);
        }
        Ok(())
    }

    /// Makes room for `additional` more entries, which the present capacity lacks.
    ///
    /// # Safety
    ///
    /// `entries` describes the table.
    #[inline(never)]
    unsafe fn grow(
        &mut self,
        additional: usize,
        entropy: u64,
        entries: &Entries<'_>,
    ) -> Result<(), TryReserveError> {
        let (old, load) = (*self.geometry(), self.geometry().growth());
        let needed = self.len().checked_add(additional).ok_or(CapacityOverflow)?;
        let mut slots = next_step(old.slots(), load).ok_or(CapacityOverflow)?;
        let mut steps = 1;
        if capacity_of(slots, load) < needed {
            let second_step = next_step(slots, load);
            slots = slots_for(needed, entries.size(), load).ok_or(CapacityOverflow)?;
            steps += u8::from(second_step.is_some_and(|second| second <= slots));
        }
        if old.slots() == 0 {
            return self.allocate_slots(entries.kind, slots, entries.alloc);
        }
        if slots <= TINY {
            // SAFETY: by the contract.
            return unsafe { self.widen(entries.kind, slots, entries.alloc) };
        }

        let is_ailing = self.is_crowded() || self.looks_weak(0, Audit::WIDEST);
        let (weak, unused) = (is_ailing || self.header().weak, self.len() == 0);
        let shrunk = self.header().shrunk.saturating_sub(steps);
        let header = Header {
            load,
            weak,
            unused,
            shrunk,
            pending: !unused,
            resalted: is_ailing,
            ..Header::NEW
        };
        let mut new = old.resized(slots, weak || load == Growth::Compact);
        // Where a new salt has not cured the tags, the hashes are equal, and another would only slow
        // the rehash.
        if self.is_crowded()
            || is_ailing && !self.header().resalted
            || new.is_mixed() && !old.is_mixed()
        {
            new = new.resalted(entropy);
        }
        // SAFETY: by the contract. The entries keep their tags, and the capacity rises.
        unsafe {
            self.storage_mut().enlarge(entries.kind, new, header, entries.alloc)?;
            if unused {
                self.refresh();
                return Ok(());
            }
            self.rehash(old.slots(), entries);
            // The mask meets these hashes for the first time.
            if old.is_mixed() && !self.geometry().is_mixed() && self.looks_weak(0, Audit::WIDEST) {
                self.resalt_and_rehash(entropy, entries);
            }
        }
        Ok(())
    }
}
