//! The one word that tells every hot path whether it may go on.

/// What the hot paths know of the header. A table works it out again whenever that changes.
#[derive(Clone, Copy)]
pub(super) struct Limit(isize);

impl Limit {
    /// Every insert must consult the header. A table without slots has this limit too.
    pub(super) const CLOSED: Self = Self(0);

    /// The same, and so must a miss or a removal: some entry is stashed or pending.
    pub(super) const OVERFLOW: Self = Self(-1);

    /// Up to `capacity` entries, an insert has nothing to record but its tag.
    #[inline]
    pub(super) fn open(capacity: usize) -> Self {
        Self(capacity as isize)
    }

    /// The capacity, if the limit is open.
    #[inline]
    pub(super) fn capacity(self) -> Option<usize> {
        (self.0 > 0).then_some(self.0 as usize)
    }

    /// Whether the limit is open, and above `len`.
    #[inline]
    pub(super) fn admits(self, len: usize) -> bool {
        (len as isize) < self.0
    }

    #[inline]
    pub(super) fn has_overflow(self) -> bool {
        self.0 < 0
    }
}
