//! The step that a rehash takes for nearly every entry: to an empty slot at home.

use core::ptr::NonNull;

use crate::hint::cold_path;
use crate::raw::address::geometry::Geometry;
use crate::raw::address::sizing::BUCKET;
use crate::raw::address::tag::{Room, Tag};
use crate::raw::place::marks::Marks;
use crate::simd::Lanes;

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

    /// The address of the first tag, and the number of slots, whose entries end there.
    #[inline]
    pub(in crate::raw) fn extent(&self) -> (NonNull<u8>, usize) {
        (self.origin, self.geometry.slots())
    }

    /// Gives the pending entry in `from` an empty slot of its home, which may be its own. `None` if
    /// there is none, or if another pending entry is in one that comes before.
    ///
    /// # Safety
    ///
    /// The slot is full. The caller moves its entry to the new one before any user code runs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::raw) unsafe fn send(&mut self, from: usize, hash: u64) -> Option<usize> {
        let (probe, tags) = (self.geometry.probe(hash), self.origin);
        // SAFETY: by the contract, and the home is a whole block of this table (invariant 3).
        unsafe {
            tags.add(from).write(Tag::EMPTY.0);
            // Buckets fill from the front, so a count nearly always names an empty slot. Reading the
            // whole block would stall on the last write.
            let mut to = probe.home + self.marks.get_unchecked_mut(probe.home / BUCKET).count();
            if Tag(tags.add(to).read()).is_full() {
                cold_path();
                let block = Lanes::new(tags.add(probe.home).cast().read());
                match Room::EmptyOrPending.among(block).lowest().map(|lane| probe.home + lane) {
                    Some(slot) if !Tag(tags.add(slot).read()).is_full() => to = slot,
                    _ => {
                        tags.add(from).write(Tag::PENDING.0);
                        return None;
                    }
                }
                self.marks.get_unchecked_mut(to / BUCKET).set_count((to % BUCKET) as u8 + 1);
            }
            tags.add(to).write(probe.fingerprint.tag().0);
            Some(to)
        }
    }
}
