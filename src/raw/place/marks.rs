//! The byte that each bucket has beside its tags.

use crate::raw::address::sizing::{BLOCK, BUCKET};
use crate::simd::BitMask;

/// From the low end: four bits for the slots that hold stashed entries, two of the record that the
/// stash keeps for the bucket's shelf, and two for its LSA label. They start as zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(transparent)]
pub(in crate::raw) struct Marks(u8);

/// The marks of a block's buckets.
type Four = [Marks; BLOCK / BUCKET];

const STASHED: u8 = 0x0f;
const RECORD: u8 = 0x30;
const RECORD_SHIFT: u32 = 4;
const LABEL_SHIFT: u32 = 6;

impl Marks {
    pub(super) const HIGHEST_LABEL: u8 = 4;

    /// The bucket's label if it is full. Whether it has room, label 0, is read from its tags, so
    /// that plain inserts and removes write no label.
    #[inline]
    pub(in crate::raw) fn label(self) -> u8 {
        (self.0 >> LABEL_SHIFT) + 1
    }

    /// `label` is from 1 to the highest.
    #[inline]
    pub(in crate::raw) fn set_label(&mut self, label: u8) {
        self.set_count(label - 1);
    }

    /// A rehash borrows the label's bits to count entries, modulo 4. Returns the count, and adds 1.
    #[inline]
    pub(in crate::raw) fn count(&mut self) -> usize {
        let old = self.0;
        self.0 = old.wrapping_add(1 << LABEL_SHIFT);
        usize::from(old >> LABEL_SHIFT)
    }

    #[inline]
    pub(in crate::raw) fn set_count(&mut self, count: u8) {
        self.0 = self.0 & (STASHED | RECORD) | count << LABEL_SHIFT;
    }

    /// Whether `slot`, which is in this bucket, holds a stashed entry.
    #[inline]
    pub(in crate::raw) fn is_stashed(self, slot: usize) -> bool {
        self.0 >> (slot % BUCKET) & 1 != 0
    }

    #[inline]
    pub(super) fn set_stashed(&mut self, slot: usize, stashed: bool) {
        self.0 = self.0 & !(1 << (slot % BUCKET)) | u8::from(stashed) << (slot % BUCKET);
    }
}

#[inline]
fn word(marks: &[Marks], block: usize) -> u32 {
    let four: &Four = marks[block / BUCKET..].first_chunk().expect("a block within the table");
    u32::from_le_bytes(four.map(|marks| marks.0))
}

/// The lanes of a block that hold stashed entries.
#[inline]
pub(super) fn stashed_lanes(marks: &[Marks], block: usize) -> BitMask {
    let nibbles = word(marks, block) & u32::from_ne_bytes([STASHED; 4]);
    let bytes = nibbles | nibbles >> 4;
    BitMask(bytes & 0xff | bytes >> 8 & 0xff00)
}

/// The eight bits that a shelf's buckets hold between them.
#[inline]
pub(super) fn record(marks: &[Marks], shelf: usize) -> u8 {
    let pairs = (word(marks, shelf * BLOCK) & u32::from_ne_bytes([RECORD; 4])) >> RECORD_SHIFT;
    // The multiply brings the four pairs of bits side by side, with no carry between them.
    (pairs.wrapping_mul(0x0104_1040) >> 24) as u8
}

#[inline]
pub(super) fn set_record(marks: &mut [Marks], shelf: usize, record: u8) {
    let four: &mut Four = &mut marks.as_chunks_mut().0[shelf];
    for (marks, shift) in four.iter_mut().zip([0, 2, 4, 6]) {
        marks.0 = marks.0 & !RECORD | (record >> shift) << RECORD_SHIFT & RECORD;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_three_fields_leave_each_other_alone() {
        let mut marks = [Marks::default(); 8];
        for value in 0..=255_u8 {
            let lanes = u32::from(value) * 0x0137 % 0x1_0000;
            let label = |bucket: usize| (value >> bucket & 3) + 1;
            (0..4).for_each(|bucket| marks[4 + bucket].set_label(label(bucket)));
            set_record(&mut marks, 1, value);
            (0..16).for_each(|lane| marks[4 + lane / 4].set_stashed(lane, lanes >> lane & 1 != 0));

            assert_eq!((record(&marks, 0), record(&marks, 1)), (0, value));
            assert_eq!(stashed_lanes(&marks, 16).0, lanes);
            assert_eq!(stashed_lanes(&marks, 12).0, lanes << 4 & 0xffff);
            assert!((0..4).all(|bucket| marks[4 + bucket].label() == label(bucket)));
        }
    }
}
