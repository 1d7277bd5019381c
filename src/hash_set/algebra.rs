//! Operations on two sets.

use core::fmt;
use core::hash::{BuildHasher, Hash};
use core::iter::{Chain, FusedIterator};
use core::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Sub, SubAssign};

use allocator_api2::alloc::{Allocator, Global};

use super::{HashSet, Iter};
use crate::hash_table::Entry;

impl<T: Eq + Hash, S: BuildHasher, A: Allocator> HashSet<T, S, A> {
    /// Visits the values that are in `self` and not in `other`.
    ///
    /// ```
    /// let (a, b) = (koel::HashSet::from([1, 2]), koel::HashSet::from([2, 3]));
    /// assert!(a.difference(&b).eq(&[1]));
    /// assert!(a.intersection(&b).eq(&[2]));
    /// assert_eq!(a.symmetric_difference(&b).sum::<i32>(), 1 + 3);
    /// assert_eq!(a.union(&b).count(), 3);
    /// ```
    #[inline]
    pub fn difference<'a>(&'a self, other: &'a Self) -> Difference<'a, T, S, A> {
        Difference { inner: Sifted { values: self.iter(), other } }
    }

    /// Visits the values that are in exactly one of the sets.
    #[inline]
    pub fn symmetric_difference<'a>(&'a self, other: &'a Self) -> SymmetricDifference<'a, T, S, A> {
        SymmetricDifference { inner: self.difference(other).chain(other.difference(self)) }
    }

    /// Visits the values that are in both sets, with a lookup for each value of the smaller.
    #[inline]
    pub fn intersection<'a>(&'a self, other: &'a Self) -> Intersection<'a, T, S, A> {
        let (small, large) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        Intersection { inner: Sifted { values: small.iter(), other: large } }
    }

    /// Visits the values that are in either set, with a lookup for each value of the smaller.
    #[inline]
    pub fn union<'a>(&'a self, other: &'a Self) -> Union<'a, T, S, A> {
        let (large, small) = if self.len() >= other.len() { (self, other) } else { (other, self) };
        Union { inner: large.iter().chain(small.difference(large)) }
    }

    /// Returns whether the sets have no value in common.
    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.intersection(other).next().is_none()
    }

    /// Returns whether every value of `self` is in `other`.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len() && self.difference(other).next().is_none()
    }

    /// Returns whether every value of `other` is in `self`.
    pub fn is_superset(&self, other: &Self) -> bool {
        other.is_subset(self)
    }
}

/// The values that are in `other` if `SHARED`, or else those that are not.
struct Sifted<'a, T, S, A: Allocator, const SHARED: bool> {
    values: Iter<'a, T>,
    other: &'a HashSet<T, S, A>,
}

impl<T, S, A: Allocator, const SHARED: bool> Clone for Sifted<'_, T, S, A, SHARED> {
    fn clone(&self) -> Self {
        Self { values: self.values.clone(), other: self.other }
    }
}

impl<'a, T: Eq + Hash, S: BuildHasher, A: Allocator, const SHARED: bool> Iterator
    for Sifted<'a, T, S, A, SHARED>
{
    type Item = &'a T;

    #[inline]
    fn next(&mut self) -> Option<&'a T> {
        loop {
            let value = self.values.next()?;
            if self.other.map.contains_key(value) == SHARED {
                return Some(value);
            }
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.values.len();
        (if SHARED { 0 } else { len.saturating_sub(self.other.len()) }, Some(len))
    }

    #[inline]
    fn fold<B, F: FnMut(B, &'a T) -> B>(self, mut sum: B, mut f: F) -> B {
        for value in self.values {
            if self.other.map.contains_key(value) == SHARED {
                sum = f(sum, value);
            }
        }
        sum
    }
}

/// Defines the iterator of a method, and the operator that collects it into a new set.
macro_rules! operation {
    ($method:ident: $name:ident = $inner:ty; $trait:ident::$operator:ident) => {
        #[doc = concat!("The iterator of [`HashSet::", stringify!($method), "`].")]
        #[must_use = "this only visits the values, and changes neither set"]
        pub struct $name<'a, T, S, A: Allocator = Global> {
            inner: $inner,
        }

        crate::macros::iterator!(@clone [T, S, A: Allocator] $name<'_, T, S, A>);

        impl<'a, T: Eq + Hash, S: BuildHasher, A: Allocator> Iterator for $name<'a, T, S, A> {
            type Item = &'a T;

            #[inline]
            fn next(&mut self) -> Option<&'a T> {
                self.inner.next()
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.inner.size_hint()
            }

            #[inline]
            fn fold<B, F: FnMut(B, &'a T) -> B>(self, init: B, f: F) -> B {
                self.inner.fold(init, f)
            }
        }

        impl<T: Eq + Hash, S: BuildHasher, A: Allocator> FusedIterator for $name<'_, T, S, A> {}

        impl<T: fmt::Debug + Eq + Hash, S: BuildHasher, A: Allocator> fmt::Debug for $name<'_, T, S, A> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.clone()).finish()
            }
        }

        impl<T: Eq + Hash + Clone, S: BuildHasher + Default> $trait<&HashSet<T, S>> for &HashSet<T, S> {
            type Output = HashSet<T, S>;

            #[doc = concat!("Collects [`HashSet::", stringify!($method), "`] into a new set.")]
            fn $operator(self, rhs: &HashSet<T, S>) -> HashSet<T, S> {
                self.$method(rhs).cloned().collect()
            }
        }
    };
}

operation!(difference: Difference = Sifted<'a, T, S, A, false>; Sub::sub);
operation!(intersection: Intersection = Sifted<'a, T, S, A, true>; BitAnd::bitand);
operation!(union: Union = Chain<Iter<'a, T>, Difference<'a, T, S, A>>; BitOr::bitor);
operation!(
    symmetric_difference: SymmetricDifference = Chain<Difference<'a, T, S, A>, Difference<'a, T, S, A>>;
    BitXor::bitxor
);

impl<T: Eq + Hash + Clone, S: BuildHasher, A: Allocator> BitOrAssign<&Self> for HashSet<T, S, A> {
    /// Adds clones of the values of `rhs` that are new.
    fn bitor_assign(&mut self, rhs: &Self) {
        for value in rhs {
            self.map.entry_ref(value).or_insert(());
        }
    }
}

impl<T: Eq + Hash, S: BuildHasher, A: Allocator> BitAndAssign<&Self> for HashSet<T, S, A> {
    /// Keeps the values that `rhs` has too.
    fn bitand_assign(&mut self, rhs: &Self) {
        self.retain(|value| rhs.contains(value));
    }
}

impl<T: Eq + Hash + Clone, S: BuildHasher, A: Allocator> BitXorAssign<&Self> for HashSet<T, S, A> {
    /// Removes the values that `rhs` has too, and adds clones of its others.
    fn bitxor_assign(&mut self, rhs: &Self) {
        for value in rhs {
            match self.map.table_entry(value) {
                Entry::Occupied(entry) => _ = entry.remove(),
                Entry::Vacant(entry) => _ = entry.insert((value.clone(), ())),
            }
        }
    }
}

impl<T: Eq + Hash, S: BuildHasher, A: Allocator> SubAssign<&Self> for HashSet<T, S, A> {
    /// Removes the values that `rhs` has too, with a lookup for each value of the smaller set.
    fn sub_assign(&mut self, rhs: &Self) {
        if rhs.len() < self.len() {
            rhs.iter().for_each(|value| _ = self.remove(value));
        } else {
            self.retain(|value| !rhs.contains(value));
        }
    }
}
