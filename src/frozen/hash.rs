//! XXH3 and equality for keys, with paths of their own for the short ones.
//!
//! XXH3 has one routine for 4 to 8 bytes and another for 9 to 16. Words and names fall on both sides
//! of that line at random, so a branch between the two is mispredicted about every other time.

use core::hint::select_unpredictable;

use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The 64-bit words 1 to 6 of XXH3's default secret, which are all that 4 to 16 bytes need.
const SECRET: [u64; 6] = [
    0x1cad_21f7_2c81_017c,
    0xdb97_9083_e96d_d4de,
    0x1f67_b3b7_a4a4_4072,
    0x78e5_c0cc_4ee6_79cb,
    0x2172_ffcc_7dd0_5a82,
    0x8e24_43f7_7446_08b8,
];

/// A seed, with the masks that XXH3 derives from it.
#[derive(Clone, Copy)]
pub(super) struct Hasher {
    seed: u64,
    /// For 4 to 8 bytes.
    mask: u64,
    /// For the first eight and the last eight of 9 to 16 bytes.
    masks: [u64; 2],
}

impl Hasher {
    #[inline]
    pub(super) fn new(seed: u64) -> Self {
        let widened = seed ^ u64::from((seed as u32).swap_bytes()) << 32;
        let [a, b, c, d, e, f] = SECRET;
        let masks = [(c ^ d).wrapping_add(seed), (e ^ f).wrapping_sub(seed)];
        Self { seed, mask: (a ^ b).wrapping_sub(widened), masks }
    }

    /// XXH3 of `key`. `len_varies` does not change the result: it says that a branch on the length
    /// would be hard to predict.
    #[inline(always)]
    pub(super) fn hash(&self, key: &[u8], len_varies: bool) -> u64 {
        if !len_varies && let Ok(word) = key.try_into() {
            return self.up_to_8(u64::from_le_bytes(word).rotate_left(32), 8);
        }
        let Some([head, tail]) = ends(key) else {
            return if len_varies {
                self.out_of_line(key)
            } else {
                xxh3_64_with_seed(key, self.seed)
            };
        };
        let len = key.len() as u64;
        let short = || self.up_to_8(head << 32 | tail >> 32, len);
        let long = || self.up_to_16(head, tail, len);
        match len_varies {
            true => select_unpredictable(len <= 8, short(), long()),
            false if len <= 8 => short(),
            false => long(),
        }
    }

    /// `word` has the first four bytes in its high half, and the last four in its low half.
    #[inline(always)]
    fn up_to_8(&self, word: u64, len: u64) -> u64 {
        const FACTOR: u64 = 0x9fb2_1c65_1e98_df25;
        let x = word ^ self.mask;
        let x = (x ^ x.rotate_left(24) ^ x.rotate_left(49)).wrapping_mul(FACTOR);
        let x = (x ^ ((x >> 35) + len)).wrapping_mul(FACTOR);
        x ^ x >> 28
    }

    #[inline(always)]
    fn up_to_16(&self, head: u64, tail: u64, len: u64) -> u64 {
        const FACTOR: u64 = 0x1656_6791_9e37_79f9;
        let (head, tail) = (head ^ self.masks[0], tail ^ self.masks[1]);
        let product = u128::from(head) * u128::from(tail);
        let folded = product as u64 ^ (product >> 64) as u64;
        let x = head.swap_bytes().wrapping_add(tail).wrapping_add(len).wrapping_add(folded);
        let x = (x ^ x >> 37).wrapping_mul(FACTOR);
        x ^ x >> 32
    }

    /// Keeps the routines for all other lengths out of each caller.
    #[inline(never)]
    fn out_of_line(&self, key: &[u8]) -> u64 {
        xxh3_64_with_seed(key, self.seed)
    }
}

/// `a == b`, with no call and no branch on the length if that is from 4 to 16.
#[inline(always)]
pub(super) fn same_bytes(a: &[u8], b: &[u8]) -> bool {
    if a.len() != b.len() {
        return false;
    }
    match (ends(a), ends(b)) {
        (Some(a), Some(b)) => (a[0] ^ b[0]) | (a[1] ^ b[1]) == 0,
        _ => a == b,
    }
}

/// The first eight and the last eight of 4 to 16 bytes, as little-endian words. Of fewer than
/// eight, each word has the first four and then the last four.
#[inline(always)]
fn ends(key: &[u8]) -> Option<[u64; 2]> {
    if !(4..=16).contains(&key.len()) {
        return None;
    }
    let reach = key.len().min(8);
    let halves = |part: &[u8]| {
        let (low, high) = (*part.first_chunk()?, *part.last_chunk()?);
        Some(u64::from(u32::from_le_bytes(low)) | u64::from(u32::from_le_bytes(high)) << 32)
    };
    Some([halves(&key[..reach])?, halves(&key[key.len() - reach..])?])
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn every_length_and_seed_agrees_with_the_library() {
        for round in 0..if cfg!(miri) { 2 } else { 300_u64 } {
            let random = |salt: u64| xxh3_64_with_seed(&round.to_le_bytes(), salt);
            let bytes: Vec<u8> = (0..250).map(|at| random(at) as u8).collect();
            for seed in [0, u64::MAX, random(999)] {
                for key in (0..20).chain([129, 250]).map(|len| &bytes[..len]) {
                    let found = [false, true].map(|varies| Hasher::new(seed).hash(key, varies));
                    assert_eq!(found, [xxh3_64_with_seed(key, seed); 2], "{key:?}, seed {seed}");
                }
            }
        }
    }

    #[test]
    fn every_byte_and_the_length_count_for_equality() {
        let zeros = [0; 20];
        for len in 0..zeros.len() {
            assert!(same_bytes(&zeros[..len], &zeros[1..=len]));
            assert!(!same_bytes(&zeros[..len], &zeros[..=len]));
            for at in 0..len {
                let mut other = zeros;
                other[at] = 0x80;
                assert!(!same_bytes(&zeros[..len], &other[..len]), "byte {at} of {len}");
            }
        }
    }
}
