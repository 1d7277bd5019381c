//! Finding the full slots, 64 tags at a time.

use core::hint::cold_path;
use core::ptr::NonNull;

use super::directory::Directory;
use super::sizing::BUCKET;
use super::tag::Tag;
use super::work::Work;
use crate::simd::Lanes;

/// The tags in one step. A loop over a block's entries ends at an unpredictable point, so long
/// blocks mean few mispredicted branches.
pub(super) const BLOCK: usize = 64;

/// A bit for each of the first `count` tags, at most a block of them, that is `tag` if `equal`, or
/// else for each that is not.
///
/// # Safety
///
/// `count` tags are readable at `tags`, and `count` is one or more whole buckets.
#[inline(always)]
pub(super) unsafe fn block_mask(tags: NonNull<u8>, count: usize, tag: Tag, equal: bool) -> u64 {
    Work::Scan.add(1);
    let flip = if equal { 0 } else { u64::MAX };
    if count < BLOCK {
        // SAFETY: the same contract.
        return unsafe { short_mask(tags, count, tag, flip as u8) };
    }
    let mut mask = 0;
    for start in (0..BLOCK).step_by(16) {
        // SAFETY: within the first `BLOCK` tags.
        let lanes = Lanes::new(unsafe { tags.add(start).cast().read() });
        mask |= u64::from(lanes.equal_to(tag.0).0) << start;
    }
    mask ^ flip
}

/// # Safety
///
/// As for `block_mask`.
#[inline(never)]
unsafe fn short_mask(tags: NonNull<u8>, count: usize, tag: Tag, flip: u8) -> u64 {
    (0..count / BUCKET).rev().fold(0, |mask, bucket| {
        // SAFETY: a whole bucket within the first `count` tags.
        let lanes = Lanes::join(unsafe { tags.add(bucket * BUCKET).cast().read() }, [0; BUCKET]);
        mask << BUCKET | u64::from(lanes.equal_to(tag.0).0 as u8 ^ flip)
    })
}

/// The positions of the set bits, in rising order.
#[inline(always)]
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
pub(super) struct Scan {
    tags: NonNull<u8>,
    /// The first slot of the present block.
    base: usize,
    /// The block's full slots that have not been yielded.
    mask: u64,
    /// The first slot of the next block. Only the first block may be short, so from here to `end`
    /// there are whole blocks.
    next: usize,
    end: usize,
    /// How many slots are left; for a part of a table, at most how many.
    remaining: usize,
}

// SAFETY: a scan only reads plain bytes, which its holder has borrowed or owns.
unsafe impl Send for Scan {}
// SAFETY: as above.
unsafe impl Sync for Scan {}

impl Scan {
    pub(super) const EMPTY: Self =
        Self { tags: NonNull::dangling(), base: 0, mask: 0, next: 0, end: 0, remaining: 0 };

    /// All the full slots. For an empty table, of any size, this takes constant time.
    #[inline]
    pub(super) fn new(directory: &Directory) -> Self {
        Self::starting_at(directory, 0)
    }

    /// The full slots from `slot` on.
    #[inline]
    pub(super) fn starting_at(directory: &Directory, slot: usize) -> Self {
        let (base, end) = (slot - slot % BUCKET, directory.lanes());
        if base >= end || directory.len == 0 {
            return Self::EMPTY;
        }
        let (tags, excess) = (directory.tags, base.wrapping_sub(end) % BLOCK);
        // SAFETY: `directory` is borrowed, and `base` is one of its buckets.
        let full = unsafe { block_mask(tags.add(base), end - base, Tag::EMPTY, false) };
        let mask = full & (u64::MAX << (slot % BUCKET)) & (u64::MAX >> excess);
        Self { tags, base, mask, next: base + BLOCK - excess, end, remaining: directory.len }
    }

    #[inline]
    pub(super) fn base(&self) -> usize {
        self.base
    }

    #[inline]
    pub(super) fn remaining(&self) -> usize {
        self.remaining
    }

    /// Moves to the next block, unless there is none.
    ///
    /// # Safety
    ///
    /// The holder has kept the promise in the type's documentation.
    #[inline(always)]
    pub(super) unsafe fn advance(&mut self) -> Option<()> {
        if self.next == self.end {
            return None;
        }
        // SAFETY: the tags are alive, and a whole block is left.
        self.mask = unsafe { block_mask(self.tags.add(self.next), BLOCK, Tag::EMPTY, false) };
        (self.base, self.next) = (self.next, self.next + BLOCK);
        Some(())
    }

    /// The next full slot.
    ///
    /// # Safety
    ///
    /// The holder has kept the promise in the type's documentation.
    #[inline(always)]
    pub(super) unsafe fn next(&mut self) -> Option<usize> {
        loop {
            if let Some(lane) = self.next_in_block() {
                return Some(self.base + lane);
            }
            cold_path();
            // SAFETY: the same contract.
            unsafe { self.advance() }?;
        }
    }

    /// The next full slot of the present block, counted from its start.
    #[inline(always)]
    pub(super) fn next_in_block(&mut self) -> Option<usize> {
        let lane = bits(self.mask).next()?;
        self.mask &= self.mask - 1;
        self.remaining -= 1;
        Some(lane)
    }

    /// Gives up the later half of the blocks to come, if there are two or more.
    #[cfg(feature = "rayon")]
    pub(super) fn split_off(&mut self) -> Option<Self> {
        let blocks = (self.end - self.next) / BLOCK;
        if blocks < 2 {
            return None;
        }
        let middle = self.next + blocks / 2 * BLOCK;
        let later = Self { base: middle, mask: 0, next: middle, ..*self };
        self.end = middle;
        Some(later)
    }
}
