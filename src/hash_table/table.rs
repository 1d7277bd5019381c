//! The table type.

use core::fmt;

use allocator_api2::alloc::{Allocator, Global};

use crate::error::TryReserveError;
use crate::growth::Growth;
use crate::raw::{self, RawTable};
use crate::stats::Stats;

/// A hash table whose caller supplies the hashes and the equality tests.
///
/// Use it when the key lives outside the entry: for an index into a `Vec`, or an interner. Methods
/// that may grow the table take a `hasher`, which must return the hash that each entry was inserted
/// with. If it does not, lookups may miss, and nothing worse happens.
///
/// An insert below the capacity never calls `hasher`, unless it has an earlier rehash to finish
/// because a `hasher` panicked.
///
/// ```
/// use std::hash::BuildHasher;
/// use koel::{DefaultHashBuilder, HashTable};
///
/// let birds = ["koel", "coucal", "malkoha"];
/// let state = DefaultHashBuilder::new();
/// let hash_of = |&index: &usize| state.hash_one(birds[index]);
///
/// let mut by_name = HashTable::new();
/// for index in 0..birds.len() {
///     by_name.insert_unique(hash_of(&index), index, hash_of);
/// }
/// assert_eq!(by_name.find(state.hash_one("coucal"), |&i| birds[i] == "coucal"), Some(&1));
/// ```
///
/// # Bucket indices
///
/// A bucket index names the slot that an entry is in, and reaches the entry again without a hash.
/// **It is valid until the next call that may make room or resize the table.**
///
/// | Call | Indices of the entries that remain |
/// |---|---|
/// | Lookups, iteration, changes in place, `set_growth` | Kept |
/// | Any removal: `remove`, `pop`, `retain`, `extract_if` | Kept |
/// | `replace_entry_with`, or an insert into the vacant entry that `remove` returns | Kept, and the new entry has the old one's |
/// | `entry` that finds an entry | Kept |
/// | `clone`, `clone_from` | The copy has the same ones |
/// | Any other insert, and `entry` that finds none, even if nothing is then inserted | Up to 15 change, or all if the table grows or finishes a rehash |
/// | `reserve`, `try_reserve`, `shrink_to`, `shrink_to_fit` | All may change, even if the capacity does not |
///
/// An index that is out of date leads to another entry or to none. An entry's address lasts exactly
/// as long as its index in that table.
pub struct HashTable<T, A: Allocator = Global> {
    pub(crate) raw: RawTable<T, A>,
}

impl<T, A: Allocator> raw::Owner for HashTable<T, A> {
    type Item = T;
    type Alloc = A;

    #[inline]
    fn table(&self) -> &RawTable<T, A> {
        &self.raw
    }

    #[inline]
    fn table_mut(&mut self) -> &mut RawTable<T, A> {
        &mut self.raw
    }
}

impl<T> HashTable<T> {
    /// Returns an empty table. It allocates nothing until the first insert.
    #[inline]
    #[must_use]
    pub const fn new() -> Self {
        Self::new_in(Global)
    }

    /// Returns an empty table that holds `capacity` entries without allocating again.
    ///
    /// # Panics
    ///
    /// If the table would take more than `isize::MAX` bytes.
    #[inline]
    #[must_use]
    pub fn with_capacity(capacity: usize) -> Self {
        Self::with_capacity_in(capacity, Global)
    }
}

impl<T, A: Allocator> HashTable<T, A> {
    /// Like [`new`](HashTable::new), with memory from `alloc`.
    #[inline]
    #[must_use]
    pub const fn new_in(alloc: A) -> Self {
        Self { raw: RawTable::new_in(alloc) }
    }

    /// Like [`with_capacity`](HashTable::with_capacity), with memory from `alloc`.
    #[inline]
    #[must_use]
    pub fn with_capacity_in(capacity: usize, alloc: A) -> Self {
        Self { raw: RawTable::with_capacity_in(capacity, alloc) }
    }

    /// Returns the allocator.
    #[inline]
    pub fn allocator(&self) -> &A {
        self.raw.allocator()
    }

    /// Returns the number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.raw.len()
    }

    /// Returns whether there are no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Returns how many entries fit without allocating. Removals never lower it.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.raw.capacity()
    }

    /// Returns the bytes that the table has allocated, not counting what its entries own.
    pub fn allocation_size(&self) -> usize {
        self.raw.allocation_size()
    }

    /// Reports how the entries are placed, in time linear in the capacity.
    pub fn stats(&self) -> Stats {
        self.raw.stats()
    }

    /// Returns how the table grows.
    #[inline]
    pub fn growth(&self) -> Growth {
        self.raw.growth()
    }

    /// Sets how the table grows from now on. The capacity may rise at once, and never falls.
    pub fn set_growth(&mut self, growth: Growth) {
        self.raw.set_growth(growth);
    }

    /// Returns an entry that has `hash` and passes `eq`, in constant time.
    #[inline]
    pub fn find(&self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&T> {
        self.raw.find(hash, eq)
    }

    /// Like [`find`](Self::find), to change the entry in a way that keeps its hash.
    #[inline]
    pub fn find_mut(&mut self, hash: u64, eq: impl FnMut(&T) -> bool) -> Option<&mut T> {
        self.raw.find_mut(hash, eq)
    }

    /// Finds `N` entries to change at once. `eq(i, entry)` tests an entry for `hashes[i]`.
    ///
    /// # Panics
    ///
    /// If two of the lookups find the same entry.
    ///
    /// ```
    /// let mut table = koel::HashTable::new();
    /// for id in [1, 2] {
    ///     table.insert_unique(id, (id, 10), |entry| entry.0);
    /// }
    /// let ids = [2, 3];
    /// let found = table.get_disjoint_mut(ids, |i, entry| entry.0 == ids[i]);
    /// assert_eq!(found, [Some(&mut (2, 10)), None]);
    /// ```
    pub fn get_disjoint_mut<const N: usize>(
        &mut self,
        hashes: [u64; N],
        eq: impl FnMut(usize, &T) -> bool,
    ) -> [Option<&mut T>; N] {
        self.raw.find_disjoint_mut(hashes, eq)
    }

    /// The same as [`get_disjoint_mut`](Self::get_disjoint_mut), for code written against hashbrown.
    ///
    /// # Safety
    ///
    /// No two of the lookups find the same entry. koel checks this, but does not promise to.
    #[allow(unsafe_code)]
    pub unsafe fn get_disjoint_unchecked_mut<const N: usize>(
        &mut self,
        hashes: [u64; N],
        eq: impl FnMut(usize, &T) -> bool,
    ) -> [Option<&mut T>; N] {
        self.get_disjoint_mut(hashes, eq)
    }

    /// hashbrown's former name for [`get_disjoint_mut`](Self::get_disjoint_mut).
    #[deprecated(note = "use `get_disjoint_mut`")]
    pub fn get_many_mut<const N: usize>(
        &mut self,
        hashes: [u64; N],
        eq: impl FnMut(usize, &T) -> bool,
    ) -> [Option<&mut T>; N] {
        self.get_disjoint_mut(hashes, eq)
    }

    /// hashbrown's former name for [`get_disjoint_unchecked_mut`](Self::get_disjoint_unchecked_mut).
    ///
    /// # Safety
    ///
    /// No two of the lookups find the same entry.
    #[allow(unsafe_code)]
    #[deprecated(note = "use `get_disjoint_unchecked_mut`")]
    pub unsafe fn get_many_unchecked_mut<const N: usize>(
        &mut self,
        hashes: [u64; N],
        eq: impl FnMut(usize, &T) -> bool,
    ) -> [Option<&mut T>; N] {
        self.get_disjoint_mut(hashes, eq)
    }

    /// Removes and returns some entry, in amortised constant time.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.raw.pop()
    }

    /// Removes the entries that fail `keep`, in time linear in the capacity.
    pub fn retain(&mut self, keep: impl FnMut(&mut T) -> bool) {
        self.raw.retain(keep);
    }

    /// Removes every entry, and keeps the memory. On an empty table it takes constant time.
    #[inline]
    pub fn clear(&mut self) {
        self.raw.clear();
    }

    /// Makes room for `additional` more entries.
    ///
    /// # Panics
    ///
    /// If the table would take more than `isize::MAX` bytes.
    #[inline]
    pub fn reserve(&mut self, additional: usize, hasher: impl Fn(&T) -> u64) {
        self.try_reserve(additional, hasher).unwrap_or_else(|error| error.raise());
    }

    /// Makes room for `additional` more entries.
    ///
    /// # Errors
    ///
    /// If the size overflows or the allocator refuses. The table is then as it was.
    #[inline]
    pub fn try_reserve(
        &mut self,
        additional: usize,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<(), TryReserveError> {
        self.raw.try_reserve(additional, hasher)
    }

    /// Gives back the memory that the entries do not need.
    ///
    /// A call that comes before the table has grown twice since the last, and finds it not much too
    /// large, shrinks only to a power of two, if at all. So calling this after every change takes
    /// amortised constant time.
    pub fn shrink_to_fit(&mut self, hasher: impl Fn(&T) -> u64) {
        self.shrink_to(0, hasher);
    }

    /// Gives back memory, and keeps room for `min_capacity` entries. If the allocator refuses the
    /// smaller allocation, the table stays as it is.
    pub fn shrink_to(&mut self, min_capacity: usize, hasher: impl Fn(&T) -> u64) {
        self.raw.shrink_to(min_capacity, hasher);
    }
}

impl<T> Default for HashTable<T> {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Clone, A: Allocator + Clone> Clone for HashTable<T, A> {
    fn clone(&self) -> Self {
        Self { raw: self.raw.clone() }
    }

    fn clone_from(&mut self, source: &Self) {
        self.raw.clone_from(&source.raw);
    }
}

impl<T: fmt::Debug, A: Allocator> fmt::Debug for HashTable<T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}
