//! Finding the full slots, 64 tags at a time.

use core::ptr::NonNull;

use crate::raw::address::sizing::{BLOCK, TINY};
use crate::raw::address::tag::Tag;
use crate::raw::memory::Storage;
use crate::raw::work::Work;
use crate::simd::Lanes;

/// The tags in one step. A loop over a strip's entries ends at an unpredictable point, so long
/// strips mean few mispredicted branches.
pub(super) const STRIP: usize = 64;

/// A bit for each of the tags from `base` to `end`, or the first strip of them, that is `tag`.
/// Also a bit for each of those tags.
///
/// # Safety
///
/// `tags` is the origin of a live table with at least `end` slots. `base` is less than `end`, and
/// is a multiple of a strip.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) unsafe fn strip_mask(
    tags: NonNull<u8>,
    base: usize,
    end: usize,
    tag: Tag,
) -> (u64, u64) {
    Work::Scan.add(1);
    // SAFETY: this is only called for a shelf of the table, and the tags are made up to whole ones.
    let sixteen = |start: usize| unsafe {
        u64::from(Lanes::new(tags.add(base + start).cast().read()).equal_to(tag.0).0) << start
    };
    let count = end - base;
    if count >= STRIP {
        return (sixteen(0) | sixteen(16) | sixteen(32) | sixteen(48), u64::MAX);
    }
    let (mut mask, mut start) = (sixteen(0), BLOCK);
    while start < count {
        mask |= sixteen(start);
        start += BLOCK;
    }
    let all = (1 << count) - 1;
    (mask & all, all)
}

/// The first strip from `base` on that has full slots, and those slots; or no slots.
///
/// # Safety
///
/// `tags` is the origin of a live table with at least `end` slots. `base` is a multiple of a
/// strip.
#[inline(never)]
unsafe fn next_strip(tags: NonNull<u8>, mut base: usize, end: usize) -> (usize, u64) {
    while base < end {
        // SAFETY: by the contract.
        let (empty, all) = unsafe { strip_mask(tags, base, end, Tag::EMPTY) };
        if empty != all {
            return (base, empty ^ all);
        }
        base += STRIP;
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
/// It borrows nothing. Whoever holds one keeps the table's storage alive, and changes no tag that it
/// has yet to yield.
#[derive(Clone)]
pub(in crate::raw) struct Scan {
    tags: NonNull<u8>,
    /// The first slot of the present strip. Before the first strip, one strip less than that.
    base: usize,
    /// The strip's full slots that have not been yielded.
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

    /// All the full slots, of which there are `len`. If that is 0 no tag is ever read, which
    /// a clone that has panicked relies on.
    #[inline]
    pub(in crate::raw) fn new(storage: &Storage, len: usize) -> Self {
        let end = if len == 0 { 0 } else { storage.slots() };
        Self { tags: storage.origin(), base: STRIP.wrapping_neg(), mask: 0, end, remaining: len }
    }

    /// The origin of the table's storage.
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

    /// Whether the present strip is used up.
    #[inline]
    pub(in crate::raw) fn is_between_strips(&self) -> bool {
        self.mask == 0
    }

    /// Moves to the next strip that has full slots, and returns whether there is one.
    ///
    /// # Safety
    ///
    /// The holder has kept the promise in the type's documentation.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::raw) unsafe fn advance(&mut self) -> bool {
        let base = self.base.wrapping_add(STRIP);
        if base >= self.end {
            return false;
        }
        // SAFETY: the tags are alive, strips start at multiples of `STRIP`, and a tiny table has
        // sixteen tags.
        (self.base, self.mask) = unsafe {
            if self.end - base >= STRIP
                && let full @ 1.. = !strip_mask(self.tags, base, base + STRIP, Tag::EMPTY).0
            {
                (base, full)
            } else if self.end <= TINY {
                let empty = Lanes::new(self.tags.cast().read()).equal_to(Tag::EMPTY.0);
                (0, u64::from(empty.0 ^ 0xffff))
            } else {
                next_strip(self.tags, base, self.end)
            }
        };
        self.mask != 0
    }

    /// The next full slot of the present strip, counted from its start.
    ///
    /// # Safety
    ///
    /// The strip is not used up.
    #[inline]
    pub(in crate::raw) unsafe fn take_lane(&mut self) -> usize {
        // SAFETY: by the contract.
        let lane = unsafe { core::num::NonZeroU64::new_unchecked(self.mask) }.trailing_zeros();
        self.mask &= self.mask - 1;
        self.remaining -= 1;
        lane as usize
    }

    /// The first slot of the next strip that has full slots, and all of those.
    ///
    /// # Safety
    ///
    /// As for `advance`.
    pub(super) unsafe fn take_strip(&mut self) -> Option<(usize, u64)> {
        // SAFETY: the same contract.
        unsafe { self.advance() }.then(|| {
            self.remaining -= self.mask.count_ones() as usize;
            (self.base, core::mem::take(&mut self.mask))
        })
    }

    /// Gives up the later half of the strips to come, if there are two or more.
    #[cfg(feature = "rayon")]
    pub(in crate::raw) fn split_off(&mut self) -> Option<Self> {
        let next = self.base.wrapping_add(STRIP);
        let strips = self.end.saturating_sub(next) / STRIP;
        if strips < 2 {
            return None;
        }
        let middle = next + strips / 2 * STRIP;
        let later = Self { base: middle - STRIP, mask: 0, ..*self };
        self.end = middle;
        Some(later)
    }
}

/// The first full slot from `slot` on.
///
/// # Safety
///
/// `tags` is the origin of a live table with `end` slots.
pub(super) unsafe fn first_full(tags: NonNull<u8>, slot: usize, end: usize) -> Option<usize> {
    let (base, lane) = (slot - slot % STRIP, slot % STRIP);
    // SAFETY: by the contract, and the strips start at multiples of `STRIP`.
    let (base, mask) = unsafe {
        match next_strip(tags, base, end) {
            (first, mask) if first > base => (first, mask),
            (_, mask) if mask >> lane != 0 => (slot, mask >> lane),
            _ => next_strip(tags, base + STRIP, end),
        }
    };
    bits(mask).next().map(|lane| base + lane)
}
