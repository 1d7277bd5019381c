//! From a hash to its two buckets, and from a tag to its other bucket.
//!
//! The buckets form a ring of any length. An entry's second bucket lies below its home by a
//! distance that depends on the fingerprint alone, so eviction needs no key.

use core::hint::select_unpredictable;

use super::sizing::BUCKET;
use super::tag::{Row, Tag, scramble};

/// Where an entry with a given hash may be.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub(super) home: usize,
    pub(super) away: usize,
    pub(super) row: Row,
}

impl Probe {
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
    /// Minus the greatest distance between an entry's buckets: a power of two, at most `buckets`.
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
        let reach = -1 << (buckets - 1).max(1).ilog2().min(31);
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
        Probe { home, away: self.below(home, row), row }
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
        select_unpredictable(on_ring, down, down.wrapping_add(self.buckets))
    }

    /// A number from `reach` to -1, in two's complement.
    #[inline(always)]
    fn offset(&self, row: Row) -> usize {
        (row.offset() | self.reach as isize) as usize
    }
}
