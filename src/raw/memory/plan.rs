//! What lies where in a table's allocation.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::header::Header;
use crate::raw::address::sizing::{BLOCK, BUCKET, TINY};
use crate::raw::place::sweep::sweep_words;

/// The bytes in a cache line.
const LINE: usize = 64;

/// What the parts after the entries are aligned to.
const WORD: usize = 8;

/// With at least this many bytes of entries, they start on a cache line.
const ALIGN_FROM: usize = 4096;

/// The bytes from the origin on, in a tiny table.
pub(super) const TINY_TRAILER: usize = TINY + size_of::<usize>();

/// Offsets from the origin, in a table that is not tiny. Each part is aligned for its type.
#[derive(Clone, Copy)]
pub(super) struct Trailer {
    /// The end of the tags, which are made up to whole blocks with zeros. In a tiny table too.
    pub(super) plate: usize,
    pub(super) header: usize,
    pub(super) marks: usize,
    pub(super) sweep: usize,
    pub(super) end: usize,
}

impl Trailer {
    #[inline(always)]
    pub(super) fn new(slots: usize) -> Self {
        let plate = (slots + BLOCK - 1) & !(BLOCK - 1);
        let marks = plate + 2 * WORD + size_of::<Header>();
        let sweep = (marks + plate / BUCKET + WORD - 1) & !(WORD - 1);
        let end = sweep + sweep_words(slots) * size_of::<usize>();
        Self { plate, header: plate + 2 * WORD, marks, sweep, end }
    }
}

/// The allocation of a tiny table, unless it would be too large.
#[inline]
pub(super) fn tiny_layout(entry: Layout, slots: usize) -> Option<Layout> {
    let size = entry.size().checked_mul(slots)?.checked_add(TINY_TRAILER)?;
    Layout::from_size_align(size, alignment(entry)).ok()
}

/// The allocation that a table needs, unless it is tiny.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub(super) layout: Layout,
    /// The bytes of the entries, made up to whole words.
    entries: usize,
    /// The alignment that the entries are given by hand. The system allocator grows an allocation
    /// in place only if it was asked for little alignment.
    entries_align: usize,
}

impl Plan {
    /// `None` if the allocation would be too large.
    #[inline]
    pub(super) fn new(entry: Layout, slots: usize) -> Option<Self> {
        // All but the entries takes less than two bytes a slot and four lines.
        let most = slots.checked_mul(entry.size() + 2)?.checked_add(4 * LINE)?;
        Layout::from_size_align(most, alignment(entry)).ok()?;
        // SAFETY: the size is less than `most`, which makes a layout with this alignment.
        Some(unsafe { Self::unchecked(entry, slots) })
    }

    /// # Safety
    ///
    /// [`new`](Self::new) would give a plan.
    #[inline]
    pub(super) unsafe fn unchecked(entry: Layout, slots: usize) -> Self {
        let (entries, align) = ((entry.size() * slots + WORD - 1) & !(WORD - 1), alignment(entry));
        let entries_align = if entries >= ALIGN_FROM { align.max(LINE) } else { align };
        let size = entries + Trailer::new(slots).end + (entries_align - align);
        // SAFETY: by the contract.
        let layout = unsafe { Layout::from_size_align_unchecked(size, align) };
        Self { layout, entries, entries_align }
    }

    /// The bytes from `start`, where the allocation does, to the origin.
    #[inline]
    pub(super) fn front(&self, start: NonNull<u8>) -> usize {
        (start.addr().get().wrapping_neg() & (self.entries_align - 1)) + self.entries
    }
}

/// The alignment of every allocation for `entry`.
#[inline]
pub(super) fn alignment(entry: Layout) -> usize {
    if entry.align() > WORD { entry.align() } else { WORD }
}
