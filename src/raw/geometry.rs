//! From a hash to its two buckets, and from a tag to its other bucket.
//!
//! The buckets form a ring of any length. An entry's second bucket lies below its home by a
//! distance that depends on the fingerprint alone, so eviction needs no key.

use core::hint::{assert_unchecked, select_unpredictable};

use super::sizing::BUCKET;
use super::tag::{DISTANCE_BITS, Row, Tag, scramble};
use crate::simd::BitMask;

/// Where an entry with a given hash may be.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub(super) home: usize,
    pub(super) away: usize,
    pub(super) row: Row,
}

impl Probe {
    /// The slot behind the lowest of `lanes`, of which there is at least one, times `scale`.
    ///
    /// The bucket is chosen from the mask while the lane is still being counted.
    #[inline(always)]
    pub(super) fn first_slot(self, lanes: BitMask, scale: usize) -> usize {
        let [home, away] = [self.home, self.away].map(|bucket| bucket * BUCKET * scale);
        let lane_zero =
            select_unpredictable(lanes.0 as u8 != 0, home, away.wrapping_sub(BUCKET * scale));
        lane_zero.wrapping_add(lanes.0.trailing_zeros() as usize * scale)
    }

    /// The slot behind one of the sixteen lanes of the two buckets.
    #[inline(always)]
    pub(super) fn slot(self, lane: usize) -> usize {
        select_unpredictable(lane < BUCKET, self.home, self.away) * BUCKET + lane % BUCKET
    }
}

/// The ring of buckets and the function that maps hashes onto it.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Geometry {
    /// An odd multiplier, which spreads hashes that have their entropy in a few bits.
    salt: u64,
    /// At least 1.
    buckets: usize,
    /// Minus the greatest distance between an entry's buckets, which is odd and at most `buckets`.
    /// Its zero bits are those of a row that count towards the distance.
    reach: i32,
}

impl Geometry {
    pub(super) const ONE_BUCKET: Self = Self { salt: 0xd1b5_4a32_d192_ed03, buckets: 1, reach: -1 };

    #[inline(always)]
    pub(super) fn buckets(&self) -> usize {
        self.buckets
    }

    /// The same salt on a ring that covers `slots`.
    pub(super) fn resized(self, slots: usize) -> Self {
        let buckets = slots.div_ceil(BUCKET).max(1);
        let reach = !((((1 << buckets.ilog2()) - 1) & DISTANCE_BITS) as i32);
        Self { buckets, reach, ..self }
    }

    /// Moves on to another salt. The sequence is fixed, which keeps iteration order deterministic.
    pub(super) fn resalt(&mut self) {
        self.salt = scramble(self.salt) | 1;
    }

    #[inline(always)]
    pub(super) fn probe(&self, hash: u64) -> Probe {
        // The bucket comes from just below bit 64 of the product and the fingerprint from just
        // above it. Every bit of the hash reaches both.
        let product = u128::from(hash) * u128::from(self.salt);
        let row = Row::from_bits((product >> 64) as u64);
        let position = (product as u64 >> (64 - usize::BITS)) as usize;
        let home = ((position as u128 * self.buckets as u128) >> usize::BITS) as usize;
        // SAFETY: `home` is less than `buckets`, and the offset is negative and within `buckets`
        // (invariant 3). This second use of the sum keeps the optimiser from turning the choice
        // in `below` into a choice of what to add, which is an instruction and a cycle longer.
        unsafe { assert_unchecked(self.below_and_round(home, row) <= 2 * self.buckets) };
        self.probe_at(home, row)
    }

    /// The probe with this home and fingerprint.
    #[inline(always)]
    pub(super) fn probe_at(&self, home: usize, row: Row) -> Probe {
        Probe { home, away: self.below(home, row), row }
    }

    /// The probe of the placed entry that has `tag` in `bucket`.
    #[inline(always)]
    pub(super) fn probe_of(&self, bucket: usize, tag: Tag) -> Probe {
        let other = self.other(bucket, tag);
        let (home, away) = select_unpredictable(tag.is_away(), (other, bucket), (bucket, other));
        Probe { home, away, row: tag.row() }
    }

    /// The other bucket of the placed entry that has `tag` in `bucket`.
    #[inline(always)]
    pub(super) fn other(&self, bucket: usize, tag: Tag) -> usize {
        let row = tag.row();
        let up = bucket.wrapping_sub(self.offset(row));
        let above = select_unpredictable(up < self.buckets, up, up.wrapping_sub(self.buckets));
        select_unpredictable(tag.is_away(), above, self.below(bucket, row))
    }

    #[inline(always)]
    fn below(&self, home: usize, row: Row) -> usize {
        let (down, on_ring) = home.overflowing_add(self.offset(row));
        select_unpredictable(on_ring, down, self.below_and_round(home, row))
    }

    /// The bucket below `home`, if getting there means going round the ring. It adds as `below`
    /// does, so that the optimiser sees one sum.
    #[inline(always)]
    fn below_and_round(&self, home: usize, row: Row) -> usize {
        home.overflowing_add(self.offset(row)).0.wrapping_add(self.buckets)
    }

    /// A number from `reach` to -1, in two's complement.
    #[inline(always)]
    fn offset(&self, row: Row) -> usize {
        row.bits() | self.reach as isize as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tag_leads_to_the_other_bucket_of_every_row_on_every_ring() {
        for buckets in (1..70).chain([127, 128, 129, 255, 256, 257, 5000]) {
            let geometry = Geometry::ONE_BUCKET.resized(buckets * BUCKET);
            for row in (0..256).step_by(2).map(Row::from_bits) {
                for home in [0, buckets / 2, buckets - 1] {
                    let away = geometry.probe_at(home, row).away;
                    assert!(away < buckets && (away != home || buckets == 1));
                    for (bucket, lane) in [(home, 0), (away, BUCKET)] {
                        let probe = geometry.probe_of(bucket, row.tag(lane));
                        assert_eq!((probe.home, probe.away), (home, away));
                        assert_eq!(probe.row.pattern().bytes(), row.pattern().bytes());
                    }
                }
            }
        }
    }
}
