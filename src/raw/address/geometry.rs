//! From a hash to its two blocks, and from a tag to its entry's other bucket.
//!
//! Blocks and buckets are named by their first slots. A block starts at any bucket of a ring, and
//! the last ones run on into the seam, so no lookup wraps. The away block lies beyond the home by a
//! distance that depends on the fingerprint alone, so eviction needs no key.

use core::hint::select_unpredictable;

use super::sizing::{BLOCK, BUCKET, SEAM, TINY};
use super::tag::{Fingerprint, NEAR, Tag, scramble};
use crate::growth::Growth;
use crate::hint::cold_path;

/// Odd, and it spreads serial numbers evenly however far they are shifted.
const MULTIPLIER: u64 = 0xd2ba_5d4a_6c64_579d;

/// What a hash says about its entry.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Probe {
    pub(in crate::raw) home: usize,
    pub(in crate::raw) fingerprint: Fingerprint,
}

/// The ring, and the function that maps hashes onto it.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Geometry {
    /// Whole buckets. Unless the table is tiny, they are the ring and then the seam.
    slots: usize,
    /// If it is even, the bits of a hash that are its home: 0 in a tiny table, and otherwise the ring,
    /// which is a power of two, less a bucket. If it is odd, it is the salt, and hashes go through two
    /// multiplies, which suit any size and rescue weak hashes.
    mask_or_salt: u32,
    /// The bits of a distance that count. It is less than the ring, or 0.
    reach: u16,
    growth: Growth,
}

impl Geometry {
    /// A table of 0, 4, 8 or 16 slots, which are every hash's home and its away block too.
    #[inline]
    pub(in crate::raw) const fn tiny(slots: usize, growth: Growth) -> Self {
        assert!(matches!(slots, 0 | 4 | 8 | TINY));
        Self { slots, mask_or_salt: 0, reach: 0, growth }
    }

    #[inline]
    pub(in crate::raw) fn slots(&self) -> usize {
        self.slots
    }

    /// The table is not tiny.
    #[inline]
    fn ring(&self) -> usize {
        self.slots - SEAM
    }

    #[inline]
    pub(in crate::raw) fn is_tiny(&self) -> bool {
        self.slots() <= TINY
    }

    #[inline]
    pub(in crate::raw) fn is_mixed(&self) -> bool {
        self.mask_or_salt & 1 != 0
    }

    #[inline]
    pub(in crate::raw) fn growth(&self) -> Growth {
        self.growth
    }

    /// The same ring. The distances follow `growth` from the next change of size or salt.
    #[inline]
    pub(in crate::raw) fn with_growth(self, growth: Growth) -> Self {
        Self { growth, ..self }
    }

    /// A table of `slots`, which is not tiny. It mixes hashes if told to, or if no mask fits it, and
    /// then keeps the salt that this one has.
    #[inline]
    pub(in crate::raw) fn resized(self, slots: usize, mix: bool) -> Self {
        assert!(slots > TINY && slots.is_multiple_of(BUCKET));
        let ring = slots - SEAM;
        let mask = u32::try_from(ring - BUCKET).ok().filter(|_| !mix && ring.is_power_of_two());
        // Long distances even out the load. Short ones let a step of growth run through memory in
        // order.
        let bound = match self.growth {
            _ if mask.is_some() => NEAR,
            Growth::Fast => 2 * NEAR,
            Growth::Compact => (ring / 4).clamp(2 * NEAR, 1 << 16),
        };
        let span = 1_usize << ring.min(bound).ilog2();
        let reach = if ring > BLOCK { (span - BLOCK).max(BLOCK) as u16 } else { 0 };
        let mask_or_salt = mask.unwrap_or(self.mask_or_salt | 1);
        Self { slots, mask_or_salt, reach, growth: self.growth }
    }

    /// The same ring with hashes mixed, under a salt that follows from this one and `entropy`.
    /// Nothing is random, so that iteration order is deterministic.
    pub(in crate::raw) fn resalted(self, entropy: u64) -> Self {
        let old = scramble(u64::from(self.mask_or_salt) << 32 ^ self.slots as u64);
        Self { mask_or_salt: scramble(old ^ entropy) as u32 | 1, ..self.resized(self.slots, true) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::raw) fn probe(&self, hash: u64) -> Probe {
        if !self.is_mixed() {
            let home = hash as usize & self.mask_or_salt as usize;
            return Probe { home, fingerprint: Fingerprint::from_bits(hash >> 56) };
        }
        // Callers give their registers and their straight path to the mask.
        cold_path();
        // The home comes from just below bit 64 of the product, and the fingerprint from just above
        // it. Every bit of the hash reaches both. Lower bits break the fingerprint's step with the home.
        let salt = u64::from(self.mask_or_salt).wrapping_mul(MULTIPLIER);
        let product = u128::from(hash ^ salt) * u128::from(MULTIPLIER);
        let position = (product as u64 >> (64 - usize::BITS)) as usize;
        let slot = ((position as u128 * self.ring() as u128) >> usize::BITS) as usize;
        Probe {
            home: slot & !(BUCKET - 1),
            fingerprint: Fingerprint::from_bits((product >> 64) as u64 ^ product as u64 >> 24),
        }
    }

    /// The second block. A mask gives the same one as the general rule, in fewer instructions.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::raw) fn away(&self, probe: Probe) -> usize {
        if !self.is_mixed() {
            return (probe.home + probe.fingerprint.near_distance()) & self.mask_or_salt as usize;
        }
        cold_path();
        self.wrap(probe.home + self.distance(probe.fingerprint))
    }

    /// A bucket in the other block of the placed entry that has `tag` in `bucket`: the one that lies
    /// as far into that block as this one does into its own. The table is not tiny.
    ///
    /// The first slots share their places on the ring with the seam. Only the key could tell which
    /// of the two is meant, so there it is `None`.
    #[inline]
    pub(in crate::raw) fn partner(&self, bucket: usize, tag: Tag) -> Option<usize> {
        let distance = self.distance(tag.fingerprint());
        let step = select_unpredictable(tag.is_away(), self.ring() - distance, distance);
        Some(self.wrap(bucket + step)).filter(|partner| (SEAM..self.ring()).contains(partner))
    }

    #[inline]
    fn distance(&self, fingerprint: Fingerprint) -> usize {
        usize::from(fingerprint.distance() & self.reach)
    }

    /// Takes a turn of the ring off a slot that lies beyond it.
    #[inline]
    fn wrap(&self, slot: usize) -> usize {
        let (less, is_within) = (slot + SEAM).overflowing_sub(self.slots);
        select_unpredictable(is_within, slot, less)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tiny_table_has_one_block() {
        for geometry in [0, 4, 8, TINY].map(|slots| Geometry::tiny(slots, Growth::Fast)) {
            for probe in (0..256).map(|top| geometry.probe(top << 56 | 0xffff_ffff)) {
                assert_eq!((probe.home, geometry.away(probe)), (0, 0));
            }
        }
    }

    #[test]
    fn a_tag_leads_into_the_other_block_of_every_fingerprint_on_every_ring() {
        let kinds = [(Growth::Fast, false), (Growth::Fast, true), (Growth::Compact, true)];
        for ring in (2..70).chain([127, 128, 129, 1024, 1025, 8192, 70_000]).map(|n| n * BUCKET) {
            for (growth, mix) in kinds {
                let geometry = Geometry::tiny(0, growth).resized(ring + SEAM, mix);
                for fingerprint in (0..256).step_by(2).map(Fingerprint::from_bits) {
                    for home in [0, ring / 8 * BUCKET, ring - BUCKET] {
                        let away = geometry.away(Probe { home, fingerprint });
                        assert!(away < ring && away.is_multiple_of(BUCKET));
                        assert_eq!(away, geometry.wrap(home + geometry.distance(fingerprint)));
                        assert!(ring < 2 * BLOCK || away.abs_diff(home) >= BLOCK);
                        let tag = fingerprint.tag();
                        for (from, tag, to) in [(home, tag, away), (away, tag.moved(), home)] {
                            for offset in (0..BLOCK).step_by(BUCKET) {
                                let due = Some(to + offset).filter(|it| (SEAM..ring).contains(it));
                                assert_eq!(geometry.partner(from + offset, tag), due);
                            }
                        }
                    }
                }
            }
        }
    }
}
