//! Growing and shrinking.

use core::alloc::Layout;
use core::mem::{self, ManuallyDrop};

use allocator_api2::alloc::Allocator;

use super::directory::Directory;
use super::scan::Scan;
use super::sizing::{BUCKET, HALF_BUCKET, capacity_of, next_step, slots_for};
use super::table::RawTable;
use crate::error::TryReserveError::{self, CapacityOverflow};
use crate::growth::Growth;

impl Directory {
    /// Enlarges the block for `additional` more entries, which the present capacity lacks, and
    /// starts the rehash. Returns whether the salt has changed.
    ///
    /// # Safety
    ///
    /// The block, if any, is from `alloc` and was made for `entry`.
    #[inline(never)]
    unsafe fn grow(
        &mut self,
        entry: Layout,
        additional: usize,
        alloc: &dyn Allocator,
    ) -> Result<bool, TryReserveError> {
        let needed = self.len.checked_add(additional).ok_or(CapacityOverflow)?;
        let mut slots = next_step(self.slots(), self.growth).ok_or(CapacityOverflow)?;
        if capacity_of(slots, self.growth) < needed {
            slots = slots_for(needed, self.growth).ok_or(CapacityOverflow)?;
        }
        // A crowded stash hints that the keys and the salt do not get along.
        let resalt = self.stashed() > self.len / 1024;
        // SAFETY: by the contract. `slots` is a valid size whose capacity exceeds the present one.
        unsafe { self.enlarge(entry, slots, alloc) }?;
        if resalt {
            self.geometry.resalt();
        }
        Ok(resalt)
    }
}

impl<T, A: Allocator> RawTable<T, A> {
    pub(crate) fn with_capacity_in(capacity: usize, alloc: A) -> Self {
        let slots = slots_for(capacity, Growth::Fast).ok_or(CapacityOverflow);
        let table = slots.and_then(|slots| Self::with_slots(slots, Growth::Fast, alloc));
        table.unwrap_or_else(|error| error.raise())
    }

    /// An empty table. `slots` comes from `slots_for`, or from another table.
    pub(super) fn with_slots(
        slots: usize,
        growth: Growth,
        alloc: A,
    ) -> Result<Self, TryReserveError> {
        assert!(slots == HALF_BUCKET || slots.is_multiple_of(BUCKET));
        let mut table = Self::new_in(alloc);
        table.directory.growth = growth;
        if slots > 0 {
            // SAFETY: there is no block yet, and `slots` is a valid size.
            unsafe { table.directory.enlarge(Self::ENTRY, slots, &table.alloc) }?;
        }
        Ok(table)
    }

    #[inline]
    pub(crate) fn growth(&self) -> Growth {
        self.directory.growth
    }

    /// The capacity may rise at once. It never falls, as callers may be counting on it.
    pub(crate) fn set_growth(&mut self, growth: Growth) {
        let capacity = capacity_of(self.directory.slots(), growth);
        self.directory.growth = growth;
        if let Some(ledger) = self.directory.ledger_mut() {
            ledger.capacity = ledger.capacity.max(capacity);
        }
        self.directory.refresh_limit();
    }

    #[inline]
    pub(crate) fn try_reserve(
        &mut self,
        additional: usize,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<(), TryReserveError> {
        if additional > self.capacity() - self.len() {
            return self.grow(additional, &hasher);
        }
        if self.has_strays() {
            self.tidy(&hasher);
        }
        Ok(())
    }

    /// Makes room for `additional` more entries, which the present capacity lacks.
    #[cold]
    #[inline(never)]
    pub(super) fn grow(
        &mut self,
        additional: usize,
        hasher: &impl Fn(&T) -> u64,
    ) -> Result<(), TryReserveError> {
        let lanes = self.directory.lanes();
        // SAFETY: the block is from this allocator and was made for `T`.
        let resalted = unsafe { self.directory.grow(Self::ENTRY, additional, &self.alloc) }?;
        self.finish_rehash(lanes, resalted, hasher);
        Ok(())
    }

    /// Moves the entries to a smaller block, if one would hold `min_capacity` and all of them.
    /// If the allocator refuses it or the hasher panics, the table stays as it is.
    pub(crate) fn shrink_to(&mut self, min_capacity: usize, hasher: impl Fn(&T) -> u64) {
        let slots = slots_for(min_capacity.max(self.len()), self.growth());
        let Some(slots) = slots.filter(|&slots| slots < self.directory.slots()) else { return };
        // Until the swap, the new table holds copies that it must neither drop nor show to anyone.
        let Ok(mut new) =
            RawTable::<ManuallyDrop<T>, _>::with_slots(slots, self.growth(), &self.alloc)
        else {
            return;
        };
        // What is left after removals in iteration order would crowd a few buckets.
        new.directory.geometry = self.directory.geometry.resized(slots);
        new.directory.geometry.resalt();
        let mut scan = Scan::new(&self.directory);
        // SAFETY: this table does not change during the scan.
        while let Some(slot) = unsafe { scan.next() } {
            // SAFETY: the slot is full.
            let entry = unsafe { self.at(slot) };
            // SAFETY: as above.
            let hash = hasher(unsafe { entry.as_ref() });
            let vacancy = new.vacancy_within_capacity(hash).expect("the new table has room");
            // SAFETY: the vacancy is fresh, and only one of the two tables will keep its copy.
            unsafe { new.directory.occupy(vacancy, ManuallyDrop::new(entry.read())) };
        }
        new.directory.judge_salt();
        // Both blocks are from one allocator, and were made for one layout.
        mem::swap(&mut self.directory, &mut new.directory);
    }
}
