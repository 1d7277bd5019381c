//! Cloning, slot for slot, without hashing.

use core::mem::{MaybeUninit, needs_drop};
use core::ptr::{self, NonNull};

use allocator_api2::alloc::Allocator;

use super::guard::Guard;
use super::iter::Cursor;
use super::scan::Scan;
use super::table::RawTable;
use super::tag::Tag;

impl<T: Clone, A: Allocator + Clone> Clone for RawTable<T, A> {
    fn clone(&self) -> Self {
        let mut table = Self::new_in(self.alloc.clone());
        table.clone_from(self);
        table
    }

    /// If a `Clone` or `Drop` panics, this table is left empty.
    fn clone_from(&mut self, source: &Self) {
        self.clear();
        self.directory.growth = source.growth();
        let slots = source.directory.slots();
        if self.directory.slots() != slots {
            // SAFETY: the block is from this allocator, and was made for `T`.
            unsafe { self.directory.free(Self::ENTRY, &self.alloc) };
            if slots > 0 {
                // SAFETY: there is no block, and `slots` is a valid size, being another table's.
                let made = unsafe { self.directory.enlarge(Self::ENTRY, slots, &self.alloc) };
                made.unwrap_or_else(|error| error.raise());
            }
        }
        if slots == 0 {
            return;
        }

        // SAFETY: this table is empty, and has as many slots as `source`. It then has an entry
        // wherever `source` has one.
        unsafe {
            let dense = source.len() >= slots / DENSE_BYTES * size_of::<T>();
            if !needs_drop::<T>() && size_of::<T>() <= 16 && dense {
                clone_slots(
                    source.directory.tags(),
                    source.slots().as_ref(),
                    self.slots().as_mut(),
                );
            } else {
                self.clone_entries(source);
            }
            self.directory.copy_from(&source.directory);
        }
    }
}

/// With an entry in every so many bytes, copying all slots is faster than finding the full ones.
const DENSE_BYTES: usize = 40;

/// Clones the full slots and copies the empty ones.
///
/// Stable Rust cannot ask whether a type is `Copy`. But for most that are, the optimiser finds both
/// arms equal, and turns the loop into one block copy.
///
/// # Safety
///
/// The slots whose tags are full are initialised.
#[inline(never)]
unsafe fn clone_slots<T: Clone>(tags: &[Tag], from: &[MaybeUninit<T>], to: &mut [MaybeUninit<T>]) {
    for ((tag, from), to) in tags.iter().zip(from).zip(to) {
        // SAFETY: by the contract, and the copy of an empty slot is never read as an entry.
        *to = unsafe {
            if tag.is_full() {
                MaybeUninit::new(from.assume_init_ref().clone())
            } else {
                ptr::read(from)
            }
        };
    }
}

impl<T: Clone, A: Allocator> RawTable<T, A> {
    /// The storage of a table that has a block.
    fn slots(&self) -> NonNull<[MaybeUninit<T>]> {
        NonNull::slice_from_raw_parts(self.directory.entries.cast(), self.directory.slots())
    }

    /// Clones each entry of `source` into the same slot here, and leaves the tags as they are.
    ///
    /// # Safety
    ///
    /// This table is empty, and has as many slots as `source`.
    unsafe fn clone_entries(&mut self, source: &Self) {
        // Until the caller copies the tags, the clones are the guard's to drop.
        let entries = self.directory.entries.cast::<T>();
        let mut cloned = Guard::new(0, |&mut cloned| {
            let mut scan = Scan::new(&source.directory);
            for _ in 0..cloned {
                // SAFETY: `source` is borrowed. Its first `cloned` entries have clones here.
                unsafe { scan.next().inspect(|&slot| entries.add(slot).drop_in_place()) };
            }
        });
        let mut cursor = Cursor::new(&source.directory);
        // SAFETY: `source` is borrowed, so its tags do not change.
        while let Some((slot, entry)) = unsafe { cursor.next_slot::<T>() } {
            // SAFETY: the slot is full in `source`, and exists here, empty.
            unsafe { entries.add(slot).write(entry.as_ref().clone()) };
            *cloned += 1;
        }
        *cloned = 0;
    }
}
