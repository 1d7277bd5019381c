//! The step that a rehash takes for nearly every entry: to an empty slot in its home bucket.

use core::hint::cold_path;
use core::ptr::NonNull;

use crate::raw::address::geometry::Geometry;
use crate::raw::address::sizing::BUCKET;
use crate::raw::address::tag::Tag;
use crate::raw::place::lanes_with;
use crate::raw::place::stash::Marks;

/// A table in mid-rehash, borrowed exclusively.
pub(in crate::raw) struct Homing<'a> {
    geometry: Geometry,
    origin: NonNull<u8>,
    marks: &'a mut [Marks],
}

impl<'a> Homing<'a> {
    /// # Safety
    ///
    /// All three are of one table, which is not tiny, and which nothing else reaches during `'a`.
    #[inline]
    pub(super) unsafe fn new(
        geometry: Geometry,
        origin: NonNull<u8>,
        marks: &'a mut [Marks],
    ) -> Self {
        Self { geometry, origin, marks }
    }

    #[inline]
    pub(in crate::raw) fn origin(&self) -> NonNull<u8> {
        self.origin
    }

    #[inline]
    pub(in crate::raw) fn slots(&self) -> usize {
        self.geometry.slots()
    }

    /// Gives the pending entry in `from` an empty slot of its home, which may be its own. `None` if
    /// there is none.
    ///
    /// # Safety
    ///
    /// The slot is full. The caller moves its entry to the new one before any user code runs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::raw) unsafe fn send(&mut self, from: usize, hash: u64) -> Option<usize> {
        let (probe, tags) = (self.geometry.probe(hash), self.origin);
        // SAFETY: by the contract, and the home is a whole bucket of this table (invariant 3).
        unsafe {
            tags.add(from).write(Tag::EMPTY.0);
            // Buckets fill from the front, so a count, kept where the label will be, nearly always
            // names an empty slot. Reading the whole bucket would stall on the last write.
            let marks = self.marks.get_unchecked_mut(probe.home / BUCKET);
            let mut to = probe.home + usize::from(marks.count_in_spare()) % BUCKET;
            if Tag(tags.add(to).read()).is_full() {
                cold_path();
                let empty = lanes_with(tags.add(probe.home).cast().read(), Tag::EMPTY.0);
                if empty == 0 {
                    tags.add(from).write(Tag::PENDING.0);
                    return None;
                }
                to = probe.home + empty.trailing_zeros() as usize;
                marks.set_spare(empty.trailing_zeros() as u8 + 1);
            }
            tags.add(to).write(probe.fingerprint.tag(0).0);
            Some(to)
        }
    }
}
