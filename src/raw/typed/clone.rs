//! Cloning, slot for slot, without hashing.

use core::mem::{self, MaybeUninit, needs_drop};
use core::{ptr, slice};

use allocator_api2::alloc::Allocator;

use super::cursor::Cursor;
use super::table::RawTable;
use crate::raw::address::tag::Tag;
use crate::raw::guard::Guard;
use crate::raw::untyped::Table;

impl<T: Clone, A: Allocator + Clone> Clone for RawTable<T, A> {
    #[inline]
    fn clone(&self) -> Self {
        let mut new = Self::new_in(self.allocator().clone());
        // SAFETY: the new table is empty. If a `Clone` panics, it is only dropped.
        unsafe { new.fill_from(self) };
        new
    }

    /// If a `Clone` or `Drop` panics, this table is left empty.
    fn clone_from(&mut self, source: &Self) {
        if const { needs_drop::<T>() } {
            self.clear();
        }
        // SAFETY: what entries are left need no drop. The guard empties the tags if a `Clone`
        // panics, which restores invariant 1.
        unsafe {
            let mut this = Guard::new(self, |this| this.untyped_mut().0.wipe());
            this.fill_from(source);
            mem::forget(this);
        }
    }
}

/// With an entry in every so many bytes, copying all slots is faster than finding the full ones.
const DENSE_BYTES: usize = 40;

impl<T: Clone, A: Allocator> RawTable<T, A> {
    /// A clone whose entries come from `copy`, which is called in the order of iteration.
    #[cfg(feature = "concurrent")]
    pub(crate) fn clone_with(&self, alloc: A, copy: impl FnMut(&T) -> T) -> Self {
        let mut new = Self::new_in(alloc);
        // SAFETY: as in `fill_from`. If `copy` panics, the new table is only dropped.
        unsafe {
            let (to, alloc) = new.untyped_mut();
            to.mirror(self.untyped(), Self::KIND, alloc);
            clone_entries(self.untyped(), to, copy);
            to.set_len(self.len());
        }
        new
    }

    /// Forgets this table's entries, and makes it a clone of `source`.
    ///
    /// # Safety
    ///
    /// If this panics, `len` is 0 while tags may be full. The caller wipes or drops the table.
    unsafe fn fill_from(&mut self, source: &Self) {
        let from = source.untyped();
        // SAFETY: both tables hold `T`s. This one takes the slots and tags of the other, and counts
        // its entries once each of those slots has its clone.
        unsafe {
            let (to, alloc) = self.untyped_mut();
            to.mirror(from, Self::KIND, alloc);
            if const { !needs_drop::<T>() && size_of::<T>() <= 16 }
                && from.len() > from.slots() / DENSE_BYTES * size_of::<T>()
            {
                let slots =
                    |table: &Table| table.storage().origin().cast().sub(from.slots()).as_ptr();
                clone_slots::<T>(
                    from.storage().tags(),
                    slice::from_raw_parts(slots(from), from.slots()),
                    slice::from_raw_parts_mut(slots(to), from.slots()),
                );
            } else {
                clone_entries(from, to, T::clone);
            }
            to.set_len(from.len());
        }
    }
}

/// Clones the full slots and copies the empty ones.
///
/// Stable Rust cannot ask whether a type is `Copy`. But for most that are, the optimiser finds both
/// arms equal, and turns the loop into one block copy.
///
/// # Safety
///
/// The slices have one length. The slots whose tags are full are initialised.
#[inline(never)]
unsafe fn clone_slots<T: Clone>(tags: &[u8], from: &[MaybeUninit<T>], to: &mut [MaybeUninit<T>]) {
    for index in 0..tags.len() {
        // SAFETY: by the contract, and the copy of an empty slot is never read as an entry.
        unsafe {
            let from = from.get_unchecked(index);
            *to.get_unchecked_mut(index) = if Tag(*tags.get_unchecked(index)).is_full() {
                MaybeUninit::new(from.assume_init_ref().clone())
            } else {
                ptr::read(from)
            };
        }
    }
}

/// Clones each entry of `from` into the same slot of `to`. After a panic, none is left there.
///
/// # Safety
///
/// Both tables are for `T`s and have as many slots, and `to` holds no entry.
#[inline]
unsafe fn clone_entries<T>(from: &Table, to: &Table, mut copy: impl FnMut(&T) -> T) {
    let size = size_of::<T>();
    let mut cursor = Guard::new(Cursor::new(from), |cursor| {
        if const { needs_drop::<T>() } {
            let mut again = Cursor::new(from);
            // The last entry that the cursor gave is the one that panicked.
            while again.remaining() > cursor.remaining() + 1 {
                // SAFETY: `from` is borrowed, and the entries before that one have clones.
                unsafe {
                    let Some((slot, _)) = again.step(size) else { break };
                    to.entry(slot, size).cast::<T>().drop_in_place();
                }
            }
        }
    });
    // SAFETY: `from` is borrowed, so its tags do not change. Each slot exists in `to`, empty.
    unsafe {
        while let Some((slot, entry)) = cursor.step(size) {
            to.entry(slot, size).cast().write(copy(entry.cast().as_ref()));
        }
    }
    mem::forget(cursor);
}
