//! The one block of memory behind a table.
//!
//! ```text
//! | padding | entries | gap | pop's notes | ledger | tags | labels |
//!           ^ entries                              ^ tags
//! ```
//!
//! The entries come first, so that they stay where they are when the block grows.

use core::alloc::Layout;
use core::mem;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::directory::{Directory, Ledger};
use super::guard::Guard;
use super::labels::label_bytes;
use super::pick::note_capacity;
use super::sizing::{BUCKET, TINY, capacity_of};
use super::tag::Tag;
use crate::error::TryReserveError;

/// The bytes in a cache line.
pub(super) const LINE: usize = 64;

/// Blocks with at least this many bytes of entries start them on a cache line.
const ALIGN_FROM: usize = 4096;

/// Where things lie in the block of a table with a given number of slots.
#[derive(Clone, Copy)]
struct Plan {
    block: Layout,
    /// The alignment that the entries are given by hand. The system allocator grows a block in
    /// place only if it was asked for little alignment.
    entries_align: usize,
    /// The offset of the tags from the entries.
    tags: usize,
    /// The bytes from the first entry to the last label.
    payload: usize,
}

impl Plan {
    /// Whether a table of `slots` is small enough to have a plan.
    #[inline]
    fn exists(entry: Layout, slots: usize) -> bool {
        // Tags, labels and notes take less than two bytes a slot, and the rest less than this.
        let fixed = 4 * LINE + entry.align();
        slots
            .checked_mul(entry.size() + 2)
            .is_some_and(|bytes| bytes <= isize::MAX as usize - fixed)
    }

    /// # Safety
    ///
    /// The plan [`exists`](Self::exists).
    #[inline]
    unsafe fn new(entry: Layout, slots: usize) -> Self {
        debug_assert!(Self::exists(entry, slots));
        let round_up = |bytes: usize, align: usize| (bytes + align - 1) & !(align - 1);
        let (entries, lanes) = (entry.size() * slots, round_up(slots, BUCKET));
        let align = entry.align().max(BUCKET);
        let (entries_align, tags_align) =
            if entries < ALIGN_FROM { (align, BUCKET) } else { (align.max(LINE), LINE) };
        let ledger = if lanes > TINY { size_of::<Ledger>() } else { 0 };
        let books = ledger + note_capacity(lanes) * size_of::<usize>();
        let tags = round_up(entries + books, tags_align);
        let payload = tags + lanes + label_bytes(lanes);
        // SAFETY: `align` is a power of two, and by the contract the size has room to round up.
        let block =
            unsafe { Layout::from_size_align_unchecked(payload + entries_align - align, align) };
        Self { block, entries_align, tags, payload }
    }

    /// The bytes to skip at the start of the block: less than a cache line.
    fn padding(&self, block: NonNull<u8>) -> usize {
        block.addr().get().wrapping_neg() & (self.entries_align - 1)
    }
}

impl Directory {
    /// The block and its plan, if there is one.
    ///
    /// # Safety
    ///
    /// The block, if any, was made for `entry`.
    #[inline]
    unsafe fn block(&self, entry: Layout) -> Option<(NonNull<u8>, Plan)> {
        // SAFETY: the block was made from this plan, and the entries start `padding` bytes into it.
        self.is_allocated().then(|| unsafe {
            (self.entries.sub(self.padding.into()), Plan::new(entry, self.slots()))
        })
    }

    /// # Safety
    ///
    /// As for `block`.
    pub(super) unsafe fn allocation_size(&self, entry: Layout) -> usize {
        // SAFETY: the same contract.
        unsafe { self.block(entry) }.map_or(0, |(_, plan)| plan.block.size())
    }

    /// Enlarges the table to `slots`, in place if the allocator can. Every entry keeps its slot,
    /// and if there are more buckets it is pending: the caller goes on to rehash. After an error,
    /// nothing has changed.
    ///
    /// # Safety
    ///
    /// The block, if any, is from `alloc` and was made for `entry`. `slots` is greater than the
    /// present number, is half a bucket or a whole number of buckets, and has the capacity for
    /// the present entries.
    pub(super) unsafe fn enlarge(
        &mut self,
        entry: Layout,
        slots: usize,
        alloc: &dyn Allocator,
    ) -> Result<(), TryReserveError> {
        if !Plan::exists(entry, slots) {
            return Err(TryReserveError::CapacityOverflow);
        }
        // SAFETY: just checked, and by the contract.
        let (new, old) = unsafe { (Plan::new(entry, slots), self.block(entry)) };
        let block = match old {
            Some((block, old)) => {
                // If `grow` unwound, nobody could tell whether the old block was still there. A
                // second panic turns that into an abort.
                let abort = Guard::new((), |()| {
                    panic!("an allocator must not panic while it grows a block")
                });
                // SAFETY: the block is live and from `alloc`, and a plan's size rises with its slots.
                let grown = unsafe { alloc.grow(block, old.block, new.block) };
                mem::forget(abort);
                grown
            }
            None => alloc.allocate(new.block),
        };
        let block = block.map_err(|_| TryReserveError::AllocError { layout: new.block })?.cast();
        let padding = new.padding(block);
        let kept = if self.len == 0 { 0 } else { self.slots() };
        let capacity = capacity_of(slots, self.growth);
        self.geometry = self.geometry.resized(slots);
        self.missing = (self.lanes() - slots) as u8;
        // SAFETY: the new block holds `padding + new.payload` bytes, and starts with the old
        // block's bytes. The old payload is no larger than the new. Both copies allow overlap, and
        // the tags move before the ledger is written over where they may have been. The tags are
        // aligned to 8, so the ledger before them is aligned too.
        unsafe {
            self.entries = block.add(padding);
            self.tags = self.entries.add(new.tags);
            if let Some((_, old)) = old.filter(|_| kept > 0) {
                if padding != usize::from(self.padding) {
                    block.add(self.padding.into()).copy_to(self.entries, old.payload);
                }
                self.entries.add(old.tags).copy_to(self.tags, kept);
            }
            self.tags.add(kept).write_bytes(Tag::EMPTY.0, new.payload - new.tags - kept);
            if slots > TINY {
                let patience = self.short_patience();
                let ledger = Ledger { capacity, stashed: 0, patience, cursor: 0, noted: None };
                self.tags.cast::<Ledger>().sub(1).write(ledger);
            }
        }
        self.padding = padding as u8;
        // A lone bucket stays everybody's home.
        self.unsettle(if slots > BUCKET { kept } else { 0 });
        Ok(())
    }

    /// Copies everything but the entries from a table with as many slots.
    ///
    /// # Safety
    ///
    /// This table is empty and has a block. The caller has written an entry into every slot that
    /// is full in `source`.
    pub(super) unsafe fn copy_from(&mut self, source: &Self) {
        assert_eq!(self.slots(), source.slots());
        let lanes = self.lanes();
        // SAFETY: both blocks have `lanes` tags followed by their labels, and they are distinct.
        unsafe { source.tags.copy_to_nonoverlapping(self.tags, lanes + label_bytes(lanes)) };
        if let (Some(ledger), Some(source)) = (self.ledger_mut(), source.ledger()) {
            *ledger = Ledger { noted: None, ..*source };
        }
        (self.len, self.geometry, self.strays) = (source.len, source.geometry, source.strays);
        self.refresh_limit();
    }

    /// Frees the block, without dropping its entries, and leaves a table that has none.
    ///
    /// # Safety
    ///
    /// The block, if any, is from `alloc` and was made for `entry`.
    #[inline]
    pub(super) unsafe fn free(&mut self, entry: Layout, alloc: &impl Allocator) {
        let old = mem::replace(self, Self::unallocated(self.growth));
        // SAFETY: by the contract, and this is the layout that it was allocated with.
        unsafe {
            if let Some((block, plan)) = old.block(entry) {
                alloc.deallocate(block, plan.block);
            }
        }
    }
}
