//! Iterators that borrow entries.

use core::hint::cold_path;
use core::marker::PhantomData;
use core::mem::needs_drop;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::directory::Directory;
use super::guard::Guard;
use super::lookup::Candidates;
use super::scan::Scan;
use super::table::RawTable;

/// The addresses of a table's entries. The types that wrap it add the borrow and the entry type,
/// and with them the variance and the auto traits.
#[derive(Clone)]
pub(super) struct Cursor {
    pub(super) scan: Scan,
    entries: NonNull<u8>,
    /// The first slot of the scan's present block, unless that has no full slots left.
    block: NonNull<u8>,
}

// SAFETY: a cursor reaches no entry by itself. Each wrapper's marker decides what it may do.
unsafe impl Send for Cursor {}
// SAFETY: as above.
unsafe impl Sync for Cursor {}

impl Cursor {
    const EMPTY: Self =
        Self { scan: Scan::EMPTY, entries: NonNull::dangling(), block: NonNull::dangling() };

    #[inline]
    pub(super) fn new(directory: &Directory) -> Self {
        Self { scan: Scan::new(directory), entries: directory.entries, block: directory.entries }
    }

    /// A cursor over another part of the same table, whose scan has yet to load a block.
    #[cfg(feature = "rayon")]
    pub(super) fn with_scan(&self, scan: Scan) -> Self {
        Self { scan, ..*self }
    }

    /// # Safety
    ///
    /// The table holds `T`s, and the holder has kept the promise that [`Scan`] asks for.
    #[inline(always)]
    pub(super) unsafe fn next<T>(&mut self) -> Option<NonNull<T>> {
        // SAFETY: the same contract.
        unsafe { self.next_slot() }.map(|(_, entry)| entry)
    }

    /// # Safety
    ///
    /// As for `next`.
    #[inline(always)]
    pub(super) unsafe fn next_slot<T>(&mut self) -> Option<(usize, NonNull<T>)> {
        loop {
            if let Some(lane) = self.scan.next_in_block() {
                // SAFETY: the scan yields slots that exist.
                return Some((self.scan.base() + lane, unsafe {
                    self.block.cast::<T>().add(lane)
                }));
            }
            cold_path();
            // SAFETY: the same contract.
            unsafe { self.advance::<T>() }?;
        }
    }

    /// Folds the entries that are left. A loop within a loop is tighter than one over `next`.
    ///
    /// # Safety
    ///
    /// As for `next`. The entries count as yielded, even if `f` panics.
    #[inline(always)]
    unsafe fn fold<T, B>(mut self, mut sum: B, mut f: impl FnMut(B, NonNull<T>) -> B) -> B {
        loop {
            while let Some(lane) = self.scan.next_in_block() {
                // SAFETY: the scan yields slots that exist.
                sum = f(sum, unsafe { self.block.cast::<T>().add(lane) });
            }
            // SAFETY: the same contract.
            if unsafe { self.advance::<T>() }.is_none() {
                return sum;
            }
        }
    }

    /// # Safety
    ///
    /// As for `next`.
    #[inline(always)]
    unsafe fn advance<T>(&mut self) -> Option<()> {
        // SAFETY: by the contract. The scan advances only to a block that exists.
        unsafe {
            self.scan.advance()?;
            self.block = self.entries.cast::<T>().add(self.scan.base()).cast();
        }
        Some(())
    }

    /// Drops the entries that are left. If one drop panics, the others still run.
    ///
    /// # Safety
    ///
    /// As for `next`. The caller owns those entries, and does not use them again.
    pub(super) unsafe fn drop_rest<T>(&mut self) {
        if needs_drop::<T>() {
            let drop_rest = |cursor: &mut &mut Self| {
                // SAFETY: by the contract. Each entry is yielded once.
                unsafe {
                    while let Some(entry) = cursor.next::<T>() {
                        entry.drop_in_place();
                    }
                }
            };
            drop_rest(&mut Guard::new(self, drop_rest));
        }
    }

    /// The entries that are left, to look at.
    ///
    /// # Safety
    ///
    /// They are `T`s, and stay as they are while `self` is borrowed.
    #[inline]
    pub(super) unsafe fn rest<T>(&self) -> Iter<'_, T> {
        Iter { cursor: self.clone(), marker: PhantomData }
    }
}

/// Defines an iterator over a borrowed table, which turns each entry's address into an item.
macro_rules! borrowing_iterator {
    ($(#[$doc:meta])* $name:ident<$($param:ident),*>: $entry:ty => $item:ty, |$at:ident| $make:expr) => {
        $(#[$doc])*
        pub(crate) struct $name<'a, $($param),*> {
            pub(super) cursor: Cursor,
            pub(super) marker: PhantomData<$item>,
        }

        impl<$($param),*> $name<'_, $($param),*> {
            #[inline]
            pub(crate) fn rest(&self) -> Iter<'_, $entry> {
                // SAFETY: the entries that are left have not been lent out.
                unsafe { self.cursor.rest() }
            }
        }

        impl<$($param),*> Default for $name<'_, $($param),*> {
            #[inline]
            fn default() -> Self {
                Self { cursor: Cursor::EMPTY, marker: PhantomData }
            }
        }

        impl<'a, $($param),*> Iterator for $name<'a, $($param),*> {
            type Item = $item;

            #[inline(always)]
            fn next(&mut self) -> Option<$item> {
                // SAFETY: the table is borrowed for `'a`, exclusively if the item needs that, and
                // each entry is yielded once.
                unsafe { self.cursor.next::<$entry>().map(|$at| $make) }
            }

            #[inline]
            fn fold<B, F: FnMut(B, $item) -> B>(self, init: B, mut f: F) -> B {
                // SAFETY: as in `next`.
                unsafe { self.cursor.fold::<$entry, B>(init, |sum, $at| f(sum, $make)) }
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.cursor.scan.remaining(), Some(self.cursor.scan.remaining()))
            }
        }
    };
}

borrowing_iterator!(Iter<T>: T => &'a T, |entry| entry.as_ref());
borrowing_iterator!(IterMut<T>: T => &'a mut T, |entry| &mut *entry.as_ptr());
borrowing_iterator!(
    /// Like `IterMut` over pairs, but covariant in the key, as std's map iterator is.
    PairsMut<K, V>: (K, V) => (&'a K, &'a mut V),
    |entry| (&(*entry.as_ptr()).0, &mut (*entry.as_ptr()).1)
);

// SAFETY: it comes from an exclusive borrow of the table, so no other thread can reach the keys.
unsafe impl<K: Send, V: Send> Send for PairsMut<'_, K, V> {}

impl<T> Clone for Iter<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        Self { cursor: self.cursor.clone(), marker: PhantomData }
    }
}

/// The entries that may have a given hash.
pub(crate) struct IterHash<'a, T>(Candidates<'a>, PhantomData<&'a T>);

/// The entries that may have a given hash, to change.
pub(crate) struct IterHashMut<'a, T>(Candidates<'a>, PhantomData<&'a mut T>);

impl<T> IterHash<'_, T> {
    pub(crate) fn rest(&self) -> Self {
        self.clone()
    }
}

impl<T> IterHashMut<'_, T> {
    pub(crate) fn rest(&self) -> IterHash<'_, T> {
        IterHash(self.0.clone(), PhantomData)
    }
}

impl<T> Clone for IterHash<'_, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<'a, T> Iterator for IterHash<'a, T> {
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        // SAFETY: the slot is full, and the table is borrowed for `'a`.
        self.0.next().map(|slot| unsafe { self.0.directory.entries.cast().add(slot).as_ref() })
    }
}

impl<'a, T> Iterator for IterHashMut<'a, T> {
    type Item = &'a mut T;

    #[inline]
    fn next(&mut self) -> Option<&'a mut T> {
        // SAFETY: the slot is full and comes up once, and the table is borrowed exclusively.
        self.0.next().map(|slot| unsafe { self.0.directory.entries.cast().add(slot).as_mut() })
    }
}

impl<T, A: Allocator> RawTable<T, A> {
    #[inline]
    pub(crate) fn iter(&self) -> Iter<'_, T> {
        Iter { cursor: Cursor::new(&self.directory), marker: PhantomData }
    }

    #[inline]
    pub(crate) fn iter_mut(&mut self) -> IterMut<'_, T> {
        IterMut { cursor: Cursor::new(&self.directory), marker: PhantomData }
    }

    #[inline]
    pub(crate) fn iter_hash(&self, hash: u64) -> IterHash<'_, T> {
        IterHash(Candidates::new(&self.directory, hash), PhantomData)
    }

    #[inline]
    pub(crate) fn iter_hash_mut(&mut self, hash: u64) -> IterHashMut<'_, T> {
        IterHashMut(Candidates::new(&self.directory, hash), PhantomData)
    }
}

impl<K, V, A: Allocator> RawTable<(K, V), A> {
    #[inline]
    pub(crate) fn pairs_mut(&mut self) -> PairsMut<'_, K, V> {
        PairsMut { cursor: Cursor::new(&self.directory), marker: PhantomData }
    }
}
