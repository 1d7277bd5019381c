//! The set: a map without values.

use core::fmt;
use core::hash::{BuildHasher, Hash};
use core::iter::FusedIterator;
use core::ops::ControlFlow;

use super::iter::IntoIter;
use super::map::HashMap;
use crate::{DefaultHashBuilder, Equivalent, Growth};

/// A hash set that threads share, and that grows in short steps. It is a [`HashMap`] without
/// values, and has the same costs, panics and rules for closures.
///
/// ```
/// let seen = koel::concurrent::HashSet::new();
/// let firsts = std::thread::scope(|scope| {
///     [(); 2].map(|()| scope.spawn(|| seen.insert("koel"))).map(|thread| thread.join().unwrap())
/// });
/// assert_ne!(firsts[0], firsts[1]);
/// ```
#[derive(Clone)]
pub struct HashSet<T, S = DefaultHashBuilder> {
    pub(super) map: HashMap<T, (), S>,
}

impl<T> HashSet<T> {
    /// Returns an empty set. It allocates nothing until the first insert.
    ///
    /// ```
    /// assert_eq!(koel::concurrent::HashSet::<u32>::new().allocation_size(), 0);
    /// ```
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Returns an empty set with room for about `capacity` values, as [`HashMap::with_capacity`].
    ///
    /// ```
    /// assert!(koel::concurrent::HashSet::<u32>::with_capacity(1000).allocation_size() >= 4000);
    /// ```
    #[must_use]
    pub fn with_capacity(capacity: usize) -> Self {
        Self { map: HashMap::with_capacity(capacity) }
    }
}

impl<T, S> HashSet<T, S> {
    /// Like [`new`](HashSet::new), with a hasher of your choice. It can initialise a `static`, as
    /// [`HashMap::with_hasher`] can.
    ///
    /// ```
    /// use koel::DefaultHashBuilder;
    /// use koel::concurrent::HashSet;
    ///
    /// static SEEN: HashSet<&str> = HashSet::with_hasher(DefaultHashBuilder::with_seed(7));
    /// assert!(SEEN.insert("koel"));
    /// ```
    #[must_use]
    pub const fn with_hasher(hasher: S) -> Self {
        Self { map: HashMap::with_hasher(hasher) }
    }

    /// Like [`with_capacity`](HashSet::with_capacity), with a hasher of your choice.
    ///
    /// ```
    /// use std::hash::RandomState;
    ///
    /// let set = koel::concurrent::HashSet::with_capacity_and_hasher(100, RandomState::new());
    /// assert!(set.insert("koel"));
    /// ```
    #[must_use]
    pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> Self {
        Self { map: HashMap::with_capacity_and_hasher(capacity, hasher) }
    }

    /// Returns the hasher.
    ///
    /// ```
    /// let set = koel::concurrent::HashSet::from(["koel"]);
    /// let twin = koel::HashSet::<u32>::with_hasher(set.hasher().clone());
    /// ```
    pub fn hasher(&self) -> &S {
        self.map.hasher()
    }

    /// Returns how the segments grow.
    ///
    /// ```
    /// assert_eq!(koel::concurrent::HashSet::<u32>::new().growth(), koel::Growth::Fast);
    /// ```
    pub fn growth(&self) -> Growth {
        self.map.growth()
    }

    /// Sets how the segments grow, each from the next time that it is full.
    ///
    /// ```
    /// let set = koel::concurrent::HashSet::from(["koel"]);
    /// set.set_growth(koel::Growth::Compact);
    /// assert_eq!(set.growth(), koel::Growth::Compact);
    /// ```
    pub fn set_growth(&self, growth: Growth) {
        self.map.set_growth(growth);
    }

    /// Counts the values, as [`HashMap::len`] does.
    ///
    /// ```
    /// assert_eq!(koel::concurrent::HashSet::from([1, 2, 2]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.map.len()
    }

    /// Returns whether [`len`](Self::len) is zero.
    ///
    /// ```
    /// assert!(koel::concurrent::HashSet::<u32>::new().is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.map.is_empty()
    }

    /// Returns the bytes that the set has allocated, not counting what its values own.
    ///
    /// ```
    /// let set = koel::concurrent::HashSet::from([1, 2, 3]);
    /// assert!(set.allocation_size() < 1000);
    /// ```
    pub fn allocation_size(&self) -> usize {
        self.map.allocation_size()
    }

    /// Calls `f` on each value, as [`HashMap::for_each`] does.
    ///
    /// ```
    /// let set = koel::concurrent::HashSet::from([1, 2, 3]);
    /// let mut sum = 0;
    /// set.for_each(|value| sum += value);
    /// assert_eq!(sum, 6);
    /// ```
    pub fn for_each(&self, mut f: impl FnMut(&T)) {
        self.map.for_each(|value, ()| f(value));
    }

    /// Calls `f` on each value until it breaks, as [`HashMap::try_for_each`] does.
    ///
    /// ```
    /// use std::ops::ControlFlow::{Break, Continue};
    ///
    /// let set = koel::concurrent::HashSet::from([1, 2, 3]);
    /// let even = set.try_for_each(|&n| if n % 2 == 0 { Break(n) } else { Continue(()) });
    /// assert_eq!(even, Break(2));
    /// ```
    pub fn try_for_each<B>(&self, mut f: impl FnMut(&T) -> ControlFlow<B>) -> ControlFlow<B> {
        self.map.try_for_each(|value, ()| f(value))
    }

    /// Removes the values that fail `keep`, as [`HashMap::retain`] does.
    ///
    /// ```
    /// let set = koel::concurrent::HashSet::from([1, 2, 3]);
    /// set.retain(|value| value % 2 == 1);
    /// assert_eq!(set.len(), 2);
    /// ```
    pub fn retain(&self, mut keep: impl FnMut(&T) -> bool) {
        self.map.retain(|value, ()| keep(value));
    }

    /// Removes every value, as [`HashMap::clear`] does.
    ///
    /// ```
    /// let set = koel::concurrent::HashSet::from([1, 2, 3]);
    /// set.clear();
    /// assert!(set.is_empty());
    /// ```
    pub fn clear(&self) {
        self.map.clear();
    }

    /// Removes every value and returns them, as [`HashMap::drain`] does.
    ///
    /// ```
    /// let set = koel::concurrent::HashSet::from([1, 2, 3]);
    /// assert_eq!((set.drain().sum::<i32>(), set.len()), (6, 0));
    /// ```
    pub fn drain(&self) -> SetIntoIter<T> {
        SetIntoIter { entries: self.map.drain() }
    }
}

impl<T: Eq + Hash, S: BuildHasher> HashSet<T, S> {
    /// Inserts `value` unless the set has an equal one, and returns whether it did.
    ///
    /// ```
    /// let set = koel::concurrent::HashSet::from(["koel"]);
    /// assert!(set.insert("crow") && !set.insert("koel"));
    /// ```
    #[inline]
    pub fn insert(&self, value: T) -> bool {
        self.map.insert(value, ()).is_none()
    }

    /// Returns whether the set has `value`.
    ///
    /// ```
    /// let set = koel::concurrent::HashSet::from(["koel"]);
    /// assert!(set.contains("koel") && !set.contains("crow"));
    /// ```
    #[inline]
    pub fn contains<Q: Hash + Equivalent<T> + ?Sized>(&self, value: &Q) -> bool {
        self.map.contains_key(value)
    }

    /// Returns a clone of the set's own copy of `value`.
    ///
    /// ```
    /// use std::sync::Arc;
    ///
    /// let names = koel::concurrent::HashSet::from([Arc::<str>::from("koel")]);
    /// let name = names.get_cloned("koel").unwrap();
    /// assert_eq!(Arc::strong_count(&name), 2);
    /// ```
    #[inline]
    pub fn get_cloned<Q: Hash + Equivalent<T> + ?Sized>(&self, value: &Q) -> Option<T>
    where
        T: Clone,
    {
        self.map.read_entry(value, |(value, ())| value.clone())
    }

    /// Removes `value`, and returns whether it was there.
    ///
    /// ```
    /// let set = koel::concurrent::HashSet::from(["koel"]);
    /// assert!(set.remove("koel") && !set.remove("koel"));
    /// ```
    #[inline]
    pub fn remove<Q: Hash + Equivalent<T> + ?Sized>(&self, value: &Q) -> bool {
        self.take(value).is_some()
    }

    /// Removes `value`, and returns the set's own copy.
    ///
    /// ```
    /// let set = koel::concurrent::HashSet::from(["koel"]);
    /// assert_eq!(set.take("koel"), Some("koel"));
    /// ```
    #[inline]
    pub fn take<Q: Hash + Equivalent<T> + ?Sized>(&self, value: &Q) -> Option<T> {
        self.map.remove_entry_if(value, |()| true).map(|(value, ())| value)
    }

    /// Makes room for about `additional` more values, as [`HashMap::reserve`] does.
    ///
    /// ```
    /// let set = koel::concurrent::HashSet::<u32>::new();
    /// set.reserve(1000);
    /// assert!(set.allocation_size() >= 4000);
    /// ```
    pub fn reserve(&self, additional: usize) {
        self.map.reserve(additional);
    }

    /// Gives the set at least `locks` locks, as [`HashMap::set_min_locks`] does.
    ///
    /// ```
    /// let set = koel::concurrent::HashSet::from(["koel"]);
    /// set.set_min_locks(64);
    /// assert!(set.contains("koel"));
    /// ```
    pub fn set_min_locks(&self, locks: usize) {
        self.map.set_min_locks(locks);
    }

    /// Gives back the memory that the values do not need, as [`HashMap::shrink_to_fit`] does.
    ///
    /// ```
    /// let set = koel::concurrent::HashSet::<u64>::with_capacity(100);
    /// set.shrink_to_fit();
    /// assert!(set.allocation_size() < 800);
    /// ```
    pub fn shrink_to_fit(&self) {
        self.map.shrink_to_fit();
    }
}

impl<T, S: Default> Default for HashSet<T, S> {
    fn default() -> Self {
        Self { map: HashMap::default() }
    }
}

impl<T: fmt::Debug, S> fmt::Debug for HashSet<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut list = f.debug_set();
        self.for_each(|value| _ = list.entry(value));
        list.finish()
    }
}

/// Takes a lock only where [`HashMap::entry_mut`] does.
impl<T: Eq + Hash, S: BuildHasher> Extend<T> for HashSet<T, S> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, values: I) {
        self.map.extend(values.into_iter().map(|value| (value, ())));
    }
}

/// Extends a shared set, one value at a time.
impl<T: Eq + Hash, S: BuildHasher> Extend<T> for &HashSet<T, S> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, values: I) {
        (&self.map).extend(values.into_iter().map(|value| (value, ())));
    }
}

impl<T: Eq + Hash, S: BuildHasher + Default> FromIterator<T> for HashSet<T, S> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self { map: values.into_iter().map(|value| (value, ())).collect() }
    }
}

impl<T: Eq + Hash, const N: usize> From<[T; N]> for HashSet<T> {
    fn from(values: [T; N]) -> Self {
        Self::from_iter(values)
    }
}

impl<T: Eq + Hash, S: BuildHasher + Clone> From<crate::HashSet<T, S>> for HashSet<T, S> {
    fn from(plain: crate::HashSet<T, S>) -> Self {
        let mut set = Self::with_capacity_and_hasher(plain.len(), plain.hasher().clone());
        set.set_growth(plain.growth());
        set.extend(plain);
        set
    }
}

impl<T: Eq + Hash, S: BuildHasher> HashSet<T, S> {
    /// Moves every value to a set for one thread, and keeps the hasher and the growth.
    #[must_use]
    pub fn into_plain(self) -> crate::HashSet<T, S> {
        crate::HashSet { map: self.map.into_plain() }
    }
}

/// [`HashSet::into_plain`]. For every hasher, this would stop the compiler from inferring the
/// argument of `koel::HashSet::<T, S>::from`.
impl<T: Eq + Hash> From<HashSet<T>> for crate::HashSet<T> {
    fn from(set: HashSet<T>) -> Self {
        set.into_plain()
    }
}

impl<T, S> IntoIterator for HashSet<T, S> {
    type Item = T;
    type IntoIter = SetIntoIter<T>;

    fn into_iter(self) -> SetIntoIter<T> {
        SetIntoIter { entries: self.map.into_iter() }
    }
}

/// The values of a [`HashSet`], moved out of it.
///
/// ```
/// assert_eq!(koel::concurrent::HashSet::from([1, 2, 3]).into_iter().sum::<i32>(), 6);
/// ```
pub struct SetIntoIter<T> {
    entries: IntoIter<T, ()>,
}

impl<T> Iterator for SetIntoIter<T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.entries.next().map(|(value, ())| value)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.entries.size_hint()
    }
}

impl<T> ExactSizeIterator for SetIntoIter<T> {}

impl<T> FusedIterator for SetIntoIter<T> {}

impl<T> fmt::Debug for SetIntoIter<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SetIntoIter").field("len", &self.len()).finish_non_exhaustive()
    }
}
