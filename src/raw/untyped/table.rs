//! A block, and the count of its full slots.

use core::alloc::Layout;
use core::mem::MaybeUninit;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use crate::error::TryReserveError;
use crate::growth::Growth;
use crate::raw::address::geometry::Geometry;
use crate::raw::address::sizing::{Load, TINY, capacity_of, tiny_slots};
use crate::raw::address::tag::Tag;
use crate::raw::memory::{Block, Header, Parts, PartsMut};
use crate::raw::place::stash::Berth;
use crate::raw::place::sweep::{Sweep, is_logging};
use crate::raw::work::Work;

/// An empty slot, and how an entry is to be recorded there. It fits in two registers.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Vacancy {
    slot: usize,
    /// From the low end: the tag, `RECORD`, `STASH`, and a berth's hops.
    details: u64,
}

/// There is more to record than the tag.
const RECORD: u64 = 1 << 8;
const STASH: u64 = 1 << 9;
const HOPS_SHIFT: u32 = 10;

impl Vacancy {
    /// For an insert that has nothing to record but its tag.
    #[inline]
    pub(super) fn easy(slot: usize, tag: Tag) -> Self {
        Self { slot, details: tag.0.into() }
    }

    #[inline]
    pub(super) fn in_stash(Berth { slot, tag, hops }: Berth) -> Self {
        Self { slot, details: u64::from(tag.0) | RECORD | STASH | (hops as u64) << HOPS_SHIFT }
    }

    #[inline]
    pub(in crate::raw) fn slot(self) -> usize {
        self.slot
    }

    #[inline]
    pub(super) fn tag(self) -> Tag {
        Tag(self.details as u8)
    }

    #[inline]
    pub(super) fn berth(self) -> Option<Berth> {
        let hops = (self.details >> HOPS_SHIFT) as usize;
        (self.details & STASH != 0).then_some(Berth { slot: self.slot, tag: self.tag(), hops })
    }
}

/// All of a table that does not depend on the entry type. It frees nothing by itself.
pub(in crate::raw) struct Table {
    block: Block,
    len: usize,
    /// One field serves all the hot paths. It is negative if any entry is stashed or pending.
    ///
    /// | Value | Meaning |
    /// |---|---|
    /// | the capacity | An insert or a remove has nothing to record but the tag. |
    /// | `!capacity` | The same, unless it is of a stashed entry. |
    /// | 0 or `!0` | An insert must consult the header. |
    limit: isize,
}

impl Table {
    #[inline]
    pub(in crate::raw) const fn new(growth: Growth) -> Self {
        Self { block: Block::empty(growth), len: 0, limit: 0 }
    }

    #[inline]
    pub(in crate::raw) fn block(&self) -> &Block {
        &self.block
    }

    /// # Safety
    ///
    /// The caller keeps invariants 1 and 4 through whatever it does to the block and its tags. If
    /// it changes the number of slots, it calls [`refresh`](Self::refresh), or never uses the
    /// table again.
    #[inline]
    pub(in crate::raw) unsafe fn block_mut(&mut self) -> &mut Block {
        &mut self.block
    }

    #[inline]
    pub(in crate::raw) fn geometry(&self) -> &Geometry {
        self.block.geometry()
    }

    #[inline]
    pub(in crate::raw) fn slots(&self) -> usize {
        self.block.slots()
    }

    #[inline]
    pub(in crate::raw) fn parts(&self) -> Option<Parts<'_>> {
        self.block.parts()
    }

    #[inline]
    pub(super) fn parts_mut(&mut self) -> Option<PartsMut<'_>> {
        self.block.parts_mut()
    }

    /// A tiny table's header is always as new.
    #[inline]
    pub(super) fn header(&self) -> Header {
        self.parts().map_or(Header::NEW, |parts| *parts.header)
    }

    /// Replaces the header, and clears the stash's marks, the labels and the sweep.
    pub(super) fn set_header(&mut self, header: Header) {
        debug_assert!(self.len <= self.capacity_by(&header));
        self.block.reset_trailer(header);
        self.refresh();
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
        if self.plain_limit() > 0 { self.plain_limit() } else { self.full_capacity() }
    }

    /// The capacity, or 0 if an insert must consult the header.
    #[inline]
    pub(super) fn plain_limit(&self) -> usize {
        self.limit.max(!self.limit) as usize
    }

    /// Whether more entries are stashed than chance explains.
    #[inline]
    pub(super) fn is_crowded(&self) -> bool {
        let Header { stash, load, .. } = self.header();
        stash.len() > if load == Load::Compact { 32 + self.len / 64 } else { 4 + self.len / 1024 }
    }

    fn full_capacity(&self) -> usize {
        self.capacity_by(&self.header())
    }

    #[inline]
    fn capacity_by(&self, header: &Header) -> usize {
        capacity_of(self.slots(), header.load)
    }

    /// Whether there is room for an entry, and nothing to record about it but its tag.
    #[inline]
    pub(in crate::raw) fn has_easy_room(&self) -> bool {
        (self.len as isize) < self.limit
    }

    /// Whether an entry may be outside the two buckets of its hash: stashed, or pending.
    #[inline]
    pub(in crate::raw) fn has_overflow(&self) -> bool {
        self.limit < 0
    }

    /// Whether the only overflow is a stash that has nothing to do with the bucket of `slot`, and
    /// an insert there has nothing to record but its tag.
    ///
    /// # Safety
    ///
    /// The slot exists, unless the table is tiny.
    #[inline]
    pub(in crate::raw) unsafe fn is_far_from_stash(&self, slot: usize) -> bool {
        // SAFETY: by the contract. A tiny table's limit is never negative.
        self.limit < !0 && unsafe { self.block.region(slot) }.is_clear()
    }

    /// For a table that has overflow, whether there is room for an entry.
    #[inline]
    pub(in crate::raw) fn has_room_despite_overflow(&self) -> bool {
        (self.len as isize) < !self.limit
    }

    /// Brings the limit up to date with the block's header (invariant 6).
    #[inline]
    pub(in crate::raw) fn refresh(&mut self) {
        let Some(Parts { header, sweep, .. }) = self.parts() else {
            self.limit = self.slots() as isize;
            return;
        };
        let wants_salt = header.unused || !header.resalted && self.is_crowded();
        let is_plain = !(header.pending || wants_salt || is_logging(sweep));
        let limit = if is_plain { self.capacity_by(header) as isize } else { 0 };
        self.limit = if header.pending || header.stash.len() > 0 { !limit } else { limit };
    }

    /// The capacity may rise at once. It never falls, as callers may be counting on it.
    pub(in crate::raw) fn set_growth(&mut self, growth: Growth) {
        self.block.set_growth(growth, self.len == 0);
        if let (Some(parts), Growth::Compact) = (self.parts_mut(), growth) {
            parts.header.load = Load::Compact;
        }
        self.refresh();
    }

    /// Sends every hash to other buckets. The table is not tiny, and is empty or about to rehash.
    pub(super) fn resalt(&mut self, entropy: u64) {
        self.block.resalt(entropy);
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
        // SAFETY: in bounds, by the contract.
        unsafe {
            self.block
                .origin()
                .offset((slot as isize - self.slots() as isize) * size as isize)
                .cast()
        }
    }

    /// # Safety
    ///
    /// The slot exists.
    #[inline]
    pub(super) unsafe fn tag(&self, slot: usize) -> Tag {
        debug_assert!(slot < self.slots());
        // SAFETY: in bounds, by the contract.
        Tag(unsafe { self.block.origin().add(slot).read() })
    }

    /// # Safety
    ///
    /// The slot exists, and the caller keeps invariant 1.
    #[inline]
    pub(super) unsafe fn set_tag(&mut self, slot: usize, tag: Tag) {
        debug_assert!(slot < self.slots());
        // SAFETY: in bounds, by the contract, so the tags are not the static ones.
        unsafe { self.block.origin().add(slot).write(tag.0) };
    }

    /// A vacancy in one of its hash's buckets, with whatever records this table needs.
    #[inline]
    pub(super) fn vacancy(&self, slot: usize, tag: Tag) -> Vacancy {
        Vacancy {
            slot,
            details: u64::from(tag.0) | if self.plain_limit() > 0 { 0 } else { RECORD },
        }
    }

    /// Records that a vacancy has been filled.
    ///
    /// # Safety
    ///
    /// The vacancy's slot exists and is empty, and its tag is not: as is so for one that this table
    /// has handed out, if it has not changed since. The caller writes the entry
    /// before any user code runs.
    #[inline]
    pub(in crate::raw) unsafe fn occupy(&mut self, vacancy: Vacancy) {
        self.len += 1;
        // SAFETY: a vacancy's slot exists, and the rest is the contract.
        unsafe { self.set_tag(vacancy.slot, vacancy.tag()) };
        if vacancy.details & RECORD != 0 {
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
        // SAFETY: a full slot exists, and the caller takes over the entry.
        unsafe {
            let vacancy = match self.limit {
                1.. => Vacancy::easy(slot, self.tag(slot)),
                _ if self.is_far_from_stash(slot) => Vacancy::easy(slot, self.tag(slot)),
                _ => self.record_remove(slot),
            };
            self.len -= 1;
            self.set_tag(slot, Tag::EMPTY);
            vacancy
        }
    }

    #[cold]
    fn record_insert(&mut self, vacancy: Vacancy) {
        let Some(PartsMut { header, sweep, regions, marks, .. }) = self.parts_mut() else { return };
        Sweep::new(sweep).log(vacancy.slot);
        if let Some(berth) = vacancy.berth() {
            header.stash.add(marks, regions, berth);
        }
        self.refresh();
    }

    #[cold]
    fn record_remove(&mut self, slot: usize) -> Vacancy {
        Work::Detour.add(1);
        let tag = Tag(self.block.tags()[slot]);
        if let Some(PartsMut { tags, header, regions, marks, .. }) = self.parts_mut()
            && let Some(berth) = header.stash.remove(marks, regions, tags, slot, tag)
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
    /// The table is for `entry`, and its block is from `alloc`. `capacity` is at most `TINY`.
    #[inline]
    pub(in crate::raw) unsafe fn widen<A: Allocator + ?Sized>(
        &mut self,
        entry: Layout,
        capacity: usize,
        alloc: &A,
    ) -> Result<(), TryReserveError> {
        let slots = tiny_slots(capacity);
        // SAFETY: by the contract. The entries keep their slots.
        unsafe { self.block.widen(entry, slots, alloc) }?;
        self.limit = slots as isize;
        Ok(())
    }

    /// Forgets this table's entries, and takes on the slots, tags and records of `source`.
    ///
    /// # Safety
    ///
    /// Both tables are for `entry`, and this one's block is from `alloc`. Afterwards `len` is 0,
    /// whatever the tags say: the caller restores invariant 1, or only drops the table.
    #[inline]
    pub(in crate::raw) unsafe fn mirror<A: Allocator>(
        &mut self,
        source: &Self,
        entry: Layout,
        alloc: &A,
    ) {
        (self.len, self.limit) = (0, 0);
        // SAFETY: by the contract. Tiny tables of one size differ only in their sixteen tags.
        unsafe {
            if source.geometry().is_tiny() {
                if self.slots() != source.slots() && self.slots() > 0 {
                    self.block.free(entry, alloc);
                }
                if source.slots() > 0 {
                    if self.slots() == 0 {
                        self.widen(entry, source.slots(), alloc)
                            .unwrap_or_else(|error| error.raise());
                    }
                    source.block.origin().copy_to_nonoverlapping(self.block.origin(), TINY);
                }
                self.block.set_growth(source.geometry().growth(), false);
            } else {
                self.block
                    .mirror(&source.block, entry, alloc)
                    .unwrap_or_else(|error| error.raise());
            }
        }
        self.limit = source.limit;
    }

    /// Marks every slot as empty. Entries that are still there are leaked.
    pub(in crate::raw) fn wipe(&mut self) {
        Work::Scan.add(self.slots() / 64);
        let Header { load, shrunk, .. } = self.header();
        // SAFETY: these are the tags, of which a table without slots has none, and `len` follows.
        unsafe { self.block.origin().write_bytes(Tag::EMPTY.0, self.slots()) };
        self.len = 0;
        self.set_header(Header { load, shrunk, ..Header::NEW });
    }
}
