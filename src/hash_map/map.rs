//! The map type: construction, size and whole-map traits.

use core::fmt;
use core::hash::{BuildHasher, Hash};

use allocator_api2::alloc::{Allocator, Global};

use super::rehasher;
use crate::error::TryReserveError;
use crate::growth::Growth;
use crate::hash_table::HashTable;
use crate::hasher::DefaultHashBuilder;
use crate::stats::Stats;

/// A hash map with the interface of `std::collections::HashMap`.
///
/// Lookups and removals take constant time, and inserts amortised constant time. Keys that are
/// equal must have equal hashes, and must not change while they are in the map. If they do, the
/// answers may be wrong, and nothing worse happens.
///
/// Three things may matter in a port from std. The [default hasher](DefaultHashBuilder) is not built
/// for keys that an attacker chooses. A lookup does not coerce `&&K` to `&K`: write `*key`. And if
/// its entries need dropping, a map points into the binary that last changed it, as a
/// `Box<dyn Trait>` does into its maker: see `docs/porting.md` in the repository before you unload a
/// dynamic library that has made or changed one.
///
/// ```
/// use koel::HashMap;
///
/// let mut hosts = HashMap::new();
/// hosts.insert("koel", "crow");
/// hosts.entry("cuckoo").or_insert("warbler");
/// assert_eq!(hosts["koel"], "crow");
/// assert_eq!(hosts.remove("cuckoo"), Some("warbler"));
/// ```
pub struct HashMap<K, V, S = DefaultHashBuilder, A: Allocator = Global> {
    pub(crate) table: HashTable<(K, V), A>,
    pub(crate) state: S,
}

impl<K, V> HashMap<K, V> {
    /// Returns an empty map. It allocates nothing until the first insert.
    #[inline]
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Returns an empty map that holds `capacity` entries without allocating again.
    ///
    /// # Panics
    ///
    /// If the map would take more than `isize::MAX` bytes.
    #[inline]
    #[must_use]
    pub fn with_capacity(capacity: usize) -> Self {
        Self::with_capacity_in(capacity, Global)
    }
}

impl<K, V, A: Allocator> HashMap<K, V, DefaultHashBuilder, A> {
    /// Like [`new`](HashMap::new), with memory from `alloc`.
    #[inline]
    #[must_use]
    pub fn new_in(alloc: A) -> Self {
        Self::with_hasher_in(DefaultHashBuilder::new(), alloc)
    }

    /// Like [`with_capacity`](HashMap::with_capacity), with memory from `alloc`.
    #[inline]
    #[must_use]
    pub fn with_capacity_in(capacity: usize, alloc: A) -> Self {
        Self::with_capacity_and_hasher_in(capacity, DefaultHashBuilder::new(), alloc)
    }
}

impl<K, V, S> HashMap<K, V, S> {
    /// Returns an empty map that hashes with `hash_builder`.
    ///
    /// ```
    /// use koel::{DefaultHashBuilder, HashMap};
    ///
    /// static NONE: HashMap<u32, u32> = HashMap::with_hasher(DefaultHashBuilder::with_seed(1));
    /// assert_eq!(NONE.get(&1), None);
    /// ```
    #[inline]
    #[must_use]
    pub const fn with_hasher(hash_builder: S) -> Self {
        Self::with_hasher_in(hash_builder, Global)
    }

    /// Like [`with_capacity`](HashMap::with_capacity), hashing with `hasher`.
    #[inline]
    #[must_use]
    pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self {
        Self::with_capacity_and_hasher_in(capacity, hasher, Global)
    }
}

impl<K, V, S, A: Allocator> HashMap<K, V, S, A> {
    /// Like [`with_hasher`](HashMap::with_hasher), with memory from `alloc`.
    #[inline]
    #[must_use]
    pub const fn with_hasher_in(hash_builder: S, alloc: A) -> Self {
        Self { table: HashTable::new_in(alloc), state: hash_builder }
    }

    /// Like [`with_capacity_and_hasher`](HashMap::with_capacity_and_hasher), with memory from
    /// `alloc`.
    #[inline]
    #[must_use]
    pub fn with_capacity_and_hasher_in(capacity: usize, hash_builder: S, alloc: A) -> Self {
        Self { table: HashTable::with_capacity_in(capacity, alloc), state: hash_builder }
    }

    /// Returns the hash builder.
    #[inline]
    pub fn hasher(&self) -> &S {
        &self.state
    }

    /// Returns the allocator.
    #[inline]
    pub fn allocator(&self) -> &A {
        self.table.allocator()
    }

    /// Returns the number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// Returns whether there are no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.table.is_empty()
    }

    /// Returns how many entries fit without allocating, through any mix of inserts and removals.
    ///
    /// ```
    /// let mut window = koel::HashMap::with_capacity(100);
    /// let capacity = window.capacity();
    /// for time in 0..10_000 {
    ///     window.remove(&(time - 100));
    ///     window.insert(time, ());
    /// }
    /// assert_eq!(window.capacity(), capacity);
    /// ```
    #[inline]
    pub fn capacity(&self) -> usize {
        self.table.capacity()
    }

    /// Returns the bytes that the map has allocated, not counting what its keys and values own.
    pub fn allocation_size(&self) -> usize {
        self.table.allocation_size()
    }

    /// Reports how the entries are placed, in time linear in the capacity.
    pub fn stats(&self) -> Stats {
        self.table.stats()
    }

    /// Returns how the map grows.
    #[inline]
    pub fn growth(&self) -> Growth {
        self.table.growth()
    }

    /// Sets how the map grows from now on. The capacity may rise at once, and never falls.
    pub fn set_growth(&mut self, growth: Growth) {
        self.table.set_growth(growth);
    }

    /// Removes and returns some entry, in amortised constant time.
    ///
    /// ```
    /// let mut work = koel::HashMap::from([(1, 'a')]);
    /// assert_eq!((work.pop(), work.pop()), (Some((1, 'a')), None));
    /// ```
    #[inline]
    pub fn pop(&mut self) -> Option<(K, V)> {
        self.table.pop()
    }

    /// Removes the entries that fail `f`, in time linear in the capacity.
    ///
    /// ```
    /// let mut map = koel::HashMap::from([(1, 10), (2, 20)]);
    /// map.retain(|_, value| *value > 10);
    /// assert_eq!(Vec::from_iter(map), [(2, 20)]);
    /// ```
    pub fn retain<F: FnMut(&K, &mut V) -> bool>(&mut self, mut f: F) {
        self.table.retain(|(key, value)| f(key, value));
    }

    /// Removes every entry, and keeps the memory. On an empty map it takes constant time.
    #[inline]
    pub fn clear(&mut self) {
        self.table.clear();
    }
}

impl<K: Eq + Hash, V, S: BuildHasher, A: Allocator> HashMap<K, V, S, A> {
    /// Makes room for `additional` more entries.
    ///
    /// # Panics
    ///
    /// If the map would take more than `isize::MAX` bytes.
    #[inline]
    pub fn reserve(&mut self, additional: usize) {
        self.table.reserve(additional, rehasher(&self.state));
    }

    /// Makes room for `additional` more entries.
    ///
    /// # Errors
    ///
    /// If the size overflows or the allocator refuses. The map is then as it was.
    ///
    /// ```
    /// let mut map = koel::HashMap::from([(1, 1)]);
    /// assert_eq!(map.try_reserve(usize::MAX), Err(koel::TryReserveError::CapacityOverflow));
    /// ```
    #[inline]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        self.table.try_reserve(additional, rehasher(&self.state))
    }

    /// Gives back the memory that the entries do not need.
    ///
    /// A call that comes before the map has grown twice since the last, and finds it not much too
    /// large, shrinks only to a power of two, if at all. So calling this after every change takes
    /// amortised constant time.
    pub fn shrink_to_fit(&mut self) {
        self.shrink_to(0);
    }

    /// Gives back memory, and keeps room for `min_capacity` entries. If the allocator refuses the
    /// smaller allocation, the map stays as it is.
    pub fn shrink_to(&mut self, min_capacity: usize) {
        self.table.shrink_to(min_capacity, rehasher(&self.state));
    }
}

impl<K, V, S: Default> Default for HashMap<K, V, S> {
    #[inline]
    fn default() -> Self {
        Self::with_hasher(S::default())
    }
}

impl<K: Clone, V: Clone, S: Clone, A: Allocator + Clone> Clone for HashMap<K, V, S, A> {
    fn clone(&self) -> Self {
        Self { table: self.table.clone(), state: self.state.clone() }
    }

    fn clone_from(&mut self, source: &Self) {
        // In this order, no panic can leave entries that the hasher does not match.
        let state = source.state.clone();
        self.table.clone_from(&source.table);
        self.state = state;
    }
}

impl<K: fmt::Debug, V: fmt::Debug, S, A: Allocator> fmt::Debug for HashMap<K, V, S, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

impl<K: Eq + Hash, V: PartialEq, S: BuildHasher, A: Allocator> PartialEq for HashMap<K, V, S, A> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len()
            && self.iter().all(|(key, value)| other.get(key).is_some_and(|theirs| value == theirs))
    }
}

impl<K: Eq + Hash, V: Eq, S: BuildHasher, A: Allocator> Eq for HashMap<K, V, S, A> {}
