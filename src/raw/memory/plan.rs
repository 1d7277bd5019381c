//! What lies where in a block.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::header::Header;
use crate::raw::address::sizing::{BUCKET, TINY};
use crate::raw::place::regions::{REGION, Region};
use crate::raw::place::stash::Marks;
use crate::raw::place::sweep::sweep_words;

/// The bytes in a cache line.
pub(in crate::raw) const LINE: usize = 64;

/// Blocks with at least this many bytes of entries start them on a cache line.
const ALIGN_FROM: usize = 4096;

/// The bytes for a block's extent, which follows the zeros after its tags.
const EXTENT: usize = 8;

/// Offsets from the tags, in a table that is not tiny. Each part is aligned for its type.
#[derive(Clone, Copy)]
pub(super) struct Trailer {
    pub(super) extent: usize,
    pub(super) header: usize,
    pub(super) regions: usize,
    pub(super) marks: usize,
    pub(super) sweep: usize,
    pub(super) end: usize,
}

impl Trailer {
    /// The offset that lookups need, which must not cost them a call to [`new`](Self::new).
    #[inline(always)]
    pub(super) fn regions(slots: usize) -> usize {
        slots + BUCKET + EXTENT + size_of::<Header>()
    }

    #[inline]
    pub(super) fn new(slots: usize) -> Self {
        let extent = slots + BUCKET;
        let regions = Self::regions(slots);
        let marks = regions + slots.div_ceil(REGION) * size_of::<Region>();
        let sweep = (marks + slots / BUCKET * size_of::<Marks>() + 7) & !7;
        let end = sweep + sweep_words(slots) * size_of::<usize>();
        Self { extent, header: extent + EXTENT, regions, marks, sweep, end }
    }
}

/// The block of a tiny table, unless it would be too large.
#[inline]
pub(super) fn tiny_layout(entry: Layout, slots: usize) -> Option<Layout> {
    let size = entry.size().checked_mul(slots)?.checked_add(TINY)?;
    Layout::from_size_align(size, block_align(entry)).ok()
}

/// The block that a table needs, unless it is tiny.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub(super) layout: Layout,
    /// The bytes of the entries.
    pub(super) entries: usize,
    /// The alignment that the entries are given by hand. The system allocator grows a block in
    /// place only if it was asked for little alignment.
    entries_align: usize,
}

impl Plan {
    /// `None` if the block would be too large.
    #[inline]
    pub(super) fn new(entry: Layout, slots: usize) -> Option<Self> {
        // What follows the entries takes less than two bytes a slot and four lines.
        let most = slots.checked_mul(entry.size() + 2)?.checked_add(4 * LINE)?;
        let (entries, align) = (entry.size() * slots, block_align(entry));
        Layout::from_size_align(most, align).ok()?;
        let entries_align = if entries >= ALIGN_FROM { align.max(LINE) } else { align };
        let size = entries + Trailer::new(slots).end + (entries_align - align);
        // SAFETY: the size is less than `most`, which makes a layout with this alignment.
        let layout = unsafe { Layout::from_size_align_unchecked(size, align) }.pad_to_align();
        Some(Self { layout, entries, entries_align })
    }

    /// The bytes to skip at the start of the block: less than a cache line, and a multiple of 8.
    #[inline]
    pub(super) fn padding(&self, block: NonNull<u8>) -> usize {
        block.addr().get().wrapping_neg() & (self.entries_align - 1)
    }
}

/// The alignment of every block for `entry`.
#[inline]
pub(super) fn block_align(entry: Layout) -> usize {
    if entry.align() > BUCKET { entry.align() } else { BUCKET }
}
