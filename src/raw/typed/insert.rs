//! Finding or making a slot for a new entry.

use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::lookup::Glance;
use super::table::RawTable;
use crate::raw::address::sizing::TINY;
use crate::raw::untyped::{Outcome, Pair, Rehash, Vacancy};

impl<T, A: Allocator> RawTable<T, A> {
    /// The slot of an entry that has `hash` and passes `eq`, or else a vacancy for one. The table
    /// grows only if it is full and has no such entry.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn find_or_vacancy(
        &mut self,
        hash: u64,
        mut eq: impl FnMut(&T) -> bool,
        hasher: impl Fn(&T) -> u64,
        rehash: Rehash,
    ) -> Result<(usize, NonNull<T>), Vacancy> {
        let probe = self.untyped().geometry().probe(hash);
        // SAFETY: the probe is this table's.
        unsafe {
            match self.glance(probe, &mut eq, true) {
                Glance::Found(slot, entry) => return Ok((slot, entry)),
                Glance::NoMatch => {
                    // A table that has such a vacancy has no overflow.
                    if let Some(vacancy) = self.untyped().vacancy_at_home(probe) {
                        return Err(vacancy);
                    }
                }
                Glance::Unsure => {}
            }
        }
        let outcome = self.find_or_vacancy_out_of_line(hash, eq, hasher, rehash);
        // SAFETY: a slot that is found is full.
        outcome.get().map(|slot| (slot, unsafe { self.at(slot) }))
    }

    #[cold]
    #[inline(never)]
    fn find_or_vacancy_out_of_line(
        &mut self,
        hash: u64,
        eq: impl FnMut(&T) -> bool,
        hasher: impl Fn(&T) -> u64,
        rehash: Rehash,
    ) -> Outcome {
        let pair = self.untyped().pair_of(hash);
        // SAFETY: the pair is fresh, and a search changes nothing.
        unsafe {
            let slot = self.search(hash, &pair, eq).map(|(_, slot)| slot);
            Outcome::new(slot.ok_or_else(|| self.claim(hash, &pair, hasher, rehash)))
        }
    }

    /// A vacancy for an entry with `hash`, for which the table grows if it is full.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn vacancy(
        &mut self,
        hash: u64,
        hasher: impl Fn(&T) -> u64,
        rehash: Rehash,
    ) -> Vacancy {
        let easy = self.untyped().easy_vacancy(hash);
        easy.unwrap_or_else(|| self.vacancy_elsewhere(hash, hasher, rehash))
    }

    /// A vacancy for an entry with `hash`, unless the table is full. Never allocates or hashes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn vacancy_within_capacity(&mut self, hash: u64) -> Option<Vacancy> {
        let easy = self.untyped().easy_vacancy(hash);
        // SAFETY: the entries are `T`s, and are only moved about.
        easy.or_else(|| unsafe { self.untyped_mut().0.room_within_capacity(hash, size_of::<T>()) })
    }

    #[cold]
    #[inline(never)]
    fn vacancy_elsewhere(
        &mut self,
        hash: u64,
        hasher: impl Fn(&T) -> u64,
        rehash: Rehash,
    ) -> Vacancy {
        // SAFETY: the pair is fresh.
        unsafe { self.claim(hash, &self.untyped().pair_of(hash), hasher, rehash) }
    }

    /// A vacancy by any means: the other block, eviction, the stash or growth.
    ///
    /// # Safety
    ///
    /// `pair` is that of `hash`, in this table as it is now.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn claim(
        &mut self,
        hash: u64,
        pair: &Pair,
        hasher: impl Fn(&T) -> u64,
        rehash: Rehash,
    ) -> Vacancy {
        // SAFETY: by the contract. The entries are `T`s, and are only moved about.
        unsafe {
            let table = self.untyped_mut().0;
            if table.has_easy_room() && (rehash == Rehash::ToGrow || table.tick()) {
                return table.claim(pair, size_of::<T>());
            }
        }
        self.make_room(hash, hasher, rehash)
    }

    #[cold]
    #[inline(never)]
    fn make_room(&mut self, hash: u64, hasher: impl Fn(&T) -> u64, rehash: Rehash) -> Vacancy {
        let len = self.len();
        if len < TINY && len == self.untyped().slots() {
            // SAFETY: the table is for `T`s and this allocator, and is tiny and full.
            unsafe {
                let (table, alloc) = self.untyped_mut();
                table.widen(Self::KIND, len + 1, alloc).unwrap_or_else(|error| error.raise());
                return table.vacancy_after_widening(hash);
            }
        }
        // SAFETY: `entries` describes the table.
        unsafe { self.described(hasher, |table, entries| table.make_room(hash, entries, rehash)) }
    }

    /// Marks a vacancy as full, and returns its address.
    ///
    /// # Safety
    ///
    /// The vacancy is from this table, which has not changed since. The caller writes the entry
    /// before any user code runs.
    #[inline]
    pub(super) unsafe fn occupy(&mut self, vacancy: Vacancy) -> NonNull<T> {
        // SAFETY: by the contract.
        unsafe {
            let entry = self.at(vacancy.slot());
            self.stamp();
            self.untyped_mut().0.occupy(vacancy);
            entry
        }
    }
}
