//! Cloning, slot for slot, without hashing.

use allocator_api2::alloc::Allocator;

use super::guard::Guard;
use super::iter::Cursor;
use super::scan::Scan;
use super::table::RawTable;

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

        // The tags are copied last, so until then the clones are the guard's to drop.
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
        // SAFETY: this table is empty, and has an entry wherever `source` has one.
        unsafe { self.directory.copy_from(&source.directory) };
    }
}
