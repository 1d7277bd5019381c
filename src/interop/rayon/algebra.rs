//! Operations on two sets or two maps, in parallel.

use core::fmt;
use core::hash::{BuildHasher, Hash};

use allocator_api2::alloc::{Allocator, Global};
use rayon::iter::plumbing::UnindexedConsumer;
use rayon::iter::{IntoParallelIterator, ParallelIterator};

use crate::hash_map::HashMap;
use crate::hash_set::HashSet;

impl<K, V, S, A> HashMap<K, V, S, A>
where
    K: Eq + Hash + Sync,
    V: PartialEq + Sync,
    S: BuildHasher + Sync,
    A: Allocator + Sync,
{
    /// Does what `==` does, in parallel.
    pub fn par_eq(&self, other: &Self) -> bool {
        self.len() == other.len()
            && self.into_par_iter().all(|(key, value)| other.get(key).is_some_and(|v| value == v))
    }
}

impl<T: Eq + Hash + Sync, S: BuildHasher + Sync, A: Allocator + Sync> HashSet<T, S, A> {
    /// Visits the values that are in `self` and not in `other`, in parallel.
    ///
    /// ```
    /// use rayon::prelude::*;
    ///
    /// let (a, b) = (koel::HashSet::from([1, 2]), koel::HashSet::from([2, 4]));
    /// assert_eq!(a.par_difference(&b).sum::<i32>(), 1);
    /// assert_eq!(a.par_intersection(&b).sum::<i32>(), 2);
    /// assert_eq!(a.par_symmetric_difference(&b).sum::<i32>(), 1 + 4);
    /// assert_eq!(a.par_union(&b).sum::<i32>(), 1 + 2 + 4);
    /// ```
    pub fn par_difference<'a>(&'a self, other: &'a Self) -> SetDifference<'a, T, S, A> {
        SetDifference(self, other)
    }

    /// Visits the values that are in exactly one of the sets, in parallel.
    pub fn par_symmetric_difference<'a>(
        &'a self,
        other: &'a Self,
    ) -> SetSymmetricDifference<'a, T, S, A> {
        SetSymmetricDifference(self, other)
    }

    /// Visits the values that are in both sets, in parallel, with a lookup for each value of the
    /// smaller.
    pub fn par_intersection<'a>(&'a self, other: &'a Self) -> SetIntersection<'a, T, S, A> {
        let (small, large) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        SetIntersection(small, large)
    }

    /// Visits the values that are in either set, in parallel, with a lookup for each value of the
    /// smaller.
    pub fn par_union<'a>(&'a self, other: &'a Self) -> SetUnion<'a, T, S, A> {
        let (large, small) = if self.len() >= other.len() { (self, other) } else { (other, self) };
        SetUnion(large, small)
    }

    /// Does what [`is_disjoint`](Self::is_disjoint) does, in parallel.
    pub fn par_is_disjoint(&self, other: &Self) -> bool {
        self.par_intersection(other).find_any(|_| true).is_none()
    }

    /// Does what [`is_subset`](Self::is_subset) does, in parallel.
    pub fn par_is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len() && self.into_par_iter().all(|value| other.contains(value))
    }

    /// Does what [`is_superset`](Self::is_superset) does, in parallel.
    pub fn par_is_superset(&self, other: &Self) -> bool {
        other.par_is_subset(self)
    }

    /// Does what `==` does, in parallel.
    pub fn par_eq(&self, other: &Self) -> bool {
        self.map.par_eq(&other.map)
    }
}

/// Defines the parallel iterator of a method, which holds two sets until it is driven.
macro_rules! operation {
    ($method:ident: $name:ident = |$a:ident, $b:ident| $values:expr) => {
        #[doc = concat!("The parallel iterator of [`HashSet::", stringify!($method), "`].")]
        #[must_use = "this only visits the values, and changes neither set"]
        pub struct $name<'a, T, S, A: Allocator = Global>(
            &'a HashSet<T, S, A>,
            &'a HashSet<T, S, A>,
        );

        impl<'a, T, S, A> ParallelIterator for $name<'a, T, S, A>
        where
            T: Eq + Hash + Sync,
            S: BuildHasher + Sync,
            A: Allocator + Sync,
        {
            type Item = &'a T;

            fn drive_unindexed<C: UnindexedConsumer<&'a T>>(self, consumer: C) -> C::Result {
                let Self($a, $b) = self;
                $values.drive_unindexed(consumer)
            }
        }

        impl<T, S, A: Allocator> Clone for $name<'_, T, S, A> {
            fn clone(&self) -> Self {
                Self(self.0, self.1)
            }
        }

        impl<T, S, A: Allocator> fmt::Debug for $name<'_, T, S, A> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

operation!(par_difference: SetDifference = |a, b| a.into_par_iter().filter(|x| !b.contains(*x)));
operation!(par_intersection: SetIntersection = |a, b| a.into_par_iter().filter(|x| b.contains(*x)));
operation!(par_union: SetUnion = |a, b| a.into_par_iter().chain(b.par_difference(a)));
operation!(
    par_symmetric_difference: SetSymmetricDifference =
    |a, b| a.par_difference(b).chain(b.par_difference(a))
);
