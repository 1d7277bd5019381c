//! Making room: growth, and a new salt for hashes that crowd.

use core::alloc::Layout;

use allocator_api2::alloc::Allocator;

use super::entries::Entries;
use super::table::{Table, Vacancy};
use crate::error::TryReserveError::{self, CapacityOverflow};
use crate::growth::Growth;
use crate::raw::address::sizing::{BUCKET, TINY, capacity_of, next_step, slots_for};
use crate::raw::address::tag::Tag;
use crate::raw::memory::{Block, Header};
use crate::raw::place::{has_own_entry, lanes_with};

/// When an insert may call the hasher on other entries.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rehash {
    /// Only if the table is full. Callers with explicit hashes rely on that.
    ToGrow,
    /// Also if the hashes turn out to crowd the table.
    IfCrowded,
}

/// How many buckets are examined to judge the hashes.
const SAMPLE: usize = 16;

impl Table {
    /// Gives a table without slots enough for `capacity` entries, which is not 0.
    pub(in crate::raw) fn allocate(
        &mut self,
        entry: Layout,
        capacity: usize,
        alloc: &dyn Allocator,
    ) {
        let growth = self.geometry().growth();
        let slots = slots_for(capacity, growth).ok_or(CapacityOverflow);
        let made = slots.and_then(|slots| self.allocate_slots(entry, slots, growth, alloc));
        made.unwrap_or_else(|error| error.raise());
    }

    /// Gives a table without slots this many, with the load limit of `growth`.
    #[inline]
    pub(super) fn allocate_slots(
        &mut self,
        entry: Layout,
        slots: usize,
        growth: Growth,
        alloc: &dyn Allocator,
    ) -> Result<(), TryReserveError> {
        assert!(self.slots() == 0 && slots > 0);
        if slots <= TINY {
            // SAFETY: there is no block yet.
            return unsafe { self.widen(entry, slots, alloc) };
        }
        let header = Header { dense: growth == Growth::Compact, unused: true, ..Header::NEW };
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

    /// Before a table's first entry, settles how it treats hashes. It trusts them only if it can
    /// change its mind later, and will not be so full that a slight pattern matters.
    /// The salt comes from the entry, so that tables seldom share one: the
    /// iteration order of a larger table with the same salt would crowd a few buckets.
    #[inline]
    pub(super) fn choose_salt(&mut self, hash: u64, rehash: Rehash) {
        let (mixed, is_empty) = (self.geometry().is_mixed(), self.len() == 0);
        if let Some(parts) = self.parts_mut()
            && (parts.header.unused || parts.header.pending && is_empty)
        {
            (parts.header.unused, parts.header.pending) = (false, false);
            if mixed || parts.header.dense || rehash == Rehash::ToGrow {
                self.resalt(hash);
            }
            self.refresh();
        }
    }

    /// For a caller whose hashes are good in every bit: spares a new table the mixing, if its size
    /// and load allow.
    #[cfg(feature = "concurrent")]
    pub(in crate::raw) fn trust_hashes(&mut self) {
        self.choose_salt(0, Rehash::IfCrowded);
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
                self.finish_rehash(self.slots(), entries);
            } else if self.is_crowded() && !self.header().resalted {
                self.resalt_and_rehash(entropy, entries);
            }
        }
    }

    /// # Safety
    ///
    /// `entries` describes the table, which is not tiny.
    #[cold]
    unsafe fn resalt_and_rehash(&mut self, entropy: u64, entries: &Entries<'_>) {
        let Header { dense, shrunk, .. } = self.header();
        self.resalt(entropy);
        self.start_rehash(self.slots(), Header { dense, shrunk, resalted: true, ..Header::NEW });
        // SAFETY: by the contract.
        unsafe { self.finish_rehash(self.slots(), entries) };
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
        let growth = self.suitable_growth();
        let needed = self.len().checked_add(additional).ok_or(CapacityOverflow)?;
        let mut slots = next_step(old_slots, growth).ok_or(CapacityOverflow)?;
        if capacity_of(slots, growth) < needed {
            slots = slots_for(needed, growth).ok_or(CapacityOverflow)?;
        }
        if old_slots == 0 {
            return self.allocate_slots(entries.layout, slots, growth, entries.alloc);
        }
        if slots <= TINY {
            // SAFETY: by the contract.
            return unsafe { self.widen(entries.layout, slots, entries.alloc) };
        }

        let resalt = crowded || self.hashes_look_weak(0);
        let header = Header {
            dense: growth == Growth::Compact,
            resalted: crowded,
            shrunk: old.shrunk.saturating_sub(1),
            ..Header::NEW
        };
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

    /// The growth that the next block is sized by. If a new salt has not cured the crowding, the
    /// hashes are equal, and a high load would be slow.
    pub(super) fn suitable_growth(&self) -> Growth {
        if self.has_equal_hashes() { Growth::Fast } else { self.geometry().growth() }
    }

    pub(super) fn has_equal_hashes(&self) -> bool {
        self.is_crowded() && self.header().resalted
    }

    /// After `hash` has met its own fingerprint suspiciously often: starts to mix hashes, if the
    /// table takes them as they come and those nearby look weak too.
    ///
    /// # Safety
    ///
    /// `entries` describes the table.
    #[cold]
    unsafe fn mix_if_weak(&mut self, hash: u64, entries: &Entries<'_>) {
        if !self.geometry().is_tiny() && self.hashes_look_weak(self.geometry().probe(hash).home) {
            // SAFETY: by the contract, and the table is not tiny.
            unsafe { self.resalt_and_rehash(hash, entries) };
        }
    }

    /// Whether hashes are not mixed, and of the buckets around `slot`, most hold their first tag
    /// twice or many hold none of their own entries. Chance does either to few buckets.
    #[inline]
    fn hashes_look_weak(&self, slot: usize) -> bool {
        if self.geometry().is_mixed() {
            return false;
        }
        let (buckets, _) = self.block().tags().as_chunks::<BUCKET>();
        let (mut used, mut alike, mut foreign) = (0, 0, 0);
        for &tags in buckets[(slot / BUCKET).saturating_sub(SAMPLE / 2)..].iter().take(SAMPLE) {
            if Tag(tags[0]).is_full() && Tag(tags[1]).is_full() {
                used += 1;
                alike += usize::from(lanes_with(tags, tags[0]) > 1);
                foreign += usize::from(!has_own_entry(tags));
            }
        }
        alike >= 2 && alike * 4 > used * 3 || foreign >= 2 && foreign * 4 > used
    }
}
