//! Iterators that borrow entries.

use core::marker::PhantomData;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::directory::Directory;
use super::geometry::Probe;
use super::scan::Scan;
use super::stash::StraySearch;
use super::table::RawTable;
use crate::simd::BitMask;

/// The addresses of a table's entries. The types that wrap it add the borrow and the entry type,
/// and with them the variance and the auto traits.
#[derive(Clone)]
pub(super) struct Cursor {
    pub(super) scan: Scan,
    pub(super) entries: NonNull<u8>,
}

// SAFETY: a cursor reaches no entry by itself. Each wrapper's marker decides what it may do.
unsafe impl Send for Cursor {}
// SAFETY: as above.
unsafe impl Sync for Cursor {}

impl Cursor {
    const EMPTY: Self = Self { scan: Scan::EMPTY, entries: NonNull::dangling() };

    #[inline]
    pub(super) fn new(directory: &Directory) -> Self {
        Self { scan: Scan::new(directory), entries: directory.entries }
    }

    /// # Safety
    ///
    /// The table holds `T`s, and the holder has kept the promise that [`Scan`] asks for.
    #[inline(always)]
    pub(super) unsafe fn next<T>(&mut self) -> Option<NonNull<T>> {
        // SAFETY: by the contract. The scan yields slots that exist.
        unsafe { self.scan.next().map(|slot| self.entries.cast::<T>().add(slot)) }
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

/// The slots that may hold an entry with a given hash, once each.
#[derive(Clone)]
struct Candidates<'a> {
    directory: &'a Directory,
    probe: Probe,
    lanes: BitMask,
    strays: StraySearch,
}

impl<'a> Candidates<'a> {
    #[inline]
    fn new(directory: &'a Directory, hash: u64) -> Self {
        let (probe, tags) = directory.load(hash);
        let lanes = tags.matching(*probe.row.pattern());
        Self { directory, probe, lanes, strays: StraySearch::new(directory, probe.home, probe.row) }
    }

    /// The address of the next one, if the table holds `T`s. The home tag differs from the away
    /// tag, so no slot matches twice, even if both buckets are the same.
    #[inline]
    fn next<T>(&mut self) -> Option<*mut T> {
        let placed = self.lanes.next().map(|lane| self.probe.slot(lane));
        let slot = placed.or_else(|| self.strays.next(self.directory))?;
        Some(self.directory.entries.cast::<T>().as_ptr().wrapping_add(slot))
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
        self.0.next::<T>().map(|entry| unsafe { &*entry })
    }
}

impl<'a, T> Iterator for IterHashMut<'a, T> {
    type Item = &'a mut T;

    #[inline]
    fn next(&mut self) -> Option<&'a mut T> {
        // SAFETY: the slot is full and comes up once, and the table is borrowed exclusively.
        self.0.next::<T>().map(|entry| unsafe { &mut *entry })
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
