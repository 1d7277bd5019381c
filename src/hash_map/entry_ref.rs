//! Entries for a borrowed key, which is copied only if it is inserted.

use alloc::borrow::ToOwned;
use core::borrow::Borrow;
use core::fmt;
use core::hash::{BuildHasher, Hash};

use allocator_api2::alloc::{Allocator, Global};
use equivalent::Equivalent;

use super::{HashMap, OccupiedEntry};
use crate::hash_table;

impl<K: Eq + Hash, V, S: BuildHasher, A: Allocator> HashMap<K, V, S, A> {
    /// Like [`entry`](Self::entry), but it makes an owned key only when it inserts one.
    ///
    /// ```
    /// let mut counts = koel::HashMap::<String, u32>::new();
    /// for word in "ko el ko".split(' ') {
    ///     *counts.entry_ref(word).or_default() += 1;
    /// }
    /// assert_eq!(counts["ko"], 2);
    /// ```
    #[inline]
    pub fn entry_ref<'a, 'b, Q>(&'a mut self, key: &'b Q) -> EntryRef<'a, 'b, K, Q, V, A>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        match self.table_entry(key) {
            hash_table::Entry::Occupied(inner) => EntryRef::Occupied(OccupiedEntry { inner }),
            hash_table::Entry::Vacant(inner) => EntryRef::Vacant(VacantEntryRef { inner, key }),
        }
    }
}

/// A borrowed key's place in a map, from [`HashMap::entry_ref`].
pub enum EntryRef<'a, 'b, K, Q: ?Sized, V, A: Allocator = Global> {
    /// The map has the key.
    Occupied(OccupiedEntry<'a, K, V, A>),
    /// It does not.
    Vacant(VacantEntryRef<'a, 'b, K, Q, V, A>),
}

/// The place for a borrowed key that the map does not have.
pub struct VacantEntryRef<'a, 'b, K, Q: ?Sized, V, A: Allocator = Global> {
    pub(super) inner: hash_table::VacantEntry<'a, (K, V), A>,
    key: &'b Q,
}

impl<K, Q: ?Sized, V, A: Allocator> EntryRef<'_, '_, K, Q, V, A> {
    /// Returns the key.
    #[inline]
    pub fn key(&self) -> &Q
    where
        K: Borrow<Q>,
    {
        match self {
            Self::Occupied(entry) => entry.key().borrow(),
            Self::Vacant(entry) => entry.key(),
        }
    }

    /// Calls `f` on the value if there is one.
    #[inline]
    pub fn and_modify<F: FnOnce(&mut V)>(mut self, f: F) -> Self {
        if let Self::Occupied(entry) = &mut self {
            f(entry.get_mut());
        }
        self
    }
}

impl<'a, K, Q: ToOwned<Owned = K> + ?Sized, V, A: Allocator> EntryRef<'a, '_, K, Q, V, A> {
    /// Sets the value, and returns the entry.
    #[inline]
    pub fn insert(self, value: V) -> OccupiedEntry<'a, K, V, A> {
        match self {
            Self::Occupied(entry) => super::Entry::Occupied(entry).insert_entry(value),
            Self::Vacant(entry) => entry.insert_entry(value),
        }
    }

    /// Returns the value, after inserting `default` if there was none.
    #[inline]
    pub fn or_insert(self, default: V) -> &'a mut V {
        self.or_insert_with_key(|_| default)
    }

    /// Returns the value, after inserting the result of `default` if there was none.
    #[inline]
    pub fn or_insert_with<F: FnOnce() -> V>(self, default: F) -> &'a mut V {
        self.or_insert_with_key(|_| default())
    }

    /// Like [`or_insert_with`](Self::or_insert_with), and `default` is shown the key.
    #[inline]
    pub fn or_insert_with_key<F: FnOnce(&Q) -> V>(self, default: F) -> &'a mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry @ VacantEntryRef { key, .. }) => entry.insert(default(key)),
        }
    }

    /// Returns the value, after inserting `V::default()` if there was none.
    #[inline]
    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }

    /// Returns the entry, after inserting `V::default()` if there was no value.
    #[inline]
    pub fn or_default_entry(self) -> OccupiedEntry<'a, K, V, A>
    where
        V: Default,
    {
        match self {
            Self::Occupied(entry) => entry,
            Self::Vacant(entry) => entry.insert_entry(V::default()),
        }
    }
}

impl<'a, 'b, K, Q: ?Sized, V, A: Allocator> VacantEntryRef<'a, 'b, K, Q, V, A> {
    /// Returns the borrowed key.
    #[inline]
    pub fn key(&self) -> &'b Q {
        self.key
    }

    /// Inserts an owned copy of the key with `value`, and returns the value.
    #[inline]
    pub fn insert(self, value: V) -> &'a mut V
    where
        Q: ToOwned<Owned = K>,
    {
        self.insert_entry(value).into_mut()
    }

    /// Inserts an owned copy of the key with `value`, and returns the entry.
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V, A>
    where
        Q: ToOwned<Owned = K>,
    {
        OccupiedEntry { inner: self.inner.insert((self.key.to_owned(), value)) }
    }

    /// Inserts `key` with `value`, and returns the value. This serves keys that `ToOwned` cannot
    /// make, such as an `Rc<str>`.
    ///
    /// # Panics
    ///
    /// If `key` is not equivalent to the borrowed key.
    #[inline]
    pub fn insert_with_key(self, key: K, value: V) -> &'a mut V
    where
        Q: Equivalent<K>,
    {
        self.insert_entry_with_key(key, value).into_mut()
    }

    /// Like [`insert_with_key`](Self::insert_with_key), and returns the entry.
    ///
    /// # Panics
    ///
    /// If `key` is not equivalent to the borrowed key.
    #[inline]
    pub fn insert_entry_with_key(self, key: K, value: V) -> OccupiedEntry<'a, K, V, A>
    where
        Q: Equivalent<K>,
    {
        assert!(self.key.equivalent(&key), "the new key is not the one that was looked up");
        OccupiedEntry { inner: self.inner.insert((key, value)) }
    }
}

impl<K, Q, V, A: Allocator> fmt::Debug for EntryRef<'_, '_, K, Q, V, A>
where
    K: fmt::Debug,
    Q: fmt::Debug + ?Sized,
    V: fmt::Debug,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Occupied(entry) => f.debug_tuple("EntryRef").field(entry).finish(),
            Self::Vacant(entry) => f.debug_tuple("EntryRef").field(entry).finish(),
        }
    }
}

impl<K, Q: fmt::Debug + ?Sized, V, A: Allocator> fmt::Debug for VacantEntryRef<'_, '_, K, Q, V, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VacantEntryRef").field(&self.key).finish()
    }
}
