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
/// A call panics if the thread is already inside a call to this map, unless both only read. That
/// is so in a closure, and in an `Eq` or `Clone` that the map has called. From a `Hash` a call may
/// panic, as growth hashes keys under a lock.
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
    pub(super) state: S,
    pub(super) directory: Directory<(K, V)>,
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
}

impl<K, V, S> HashMap<K, V, S> {
    /// Like [`new`](HashMap::new), with a hasher of your choice. It can initialise a `static`.
    ///
    /// A hasher that is made at compile time has no random seed. Where others choose the keys, put
    /// a map with a random one in a `LazyLock` instead.
    ///
    /// ```
    /// use koel::DefaultHashBuilder;
    /// use koel::concurrent::HashMap;
    ///
    /// static PORTS: HashMap<&str, u16> = HashMap::with_hasher(DefaultHashBuilder::with_seed(7));
    /// assert_eq!(PORTS.insert("http", 80), None);
    /// ```
    #[must_use]
    pub const fn with_hasher(hasher: S) -> Self {
        Self { state: hasher, directory: Directory::new() }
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
    pub(super) fn hash_to_insert<Q: Hash + ?Sized>(&self, key: &Q) -> u64 {
        self.directory.mixer_to_insert().mix(self.state.hash_one(key))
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
