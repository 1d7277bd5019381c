//! A summary of the stash's marks that is small enough to stay in the cache.
//!
//! A table of millions stashes a few entries by chance. Without the summary, each miss, insert and
//! removal would then wait for a bucket's marks to come from memory.

use crate::raw::address::sizing::BUCKET;

/// The slots in a region. Its buckets can be counted in a byte.
pub(in crate::raw) const REGION: usize = 128 * BUCKET;

/// How many buckets of a region hold a stashed entry, or are the anchor of one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(transparent)]
pub(in crate::raw) struct Region(u8);

impl Region {
    /// Whether the stash has nothing to do with any bucket here.
    #[inline]
    pub(in crate::raw) fn is_clear(self) -> bool {
        self.0 == 0
    }

    /// Records that one of the buckets `was` marked or not, and now `is`.
    #[inline]
    pub(super) fn note(&mut self, was: bool, is: bool) {
        self.0 = self.0 + u8::from(is) - u8::from(was);
    }
}
