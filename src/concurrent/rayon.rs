//! Scans and inserts on rayon's threads.

use core::fmt;
use core::hash::{BuildHasher, Hash};
use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, Weak};
use std::vec::Vec;

use rayon::iter::plumbing::UnindexedConsumer;
use rayon::iter::{
    FromParallelIterator, IndexedParallelIterator, IntoParallelIterator, ParallelExtend,
    ParallelIterator,
};

use super::lock::Rank;
use super::map::HashMap;
use super::segment::Reading;
use super::set::HashSet;
use super::sync;
use super::walk::Walk;
use crate::HashTable;

/// A scan that threads join as they become free. None of them waits on rayon while it holds a lock,
/// since it might then steal a task that writes to the map.
struct Scan<'a, T> {
    walk: Walk<'a, T>,
    begun: Vec<Weak<Batch<'a, T>>>,
}

/// A segment of a [`Scan`]. It stays locked as long as any thread works on it.
struct Batch<'a, T> {
    contents: Reading<'a, T>,
    /// How many of the entries have been given out.
    taken: AtomicUsize,
}

impl<'a, T> Scan<'a, T> {
    /// The next segment or, after the last, one that another thread has not finished.
    fn next_batch(&mut self, rank: Rank) -> Option<Arc<Batch<'a, T>>> {
        self.begun.retain(|batch| batch.strong_count() > 0);
        let Some((_, contents)) = self.walk.read_next(rank) else {
            let left = |batch: &Arc<Batch<T>>| {
                batch.contents.table.len().saturating_sub(batch.taken.load(Relaxed))
            };
            let batches = self.begun.iter().filter_map(Weak::upgrade);
            return batches.max_by_key(left).filter(|batch| left(batch) > 0);
        };
        let batch = Arc::new(Batch { contents, taken: AtomicUsize::new(0) });
        self.begun.push(Arc::downgrade(&batch));
        Some(batch)
    }
}

impl<T> Batch<'_, T> {
    /// Calls `f` on runs of entries that no other of the `threads` has taken.
    fn work(&self, threads: usize, f: impl Fn(&T)) {
        let table = &self.contents.table;
        let (mut entries, mut passed, run) = (table.iter(), 0, table.len() / (8 * threads) + 1);
        while let start = self.taken.fetch_add(run, Relaxed)
            && start < table.len()
        {
            entries.by_ref().skip(start - passed).take(run).for_each(&f);
            passed = start + run;
        }
    }
}

impl<K: Send + Sync, V: Send + Sync, S: Sync> HashMap<K, V, S> {
    /// Like [`for_each`](Self::for_each), with the entries shared out among rayon's threads.
    ///
    /// If `f` itself waits on rayon, its thread may take up any other task of the pool. That task
    /// panics if it writes to this map.
    ///
    /// ```
    /// use std::sync::atomic::{AtomicU32, Ordering};
    ///
    /// let map = koel::concurrent::HashMap::from([("ko", 1), ("el", 2)]);
    /// let sum = AtomicU32::new(0);
    /// map.par_for_each(|_, &count| _ = sum.fetch_add(count, Ordering::Relaxed));
    /// assert_eq!(sum.into_inner(), 3);
    /// ```
    pub fn par_for_each(&self, f: impl Fn(&K, &V) + Sync) {
        // A thread that is writing would keep the others waiting for ever.
        drop(self.directory.enter_to_read());
        let scan = Mutex::new(Scan { walk: self.directory.walk(), begun: Vec::new() });
        let threads = rayon::current_num_threads();
        (0..threads).into_par_iter().with_max_len(1).for_each(|_| {
            let call = self.directory.enter_to_read();
            let next = || sync::acquire(&scan).next_batch(call.rank());
            while let Some(batch) = next() {
                batch.work(threads, |(key, value)| f(key, value));
            }
        });
    }

    /// Like [`retain`](Self::retain), with the segments shared out among rayon's threads. A small
    /// map has one, unless you [ask for more](Self::set_min_locks).
    ///
    /// `keep` must not itself wait on rayon, whose thread may then take up another part of this
    /// scan, and so call back into the map.
    ///
    /// ```
    /// let map = koel::concurrent::HashMap::from([("ko", 1), ("el", 2)]);
    /// map.par_retain(|_, count| *count > 1);
    /// assert_eq!(map.len(), 1);
    /// ```
    pub fn par_retain(&self, keep: impl Fn(&K, &mut V) -> bool + Sync) {
        let call = self.directory.enter_to_write();
        // While this walk lasts, its places cover each hash once, however they split.
        let mut walk = self.directory.walk();
        let places = Vec::from_iter(core::iter::from_fn(|| Some(walk.read_next(call.rank())?.0)));
        drop(call);
        places.into_par_iter().for_each(|top| self.retain_under(top, &keep));
    }
}

impl<T: Send + Sync, S: Sync> HashSet<T, S> {
    /// Calls `f` on each value, as [`HashMap::par_for_each`] does.
    ///
    /// ```
    /// let copy = koel::concurrent::HashSet::new();
    /// koel::concurrent::HashSet::from([1, 2]).par_for_each(|&value| _ = copy.insert(value));
    /// assert_eq!(copy.len(), 2);
    /// ```
    pub fn par_for_each(&self, f: impl Fn(&T) + Sync) {
        self.map.par_for_each(|value, ()| f(value));
    }

    /// Removes the values that fail `keep`, as [`HashMap::par_retain`] does.
    ///
    /// ```
    /// let set = koel::concurrent::HashSet::from([1, 2]);
    /// set.par_retain(|&value| value > 1);
    /// assert_eq!(set.len(), 1);
    /// ```
    pub fn par_retain(&self, keep: impl Fn(&T) -> bool + Sync) {
        self.map.par_retain(|value, ()| keep(value));
    }
}

/// The entries of a [`HashMap`], moved out of it in parallel.
///
/// ```
/// use rayon::prelude::*;
///
/// let squares: koel::concurrent::HashMap<_, _> = (0..4).into_par_iter().map(|n| (n, n * n)).collect();
/// assert_eq!(squares.into_par_iter().map(|(_, square)| square).sum::<i32>(), 14);
/// ```
pub struct IntoParIter<K, V> {
    tables: Vec<HashTable<(K, V)>>,
}

/// The values of a [`HashSet`], moved out of it in parallel.
///
/// ```
/// use rayon::prelude::*;
///
/// assert_eq!(koel::concurrent::HashSet::from([1, 2, 3]).into_par_iter().sum::<i32>(), 6);
/// ```
pub struct SetIntoParIter<T> {
    entries: IntoParIter<T, ()>,
}

impl<K: Send, V: Send> ParallelIterator for IntoParIter<K, V> {
    type Item = (K, V);

    fn drive_unindexed<C: UnindexedConsumer<(K, V)>>(self, consumer: C) -> C::Result {
        self.tables.into_par_iter().flatten_iter().drive_unindexed(consumer)
    }
}

impl<T: Send> ParallelIterator for SetIntoParIter<T> {
    type Item = T;

    fn drive_unindexed<C: UnindexedConsumer<T>>(self, consumer: C) -> C::Result {
        self.entries.map(|(value, ())| value).drive_unindexed(consumer)
    }
}

impl<K, V> fmt::Debug for IntoParIter<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IntoParIter").finish_non_exhaustive()
    }
}

impl<T> fmt::Debug for SetIntoParIter<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SetIntoParIter").finish_non_exhaustive()
    }
}

impl<K: Send, V: Send, S> IntoParallelIterator for HashMap<K, V, S> {
    type Item = (K, V);
    type Iter = IntoParIter<K, V>;

    fn into_par_iter(mut self) -> Self::Iter {
        IntoParIter { tables: self.take_tables() }
    }
}

impl<T: Send, S> IntoParallelIterator for HashSet<T, S> {
    type Item = T;
    type Iter = SetIntoParIter<T>;

    fn into_par_iter(self) -> Self::Iter {
        SetIntoParIter { entries: self.map.into_par_iter() }
    }
}

/// Inserts from all of rayon's threads. Of entries with equal keys, any may be the last.
impl<K, V, S> ParallelExtend<(K, V)> for &HashMap<K, V, S>
where
    K: Eq + Hash + Send + Sync,
    V: Send + Sync,
    S: BuildHasher + Sync,
{
    fn par_extend<I: IntoParallelIterator<Item = (K, V)>>(&mut self, entries: I) {
        // From inside a closure, the other threads would wait for this one's lock for ever.
        drop(self.directory.enter_to_write());
        entries.into_par_iter().for_each(|(key, value)| _ = self.insert(key, value));
    }
}

impl<K, V, S> ParallelExtend<(K, V)> for HashMap<K, V, S>
where
    K: Eq + Hash + Send + Sync,
    V: Send + Sync,
    S: BuildHasher + Sync,
{
    fn par_extend<I: IntoParallelIterator<Item = (K, V)>>(&mut self, entries: I) {
        (&*self).par_extend(entries);
    }
}

impl<K, V, S> FromParallelIterator<(K, V)> for HashMap<K, V, S>
where
    K: Eq + Hash + Send + Sync,
    V: Send + Sync,
    S: BuildHasher + Default + Sync,
{
    fn from_par_iter<I: IntoParallelIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.par_extend(entries);
        map
    }
}

impl<T: Eq + Hash + Send + Sync, S: BuildHasher + Sync> ParallelExtend<T> for &HashSet<T, S> {
    fn par_extend<I: IntoParallelIterator<Item = T>>(&mut self, values: I) {
        (&self.map).par_extend(values.into_par_iter().map(|value| (value, ())));
    }
}

impl<T: Eq + Hash + Send + Sync, S: BuildHasher + Sync> ParallelExtend<T> for HashSet<T, S> {
    fn par_extend<I: IntoParallelIterator<Item = T>>(&mut self, values: I) {
        (&*self).par_extend(values);
    }
}

impl<T, S> FromParallelIterator<T> for HashSet<T, S>
where
    T: Eq + Hash + Send + Sync,
    S: BuildHasher + Default + Sync,
{
    fn from_par_iter<I: IntoParallelIterator<Item = T>>(values: I) -> Self {
        Self { map: values.into_par_iter().map(|value| (value, ())).collect() }
    }
}
