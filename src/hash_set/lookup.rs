//! Operations on one value.

use core::hash::{BuildHasher, Hash};
use core::mem;

use allocator_api2::alloc::Allocator;
use equivalent::Equivalent;

use super::HashSet;
use crate::hash_table::Entry;

impl<T: Eq + Hash, S: BuildHasher, A: Allocator> HashSet<T, S, A> {
    /// Returns whether the set has a value, given in any borrowed form that hashes the same.
    #[inline]
    pub fn contains<Q: Hash + Equivalent<T> + ?Sized>(&self, value: &Q) -> bool {
        self.map.contains_key(value)
    }

    /// Returns the stored value that equals `value`.
    #[inline]
    pub fn get<Q: Hash + Equivalent<T> + ?Sized>(&self, value: &Q) -> Option<&T> {
        self.map.get_key_value(value).map(|(value, ())| value)
    }

    /// Returns the stored value that equals `value`, after inserting `value` if there was none.
    #[inline]
    pub fn get_or_insert(&mut self, value: T) -> &T {
        &self.map.table_entry(&value).or_insert((value, ())).into_mut().0
    }

    /// Returns the stored value that equals `value`, after inserting `f(value)` if there was none.
    ///
    /// # Panics
    ///
    /// If `f` returns something that is not equivalent to `value`.
    ///
    /// ```
    /// use std::rc::Rc;
    ///
    /// let mut names = koel::HashSet::<Rc<str>>::new();
    /// let first = Rc::clone(names.get_or_insert_with("koel", |name| name.into()));
    /// assert!(Rc::ptr_eq(&first, names.get_or_insert_with("koel", |name| name.into())));
    /// ```
    #[inline]
    pub fn get_or_insert_with<Q, F>(&mut self, value: &Q, f: F) -> &T
    where
        Q: Hash + Equivalent<T> + ?Sized,
        F: FnOnce(&Q) -> T,
    {
        let entry = self.map.table_entry(value).or_insert_with(|| {
            let new = f(value);
            assert!(value.equivalent(&new), "the new value is not the one that was looked up");
            (new, ())
        });
        &entry.into_mut().0
    }

    /// Adds a value, and returns whether it was new. An equal value that is already there stays.
    #[inline]
    pub fn insert(&mut self, value: T) -> bool {
        self.map.insert(value, ()).is_none()
    }

    /// Like [`insert`](Self::insert), but it never allocates or rehashes.
    ///
    /// # Errors
    ///
    /// If the value is new and `len()` has reached `capacity()`, it comes back and the set is
    /// unchanged.
    #[inline]
    pub fn insert_within_capacity(&mut self, value: T) -> Result<bool, T> {
        match self.map.insert_within_capacity(value, ()) {
            Ok(old) => Ok(old.is_none()),
            Err((value, ())) => Err(value),
        }
    }

    /// Adds a value, and returns the equal value that it replaces.
    #[inline]
    pub fn replace(&mut self, value: T) -> Option<T> {
        match self.map.table_entry(&value) {
            Entry::Occupied(entry) => Some(mem::replace(&mut entry.into_mut().0, value)),
            Entry::Vacant(entry) => {
                entry.insert((value, ()));
                None
            }
        }
    }

    /// Removes a value, and returns whether it was there.
    #[inline]
    pub fn remove<Q: Hash + Equivalent<T> + ?Sized>(&mut self, value: &Q) -> bool {
        self.take(value).is_some()
    }

    /// Removes and returns the stored value that equals `value`.
    #[inline]
    pub fn take<Q: Hash + Equivalent<T> + ?Sized>(&mut self, value: &Q) -> Option<T> {
        self.map.remove_entry(value).map(|(value, ())| value)
    }

    /// Adds a value without looking for it first, and returns it.
    ///
    /// # Safety
    ///
    /// The set does not have the value. If it does, it then holds the value twice, which may mislead
    /// unsafe code that is given the set.
    #[allow(unsafe_code)]
    #[inline]
    pub unsafe fn insert_unique_unchecked(&mut self, value: T) -> &T {
        self.map.insert_new(value, ()).into_entry().0
    }
}
