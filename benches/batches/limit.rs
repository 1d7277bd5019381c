//! The machine's limit: independent random reads of an array as large as a table.

/// How many reads ahead the prefetches run.
const AHEAD: usize = 32;

pub(crate) struct Array(Vec<u64>);

impl Array {
    /// Every page is written to, so that each has memory of its own.
    pub(crate) fn of(bytes: usize) -> Self {
        Self(Vec::from_iter(0..(bytes / size_of::<u64>()) as u64))
    }

    #[inline]
    fn index(&self, key: u64) -> usize {
        ((u128::from(key) * self.0.len() as u128) >> u64::BITS) as usize
    }

    #[inline(never)]
    pub(crate) fn read(&self, keys: &[u64]) -> u64 {
        keys.iter().map(|&key| self.0[self.index(key)]).sum()
    }

    #[inline(never)]
    pub(crate) fn read_prefetched(&self, keys: &[u64]) -> u64 {
        let (most, last) = keys.split_at(keys.len() - AHEAD);
        let read = |(&key, &later)| {
            prefetch(self.0.as_ptr().wrapping_add(self.index(later)));
            self.0[self.index(key)]
        };
        most.iter().zip(&keys[AHEAD..]).map(read).sum::<u64>() + self.read(last)
    }
}

/// Does nothing on other CPUs than x86-64.
#[inline]
#[allow(unsafe_code, reason = "stable Rust has no safe prefetch")]
fn prefetch(_address: *const u64) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: x86-64 has SSE, and a prefetch never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(_address.cast()) };
    }
}
