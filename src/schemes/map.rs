//! The map that follows a scheme.

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash};
use core::ops::Index;
use core::{fmt, mem};

use super::error::SchemeError;
use super::grid::Handle;
use super::iter::{Entry, IntoIter, Iter, IterMut, Keys, Values, ValuesMut};
use super::scheme::Scheme;
use super::stats::{Stats, Work};
use super::table::Table;
use crate::{DefaultHashBuilder, Equivalent};

/// A hash map that places its entries by a [`Scheme`] and counts the work.
///
/// A key is hashed once, to 64 bits, and the scheme's functions are drawn over that hash. So a
/// panic in `Hash` or `Eq` leaves the map as it was, and one that lies costs at most wrong answers
/// about its own key. Iteration is in no particular order.
///
/// ```
/// use koel::schemes::{Scheme, SchemeMap};
///
/// let mut legs = SchemeMap::with_slots(Scheme::new(2, 4), 64)?;
/// legs.insert("koel".to_string(), 2);
/// legs.insert("moth".to_string(), 6);
/// assert_eq!(legs.get("koel"), Some(&2));
/// assert_eq!(legs.remove("moth"), Some(6));
/// assert_eq!((legs.len(), legs.stats().moves()), (1, 2));
/// # Ok::<(), koel::schemes::SchemeError>(())
/// ```
#[derive(Clone)]
pub struct SchemeMap<K, V, S = DefaultHashBuilder> {
    entries: Vec<Entry<K, V>>,
    table: Table,
    hash_builder: S,
}

impl<K, V> SchemeMap<K, V> {
    /// Returns an empty map with at least `slots` slots: the count is rounded up to whole buckets,
    /// in tables of equal size if there are several.
    ///
    /// The hasher takes the scheme's seed, so that runs repeat. For keys that an attacker chooses,
    /// pass `std::hash::RandomState` to [`with_slots_and_hasher`](Self::with_slots_and_hasher).
    ///
    /// # Errors
    ///
    /// If a parameter is out of range, or the slots cannot be allocated.
    pub fn with_slots(scheme: Scheme, slots: usize) -> Result<Self, SchemeError> {
        Self::with_slots_and_hasher(scheme, slots, DefaultHashBuilder::with_seed(scheme.seed))
    }
}

impl<K, V, S> SchemeMap<K, V, S> {
    /// Like [`with_slots`](SchemeMap::with_slots), but hashes keys with `hash_builder`.
    ///
    /// # Errors
    ///
    /// If a parameter is out of range, or the slots cannot be allocated.
    pub fn with_slots_and_hasher(
        scheme: Scheme,
        slots: usize,
        hash_builder: S,
    ) -> Result<Self, SchemeError> {
        let mut entries = Vec::new();
        entries
            .try_reserve_exact(scheme.fit(slots)?)
            .or(Err(SchemeError::TooManySlots { slots }))?;
        Ok(Self { entries, table: Table::new(scheme, slots)?, hash_builder })
    }

    /// Returns the number of entries, stashed ones included.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Returns whether the map has no entries.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Returns the number of slots, not counting the stash.
    pub fn slots(&self) -> usize {
        self.table.slots()
    }

    /// Returns the scheme that the map was built with.
    pub fn scheme(&self) -> Scheme {
        self.table.scheme()
    }

    /// Returns the move limit in force: the scheme's own, or else its strategy's for a table of
    /// this size, if it has one.
    pub fn move_limit(&self) -> Option<u32> {
        // A limit was either given as a `u32` or is at most 16 × 64².
        self.scheme().limit_for(self.slots()).map(|limit| limit as u32)
    }

    /// Returns the map's hasher.
    pub fn hasher(&self) -> &S {
        &self.hash_builder
    }

    /// Reports how full the map is and the work that it has done, in constant time.
    pub fn stats(&self) -> Stats {
        let (stashed, work) = (self.table.stashed(), self.table.work);
        Stats { slots: self.slots(), entries: self.len(), stashed, work }
    }

    /// Sets the counts of work to zero, so that one phase of a run can be measured alone.
    pub fn reset_stats(&mut self) {
        self.table.work = Work::default();
    }

    /// Returns the largest label, or `None` if the strategy is not LSA. It reads every label.
    ///
    /// Labels stop at 63, which is also given to slots that a refusal has shown to be dead ends.
    pub fn max_label(&self) -> Option<u32> {
        self.table.max_label()
    }

    /// Iterates over the entries.
    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter(self.entries.iter())
    }

    /// Iterates over the entries, with mutable values.
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut(self.entries.iter_mut())
    }

    /// Iterates over the keys.
    pub fn keys(&self) -> Keys<'_, K, V> {
        Keys(self.entries.iter())
    }

    /// Iterates over the values.
    pub fn values(&self) -> Values<'_, K, V> {
        Values(self.entries.iter())
    }

    /// Iterates over the values, mutably.
    pub fn values_mut(&mut self) -> ValuesMut<'_, K, V> {
        ValuesMut(self.entries.iter_mut())
    }

    /// Removes the entries for which `keep` returns false.
    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        // Backwards, since a removal fills its gap with the last entry.
        for index in (0..self.len()).rev() {
            let entry = &mut self.entries[index];
            if !keep(&entry.key, &mut entry.value) {
                self.take(index);
            }
        }
    }

    /// Removes every entry, and keeps the slots, the hash functions and the counts of work.
    pub fn clear(&mut self) {
        if !self.is_empty() {
            self.table.clear();
            self.entries.clear();
        }
    }

    fn take(&mut self, index: usize) -> (K, V) {
        let Entry { hash, key, value } = self.entries.swap_remove(index);
        self.table.remove(Handle { hash, index });
        if let Some(moved) = self.entries.get(index) {
            self.table.renumber(Handle { hash: moved.hash, index: self.entries.len() }, index);
        }
        (key, value)
    }
}

impl<K: Hash + Eq, V, S: BuildHasher> SchemeMap<K, V, S> {
    /// Inserts a pair without rehashing or growing, and returns the key's old value if it had one.
    ///
    /// # Errors
    ///
    /// Hands the pair back if the strategy finds no slot within the move limit and the stash is
    /// full. Every entry of the map is still there, and other keys may yet fit.
    ///
    /// ```
    /// use koel::schemes::{Scheme, SchemeMap};
    ///
    /// let mut map = SchemeMap::with_slots(Scheme::new(2, 2), 2)?;
    /// assert_eq!(map.insert_within_capacity('a', 1), Ok(None));
    /// assert_eq!(map.insert_within_capacity('b', 2), Ok(None));
    /// assert_eq!(map.insert_within_capacity('c', 3), Err(('c', 3)));
    /// assert_eq!(map.insert_within_capacity('a', 4), Ok(Some(1)));
    /// # Ok::<(), koel::schemes::SchemeError>(())
    /// ```
    pub fn insert_within_capacity(&mut self, key: K, value: V) -> Result<Option<V>, (K, V)> {
        self.insert_by(key, value, |table, handle, _| table.try_insert(handle))
    }

    /// Inserts a pair, and returns the key's old value if it had one.
    ///
    /// Where [`insert_within_capacity`](Self::insert_within_capacity) would refuse, this rebuilds
    /// the table with new hash functions: at the same size if there are at most 5 entries to 11
    /// slots, and larger if there are more or new functions keep failing.
    ///
    /// It never grows to more than eight slots an entry. Entries that fit nowhere even then, and
    /// those that fail while another has the same 64-bit hash, go to the stash whatever its size.
    /// So a constant hash makes the map slow, but neither large nor wrong.
    ///
    /// ```
    /// use koel::schemes::{Scheme, SchemeMap};
    ///
    /// let mut squares = SchemeMap::with_slots(Scheme::classic(), 8)?;
    /// for n in 0..1_000 {
    ///     squares.insert(n, n * n);
    /// }
    /// assert_eq!(squares[&12], 144);
    /// assert!(squares.stats().rehashes() > 0);
    /// # Ok::<(), koel::schemes::SchemeError>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If the new table's slots cannot be allocated. The map keeps its entries. The list of
    /// entries, the stash and the record of a walk or search allocate as `Vec` does.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let inserted = self.insert_by(key, value, |table, handle, entries| {
            table.insert(handle, entries.iter().map(|entry| entry.hash));
            true
        });
        inserted.unwrap_or_else(|_| unreachable!("the table takes every handle"))
    }

    fn insert_by(
        &mut self,
        key: K,
        value: V,
        admit: impl FnOnce(&mut Table, Handle, &[Entry<K, V>]) -> bool,
    ) -> Result<Option<V>, (K, V)> {
        let hash = self.hash_builder.hash_one(&key);
        if let Some(index) = self.table.find(hash, |index| self.entries[index].key == key) {
            return Ok(Some(mem::replace(&mut self.entries[index].value, value)));
        }
        // The push must not fail once the table has the handle.
        self.entries.reserve(1);
        if !admit(&mut self.table, Handle { hash, index: self.entries.len() }, &self.entries) {
            self.table.work.refusals += 1;
            return Err((key, value));
        }
        self.table.work.inserts += 1;
        self.entries.push(Entry { hash, key, value });
        Ok(None)
    }

    fn index_of<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<usize> {
        let hash = self.hash_builder.hash_one(key);
        self.table.find(hash, |index| key.equivalent(&self.entries[index].key))
    }

    /// Returns the value of `key`. It reads the key's own slots and the stash, and no others.
    pub fn get<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<&V> {
        self.get_key_value(key).map(|(_, value)| value)
    }

    /// Returns the stored key that equals `key`, and its value.
    pub fn get_key_value<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> Option<(&K, &V)> {
        let entry = &self.entries[self.index_of(key)?];
        Some((&entry.key, &entry.value))
    }

    /// Returns the value of `key`, mutably.
    pub fn get_mut<Q: Hash + Equivalent<K> + ?Sized>(&mut self, key: &Q) -> Option<&mut V> {
        self.index_of(key).map(|index| &mut self.entries[index].value)
    }

    /// Returns whether the map has `key`.
    pub fn contains_key<Q: Hash + Equivalent<K> + ?Sized>(&self, key: &Q) -> bool {
        self.index_of(key).is_some()
    }

    /// Removes `key` and returns its value. It makes no moves.
    pub fn remove<Q: Hash + Equivalent<K> + ?Sized>(&mut self, key: &Q) -> Option<V> {
        self.remove_entry(key).map(|(_, value)| value)
    }

    /// Removes `key` and returns the stored key and its value.
    pub fn remove_entry<Q: Hash + Equivalent<K> + ?Sized>(&mut self, key: &Q) -> Option<(K, V)> {
        self.index_of(key).map(|index| self.take(index))
    }

    /// Returns how many slots a breadth-first search for room for `key` would first reach at each
    /// depth, from 1 down to `max_depth` or the end of its tree. Free slots are leaves.
    ///
    /// The faster the tree widens, the sooner an insert finds room.
    ///
    /// ```
    /// use koel::schemes::{Layout, Scheme, SchemeMap};
    ///
    /// let scheme = Scheme::new(3, 1).with_layout(Layout::Partitioned);
    /// let mut map = SchemeMap::with_slots(scheme, 3_000)?;
    /// assert_eq!(map.search_widths(&-1, 4), [3]);
    /// map.extend((0..2_700).map(|key| (key, ())));
    /// let widths = map.search_widths(&-1, 4);
    /// assert!(widths.windows(2).all(|pair| pair[1] <= 2 * pair[0]));
    /// # Ok::<(), koel::schemes::SchemeError>(())
    /// ```
    pub fn search_widths<Q>(&self, key: &Q, max_depth: usize) -> Vec<usize>
    where
        Q: Hash + Equivalent<K> + ?Sized,
    {
        self.table.search_widths(self.hash_builder.hash_one(key), max_depth)
    }
}

impl<K: fmt::Debug, V: fmt::Debug, S> fmt::Debug for SchemeMap<K, V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

/// Maps are equal when their entries are, whatever their schemes.
impl<K: Hash + Eq, V: PartialEq, S: BuildHasher> PartialEq for SchemeMap<K, V, S> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(key, value)| other.get(key) == Some(value))
    }
}

impl<K: Hash + Eq, V: Eq, S: BuildHasher> Eq for SchemeMap<K, V, S> {}

impl<K: Hash + Eq, V, S: BuildHasher, Q> Index<&Q> for SchemeMap<K, V, S>
where
    Q: Hash + Equivalent<K> + ?Sized,
{
    type Output = V;

    /// Returns the value of `key`, as [`SchemeMap::get`] does.
    ///
    /// # Panics
    ///
    /// If the map does not hold `key`.
    #[track_caller]
    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("no entry found for key")
    }
}

/// Adds each pair by [`insert`](SchemeMap::insert), so the map may grow.
impl<K: Hash + Eq, V, S: BuildHasher> Extend<(K, V)> for SchemeMap<K, V, S> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, pairs: I) {
        for (key, value) in pairs {
            self.insert(key, value);
        }
    }
}

impl<K, V, S> IntoIterator for SchemeMap<K, V, S> {
    type Item = (K, V);
    type IntoIter = IntoIter<K, V>;

    fn into_iter(self) -> IntoIter<K, V> {
        IntoIter(self.entries.into_iter())
    }
}

impl<'a, K, V, S> IntoIterator for &'a SchemeMap<K, V, S> {
    type Item = (&'a K, &'a V);
    type IntoIter = Iter<'a, K, V>;

    fn into_iter(self) -> Iter<'a, K, V> {
        self.iter()
    }
}

impl<'a, K, V, S> IntoIterator for &'a mut SchemeMap<K, V, S> {
    type Item = (&'a K, &'a mut V);
    type IntoIter = IterMut<'a, K, V>;

    fn into_iter(self) -> IterMut<'a, K, V> {
        self.iter_mut()
    }
}
