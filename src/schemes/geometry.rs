//! The hash functions: from a key's hash to its candidate slots.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::scheme::{Layout, Scheme};

/// One draw of a scheme's hash functions, for one size of table.
#[derive(Clone)]
pub(super) struct Geometry {
    pub(super) slots: usize,
    pub(super) bucket_size: usize,
    /// The slots from one bucket's start to the next's.
    pub(super) stride: usize,
    choices: usize,
    /// The buckets that one choice ranges over.
    range: usize,
    /// The buckets from one choice's range to the next's.
    offset: usize,
    salt: u64,
}

impl Geometry {
    /// `slots` must have come from [`Scheme::fit`].
    pub(super) fn new(scheme: &Scheme, slots: usize, salt: u64) -> Self {
        let Scheme { choices, bucket_size, .. } = *scheme;
        let buckets = slots / bucket_size;
        let (stride, range, offset) = match scheme.layout {
            Layout::Disjoint => (bucket_size, buckets, 0),
            Layout::Overlapping => (1, slots, 0),
            Layout::Partitioned => (bucket_size, buckets / choices, buckets / choices),
        };
        Self { slots, bucket_size, stride, choices, range, offset, salt }
    }

    /// The buckets of a hash, one for each choice. Bucket `b` starts at slot `b * stride`.
    #[inline]
    pub(super) fn buckets(&self, hash: u64) -> impl Iterator<Item = usize> {
        (0..self.choices).map(move |choice| {
            // The papers assume independent functions, so each choice mixes the hash afresh. That
            // also makes an identity hasher as good as any.
            let seed = (choice as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(self.salt);
            let mixed = xxh3_64_with_seed(&hash.to_le_bytes(), seed);
            choice * self.offset + ((u128::from(mixed) * self.range as u128) >> 64) as usize
        })
    }

    #[inline]
    pub(super) fn slots_in(&self, bucket: usize) -> impl Iterator<Item = usize> + use<> {
        let (start, slots) = (bucket * self.stride, self.slots);
        (start..start + self.bucket_size).map(move |at| if at < slots { at } else { at - slots })
    }

    #[inline]
    pub(super) fn candidates(&self, hash: u64) -> impl Iterator<Item = usize> {
        self.buckets(hash).flat_map(|bucket| self.slots_in(bucket))
    }
}
