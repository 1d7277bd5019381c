//! The addresses of a table's entries, one after another.

use core::mem::needs_drop;
use core::ptr::NonNull;

use crate::hint::cold_path;
use crate::raw::guard::Guard;
use crate::raw::memory::Storage;
use crate::raw::untyped::{Scan, Table};

/// The types that wrap a cursor add the borrow and the entry type, and with them the variance and
/// the auto traits.
#[derive(Clone)]
pub(super) struct Cursor {
    scan: Scan,
    /// The table's slots.
    slots: usize,
    /// The first slot of the scan's present strip, unless that is used up.
    strip: NonNull<u8>,
}

// SAFETY: a cursor reaches no entry by itself. Each wrapper's marker decides what it may do.
unsafe impl Send for Cursor {}
// SAFETY: as above.
unsafe impl Sync for Cursor {}

impl Cursor {
    pub(super) const EMPTY: Self = Self { scan: Scan::EMPTY, slots: 0, strip: NonNull::dangling() };

    #[inline]
    pub(super) fn new(table: &Table) -> Self {
        Self::over(table.storage(), table.len())
    }

    /// The storage has `len` full slots. If `len` is 0, its tags do not count.
    #[inline]
    pub(super) fn over(storage: &Storage, len: usize) -> Self {
        Self { scan: Scan::new(storage, len), slots: storage.slots(), strip: NonNull::dangling() }
    }

    /// How many entries are left; once split, at most how many.
    #[inline]
    pub(super) fn remaining(&self) -> usize {
        self.scan.remaining()
    }

    /// The slot and the address of the next entry.
    ///
    /// # Safety
    ///
    /// The entries have `size` bytes, and the holder has kept the promise that [`Scan`] asks for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) unsafe fn step(&mut self, size: usize) -> Option<(usize, NonNull<u8>)> {
        // SAFETY: by the contract. The scan advances only to a strip that has full slots.
        unsafe {
            if self.scan.is_between_strips() {
                cold_path();
                if !self.scan.advance() {
                    return None;
                }
                self.strip = self.scan.origin().sub((self.slots - self.scan.base()) * size);
            }
            let lane = self.scan.take_lane();
            Some((self.scan.base() + lane, self.strip.add(lane * size)))
        }
    }

    /// # Safety
    ///
    /// The table holds `T`s, and the holder has kept the promise that [`Scan`] asks for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) unsafe fn next<T>(&mut self) -> Option<NonNull<T>> {
        // SAFETY: the same contract.
        Some(unsafe { self.step(size_of::<T>()) }?.1.cast())
    }

    /// Drops the entries that are left. If one drop panics, the others still run.
    ///
    /// # Safety
    ///
    /// As for `next`. The caller owns those entries, and does not use them again.
    #[inline]
    pub(super) unsafe fn drop_rest<T>(&mut self) {
        if const { needs_drop::<T>() } {
            // SAFETY: by the contract, and each entry is yielded once.
            let drop_all = |rest: &mut &mut Self| unsafe {
                while let Some(entry) = rest.next::<T>() {
                    entry.drop_in_place();
                }
            };
            // The guard goes on after an entry that has panicked.
            let mut rest = Guard::new(self, drop_all);
            drop_all(&mut rest);
            core::mem::forget(rest);
        }
    }

    /// Gives up the later half of the slots to come, if there are enough.
    #[cfg(feature = "rayon")]
    pub(super) fn split_off(&mut self) -> Option<Self> {
        Some(Self { scan: self.scan.split_off()?, ..*self })
    }
}
