//! Keys and values, made from their index.

use std::hash::Hash;

pub(crate) const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// The output function of splitmix64: a bijection whose results look random.
pub(crate) fn mix(mut x: u64) -> u64 {
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

pub(crate) trait Key: Hash + Eq + Clone + 'static {
    /// Distinct indices below 2^32 give distinct keys.
    fn nth(index: u64) -> Self;
}

impl Key for u64 {
    fn nth(index: u64) -> Self {
        mix(index.wrapping_add(GOLDEN))
    }
}

impl Key for u32 {
    fn nth(index: u64) -> Self {
        let step = |x: u32| (x ^ (x >> 16)).wrapping_mul(0x045d_9f3b);
        step(step(step(index as u32)))
    }
}

impl Key for String {
    /// From 8 to 32 letters, of which the first 8 are unique.
    fn nth(index: u64) -> Self {
        let (unique, rest) = (u64::from(u32::nth(index)), u64::nth(index));
        let letter = |i| b'a' + (if i < 8 { unique } else { rest } >> (i % 16 * 4) & 15) as u8;
        String::from_utf8((0..8 + rest % 25).map(letter).collect()).expect("letters")
    }
}

pub(crate) trait Value: Copy + 'static {
    fn new(number: u64) -> Self;
    fn number(&self) -> u64;
    /// Adds one to the number.
    fn increment(&mut self);
}

impl Value for u64 {
    fn new(number: u64) -> Self {
        number
    }

    fn number(&self) -> u64 {
        *self
    }

    fn increment(&mut self) {
        *self += 1;
    }
}

impl Value for u32 {
    fn new(number: u64) -> Self {
        number as u32
    }

    fn number(&self) -> u64 {
        (*self).into()
    }

    fn increment(&mut self) {
        *self += 1;
    }
}

impl Value for [u64; 7] {
    fn new(number: u64) -> Self {
        [number; 7]
    }

    fn number(&self) -> u64 {
        self[0]
    }

    fn increment(&mut self) {
        self[0] += 1;
    }
}
