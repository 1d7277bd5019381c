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

    /// Puts `first` in lanes 0 to 7 and `second` in lanes 8 to 15, in memory order.
    #[inline]
    pub(crate) fn join(first: [u8; 8], second: [u8; 8]) -> Self {
        // As floats, the second half is loaded straight into place. Elsewhere that gains nothing, and
        // a float register may not keep every bit.
        if cfg!(target_arch = "x86_64") {
            let halves = [f64::from_ne_bytes(first), f64::from_ne_bytes(second)];
            return Self(bytemuck::cast(wide::f64x2::from_array(halves)));
        }
        Self(bytemuck::cast([u64::from_ne_bytes(first), u64::from_ne_bytes(second)]))
    }

    #[inline]
    pub(crate) fn bytes(&self) -> &[u8; 16] {
        bytemuck::cast_ref(&self.0)
    }

    /// The same low lanes, with `second` in lanes 8 to 15.
    #[inline]
    pub(crate) fn with_high(self, second: [u8; 8]) -> Self {
        let [first, _]: [u64; 2] = bytemuck::cast(self.0);
        Self::join(first.to_ne_bytes(), second)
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
    fn tags_that_spell_a_signalling_nan_are_kept() {
        let nan = 0x7ff0_0000_0000_0001_u64.to_ne_bytes();
        assert_eq!(Lanes::join(core::hint::black_box(nan), nan).bytes(), [nan; 2].as_flattened());
    }

    #[test]
    fn compares_agree_with_a_scalar_oracle() {
        let mut rng = SmallRng::seed_from_u64(1);
        let oracle =
            |test: &dyn Fn(usize) -> bool| (0..16).filter(|&i| test(i)).collect::<Vec<_>>();
        for round in 0..if cfg!(miri) { 50 } else { 20_000 } {
            // Few distinct values, so that lanes agree often, and each value gets its turn.
            let values = [round as u8, 0, 0x80, rng.random()];
            let mut draw = || core::array::from_fn(|_| values[rng.random_range(0..4)]);
            let (first, second): ([u8; 8], [u8; 8]) = (draw(), draw());
            let tags = [first, second].concat();
            let pattern: [u8; 16] = [draw(), draw()].concat().try_into().unwrap();
            let (lanes, byte) = (Lanes::join(first, second), values[0]);

            assert_eq!(lanes.bytes()[..], tags);
            assert_eq!(lanes.with_high(first).bytes(), [first, first].as_flattened());
            let matching = lanes.matching(Lanes::new(pattern));
            assert_eq!(Vec::from_iter(matching), oracle(&|i| tags[i] == pattern[i]));
            assert_eq!(Vec::from_iter(lanes.equal_to(byte)), oracle(&|i| tags[i] == byte));
            assert_eq!(Vec::from_iter(lanes.without(byte)), oracle(&|i| tags[i] & byte == 0));
        }
    }
}
