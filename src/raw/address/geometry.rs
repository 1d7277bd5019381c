//! From a hash to its two buckets, and from a tag to its other bucket.
//!
//! The buckets form a ring of any length, and are named by their first slots. An entry's second
//! bucket lies beyond its home by a distance that depends on the fingerprint alone, so eviction
//! needs no key.

use core::hint::{cold_path, select_unpredictable};

use super::sizing::{BUCKET, TINY};
use super::tag::{Fingerprint, NEAR_REACH, Tag, scramble};
use crate::growth::Growth;

/// Odd, and it spreads serial numbers evenly however far they are shifted.
const MULTIPLIER: u64 = 0xd2ba_5d4a_6c64_579d;

/// What a hash says about its entry.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Probe {
    pub(in crate::raw) home: usize,
    pub(in crate::raw) fingerprint: Fingerprint,
}

/// The ring of buckets, and the function that maps hashes onto it.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Geometry {
    /// None, half a bucket, or whole buckets.
    slots: usize,
    /// The salt if hashes are mixed. If not, the bits of a hash that are its home: 0 in a tiny
    /// table, and otherwise `slots - BUCKET`, where `slots` is a power of two.
    mask_or_salt: u32,
    /// The bits of a distance that count: a power of two up to `slots`, less a bucket, or 0.
    reach: u16,
    /// Whether hashes go through two multiplies, which suit any size and rescue weak hashes.
    /// Never in a tiny table.
    mixed: bool,
    growth: Growth,
}

impl Geometry {
    #[inline]
    pub(in crate::raw) const fn empty(growth: Growth) -> Self {
        Self { slots: 0, mask_or_salt: 0, reach: 0, mixed: false, growth }
    }

    /// A table of 0, 4, 8 or 16 slots, in which the first bucket is every hash's home.
    #[inline]
    pub(in crate::raw) fn tiny(slots: usize, growth: Growth) -> Self {
        assert!(matches!(slots, 0 | 4 | BUCKET | TINY));
        let reach = if slots == TINY { BUCKET as u16 } else { 0 };
        Self { slots, reach, ..Self::empty(growth) }
    }

    #[inline]
    pub(in crate::raw) fn slots(&self) -> usize {
        self.slots
    }

    #[inline]
    pub(in crate::raw) fn is_tiny(&self) -> bool {
        self.slots <= TINY
    }

    #[inline]
    pub(in crate::raw) fn is_mixed(&self) -> bool {
        self.mixed
    }

    /// Whether every tag without the bits of [`Tag::NOT_NEXT_DOOR`] leads to the next bucket.
    #[inline]
    pub(in crate::raw) fn favours_next_door(&self) -> bool {
        usize::from(self.reach) < NEAR_REACH
    }

    #[inline]
    pub(in crate::raw) fn growth(&self) -> Growth {
        self.growth
    }

    /// The same ring. The distances follow `growth` from the next call of `resized`.
    #[inline]
    pub(in crate::raw) fn with_growth(self, growth: Growth) -> Self {
        Self { growth, ..self }
    }

    /// A ring of `slots`. One that mixes hashes goes on doing so, with the same salt.
    #[inline]
    pub(in crate::raw) fn resized(self, slots: usize) -> Self {
        if slots <= TINY {
            return Self::tiny(slots, self.growth);
        }
        assert!(slots.is_multiple_of(BUCKET));
        // Long distances even out the load. Short ones mostly stay on one page of tags, and let a
        // small step of growth run through memory in order.
        let bound = match self.growth {
            Growth::Fast => NEAR_REACH,
            Growth::Compact => (slots / 4).clamp(1 << 10, 1 << 16),
        };
        let reach = ((1_usize << slots.min(bound).ilog2()) - BUCKET) as u16;
        let ring = Self { slots, reach, ..self };
        match u32::try_from(slots - BUCKET) {
            _ if self.mixed => ring,
            Ok(mask) if slots.is_power_of_two() => Self { mask_or_salt: mask, ..ring },
            _ => ring.resalted(0),
        }
    }

    /// The same ring with hashes mixed, under a salt that follows from this one and `entropy`.
    /// Nothing is random, so that iteration order is deterministic.
    pub(in crate::raw) fn resalted(self, entropy: u64) -> Self {
        assert!(!self.is_tiny());
        let old = scramble(u64::from(self.mask_or_salt) << 32 ^ self.slots as u64);
        Self { mask_or_salt: scramble(old ^ entropy) as u32, mixed: true, ..self }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::raw) fn probe(&self, hash: u64) -> Probe {
        if self.mixed {
            // Not rare, but this keeps it a branch, which adds nothing to the other case's latency.
            cold_path();
            // The bucket comes from just below bit 64 of the product and the fingerprint from just
            // above it. Every bit of the hash reaches both.
            let salt = u64::from(self.mask_or_salt).wrapping_mul(MULTIPLIER);
            let product = u128::from(hash ^ salt) * u128::from(MULTIPLIER);
            let position = (product as u64 >> (64 - usize::BITS)) as usize;
            let slot = ((position as u128 * self.slots as u128) >> usize::BITS) as usize;
            let fingerprint = Fingerprint::from_bits((product >> 64) as u64);
            return Probe { home: slot & !(BUCKET - 1), fingerprint };
        }
        let home = (hash as u32 & self.mask_or_salt) as usize;
        Probe { home, fingerprint: Fingerprint::from_bits(hash >> 56) }
    }

    /// The second bucket.
    #[inline]
    pub(in crate::raw) fn away(&self, probe: Probe) -> usize {
        let slot = probe.home + self.distance(probe.fingerprint);
        if self.mixed {
            // Not rare, as in `probe`.
            cold_path();
            return self.wrap(slot);
        }
        // The ring is a power of two. The mask has its bits, or in a tiny table the reach does.
        slot & (self.mask_or_salt | u32::from(self.reach)) as usize
    }

    /// The other bucket of the placed entry that has `tag` in `bucket`.
    #[inline]
    pub(in crate::raw) fn other(&self, bucket: usize, tag: Tag) -> usize {
        let distance = self.distance(tag.fingerprint());
        self.wrap(bucket + select_unpredictable(tag.is_away(), self.slots - distance, distance))
    }

    #[inline]
    fn distance(&self, fingerprint: Fingerprint) -> usize {
        usize::from(fingerprint.distance() & self.reach)
    }

    /// Brings a slot that has gone less than twice round the ring back onto it.
    #[inline]
    fn wrap(&self, slot: usize) -> usize {
        slot.min(slot.wrapping_sub(self.slots))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_of_at_most_one_bucket_has_no_other() {
        for geometry in [0, 4, BUCKET].map(|slots| Geometry::tiny(slots, Growth::Fast)) {
            for probe in (0..256).map(|top| geometry.probe(top << 56 | 0xffff_ffff)) {
                assert_eq!((probe.home, geometry.away(probe)), (0, 0));
            }
        }
    }

    #[test]
    fn a_tag_leads_to_the_other_bucket_of_every_fingerprint_on_every_ring() {
        for buckets in (2..70).chain([127, 128, 129, 255, 256, 257, 5000, 8192, 70_000]) {
            for (growth, mix) in
                [(Growth::Fast, false), (Growth::Fast, true), (Growth::Compact, false)]
            {
                let mut geometry = Geometry::empty(growth).resized(buckets * BUCKET);
                if mix && !geometry.is_tiny() {
                    geometry = geometry.resalted(1);
                }
                for fingerprint in (0..256).step_by(2).map(Fingerprint::from_bits) {
                    for home in [0, buckets / 2, buckets - 1].map(|bucket| bucket * BUCKET) {
                        let away = geometry.away(Probe { home, fingerprint });
                        assert!(away < geometry.slots() && away.is_multiple_of(BUCKET));
                        assert_ne!(away, home);
                        assert_eq!(geometry.other(home, fingerprint.tag(0)), away);
                        assert_eq!(geometry.other(away, fingerprint.tag(BUCKET)), home);
                    }
                }
            }
        }
    }
}
