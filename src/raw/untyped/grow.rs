//! Making room for more entries.

use core::alloc::Layout;

use allocator_api2::alloc::Allocator;

use super::entries::Entries;
use super::salt::Rehash;
use super::table::{Table, Vacancy};
use crate::error::TryReserveError::{self, CapacityOverflow};
use crate::raw::address::sizing::{Load, TINY, capacity_of, next_step, slots_for};
use crate::raw::memory::{Block, Header};

impl Table {
    /// Gives a table without slots enough for `capacity` entries, which is not 0.
    pub(in crate::raw) fn allocate(
        &mut self,
        entry: Layout,
        capacity: usize,
        alloc: &dyn Allocator,
    ) {
        let load = self.geometry().growth().into();
        let slots = slots_for(capacity, load).ok_or(CapacityOverflow);
        let made = slots.and_then(|slots| self.allocate_slots(entry, slots, load, alloc));
        made.unwrap_or_else(|error| error.raise());
    }

    /// Gives a table without slots this many, with this `load`.
    #[inline]
    pub(super) fn allocate_slots(
        &mut self,
        entry: Layout,
        slots: usize,
        load: Load,
        alloc: &dyn Allocator,
    ) -> Result<(), TryReserveError> {
        assert!(self.slots() == 0 && slots > 0);
        if slots <= TINY {
            // SAFETY: there is no block yet.
            return unsafe { self.widen(entry, slots, alloc) };
        }
        let header = Header { load, unused: true, ..Header::NEW };
        let block = Block::allocate(entry, *self.geometry(), slots, header, alloc)?;
        // SAFETY: both blocks are empty.
        *unsafe { self.block_mut() } = block;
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
        // SAFETY: by the contract, and after growth the table is below its capacity.
        unsafe {
            if self.len() >= self.plain_limit() {
                self.prepare_insert(hash, entries, rehash);
            }
            let mut pair = self.pair_of(hash);
            if pair.matches().rest().rest().any() && rehash == Rehash::IfCrowded {
                self.mix_if_weak(hash, entries);
                pair = self.pair_of(hash);
            }
            self.claim(&pair, entries.layout.size())
        }
    }

    /// # Safety
    ///
    /// `entries` describes the table.
    #[inline(never)]
    unsafe fn prepare_insert(&mut self, hash: u64, entries: &Entries<'_>, rehash: Rehash) {
        // SAFETY: by the contract.
        unsafe {
            if self.len() == self.capacity() {
                self.grow(1, hash, entries).unwrap_or_else(|error| error.raise());
            } else if rehash == Rehash::IfCrowded || self.header().pending {
                self.recover(hash, entries);
            }
        }
        self.choose_salt(hash, rehash);
        self.refresh();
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
        let (old_slots, old, crowded) = (self.slots(), self.header(), self.is_crowded());
        let load = if self.has_small_groups() { Load::Sparse } else { self.highest_load() };
        let needed = self.len().checked_add(additional).ok_or(CapacityOverflow)?;
        // A sparse table takes the short step even if it stops being one, as it is far from full.
        let step = if old.load == Load::Sparse && load == Load::Fast { old.load } else { load };
        let mut slots = next_step(old_slots, step).ok_or(CapacityOverflow)?;
        let mut shrunk = old.shrunk.saturating_sub(1);
        if capacity_of(slots, load) < needed {
            let second_step = next_step(slots, step);
            slots = slots_for(needed, load).ok_or(CapacityOverflow)?;
            // After a leap of two steps or more, the last shrink is no longer recent.
            if second_step.is_some_and(|second| second <= slots) {
                shrunk = 0;
            }
        }
        if old_slots == 0 {
            return self.allocate_slots(entries.layout, slots, load, entries.alloc);
        }
        if slots <= TINY {
            // SAFETY: by the contract.
            return unsafe { self.widen(entries.layout, slots, entries.alloc) };
        }

        let resalt = crowded || self.hashes_look_weak(0);
        let header = Header { load, resalted: crowded, shrunk, ..Header::NEW };
        // SAFETY: by the contract. The entries keep their tags, and the capacity rises.
        unsafe { self.block_mut().enlarge(entries.layout, slots, header, entries.alloc) }?;
        if self.len() == 0 {
            self.set_header(Header { unused: true, ..header });
            return Ok(());
        }
        if resalt || self.geometry().is_mixed() && old_slots <= TINY {
            self.resalt(entropy);
        }
        self.start_rehash(old_slots, header);
        // SAFETY: by the contract.
        unsafe { self.finish_rehash(old_slots, entries) };
        Ok(())
    }
}
