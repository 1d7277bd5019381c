//! Telling from a table's tags whether its hashes are weak.

use super::Tags;
use crate::growth::Growth;
use crate::raw::address::sizing::{BLOCK, BUCKET, SEAM};
use crate::raw::address::tag::Tag;
use crate::simd::Lanes;

/// When the next audit is due. Its clock is the inserts that leave the quick path, as most do if
/// the hashes are weak.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Audit {
    due_in: u16,
    period: u16,
}

impl Audit {
    pub(in crate::raw) const FIRST: Self = Self { due_in: 16, period: 16 };

    /// An audit reads this many tags for each insert since the last.
    const TAGS_PER_INSERT: usize = 4;

    const LONGEST_PERIOD: u16 = 1024;

    /// The most tags that an audit reads.
    pub(in crate::raw) const WIDEST: usize = Self::TAGS_PER_INSERT * Self::LONGEST_PERIOD as usize;

    /// Counts an insert, unless an audit is due. Returns whether it has.
    #[inline]
    pub(in crate::raw) fn tick(&mut self) -> bool {
        self.due_in.checked_sub(1).map(|left| self.due_in = left).is_some()
    }

    /// Sets a later date for the next audit, and returns how many tags this one may read.
    pub(in crate::raw) fn begin(&mut self) -> usize {
        let width = Self::TAGS_PER_INSERT * usize::from(self.period);
        let period = (4 * self.period).min(Self::LONGEST_PERIOD);
        *self = Self { due_in: period, period };
        width
    }
}

/// Whether up to `width` tags around `slot` show weak hashes, in a table with this `load`.
///
/// The limits are many standard deviations from what a random function gives, at any load and after
/// any churn. With that, a tenth of the blocks repeat their first tag. And up to a fifth of the slots
/// hold entries that are away, or a third under `Compact`.
pub(in crate::raw) fn shows_weak_hashes(
    tags: Tags<'_>,
    slot: usize,
    width: usize,
    load: Growth,
) -> bool {
    let ring = tags.slots.saturating_sub(SEAM);
    let width = width.min(ring);
    let first = (slot.saturating_sub(width / 2).min(ring - width)) & !(BUCKET - 1);
    let bytes = &tags.bytes[first..][..width + SEAM];

    let (mut used, mut repeating) = (0, 0);
    // In a long stretch, blocks that do not overlap are enough.
    for block in bytes.windows(BLOCK).step_by(if width > 16 * BLOCK { BLOCK } else { BUCKET }) {
        let (block, first) = (Lanes::new(*block.first_chunk().expect("a block")), Tag(block[0]));
        used += usize::from(first.is_full());
        repeating += usize::from(first.is_full() & block.equal_to(first.0).rest().any());
    }
    let (mut full, mut away) = (0, 0);
    // A byte can count this many, and the optimiser can then count a register at a time.
    for run in bytes[..width].chunks(8 * BLOCK) {
        let count =
            |test: fn(Tag) -> bool| run.iter().map(|&it| u8::from(test(Tag(it)))).sum::<u8>();
        full += usize::from(count(Tag::is_full));
        away += usize::from(count(Tag::is_away));
    }
    let excess = away.saturating_sub(width * if load == Growth::Fast { 4 } else { 7 } / 16);
    // A short or sparse stretch has too few entries for that excess to tell.
    let lead = (2 * away).saturating_sub(full);
    let is_mostly_away = load == Growth::Fast && lead * lead > 4 * full + 32;
    8 * repeating > 3 * used + 24 || excess * excess > 9 * width || is_mostly_away
}
