//! The set type: construction, size and whole-set traits.

use core::fmt;
use core::hash::{BuildHasher, Hash};

use allocator_api2::alloc::{Allocator, Global};

use crate::error::TryReserveError;
use crate::growth::Growth;
use crate::hash_map::HashMap;
use crate::hasher::DefaultHashBuilder;
use crate::stats::Stats;

/// A hash set with the interface of `std::collections::HashSet`.
///
/// It is a [`HashMap`] whose values are `()`, with the same costs and the same demands on keys.
///
/// ```
/// use koel::HashSet;
///
/// let mut seen = HashSet::from(["koel", "crow"]);
/// assert!(seen.insert("myna"));
/// assert!(!seen.insert("koel"));
/// assert_eq!(&seen - &HashSet::from(["crow", "myna"]), HashSet::from(["koel"]));
/// ```
pub struct HashSet<T, S = DefaultHashBuilder, A: Allocator = Global> {
    pub(crate) map: HashMap<T, (), S, A>,
}

impl<T> HashSet<T> {
    /// Returns an empty set. It allocates nothing until the first insert.
    #[inline]
    #[must_use]
    pub fn new() -> Self {
        Self { map: HashMap::new() }
    }

    /// Returns an empty set that holds `capacity` values without allocating again.
    ///
    /// # Panics
    ///
    /// If the set would take more than `isize::MAX` bytes.
    #[inline]
    #[must_use]
    pub fn with_capacity(capacity: usize) -> Self {
        Self { map: HashMap::with_capacity(capacity) }
    }
}

impl<T, A: Allocator> HashSet<T, DefaultHashBuilder, A> {
    /// Like [`new`](HashSet::new), with memory from `alloc`.
    #[inline]
    #[must_use]
    pub fn new_in(alloc: A) -> Self {
        Self { map: HashMap::new_in(alloc) }
    }

    /// Like [`with_capacity`](HashSet::with_capacity), with memory from `alloc`.
    #[inline]
    #[must_use]
    pub fn with_capacity_in(capacity: usize, alloc: A) -> Self {
        Self { map: HashMap::with_capacity_in(capacity, alloc) }
    }
}

impl<T, S> HashSet<T, S> {
    /// Returns an empty set that hashes with `hasher`.
    #[inline]
    #[must_use]
    pub const fn with_hasher(hasher: S) -> Self {
        Self { map: HashMap::with_hasher(hasher) }
    }

    /// Like [`with_capacity`](HashSet::with_capacity), hashing with `hasher`.
    #[inline]
    #[must_use]
    pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self {
        Self { map: HashMap::with_capacity_and_hasher(capacity, hasher) }
    }
}

impl<T, S, A: Allocator> HashSet<T, S, A> {
    /// Like [`with_hasher`](HashSet::with_hasher), with memory from `alloc`.
    #[inline]
    #[must_use]
    pub const fn with_hasher_in(hasher: S, alloc: A) -> Self {
        Self { map: HashMap::with_hasher_in(hasher, alloc) }
    }

    /// Like [`with_capacity_and_hasher`](HashSet::with_capacity_and_hasher), with memory from
    /// `alloc`.
    #[inline]
    #[must_use]
    pub fn with_capacity_and_hasher_in(capacity: usize, hasher: S, alloc: A) -> Self {
        Self { map: HashMap::with_capacity_and_hasher_in(capacity, hasher, alloc) }
    }

    /// Returns the hash builder.
    #[inline]
    pub fn hasher(&self) -> &S {
        self.map.hasher()
    }

    /// Returns the allocator.
    #[inline]
    pub fn allocator(&self) -> &A {
        self.map.allocator()
    }

    /// Returns the number of values.
    #[inline]
    pub fn len(&self) -> usize {
        self.map.len()
    }

    /// Returns whether there are no values.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.map.is_empty()
    }

    /// Returns how many values fit without allocating, through any mix of inserts and removals.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.map.capacity()
    }

    /// Returns the bytes that the set has allocated, not counting what its values own.
    pub fn allocation_size(&self) -> usize {
        self.map.allocation_size()
    }

    /// Reports how the values are placed, in time linear in the capacity.
    pub fn stats(&self) -> Stats {
        self.map.stats()
    }

    /// Returns how the set grows.
    #[inline]
    pub fn growth(&self) -> Growth {
        self.map.growth()
    }

    /// Sets how the set grows from now on. The capacity may rise at once, and never falls.
    pub fn set_growth(&mut self, growth: Growth) {
        self.map.set_growth(growth);
    }

    /// Removes and returns some value, in amortised constant time.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.map.pop().map(|(value, ())| value)
    }

    /// Removes the values that fail `f`, in time linear in the capacity.
    pub fn retain<F: FnMut(&T) -> bool>(&mut self, mut f: F) {
        self.map.retain(|value, ()| f(value));
    }

    /// Removes every value, and keeps the memory. On an empty set it takes constant time.
    #[inline]
    pub fn clear(&mut self) {
        self.map.clear();
    }
}

impl<T: Eq + Hash, S: BuildHasher, A: Allocator> HashSet<T, S, A> {
    /// Makes room for `additional` more values.
    ///
    /// # Panics
    ///
    /// If the set would take more than `isize::MAX` bytes.
    #[inline]
    pub fn reserve(&mut self, additional: usize) {
        self.map.reserve(additional);
    }

    /// Makes room for `additional` more values.
    ///
    /// # Errors
    ///
    /// If the size overflows or the allocator refuses. The set is then as it was.
    #[inline]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.map.try_reserve(additional)
    }

    /// Gives back the memory that the values do not need.
    ///
    /// A call that comes before the set has grown twice since the last, and finds it not much too
    /// large, shrinks only to a power of two, if at all. So calling this after every change takes
    /// amortised constant time.
    pub fn shrink_to_fit(&mut self) {
        self.map.shrink_to_fit();
    }

    /// Gives back memory, and keeps room for `min_capacity` values. If the allocator refuses the
    /// smaller allocation, the set stays as it is.
    pub fn shrink_to(&mut self, min_capacity: usize) {
        self.map.shrink_to(min_capacity);
    }
}

impl<T, S: Default> Default for HashSet<T, S> {
    #[inline]
    fn default() -> Self {
        Self { map: HashMap::default() }
    }
}

// No wider than `From<[T; N]>`. Any other set converts only from itself, and inference knows it.
impl<T: Eq + Hash> From<HashMap<T, ()>> for HashSet<T> {
    /// Takes over the map's keys and its memory, in constant time.
    ///
    /// ```
    /// let set = koel::HashSet::from(koel::HashMap::from([("koel", ())]));
    /// assert!(set.contains("koel"));
    /// ```
    #[inline]
    fn from(map: HashMap<T, ()>) -> Self {
        Self { map }
    }
}

impl<T: Clone, S: Clone, A: Allocator + Clone> Clone for HashSet<T, S, A> {
    fn clone(&self) -> Self {
        Self { map: self.map.clone() }
    }

    fn clone_from(&mut self, source: &Self) {
        self.map.clone_from(&source.map);
    }
}

impl<T: fmt::Debug, S, A: Allocator> fmt::Debug for HashSet<T, S, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

impl<T: Eq + Hash, S: BuildHasher, A: Allocator> PartialEq for HashSet<T, S, A> {
    fn eq(&self, other: &Self) -> bool {
        self.map == other.map
    }
}

impl<T: Eq + Hash, S: BuildHasher, A: Allocator> Eq for HashSet<T, S, A> {}
