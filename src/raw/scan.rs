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
    let mut mask = 0;
    if count >= BLOCK {
        for start in (0..BLOCK).step_by(16) {
            // SAFETY: within the first `BLOCK` tags.
            let lanes = Lanes::new(unsafe { tags.add(start).cast().read() });
            mask |= u64::from(lanes.equal_to(tag.0).0) << start;
        }
        return mask ^ flip;
    }
    cold_path();
    for start in (0..count).step_by(BUCKET).rev() {
        // SAFETY: a whole bucket within the first `count` tags.
        let lanes = Lanes::join(unsafe { tags.add(start).cast().read() }, [0; BUCKET]);
        mask = mask << BUCKET | (u64::from(lanes.equal_to(tag.0).0) ^ flip) & 0xff;
    }
    mask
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
        Self { tags: NonNull::dangling(), base: 0, mask: 0, end: 0, remaining: 0 };

    /// All the full slots. For an empty table, of any size, this takes constant time.
    #[inline]
    pub(super) fn new(directory: &Directory) -> Self {
        Self::starting_at(directory, 0)
    }

    /// The full slots from `slot` on.
    #[inline]
    pub(super) fn starting_at(directory: &Directory, slot: usize) -> Self {
        let (base, end) =
            (slot - slot % BUCKET, if directory.len == 0 { 0 } else { directory.lanes() });
        let mut scan = Self { tags: directory.tags, base, mask: 0, end, remaining: directory.len };
        if base < end {
            // SAFETY: `directory` is borrowed, and `base` is one of its buckets.
            scan.mask = unsafe { scan.load() } & (u64::MAX << (slot % BUCKET));
        }
        scan
    }

    #[inline]
    pub(super) fn base(&self) -> usize {
        self.base
    }

    #[inline]
    pub(super) fn remaining(&self) -> usize {
        self.remaining
    }

    /// The full slots of the present block.
    ///
    /// # Safety
    ///
    /// The tags are alive, and `base` is less than `end`.
    #[inline(always)]
    unsafe fn load(&self) -> u64 {
        let count = self.end - self.base;
        // SAFETY: by the contract, and both `base` and `end` are whole numbers of buckets.
        unsafe { block_mask(self.tags.add(self.base), count, Tag::EMPTY, false) }
    }

    /// Moves to the next block, unless no slot is left.
    ///
    /// # Safety
    ///
    /// The holder has kept the promise in the type's documentation.
    #[inline(always)]
    pub(super) unsafe fn advance(&mut self) -> Option<()> {
        if self.base + BLOCK >= self.end {
            return None;
        }
        self.base += BLOCK;
        // SAFETY: the tags are alive, and `base` was just checked.
        self.mask = unsafe { self.load() };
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

    /// Gives up the later half of the range, if it spans more than a block.
    ///
    /// # Safety
    ///
    /// The holder has kept the promise in the type's documentation, and keeps it for both halves.
    #[cfg(feature = "rayon")]
    pub(super) unsafe fn split_off(&mut self) -> Option<Self> {
        let blocks = self.end.saturating_sub(self.base).div_ceil(BLOCK);
        if blocks < 2 {
            return None;
        }
        let mut later = Self { base: self.base + blocks / 2 * BLOCK, ..*self };
        // SAFETY: the tags are alive, and the new base is the start of a block in the range.
        later.mask = unsafe { later.load() };
        self.end = later.base;
        Some(later)
    }
}
