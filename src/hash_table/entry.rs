//! Inserting, and views of one slot.

use core::fmt;

use allocator_api2::alloc::{Allocator, Global};

use super::HashTable;
use crate::raw::{self, Rehash};

impl<T, A: Allocator> HashTable<T, A> {
    /// Finds an entry that has `hash` and passes `eq`, or else makes room for one, in amortised
    /// constant time. The table grows only if it is full and has no such entry.
    ///
    /// ```
    /// let mut counts = koel::HashTable::new();
    /// for id in [7, 8, 7] {
    ///     let entry = counts.entry(id, |&(key, _)| key == id, |&(key, _)| key);
    ///     entry.or_insert((id, 0)).get_mut().1 += 1;
    /// }
    /// assert_eq!(counts.find(7, |&(key, _)| key == 7), Some(&(7, 2)));
    /// ```
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn entry(
        &mut self,
        hash: u64,
        eq: impl FnMut(&T) -> bool,
        hasher: impl Fn(&T) -> u64,
    ) -> Entry<'_, T, A> {
        self.entry_with(hash, eq, hasher, Rehash::ToGrow)
    }

    /// [`entry`](Self::entry), for a caller that may let the table rehash at other times too.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn entry_with(
        &mut self,
        hash: u64,
        eq: impl FnMut(&T) -> bool,
        hasher: impl Fn(&T) -> u64,
        rehash: Rehash,
    ) -> Entry<'_, T, A> {
        match raw::Entry::new(self, hash, eq, hasher, rehash) {
            raw::Entry::Occupied(raw) => Entry::Occupied(OccupiedEntry { raw }),
            raw::Entry::Vacant(raw) => Entry::Vacant(VacantEntry { raw }),
        }
    }

    /// Finds an entry that has `hash` and passes `eq`, to change or remove it.
    ///
    /// # Errors
    ///
    /// If there is none, the error hands the table back.
    ///
    /// ```
    /// let mut table = koel::HashTable::new();
    /// table.insert_unique(7, 7, |&id| id);
    /// let (removed, _) = table.find_entry(7, |&id| id == 7).unwrap().remove();
    /// assert_eq!((removed, table.len()), (7, 0));
    /// ```
    #[inline]
    pub fn find_entry(
        &mut self,
        hash: u64,
        eq: impl FnMut(&T) -> bool,
    ) -> Result<OccupiedEntry<'_, T, A>, AbsentEntry<'_, T, A>> {
        match raw::Occupied::find(self, hash, eq) {
            Ok(raw) => Ok(OccupiedEntry { raw }),
            Err(table) => Err(AbsentEntry { table }),
        }
    }

    /// Inserts `value` without looking for an equal entry, in amortised constant time.
    #[inline]
    pub fn insert_unique(
        &mut self,
        hash: u64,
        value: T,
        hasher: impl Fn(&T) -> u64,
    ) -> OccupiedEntry<'_, T, A> {
        OccupiedEntry { raw: raw::Vacant::new(self, hash, hasher, Rehash::ToGrow).insert(value) }
    }

    /// [`insert_unique`](Self::insert_unique), for a caller that may let the table rehash at other
    /// times too.
    #[inline]
    pub(crate) fn insert_unique_with(
        &mut self,
        hash: u64,
        value: T,
        hasher: impl Fn(&T) -> u64,
        rehash: Rehash,
    ) -> OccupiedEntry<'_, T, A> {
        OccupiedEntry { raw: raw::Vacant::new(self, hash, hasher, rehash).insert(value) }
    }

    /// Like [`insert_unique`](Self::insert_unique), but it never allocates or rehashes.
    ///
    /// # Errors
    ///
    /// If `len()` has reached `capacity()`, `value` comes back and the table is unchanged.
    #[inline]
    pub fn insert_unique_within_capacity(
        &mut self,
        hash: u64,
        value: T,
    ) -> Result<OccupiedEntry<'_, T, A>, T> {
        match raw::Vacant::within_capacity(self, hash) {
            Some(vacant) => Ok(OccupiedEntry { raw: vacant.insert(value) }),
            None => Err(value),
        }
    }
}

/// A slot that holds an entry or is ready for one, from [`HashTable::entry`].
pub enum Entry<'a, T, A: Allocator = Global> {
    /// The table has a matching entry.
    Occupied(OccupiedEntry<'a, T, A>),
    /// It has none.
    Vacant(VacantEntry<'a, T, A>),
}

/// A slot that holds an entry.
pub struct OccupiedEntry<'a, T, A: Allocator = Global> {
    pub(super) raw: raw::Occupied<'a, HashTable<T, A>>,
}

/// A slot that is ready for an entry with one particular hash.
pub struct VacantEntry<'a, T, A: Allocator = Global> {
    raw: raw::Vacant<'a, HashTable<T, A>>,
}

/// What [`HashTable::find_entry`] returns when it finds nothing.
pub struct AbsentEntry<'a, T, A: Allocator = Global> {
    pub(super) table: &'a mut HashTable<T, A>,
}

impl<'a, T, A: Allocator> Entry<'a, T, A> {
    /// Puts `value` in the slot, and drops what was there.
    #[inline]
    pub fn insert(self, value: T) -> OccupiedEntry<'a, T, A> {
        match self {
            Self::Occupied(mut entry) => {
                *entry.get_mut() = value;
                entry
            }
            Self::Vacant(entry) => entry.insert(value),
        }
    }

    /// Puts `default` in the slot if it is vacant.
    #[inline]
    pub fn or_insert(self, default: T) -> OccupiedEntry<'a, T, A> {
        self.or_insert_with(|| default)
    }

    /// Puts the result of `default` in the slot if it is vacant.
    #[inline]
    pub fn or_insert_with(self, default: impl FnOnce() -> T) -> OccupiedEntry<'a, T, A> {
        match self {
            Self::Occupied(entry) => entry,
            Self::Vacant(entry) => entry.insert(default()),
        }
    }

    /// Calls `f` on the entry if there is one.
    #[inline]
    pub fn and_modify(mut self, f: impl FnOnce(&mut T)) -> Self {
        if let Self::Occupied(entry) = &mut self {
            f(entry.get_mut());
        }
        self
    }

    /// Hands the table back.
    #[inline]
    pub fn into_table(self) -> &'a mut HashTable<T, A> {
        match self {
            Self::Occupied(entry) => entry.into_table(),
            Self::Vacant(entry) => entry.into_table(),
        }
    }
}

impl<'a, T, A: Allocator> OccupiedEntry<'a, T, A> {
    /// Returns the entry.
    #[inline]
    pub fn get(&self) -> &T {
        self.raw.get()
    }

    /// Returns the entry, to change it in a way that keeps its hash.
    #[inline]
    pub fn get_mut(&mut self) -> &mut T {
        self.raw.get_mut()
    }

    /// Like [`get_mut`](Self::get_mut), for as long as the table is borrowed.
    #[inline]
    pub fn into_mut(self) -> &'a mut T {
        self.raw.into_mut()
    }

    /// Removes the entry. The slot that it leaves is ready for another with the same hash.
    #[inline]
    pub fn remove(self) -> (T, VacantEntry<'a, T, A>) {
        let (value, raw) = self.raw.remove();
        (value, VacantEntry { raw })
    }

    /// Hands the entry to `f`, and puts back what `f` returns, which must have the same hash.
    #[inline]
    pub fn replace_entry_with<F: FnOnce(T) -> Option<T>>(self, f: F) -> Entry<'a, T, A> {
        let (value, vacant) = self.remove();
        match f(value) {
            Some(value) => Entry::Occupied(vacant.insert(value)),
            None => Entry::Vacant(vacant),
        }
    }

    /// Hands the table back.
    #[inline]
    pub fn into_table(self) -> &'a mut HashTable<T, A> {
        self.raw.into_owner()
    }
}

impl<'a, T, A: Allocator> VacantEntry<'a, T, A> {
    /// Puts `value` in the slot.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn insert(self, value: T) -> OccupiedEntry<'a, T, A> {
        OccupiedEntry { raw: self.raw.insert(value) }
    }

    /// Hands the table back.
    #[inline]
    pub fn into_table(self) -> &'a mut HashTable<T, A> {
        self.raw.into_owner()
    }
}

impl<'a, T, A: Allocator> AbsentEntry<'a, T, A> {
    /// Hands the table back.
    #[inline]
    pub fn into_table(self) -> &'a mut HashTable<T, A> {
        self.table
    }
}

impl<T: fmt::Debug, A: Allocator> fmt::Debug for Entry<'_, T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Occupied(entry) => f.debug_tuple("Entry").field(entry).finish(),
            Self::Vacant(entry) => f.debug_tuple("Entry").field(entry).finish(),
        }
    }
}

impl<T: fmt::Debug, A: Allocator> fmt::Debug for OccupiedEntry<'_, T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OccupiedEntry").field("value", self.get()).finish()
    }
}

impl<T, A: Allocator> fmt::Debug for VacantEntry<'_, T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("VacantEntry")
    }
}

impl<T, A: Allocator> fmt::Debug for AbsentEntry<'_, T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("AbsentEntry")
    }
}
