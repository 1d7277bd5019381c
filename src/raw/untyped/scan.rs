//! Finding the full slots, 64 tags at a time.

use core::ptr::NonNull;

use super::table::Table;
use crate::raw::address::sizing::TINY;
use crate::raw::address::tag::Tag;
use crate::raw::work::Work;
use crate::simd::Lanes;

/// The tags in one step. A loop over a block's entries ends at an unpredictable point, so long
/// blocks mean few mispredicted branches.
pub(super) const BLOCK: usize = 64;

/// A bit for each of the tags from `base` to `end`, or the first block of them, that is `tag`.
/// Also a bit for each of those tags.
///
/// # Safety
///
/// `tags` is the origin of a live block with at least `end` slots. `base` is less than `end`, and
/// is a bucket's first slot.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) unsafe fn block_mask(
    tags: NonNull<u8>,
    base: usize,
    end: usize,
    tag: Tag,
) -> (u64, u64) {
    Work::Scan.add(1);
    // SAFETY: this is only called for a bucket in the table, from which sixteen bytes can be read.
    // In a tiny table it is only called for bucket 0.
    let sixteen = |start: usize| unsafe {
        u64::from(Lanes::new(tags.add(base + start).cast().read()).equal_to(tag.0).0) << start
    };
    let count = end - base;
    if count >= BLOCK {
        return (sixteen(0) | sixteen(16) | sixteen(32) | sixteen(48), u64::MAX);
    }
    let (mut mask, mut start) = (sixteen(0), TINY);
    while start < count {
        mask |= sixteen(start);
        start += 16;
    }
    let all = (1 << count) - 1;
    (mask & all, all)
}

/// The first block from `base` on that has full slots, and those slots; or no slots.
///
/// # Safety
///
/// `tags` is the origin of a live block with at least `end` slots. `base` is a bucket's first
/// slot, and in a tiny table it is 0 or past the end.
#[inline(never)]
unsafe fn next_block(tags: NonNull<u8>, mut base: usize, end: usize) -> (usize, u64) {
    while base < end {
        // SAFETY: by the contract.
        let (empty, all) = unsafe { block_mask(tags, base, end, Tag::EMPTY) };
        if empty != all {
            return (base, empty ^ all);
        }
        base += BLOCK;
    }
    (base, 0)
}

/// The positions of the set bits, in rising order.
#[inline]
pub(super) fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let bit = core::num::NonZeroU64::new(mask)?.trailing_zeros() as usize;
        mask &= mask - 1;
        Some(bit)
    })
}

/// The full slots in a range, in rising order.
///
/// It borrows nothing. Whoever holds one keeps the table's block alive, and changes no tag that it
/// has yet to yield.
#[derive(Clone)]
pub(in crate::raw) struct Scan {
    tags: NonNull<u8>,
    /// The first slot of the present block. Before the first block, one block less than that.
    base: usize,
    /// The block's full slots that have not been yielded.
    mask: u64,
    end: usize,
    /// How many slots are left; for a part of a table, at most how many.
    remaining: usize,
}

// SAFETY: a scan only reads plain bytes, which its holder has borrowed or owns.
unsafe impl Send for Scan {}
// SAFETY: as above.
unsafe impl Sync for Scan {}

impl Scan {
    pub(in crate::raw) const EMPTY: Self =
        Self { tags: NonNull::dangling(), base: 0, mask: 0, end: 0, remaining: 0 };

    /// All the full slots. For an empty table, of any size, this takes constant time.
    #[inline]
    pub(in crate::raw) fn new(table: &Table) -> Self {
        let (tags, base) = (table.block().origin(), BLOCK.wrapping_neg());
        Self {
            tags,
            base,
            mask: 0,
            end: if table.len() == 0 { 0 } else { table.slots() },
            remaining: table.len(),
        }
    }

    /// The origin of the table's block.
    #[inline]
    pub(in crate::raw) fn origin(&self) -> NonNull<u8> {
        self.tags
    }

    #[inline]
    pub(in crate::raw) fn base(&self) -> usize {
        self.base
    }

    #[inline]
    pub(in crate::raw) fn remaining(&self) -> usize {
        self.remaining
    }

    /// Whether the present block is used up.
    #[inline]
    pub(in crate::raw) fn is_between_blocks(&self) -> bool {
        self.mask == 0
    }

    /// Moves to the next block that has full slots, and returns whether there is one.
    ///
    /// # Safety
    ///
    /// The holder has kept the promise in the type's documentation.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::raw) unsafe fn advance(&mut self) -> bool {
        let base = self.base.wrapping_add(BLOCK);
        if base >= self.end {
            return false;
        }
        // SAFETY: the tags are alive, blocks start at multiples of `BLOCK`, and a tiny table has
        // sixteen tags.
        (self.base, self.mask) = unsafe {
            if self.end - base >= BLOCK
                && let full @ 1.. = !block_mask(self.tags, base, base + BLOCK, Tag::EMPTY).0
            {
                (base, full)
            } else if self.end <= TINY {
                let empty = Lanes::new(self.tags.cast().read()).equal_to(Tag::EMPTY.0);
                (0, u64::from(empty.0 ^ 0xffff))
            } else {
                next_block(self.tags, base, self.end)
            }
        };
        self.mask != 0
    }

    /// The next full slot of the present block, counted from its start.
    ///
    /// # Safety
    ///
    /// The block is not used up.
    #[inline]
    pub(in crate::raw) unsafe fn take_lane(&mut self) -> usize {
        // SAFETY: by the contract.
        let lane = unsafe { core::num::NonZeroU64::new_unchecked(self.mask) }.trailing_zeros();
        self.mask &= self.mask - 1;
        self.remaining -= 1;
        lane as usize
    }

    /// The first slot of the next block that has full slots, and all of those.
    ///
    /// # Safety
    ///
    /// As for `advance`.
    pub(super) unsafe fn take_block(&mut self) -> Option<(usize, u64)> {
        // SAFETY: the same contract.
        unsafe { self.advance() }.then(|| {
            self.remaining -= self.mask.count_ones() as usize;
            (self.base, core::mem::take(&mut self.mask))
        })
    }

    /// Gives up the later half of the blocks to come, if there are two or more.
    #[cfg(feature = "rayon")]
    pub(in crate::raw) fn split_off(&mut self) -> Option<Self> {
        let next = self.base.wrapping_add(BLOCK);
        let blocks = self.end.saturating_sub(next) / BLOCK;
        if blocks < 2 {
            return None;
        }
        let middle = next + blocks / 2 * BLOCK;
        let later = Self { base: middle - BLOCK, mask: 0, ..*self };
        self.end = middle;
        Some(later)
    }
}

/// The first full slot from `slot` on.
///
/// # Safety
///
/// `tags` is the origin of a live block with `end` slots.
pub(super) unsafe fn first_full(tags: NonNull<u8>, slot: usize, end: usize) -> Option<usize> {
    let (base, lane) = (slot - slot % BLOCK, slot % BLOCK);
    // SAFETY: by the contract, and the blocks start at multiples of `BLOCK`.
    let (base, mask) = unsafe {
        match next_block(tags, base, end) {
            (first, mask) if first > base => (first, mask),
            (_, mask) if mask >> lane != 0 => (slot, mask >> lane),
            _ => next_block(tags, base + BLOCK, end),
        }
    };
    bits(mask).next().map(|lane| base + lane)
}
