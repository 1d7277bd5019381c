//! Hashers of every quality.

use std::hash::{BuildHasher, Hasher};

use arbitrary::Arbitrary;

/// A way to hash one integer.
#[derive(Arbitrary, Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Quality {
    #[default]
    Good,
    Zero,
    Max,
    /// A good hash of the low bits alone.
    FourBits,
    EightBits,
    /// A good hash, but for one key in eight, which all hash alike.
    OneCrowd,
    Identity,
    Fx,
}

impl Quality {
    pub(crate) fn hash(self, key: u64) -> u64 {
        let good = |key: u64| koel::DefaultHashBuilder::with_seed(1).hash_one(key);
        match self {
            Self::Good => good(key),
            Self::Zero => 0,
            Self::Max => u64::MAX,
            Self::FourBits => good(key % 16),
            Self::EightBits => good(key % 256),
            Self::OneCrowd => good(if key.is_multiple_of(8) { 0 } else { key }),
            Self::Identity => key,
            Self::Fx => key.wrapping_mul(0x517c_c1b7_2722_0a95),
        }
    }

    /// How many distinct keys a script may use, given that equal hashes make it quadratic.
    pub(crate) fn keys(self) -> u16 {
        match self {
            _ if cfg!(miri) => 48,
            Self::Zero | Self::Max => 96,
            Self::FourBits | Self::OneCrowd => 512,
            _ => 2048,
        }
    }
}

pub(crate) struct OneInteger(Quality, u64);

impl BuildHasher for Quality {
    type Hasher = OneInteger;

    fn build_hasher(&self) -> OneInteger {
        OneInteger(*self, 0)
    }
}

impl Hasher for OneInteger {
    fn write(&mut self, bytes: &[u8]) {
        self.1 = bytes.iter().rev().fold(0, |key, &byte| key << 8 | u64::from(byte));
    }

    fn write_u64(&mut self, key: u64) {
        self.1 = key;
    }

    fn finish(&self) -> u64 {
        self.0.hash(self.1)
    }
}
