//! Parallel iterators for [rayon](https://docs.rs/rayon).
//!
//! With `rayon::prelude::*` in scope, maps, sets and tables have `par_iter`, `into_par_iter` and
//! `par_drain`, and maps and tables `par_iter_mut`. Each thread takes a range of the slots, and
//! nothing is copied. `collect` and `par_extend` gather the items in parallel and insert them on
//! one thread, in order, so for a repeated key the last value wins. Sets also have parallel forms
//! of their algebra, such as [`HashSet::par_union`].
//!
//! ```
//! use rayon::prelude::*;
//!
//! let mut squares: koel::HashMap<u64, u64> = (0..1000_u64).into_par_iter().map(|n| (n, n)).collect();
//! squares.par_iter_mut().for_each(|(n, square)| *square *= n);
//! assert_eq!(squares.par_values().max(), Some(&998_001));
//! ```

mod algebra;

pub use algebra::{SetDifference, SetIntersection, SetSymmetricDifference, SetUnion};

use alloc::vec::Vec;
use core::convert::identity;
use core::fmt;
use core::hash::{BuildHasher, Hash};

use allocator_api2::alloc::{Allocator, Global};
use rayon::iter::plumbing::{Folder, UnindexedConsumer, UnindexedProducer, bridge_unindexed};
use rayon::iter::{
    FromParallelIterator, IntoParallelIterator, ParallelDrainFull, ParallelExtend, ParallelIterator,
};

use crate::hash_map::HashMap;
use crate::hash_set::HashSet;
use crate::hash_table::HashTable;
use crate::raw::{self, RawTable, SharedPairs, Split};

/// A range of slots, and the function that turns each of its entries into an item.
struct Part<I, F>(I, F);

impl<I: Split + Send, F: Fn(I::Item) -> R + Copy + Send, R> UnindexedProducer for Part<I, F> {
    type Item = R;

    fn split(mut self) -> (Self, Option<Self>) {
        let later = self.0.split_off().map(|later| Part(later, self.1));
        (self, later)
    }

    fn fold_with<G: Folder<R>>(mut self, folder: G) -> G {
        // A part does not know its length, and `from_fn` does not claim to.
        let folder = folder.consume_iter(core::iter::from_fn(|| self.0.next()).map(self.1));
        // A drop that panics once the folder is being returned would leak what that holds.
        drop(self);
        folder
    }
}

/// Something whose entries can be handed to threads.
trait Source<Entry> {
    fn drive<R, C>(self, make: impl Fn(Entry) -> R + Copy + Send, consumer: C) -> C::Result
    where
        C: UnindexedConsumer<R>;
}

impl<I: Split + Send> Source<I::Item> for I {
    fn drive<R, C>(self, make: impl Fn(I::Item) -> R + Copy + Send, consumer: C) -> C::Result
    where
        C: UnindexedConsumer<R>,
    {
        bridge_unindexed(Part(self, make), consumer)
    }
}

/// A table to empty, even if it is never driven.
struct Emptying<'a, T, A: Allocator>(&'a mut RawTable<T, A>);

impl<T, A: Allocator> Drop for Emptying<'_, T, A> {
    fn drop(&mut self) {
        self.0.clear();
    }
}

impl<T: Send, A: Allocator> Source<T> for Emptying<'_, T, A> {
    fn drive<R, C>(self, make: impl Fn(T) -> R + Copy + Send, consumer: C) -> C::Result
    where
        C: UnindexedConsumer<R>,
    {
        self.0.drain_parts(|part| part.drive(make, consumer))
    }
}

impl<T: Send, A: Allocator> Source<T> for RawTable<T, A> {
    fn drive<R, C>(mut self, make: impl Fn(T) -> R + Copy + Send, consumer: C) -> C::Result
    where
        C: UnindexedConsumer<R>,
    {
        Emptying(&mut self).drive(make, consumer)
    }
}

/// Defines a parallel iterator over a `Source`.
macro_rules! parallel {
    (
        $(#[$doc:meta])*
        $name:ident[$($declared:tt)*]($source:ty);
        impl[$($bounds:tt)*] $type:ty => $item:ty, $make:expr
    ) => {
        $(#[$doc])*
        pub struct $name<$($declared)*>($source);

        impl<$($bounds)*> ParallelIterator for $type {
            type Item = $item;

            fn drive_unindexed<C: UnindexedConsumer<$item>>(self, consumer: C) -> C::Result {
                self.0.drive($make, consumer)
            }
        }

        impl<$($bounds)*> fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

/// Implements rayon's trait for making a parallel iterator.
macro_rules! makes {
    ($trait:ident::$method:ident[$($bounds:tt)*] for $from:ty => $iter:ty, |$this:ident| $make:expr) => {
        impl<$($bounds)*> $trait for $from {
            type Iter = $iter;
            type Item = <$iter as ParallelIterator>::Item;

            fn $method(self) -> $iter {
                let $this = self;
                $make
            }
        }
    };
}

parallel! {
    /// A map's entries, in parallel.
    MapIter['a, K, V](raw::Iter<'a, (K, V)>);
    impl['a, K: Sync, V: Sync] MapIter<'a, K, V> => (&'a K, &'a V), |(key, value): &'a _| (key, value)
}
parallel! {
    /// A map's entries, in parallel, to change the values.
    MapIterMut['a, K, V](SharedPairs<'a, K, V>);
    impl['a, K: Sync, V: Send] MapIterMut<'a, K, V> => (&'a K, &'a mut V), identity
}
parallel! {
    /// A map's keys, in parallel.
    MapKeys['a, K, V](raw::Iter<'a, (K, V)>);
    impl['a, K: Sync, V: Sync] MapKeys<'a, K, V> => &'a K, |(key, _): &'a _| key
}
parallel! {
    /// A map's values, in parallel.
    MapValues['a, K, V](raw::Iter<'a, (K, V)>);
    impl['a, K: Sync, V: Sync] MapValues<'a, K, V> => &'a V, |(_, value): &'a _| value
}
parallel! {
    /// A map's values, in parallel, to change them.
    MapValuesMut['a, K, V](SharedPairs<'a, K, V>);
    impl['a, K: Sync, V: Send] MapValuesMut<'a, K, V> => &'a mut V, |(_, value)| value
}
parallel! {
    /// The entries of a consumed map, in parallel.
    MapIntoIter[K, V, A: Allocator = Global](RawTable<(K, V), A>);
    impl[K: Send, V: Send, A: Allocator + Send] MapIntoIter<K, V, A> => (K, V), identity
}
parallel! {
    /// Empties a map, in parallel.
    MapDrain['a, K, V, A: Allocator = Global](Emptying<'a, (K, V), A>);
    impl[K: Send, V: Send, A: Allocator + Send] MapDrain<'_, K, V, A> => (K, V), identity
}
parallel! {
    /// A set's values, in parallel.
    SetIter['a, T](raw::Iter<'a, (T, ())>);
    impl['a, T: Sync] SetIter<'a, T> => &'a T, |(value, ()): &'a _| value
}
parallel! {
    /// The values of a consumed set, in parallel.
    SetIntoIter[T, A: Allocator = Global](RawTable<(T, ()), A>);
    impl[T: Send, A: Allocator + Send] SetIntoIter<T, A> => T, |(value, ())| value
}
parallel! {
    /// Empties a set, in parallel.
    SetDrain['a, T, A: Allocator = Global](Emptying<'a, (T, ()), A>);
    impl[T: Send, A: Allocator + Send] SetDrain<'_, T, A> => T, |(value, ())| value
}
parallel! {
    /// A table's entries, in parallel.
    TableIter['a, T](raw::Iter<'a, T>);
    impl['a, T: Sync] TableIter<'a, T> => &'a T, identity
}
parallel! {
    /// A table's entries, in parallel, to change them.
    TableIterMut['a, T](raw::IterMut<'a, T>);
    impl['a, T: Send] TableIterMut<'a, T> => &'a mut T, identity
}
parallel! {
    /// The entries of a consumed table, in parallel.
    TableIntoIter[T, A: Allocator = Global](RawTable<T, A>);
    impl[T: Send, A: Allocator + Send] TableIntoIter<T, A> => T, identity
}
parallel! {
    /// Empties a table, in parallel.
    TableDrain['a, T, A: Allocator = Global](Emptying<'a, T, A>);
    impl[T: Send, A: Allocator + Send] TableDrain<'_, T, A> => T, identity
}

/// Implements `Clone`, which unlike the derived one asks nothing of the entries.
macro_rules! shared {
    ($($name:ident<$($param:ident),*>),*) => {$(
        impl<$($param),*> Clone for $name<'_, $($param),*> {
            fn clone(&self) -> Self {
                Self(self.0.clone())
            }
        }
    )*};
}

shared!(MapIter<K, V>, MapKeys<K, V>, MapValues<K, V>, SetIter<T>, TableIter<T>);

makes!(IntoParallelIterator::into_par_iter['a, K: Sync, V: Sync, S, A: Allocator]
    for &'a HashMap<K, V, S, A> => MapIter<'a, K, V>, |map| MapIter(map.table.raw.iter()));
makes!(IntoParallelIterator::into_par_iter['a, K: Sync, V: Send, S, A: Allocator]
    for &'a mut HashMap<K, V, S, A> => MapIterMut<'a, K, V>,
    |map| MapIterMut(SharedPairs(map.table.raw.pairs_mut())));
makes!(IntoParallelIterator::into_par_iter[K: Send, V: Send, S, A: Allocator + Send]
    for HashMap<K, V, S, A> => MapIntoIter<K, V, A>, |map| MapIntoIter(map.table.raw));
makes!(ParallelDrainFull::par_drain['a, K: Send, V: Send, S, A: Allocator + Send]
    for &'a mut HashMap<K, V, S, A> => MapDrain<'a, K, V, A>,
    |map| MapDrain(Emptying(&mut map.table.raw)));
makes!(IntoParallelIterator::into_par_iter['a, T: Sync, S, A: Allocator]
    for &'a HashSet<T, S, A> => SetIter<'a, T>, |set| SetIter(set.map.table.raw.iter()));
makes!(IntoParallelIterator::into_par_iter[T: Send, S, A: Allocator + Send]
    for HashSet<T, S, A> => SetIntoIter<T, A>, |set| SetIntoIter(set.map.table.raw));
makes!(ParallelDrainFull::par_drain['a, T: Send, S, A: Allocator + Send]
    for &'a mut HashSet<T, S, A> => SetDrain<'a, T, A>,
    |set| SetDrain(Emptying(&mut set.map.table.raw)));
makes!(IntoParallelIterator::into_par_iter['a, T: Sync, A: Allocator]
    for &'a HashTable<T, A> => TableIter<'a, T>, |table| TableIter(table.raw.iter()));
makes!(IntoParallelIterator::into_par_iter['a, T: Send, A: Allocator]
    for &'a mut HashTable<T, A> => TableIterMut<'a, T>, |table| TableIterMut(table.raw.iter_mut()));
makes!(IntoParallelIterator::into_par_iter[T: Send, A: Allocator + Send]
    for HashTable<T, A> => TableIntoIter<T, A>, |table| TableIntoIter(table.raw));
makes!(ParallelDrainFull::par_drain['a, T: Send, A: Allocator + Send]
    for &'a mut HashTable<T, A> => TableDrain<'a, T, A>,
    |table| TableDrain(Emptying(&mut table.raw)));

impl<K: Sync, V: Sync, S, A: Allocator> HashMap<K, V, S, A> {
    /// Visits the keys in parallel.
    pub fn par_keys(&self) -> MapKeys<'_, K, V> {
        MapKeys(self.table.raw.iter())
    }

    /// Visits the values in parallel.
    pub fn par_values(&self) -> MapValues<'_, K, V> {
        MapValues(self.table.raw.iter())
    }
}

impl<K: Sync, V: Send, S, A: Allocator> HashMap<K, V, S, A> {
    /// Visits the values in parallel, to change them.
    pub fn par_values_mut(&mut self) -> MapValuesMut<'_, K, V> {
        MapValuesMut(SharedPairs(self.table.raw.pairs_mut()))
    }
}

impl<K: Send, V: Send, S, A: Allocator + Send> HashMap<K, V, S, A> {
    /// Removes and yields every entry, in parallel, and keeps the memory. This is rayon's
    /// `ParallelDrainFull`, without the import.
    pub fn par_drain(&mut self) -> MapDrain<'_, K, V, A> {
        ParallelDrainFull::par_drain(self)
    }
}

impl<T: Send, S, A: Allocator + Send> HashSet<T, S, A> {
    /// Removes and yields every value, in parallel, and keeps the memory. This is rayon's
    /// `ParallelDrainFull`, without the import.
    pub fn par_drain(&mut self) -> SetDrain<'_, T, A> {
        ParallelDrainFull::par_drain(self)
    }
}

impl<T: Send, A: Allocator + Send> HashTable<T, A> {
    /// Removes and yields every entry, in parallel, and keeps the memory. This is rayon's
    /// `ParallelDrainFull`, without the import.
    pub fn par_drain(&mut self) -> TableDrain<'_, T, A> {
        ParallelDrainFull::par_drain(self)
    }
}

/// Gathers the items in parallel, and yields them in order, with their exact number as the hint.
fn gather<I: IntoParallelIterator>(items: I) -> impl Iterator<Item = I::Item> {
    let chunks = items.into_par_iter().collect_vec_list();
    let count = chunks.iter().map(Vec::len).sum();
    let mut items = chunks.into_iter().flatten();
    (0..count).map(move |_| items.next().expect("the items were counted"))
}

impl<K, V, S, A> ParallelExtend<(K, V)> for HashMap<K, V, S, A>
where
    K: Eq + Hash + Send,
    V: Send,
    S: BuildHasher,
    A: Allocator,
{
    fn par_extend<I: IntoParallelIterator<Item = (K, V)>>(&mut self, pairs: I) {
        self.extend(gather(pairs));
    }
}

impl<'a, K, V, S, A> ParallelExtend<(&'a K, &'a V)> for HashMap<K, V, S, A>
where
    K: Eq + Hash + Copy + Sync,
    V: Copy + Sync,
    S: BuildHasher,
    A: Allocator,
{
    fn par_extend<I: IntoParallelIterator<Item = (&'a K, &'a V)>>(&mut self, pairs: I) {
        self.extend(gather(pairs));
    }
}

impl<T: Eq + Hash + Send, S: BuildHasher, A: Allocator> ParallelExtend<T> for HashSet<T, S, A> {
    fn par_extend<I: IntoParallelIterator<Item = T>>(&mut self, values: I) {
        self.extend(gather(values));
    }
}

impl<'a, T, S, A> ParallelExtend<&'a T> for HashSet<T, S, A>
where
    T: Eq + Hash + Copy + Sync,
    S: BuildHasher,
    A: Allocator,
{
    fn par_extend<I: IntoParallelIterator<Item = &'a T>>(&mut self, values: I) {
        self.extend(gather(values));
    }
}

impl<K, V, S> FromParallelIterator<(K, V)> for HashMap<K, V, S>
where
    K: Eq + Hash + Send,
    V: Send,
    S: BuildHasher + Default,
{
    fn from_par_iter<I: IntoParallelIterator<Item = (K, V)>>(pairs: I) -> Self {
        gather(pairs).collect()
    }
}

impl<T: Eq + Hash + Send, S: BuildHasher + Default> FromParallelIterator<T> for HashSet<T, S> {
    fn from_par_iter<I: IntoParallelIterator<Item = T>>(values: I) -> Self {
        gather(values).collect()
    }
}
