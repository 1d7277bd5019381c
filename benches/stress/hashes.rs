//! Hash functions and the keys that they meet.
//!
//! Both are chosen at run time, so that each history is compiled once for each side.

use std::hash::{BuildHasher, Hasher};

use crate::support::keys::{GOLDEN, mix};

const FX: u64 = 0x517c_c1b7_2722_0a95;

#[derive(Clone, Copy)]
enum Function {
    /// A sound hash of the key without its low bits, so that runs of keys share a hash.
    Groups { low_bits: u32 },
    /// A sound hash, except that one key in 256 hashes to 0.
    Crowd,
    /// The key times a constant.
    Product(u64),
    /// Fx as of rustc-hash 2, which rotates its product.
    Fx2,
}

#[derive(Clone, Copy)]
pub(crate) struct Hashing {
    pub(crate) name: &'static str,
    function: Function,
    /// The distance between successive keys.
    stride: u64,
}

impl Hashing {
    pub(crate) const GOOD: Self = Self::new("good", Function::Groups { low_bits: 0 }, 1);
    pub(crate) const FX_SERIAL: Self = Self::new("fx-serial", Function::Product(FX), 1);
    pub(crate) const FX2_STRIDED: Self = Self::new("fx2-strided", Function::Fx2, 212);
    pub(crate) const GROUPS_OF_4: Self = Self::groups("groups-4", 4);
    pub(crate) const ALL: [Self; 14] = [
        Self::GOOD,
        Self::new("identity-serial", Function::Product(1), 1),
        Self::new("identity-strided", Function::Product(1), 8),
        Self::new("identity-shifted", Function::Product(1), 1 << 32),
        Self::FX_SERIAL,
        Self::new("fx-strided", Function::Product(FX), 1000),
        Self::FX2_STRIDED,
        Self::new("fx-shifted", Function::Product(FX), 1 << 32),
        Self::groups("groups-2", 2),
        Self::GROUPS_OF_4,
        Self::groups("groups-8", 8),
        Self::groups("groups-16", 16),
        Self::groups("groups-32", 32),
        Self::new("crowd", Function::Crowd, 1),
    ];

    const fn new(name: &'static str, function: Function, stride: u64) -> Self {
        Self { name, function, stride }
    }

    const fn groups(name: &'static str, size: u32) -> Self {
        Self::new(name, Function::Groups { low_bits: size.ilog2() }, 1)
    }

    /// Distinct indices below 2^32 give distinct keys.
    #[inline]
    pub(crate) fn key(&self, index: u64) -> u64 {
        index * self.stride
    }

    #[inline]
    pub(crate) fn hash(&self, key: u64) -> u64 {
        self.function.apply(key)
    }
}

impl Function {
    #[inline]
    fn apply(self, key: u64) -> u64 {
        match self {
            Self::Groups { low_bits } => mix((key >> low_bits) ^ GOLDEN),
            Self::Crowd if key.is_multiple_of(256) => 0,
            Self::Crowd => mix(key ^ GOLDEN),
            Self::Product(factor) => key.wrapping_mul(factor),
            Self::Fx2 => key.wrapping_mul(0xf135_7aea_2e62_a9c5).rotate_left(26),
        }
    }
}

impl BuildHasher for Hashing {
    type Hasher = OneKey;

    #[inline]
    fn build_hasher(&self) -> OneKey {
        OneKey { function: self.function, key: 0 }
    }
}

pub(crate) struct OneKey {
    function: Function,
    key: u64,
}

impl Hasher for OneKey {
    fn write(&mut self, _: &[u8]) {
        unreachable!("the keys are u64");
    }

    #[inline]
    fn write_u64(&mut self, key: u64) {
        self.key = key;
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.function.apply(self.key)
    }
}
