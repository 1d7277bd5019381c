//! Views of one value's place in the set.
//!
//! They do not need the hasher. They name its type because std's and hashbrown's both do.

use core::fmt;
use core::hash::{BuildHasher, Hash};
use core::marker::PhantomData;

use allocator_api2::alloc::{Allocator, Global};

use super::HashSet;
use crate::hash_map;
use crate::hasher::DefaultHashBuilder;

impl<T: Eq + Hash, S: BuildHasher, A: Allocator> HashSet<T, S, A> {
    /// Finds a value's place, to read, fill or empty it with one lookup.
    ///
    /// ```
    /// use koel::hash_set::Entry;
    ///
    /// let mut unpaired = koel::HashSet::new();
    /// for sock in ["red", "blue", "red"] {
    ///     match unpaired.entry(sock) {
    ///         Entry::Occupied(entry) => _ = entry.remove(),
    ///         Entry::Vacant(entry) => _ = entry.insert(),
    ///     }
    /// }
    /// assert_eq!(Vec::from_iter(unpaired), ["blue"]);
    /// ```
    #[inline]
    pub fn entry(&mut self, value: T) -> Entry<'_, T, S, A> {
        Entry::new(self.map.entry(value))
    }
}

/// A value's place in a set, from [`HashSet::entry`].
pub enum Entry<'a, T, S = DefaultHashBuilder, A: Allocator = Global> {
    /// The set has the value.
    Occupied(OccupiedEntry<'a, T, S, A>),
    /// It does not.
    Vacant(VacantEntry<'a, T, S, A>),
}

/// The place of a value that the set has.
pub struct OccupiedEntry<'a, T, S = DefaultHashBuilder, A: Allocator = Global>(
    hash_map::OccupiedEntry<'a, T, (), A>,
    PhantomData<fn() -> S>,
);

/// The place for a value that the set does not have.
pub struct VacantEntry<'a, T, S = DefaultHashBuilder, A: Allocator = Global>(
    hash_map::VacantEntry<'a, T, (), A>,
    PhantomData<fn() -> S>,
);

impl<'a, T, S, A: Allocator> Entry<'a, T, S, A> {
    #[inline]
    pub(super) fn new(entry: hash_map::Entry<'a, T, (), A>) -> Self {
        match entry {
            hash_map::Entry::Occupied(entry) => Self::Occupied(OccupiedEntry(entry, PhantomData)),
            hash_map::Entry::Vacant(entry) => Self::Vacant(VacantEntry(entry, PhantomData)),
        }
    }

    /// Returns the value.
    #[inline]
    pub fn get(&self) -> &T {
        match self {
            Self::Occupied(entry) => entry.get(),
            Self::Vacant(entry) => entry.get(),
        }
    }

    /// Inserts the value if it is new, and returns its entry.
    #[inline]
    pub fn insert(self) -> OccupiedEntry<'a, T, S, A> {
        match self {
            Self::Occupied(entry) => entry,
            Self::Vacant(entry) => entry.insert(),
        }
    }

    /// Inserts the value if it is new.
    #[inline]
    pub fn or_insert(self) {
        self.insert();
    }
}

impl<'a, T, S, A: Allocator> OccupiedEntry<'a, T, S, A> {
    /// Returns the stored value.
    #[inline]
    pub fn get(&self) -> &T {
        self.0.key()
    }

    /// Like [`get`](Self::get), for as long as the set is borrowed.
    #[inline]
    pub fn into_ref(self) -> &'a T {
        self.0.into_entry().0
    }

    /// Removes and returns the stored value.
    #[inline]
    pub fn remove(self) -> T {
        self.0.remove_entry().0
    }
}

impl<'a, T, S, A: Allocator> VacantEntry<'a, T, S, A> {
    /// Returns the value that would be inserted.
    #[inline]
    pub fn get(&self) -> &T {
        self.0.key()
    }

    /// Hands the value back.
    #[inline]
    pub fn into_value(self) -> T {
        self.0.into_key()
    }

    /// Inserts the value, and returns its entry.
    #[inline]
    pub fn insert(self) -> OccupiedEntry<'a, T, S, A> {
        OccupiedEntry(self.0.insert_entry(()), PhantomData)
    }
}

impl<T: fmt::Debug, S, A: Allocator> fmt::Debug for Entry<'_, T, S, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Occupied(entry) => f.debug_tuple("Entry").field(entry).finish(),
            Self::Vacant(entry) => f.debug_tuple("Entry").field(entry).finish(),
        }
    }
}

impl<T: fmt::Debug, S, A: Allocator> fmt::Debug for OccupiedEntry<'_, T, S, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OccupiedEntry").field("value", self.get()).finish()
    }
}

impl<T: fmt::Debug, S, A: Allocator> fmt::Debug for VacantEntry<'_, T, S, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
