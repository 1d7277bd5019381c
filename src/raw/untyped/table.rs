//! A table's storage, and the count of its full slots.

use core::mem::MaybeUninit;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::limit::Limit;
use super::vacancy::Vacancy;
use crate::error::TryReserveError;
use crate::growth::Growth;
use crate::raw::address::geometry::Geometry;
use crate::raw::address::sizing::{capacity_of, tiny_slots};
use crate::raw::address::tag::Tag;
use crate::raw::memory::{Header, Kind, Parts, PartsMut, Storage};
use crate::raw::place::sweep::{Sweep, is_logging};
use crate::raw::work::Work;

/// All of a table that does not depend on the entry type. It frees nothing by itself.
pub(in crate::raw) struct Table {
    storage: Storage,
    len: usize,
    limit: Limit,
}

impl Table {
    #[inline]
    pub(in crate::raw) const fn new(growth: Growth) -> Self {
        Self { storage: Storage::empty(growth), len: 0, limit: Limit::CLOSED }
    }

    #[inline]
    pub(in crate::raw) fn storage(&self) -> &Storage {
        &self.storage
    }

    /// # Safety
    ///
    /// The caller keeps invariants 1 and 4 through whatever it does to the storage and its tags. If
    /// it changes the number of slots, it calls [`refresh`](Self::refresh), or never uses the
    /// table again.
    #[inline]
    pub(in crate::raw) unsafe fn storage_mut(&mut self) -> &mut Storage {
        &mut self.storage
    }

    #[inline]
    pub(in crate::raw) fn geometry(&self) -> &Geometry {
        self.storage.geometry()
    }

    #[inline]
    pub(in crate::raw) fn slots(&self) -> usize {
        self.storage.slots()
    }

    #[inline]
    pub(in crate::raw) fn parts(&self) -> Option<Parts<'_>> {
        self.storage.parts()
    }

    #[inline]
    pub(super) fn parts_mut(&mut self) -> Option<PartsMut<'_>> {
        self.storage.parts_mut()
    }

    /// A tiny table's header is always as new.
    #[inline]
    pub(super) fn header(&self) -> &Header {
        self.parts().map_or(&Header::NEW, |parts| parts.header)
    }

    #[inline]
    pub(in crate::raw) fn len(&self) -> usize {
        self.len
    }

    /// # Safety
    ///
    /// The caller keeps invariant 1, or suspends it while it has the table to itself.
    #[inline]
    pub(in crate::raw) unsafe fn set_len(&mut self, len: usize) {
        self.len = len;
    }

    #[inline]
    pub(in crate::raw) fn capacity(&self) -> usize {
        self.limit.capacity().unwrap_or_else(|| self.capacity_by_header())
    }

    fn capacity_by_header(&self) -> usize {
        capacity_of(self.slots(), self.header().load)
    }

    /// Whether there is room for an entry, and nothing to record about it but its tag.
    #[inline]
    pub(in crate::raw) fn has_easy_room(&self) -> bool {
        self.limit.admits(self.len)
    }

    /// Whether an entry may be outside the two blocks of its hash: stashed, or pending.
    #[inline]
    pub(in crate::raw) fn has_overflow(&self) -> bool {
        self.limit.has_overflow()
    }

    /// Brings the limit up to date with the header (invariant 6).
    #[inline]
    pub(super) fn refresh(&mut self) {
        self.limit = match self.parts() {
            None => Limit::open(self.slots()),
            Some(Parts { header, .. }) if header.pending || header.stash.len() > 0 => {
                Limit::OVERFLOW
            }
            Some(Parts { header, sweep, .. }) if header.unused || is_logging(sweep) => {
                Limit::CLOSED
            }
            Some(Parts { header, .. }) => Limit::open(capacity_of(self.slots(), header.load)),
        };
    }

    /// The capacity may rise at once. It never falls, as callers may be counting on it.
    pub(in crate::raw) fn set_growth(&mut self, growth: Growth) {
        self.storage.set_growth(growth);
        let rises = capacity_of(self.slots(), growth) >= self.capacity();
        if let (Some(parts), true) = (self.parts_mut(), rises) {
            parts.header.load = growth;
        }
        self.refresh();
    }

    /// Sends every hash to other blocks. The table is not tiny, and is empty or about to rehash.
    pub(super) fn resalt(&mut self, entropy: u64) {
        self.storage.resalt(entropy);
    }

    /// The address of a slot, for entries of `size` bytes.
    ///
    /// # Safety
    ///
    /// The slot exists, and the table's entries are of that size.
    #[inline]
    pub(in crate::raw) unsafe fn entry(
        &self,
        slot: usize,
        size: usize,
    ) -> NonNull<MaybeUninit<u8>> {
        debug_assert!(slot < self.slots());
        let back = slot.wrapping_sub(self.slots()) as isize;
        // SAFETY: in bounds, by the contract.
        unsafe { self.storage.origin().offset(back * size as isize).cast() }
    }

    /// # Safety
    ///
    /// The slot exists.
    #[inline]
    pub(super) unsafe fn tag(&self, slot: usize) -> Tag {
        debug_assert!(slot < self.slots());
        // SAFETY: in bounds, by the contract.
        Tag(unsafe { self.storage.origin().add(slot).read() })
    }

    /// # Safety
    ///
    /// The slot exists, and the caller keeps invariant 1.
    #[inline]
    pub(super) unsafe fn set_tag(&mut self, slot: usize, tag: Tag) {
        debug_assert!(slot < self.slots());
        // SAFETY: in bounds, by the contract, so the tags are not the static ones.
        unsafe { self.storage.origin().add(slot).write(tag.0) };
    }

    /// A vacancy in one of its hash's blocks, with whatever records this table needs.
    #[inline]
    pub(super) fn vacancy(&self, slot: usize, tag: Tag) -> Vacancy {
        Vacancy::new(slot, tag, self.limit.capacity().is_none())
    }

    /// Records that a vacancy has been filled.
    ///
    /// # Safety
    ///
    /// The vacancy's slot exists and is empty, and its tag is not: as is so for one that this table
    /// has handed out, if it has not changed since. The caller writes the entry before any user code
    /// runs.
    #[inline]
    pub(in crate::raw) unsafe fn occupy(&mut self, vacancy: Vacancy) {
        self.len += 1;
        // SAFETY: by the contract.
        unsafe { self.set_tag(vacancy.slot(), vacancy.tag()) };
        if vacancy.must_be_recorded() {
            self.record_insert(vacancy);
        }
    }

    /// Records that a slot has been emptied. The vacancy suits an entry with the same hash.
    ///
    /// # Safety
    ///
    /// The slot is full, and the caller takes over its entry.
    #[inline]
    pub(in crate::raw) unsafe fn vacate(&mut self, slot: usize) -> Vacancy {
        // SAFETY: a full slot exists and has a tag, and the caller takes over the entry.
        unsafe {
            let vacancy = match self.has_overflow() {
                false => Vacancy::new(slot, self.tag(slot), false),
                true => self.record_remove(slot),
            };
            self.disown(slot);
            vacancy
        }
    }

    /// Empties a slot, and leaves the stash's records as they are.
    ///
    /// # Safety
    ///
    /// As for `vacate`, which unless the table is only to be dropped is the call to make.
    #[inline]
    pub(in crate::raw) unsafe fn disown(&mut self, slot: usize) {
        self.len -= 1;
        // SAFETY: by the contract.
        unsafe { self.set_tag(slot, Tag::EMPTY) };
    }

    #[cold]
    fn record_insert(&mut self, vacancy: Vacancy) {
        let Some(PartsMut { header, sweep, marks, .. }) = self.parts_mut() else { return };
        Sweep(sweep).log(vacancy.slot());
        if let Some(berth) = vacancy.berth() {
            header.stash.add(marks, berth);
        }
        self.refresh();
    }

    #[cold]
    fn record_remove(&mut self, slot: usize) -> Vacancy {
        let tag = Tag(self.storage.tags()[slot]);
        if let Some(PartsMut { tags, header, marks, .. }) = self.parts_mut()
            && let Some(berth) = header.stash.remove(marks, tags, slot, tag)
        {
            if header.stash.len() == 0 {
                self.refresh();
            }
            return Vacancy::in_stash(berth);
        }
        self.vacancy(slot, tag)
    }

    /// Makes a tiny table hold `capacity` entries, which it does not yet.
    ///
    /// # Safety
    ///
    /// The table is for `kind`, and its storage is from `alloc`. `capacity` is at most `TINY`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::raw) unsafe fn widen<A: Allocator + ?Sized>(
        &mut self,
        kind: &'static Kind,
        capacity: usize,
        alloc: &A,
    ) -> Result<(), TryReserveError> {
        let slots = tiny_slots(capacity);
        // SAFETY: by the contract. The entries keep their slots.
        unsafe { self.storage.widen(kind, slots, alloc) }?;
        self.limit = Limit::open(slots);
        Ok(())
    }

    /// Forgets this table's entries, and takes on the slots, tags and records of `source`.
    ///
    /// # Safety
    ///
    /// Both tables are for `kind`, and this one's storage is from `alloc`. Afterwards `len` is 0,
    /// whatever the tags say: the caller restores invariant 1, or only drops the table.
    #[inline]
    pub(in crate::raw) unsafe fn mirror<A: Allocator>(
        &mut self,
        source: &Self,
        kind: &'static Kind,
        alloc: &A,
    ) {
        (self.len, self.limit) = (0, Limit::CLOSED);
        // SAFETY: by the contract.
        let mirrored = unsafe { self.storage.mirror(&source.storage, kind, alloc) };
        mirrored.unwrap_or_else(|error| error.raise());
        self.limit = source.limit;
    }

    /// Marks every slot as empty. Entries that are still there are leaked.
    pub(in crate::raw) fn wipe(&mut self) {
        Work::Scan.add(self.slots() / 64);
        let header = self.header().renewed();
        // SAFETY: every table has 0 slots or more, and `len` follows.
        unsafe { self.storage.reset_from(0, header) };
        self.len = 0;
        self.refresh();
    }
}
