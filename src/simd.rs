//! The tag compare and the prefetch.
//!
//! `wide` turns the compare into SSE2, NEON or WebAssembly SIMD where the target has them, which
//! x86-64 and aarch64 always do, and into scalar code elsewhere.

use wide::u8x16;

/// Sixteen tags in one register.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Lanes(u8x16);

impl Lanes {
    #[inline]
    pub(crate) const fn new(bytes: [u8; 16]) -> Self {
        Self(u8x16::from_array(bytes))
    }

    #[inline]
    pub(crate) fn bytes(&self) -> &[u8; 16] {
        bytemuck::cast_ref(&self.0)
    }

    /// The same lanes, each with `bits` set.
    #[inline]
    pub(crate) fn with(self, bits: u8) -> Self {
        Self(self.0 | u8x16::splat(bits))
    }

    /// The lanes in which `self` and `pattern` agree.
    #[inline]
    pub(crate) fn matching(self, pattern: Self) -> BitMask {
        BitMask(self.0.simd_eq(pattern.0).to_bitmask())
    }

    /// The lanes that hold `byte`.
    #[inline]
    pub(crate) fn equal_to(self, byte: u8) -> BitMask {
        self.matching(Self(u8x16::splat(byte)))
    }

    /// The lanes that have none of `bits` set.
    #[inline]
    pub(crate) fn without(self, bits: u8) -> BitMask {
        Self(self.0 & u8x16::splat(bits)).equal_to(0)
    }
}

/// A set of lanes: bit `i` stands for lane `i`. It yields them in rising order.
#[derive(Clone, Copy)]
pub(crate) struct BitMask(pub(crate) u32);

impl BitMask {
    #[inline]
    pub(crate) fn any(self) -> bool {
        self.0 != 0
    }

    /// These sixteen lanes, and those of `second` as lanes 16 to 31.
    #[inline]
    pub(crate) fn then(self, second: Self) -> Self {
        Self(self.0 | second.0 << 16)
    }

    /// All but the lowest.
    #[inline]
    pub(crate) fn rest(self) -> Self {
        Self(self.0 & self.0.wrapping_sub(1))
    }

    #[inline]
    pub(crate) fn lowest(self) -> Option<usize> {
        self.any().then(|| self.0.trailing_zeros() as usize)
    }
}

impl Iterator for BitMask {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let lane = self.lowest()?;
        *self = self.rest();
        Some(lane)
    }
}

/// Asks the CPU to start loading the cache line at `address`. Any address will do.
#[inline]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse"))]
    {
        #[cfg(target_arch = "x86")]
        use core::arch::x86::{_MM_HINT_T0, _mm_prefetch};
        #[cfg(target_arch = "x86_64")]
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: SSE is enabled, and a prefetch is a hint that never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) };
    }
    #[cfg(all(target_arch = "aarch64", not(miri)))]
    // SAFETY: PRFM is a hint that never faults, and it changes no register or memory.
    unsafe {
        core::arch::asm!(
            "prfm pldl1keep, [{}]",
            in(reg) address,
            options(nostack, readonly, preserves_flags),
        );
    }
    let _ = address;
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use rand::rngs::SmallRng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn compares_agree_with_a_scalar_oracle() {
        let mut rng = SmallRng::seed_from_u64(1);
        let oracle =
            |test: &dyn Fn(usize) -> bool| (0..16).filter(|&i| test(i)).collect::<Vec<_>>();
        for round in 0..if cfg!(miri) { 50 } else { 20_000 } {
            // Few distinct values, so that lanes agree often, and each value gets its turn.
            let values = [round as u8, 0, 0x80, rng.random()];
            let mut draw = || core::array::from_fn(|_| values[rng.random_range(0..4)]);
            let (tags, pattern): ([u8; 16], [u8; 16]) = (draw(), draw());
            let (lanes, byte) = (Lanes::new(tags), values[0]);

            assert_eq!(*lanes.with(byte).bytes(), tags.map(|tag| tag | byte));
            let matching = lanes.matching(Lanes::new(pattern));
            assert_eq!(Vec::from_iter(matching), oracle(&|i| tags[i] == pattern[i]));
            assert_eq!(Vec::from_iter(lanes.equal_to(byte)), oracle(&|i| tags[i] == byte));
            assert_eq!(Vec::from_iter(lanes.without(byte)), oracle(&|i| tags[i] & byte == 0));
        }
    }
}
