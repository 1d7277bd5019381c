//! The map type.

use core::hash::{BuildHasher, Hash};

use super::directory::Directory;
use super::split::Rehash;
use crate::{DefaultHashBuilder, Growth};

/// A hash map that threads share, and that grows in short steps.
///
/// Each call on one key is atomic, and takes constant time with a sound hasher. See the
/// [module](super) for what closures may do.
///
/// # Panics
///
/// Every method that takes a lock panics if the thread is already inside a call to this map: in a
/// closure, or in an `Eq` or `Clone` that the map has called. From a `Hash` it may panic, as growth
/// hashes keys under a lock.
///
/// ```
/// use koel::concurrent::HashMap;
///
/// let hosts = HashMap::new();
/// std::thread::scope(|scope| {
///     scope.spawn(|| hosts.insert("koel", "crow"));
///     scope.spawn(|| hosts.insert("cuckoo", "warbler"));
/// });
/// assert_eq!(hosts.read("koel", |host| host.len()), Some(4));
/// ```
pub struct HashMap<K, V, S = DefaultHashBuilder> {
    pub(super) directory: Directory<(K, V)>,
    pub(super) state: S,
}

impl<K, V> HashMap<K, V> {
    /// Returns an empty map. It allocates nothing until the first insert.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::<u32, u32>::new();
    /// assert_eq!(map.allocation_size(), 0);
    /// ```
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Returns an empty map with room for about `capacity` entries. Each segment gets its share
    /// and a margin, so a rare one may still have to grow.
    ///
    /// # Panics
    ///
    /// If the entries would take more than `isize::MAX` bytes.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::<u32, u32>::with_capacity(1000);
    /// assert!(map.allocation_size() >= 8000);
    /// ```
    #[must_use]
    pub fn with_capacity(capacity: usize) -> Self {
        Self::with_capacity_and_hasher(capacity, DefaultHashBuilder::new())
    }
}

impl<K, V, S> HashMap<K, V, S> {
    /// Like [`new`](HashMap::new), with a hasher of your choice.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::with_hasher(std::hash::RandomState::new());
    /// assert_eq!(map.insert("koel", 1), None);
    /// ```
    #[must_use]
    pub fn with_hasher(hasher: S) -> Self {
        Self { directory: Directory::new(), state: hasher }
    }

    /// Like [`with_capacity`](HashMap::with_capacity), with a hasher of your choice.
    ///
    /// ```
    /// use std::hash::RandomState;
    ///
    /// let map = koel::concurrent::HashMap::with_capacity_and_hasher(100, RandomState::new());
    /// assert_eq!(map.insert("koel", 1), None);
    /// ```
    #[must_use]
    pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self {
        Self { directory: Directory::with_capacity(capacity), state: hasher }
    }

    /// Returns the hasher.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::<u32, u32>::new();
    /// let twin = koel::HashSet::<u32>::with_hasher(map.hasher().clone());
    /// ```
    pub fn hasher(&self) -> &S {
        &self.state
    }

    /// Returns how the segments grow.
    ///
    /// ```
    /// assert_eq!(koel::concurrent::HashMap::<u32, u32>::new().growth(), koel::Growth::Fast);
    /// ```
    pub fn growth(&self) -> Growth {
        self.directory.growth()
    }

    /// Sets how the segments grow, each from the next time that it is full.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::new();
    /// map.set_growth(koel::Growth::Compact);
    /// (0..20_000_u64).for_each(|key| _ = map.insert(key, key));
    /// assert!(map.allocation_size() < 22 * map.len());
    /// ```
    pub fn set_growth(&self, growth: Growth) {
        self.directory.set_growth(growth);
    }
}

impl<K: Hash, V, S: BuildHasher> HashMap<K, V, S> {
    #[inline(always)]
    pub(super) fn hash<Q: Hash + ?Sized>(&self, key: &Q) -> u64 {
        self.directory.mixer().mix(self.state.hash_one(key))
    }

    #[inline(always)]
    pub(super) fn rehash(&self) -> impl Rehash<(K, V)> {
        move |(key, _): &(K, V)| self.hash(key)
    }
}

impl<K, V, S: Default> Default for HashMap<K, V, S> {
    fn default() -> Self {
        Self::with_hasher(S::default())
    }
}

/// Copies one segment at a time, and so sees what [`for_each`](HashMap::for_each) would.
impl<K: Clone, V: Clone, S: Clone> Clone for HashMap<K, V, S> {
    fn clone(&self) -> Self {
        Self { directory: self.directory.clone(), state: self.state.clone() }
    }
}
