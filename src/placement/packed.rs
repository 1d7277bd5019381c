//! An array of small integers, several to a word.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;

/// Integers of `BITS` bits each. None straddles two words, so an access touches one.
#[derive(Clone)]
pub(crate) struct Packed<const BITS: usize> {
    words: Vec<u64>,
}

impl<const BITS: usize> Packed<BITS> {
    /// The largest value that fits.
    pub(crate) const MAX: u32 = u32::MAX >> (32 - BITS);
    const PER_WORD: usize = 64 / BITS;

    pub(crate) fn zeros(len: usize) -> Result<Self, TryReserveError> {
        let count = len.div_ceil(Self::PER_WORD);
        let mut words = Vec::new();
        words.try_reserve_exact(count)?;
        words.resize(count, 0);
        Ok(Self { words })
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> u32 {
        (self.words[index / Self::PER_WORD] >> (index % Self::PER_WORD * BITS)) as u32 & Self::MAX
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize, value: u32) {
        debug_assert!(value <= Self::MAX);
        let shift = index % Self::PER_WORD * BITS;
        let word = &mut self.words[index / Self::PER_WORD];
        *word = *word & !(u64::from(Self::MAX) << shift) | u64::from(value) << shift;
    }
}
