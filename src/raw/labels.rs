//! Four bits for each bucket: a three-bit LSA label, and the stash's mark.

use core::slice;

use super::directory::Directory;
use super::sizing::{BUCKET, TINY};

/// The label of a bucket from which no room is within reach.
pub(super) const HOPELESS: u8 = 0b0111;
const MARK: u8 = 0b1000;

/// The bytes of labels in a table of `lanes` tags. Tiny tables never evict, and have none.
#[inline]
pub(super) fn label_bytes(lanes: usize) -> usize {
    if lanes > TINY { (lanes / BUCKET).div_ceil(2) } else { 0 }
}

impl Directory {
    #[inline]
    fn labels(&self) -> &[u8] {
        let lanes = self.lanes();
        // SAFETY: the labels follow the tags, and are initialised (invariant 2).
        unsafe { slice::from_raw_parts(self.tags.add(lanes).as_ptr(), label_bytes(lanes)) }
    }

    #[inline]
    pub(super) fn labels_mut(&mut self) -> &mut [u8] {
        let lanes = self.lanes();
        // SAFETY: as in `labels`. Without a block the slice is empty.
        unsafe { slice::from_raw_parts_mut(self.tags.add(lanes).as_ptr(), label_bytes(lanes)) }
    }

    #[inline]
    fn nibble(&self, bucket: usize) -> u8 {
        self.labels().get(bucket / 2).map_or(0, |byte| byte >> (bucket % 2 * 4) & 0xf)
    }

    #[inline]
    fn set_nibble(&mut self, bucket: usize, nibble: u8) {
        let (byte, shift) = (&mut self.labels_mut()[bucket / 2], bucket % 2 * 4);
        *byte = *byte & !(0xf << shift) | nibble << shift;
    }

    /// The label of a full bucket. Whether a bucket has room, label 0, is read from its tags, so
    /// that plain inserts and removes write no label.
    #[inline]
    pub(super) fn label(&self, bucket: usize) -> u8 {
        (self.nibble(bucket) & !MARK).max(1)
    }

    #[inline]
    pub(super) fn set_label(&mut self, bucket: usize, label: u8) {
        self.set_nibble(bucket, self.nibble(bucket) & MARK | label.min(HOPELESS));
    }

    /// Whether some stashed entry's trail may pass through `bucket`.
    #[inline]
    pub(super) fn is_marked(&self, bucket: usize) -> bool {
        self.nibble(bucket) & MARK != 0
    }

    pub(super) fn mark(&mut self, bucket: usize) {
        self.set_nibble(bucket, self.nibble(bucket) | MARK);
    }
}
