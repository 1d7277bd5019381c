//! From a key to its tag and its two windows, and the compare that scans them.
//!
//! The arithmetic here is part of the file format.

use core::hint::select_unpredictable;

use wide::{u8x16, u32x4};

use crate::hint::cold_path;

/// Slots in a window, and so the fewest that a table can have.
pub(super) const WINDOW: usize = 4;

/// The tag of a slot without an entry.
pub(super) const EMPTY: u8 = 0;

#[inline(always)]
pub(super) fn hash(key: &[u8], seed: u64) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(key, seed)
}

/// The low byte of the hash, which has the least say in the windows. Never [`EMPTY`].
#[inline(always)]
pub(super) const fn tag(hash: u64) -> u8 {
    if hash as u8 == EMPTY { 1 } else { hash as u8 }
}

/// The tag for each low byte of a hash, once for every slot of two windows. One load from here
/// replaces the test for [`EMPTY`] and the three shuffles that SSE2 takes to spread a byte.
const SPREAD_TAGS: &[u64; 256] = &{
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = u64::from_ne_bytes([tag(byte as u64); 2 * WINDOW]);
        byte += 1;
    }
    table
};

/// The first slots of the two windows that a key may lie in.
#[derive(Clone, Copy)]
pub(super) struct Windows {
    pub(super) first: usize,
    pub(super) second: usize,
}

impl Windows {
    /// Reads the hash as a fraction and takes its first two digits, in the base of the number of
    /// windows. The remainder of one multiplication feeds the next, so any size of table gets two
    /// independent choices for two instructions.
    #[inline(always)]
    pub(super) fn new(hash: u64, slots: usize) -> Self {
        let windows = slots.wrapping_sub(WINDOW - 1) as u128;
        let first = u128::from(hash) * windows;
        let second = u128::from(first as u64) * windows;
        Self { first: (first >> 64) as usize, second: (second >> 64) as usize }
    }

    /// Compares the tags of both windows with that of `hash`, all at once.
    #[inline(always)]
    pub(super) fn scan(self, tags: &[u8], hash: u64) -> Matches {
        let Self { first, second } = self;
        // Compared with the count that `new` multiplied by, each window takes one bounds check.
        let Some(windows) = tags.len().checked_sub(WINDOW - 1) else {
            cold_path();
            return Matches::NONE;
        };
        if first >= windows {
            cold_path();
            return Matches::NONE;
        }
        if second >= windows {
            cold_path();
            return Matches::NONE;
        }
        // Loading each window into a vector of its own keeps them out of the general registers.
        let load =
            |at| u32x4::from_array([bytemuck::pod_read_unaligned(&tags[at..at + WINDOW]), 0, 0, 0]);
        let found: u8x16 = bytemuck::cast(load(first).interleave_low(load(second)));
        let wanted: u8x16 = bytemuck::cast([SPREAD_TAGS[hash as u8 as usize], 0]);
        Matches(found.simd_eq(wanted).to_bitmask() as u8)
    }

    /// The slot of the lowest of `matches`, which is meaningless if there is none.
    #[inline(always)]
    pub(super) fn slot(self, matches: Matches) -> usize {
        let lane = matches.0.trailing_zeros() as usize;
        // Keys lie in either window about equally often.
        let in_first = matches.0 & ((1 << WINDOW) - 1) != 0;
        select_unpredictable(in_first, self.first, self.second.wrapping_sub(WINDOW))
            .wrapping_add(lane)
    }
}

/// A bit for each slot of two windows, set where the tag matched.
#[derive(Clone, Copy)]
pub(super) struct Matches(u8);

impl Matches {
    pub(super) const NONE: Self = Self(0);

    #[inline(always)]
    pub(super) fn any(self) -> bool {
        self.0 != 0
    }

    #[inline(always)]
    pub(super) fn without_lowest(self) -> Self {
        Self(self.0 & self.0.wrapping_sub(1))
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn scan_agrees_with_a_loop_over_both_windows() {
        for round in 0..if cfg!(miri) { 50 } else { 20_000_u64 } {
            let random = |salt: u64| hash(&round.to_le_bytes(), salt);
            // Few distinct tags make several matches common, and bring in the empty tag.
            let tags: Vec<u8> = (0..4 + round % 13).map(|slot| random(slot) as u8 % 4).collect();
            let key = random(99) & !0xfc;
            let windows = Windows::new(key, tags.len());

            let slots = [windows.first, windows.second].into_iter().flat_map(|at| at..at + WINDOW);
            let expected: Vec<usize> = slots.filter(|&slot| tags[slot] == tag(key)).collect();
            let mut found = Vec::new();
            let mut matches = windows.scan(&tags, key);
            while matches.any() {
                found.push(windows.slot(matches));
                matches = matches.without_lowest();
            }
            assert_eq!(found, expected);
        }
    }

    #[test]
    fn extreme_hashes_reach_both_ends_of_the_table() {
        for slots in [WINDOW, 5, 1000, isize::MAX as usize] {
            assert_eq!(Windows::new(0, slots).first, 0);
            assert_eq!(Windows::new(u64::MAX, slots).first, slots - WINDOW);
        }
    }
}
