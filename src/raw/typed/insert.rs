//! Finding or making a slot for a new entry.

use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::lookup::Search;
use super::table::RawTable;
use crate::raw::address::sizing::TINY;
use crate::raw::untyped::{Rehash, Vacancy};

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
        match self.search(hash, &mut eq, true) {
            Search::Found(slot, entry) => Ok((slot, entry)),
            // SAFETY: the search found room, and the table has not changed since. The entries are
            // `T`s, and are only moved about.
            Search::Absent(pair) => Err(unsafe {
                match pair.easy_vacancy() {
                    Some(vacancy) => vacancy,
                    None => self.untyped_mut().0.evict(pair.probe(), size_of::<T>()),
                }
            }),
            Search::Exhausted => Err(self.make_room(hash, hasher, rehash)),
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
        match self.untyped().easy_vacancy_for(hash) {
            Some(vacancy) => vacancy,
            None => self.make_room(hash, hasher, rehash),
        }
    }

    /// A vacancy for an entry with `hash`, unless the table is full. Never allocates or hashes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn vacancy_within_capacity(&mut self, hash: u64) -> Option<Vacancy> {
        let easy = self.untyped().easy_vacancy_for(hash);
        // SAFETY: the entries are `T`s, and are only moved about.
        easy.or_else(|| unsafe { self.untyped_mut().0.room_within_capacity(hash, size_of::<T>()) })
    }

    #[cold]
    #[inline(never)]
    fn make_room(&mut self, hash: u64, hasher: impl Fn(&T) -> u64, rehash: Rehash) -> Vacancy {
        let len = self.len();
        if len < TINY && len == self.untyped().slots() {
            // SAFETY: the table is for `T`s and this allocator, and is tiny and full.
            unsafe {
                let (table, alloc) = self.untyped_mut();
                table.widen(Self::ENTRY, len + 1, alloc).unwrap_or_else(|error| error.raise());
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
            self.untyped_mut().0.occupy(vacancy);
            entry
        }
    }
}
