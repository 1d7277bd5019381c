//! The traits that every public iterator shares.

/// Implements `Iterator`, `FusedIterator` and `Debug` for a struct whose field `inner` is an
/// iterator with a `rest()` method.
///
/// `yields` turns an inner item into an outer one, if they differ: in a debug build even `identity`
/// would copy a large item on the stack. `shows` turns a reference to an entry into what
/// `Debug` prints, under the bounds that follow it. The words at the end add more traits.
macro_rules! iterator {
    (
        impl $generics:tt $type:ty;
        yields $item:ty $(, $make:expr)?;
        shows $show:expr, where $($debug:ident),+;
        $($extra:ident),*
    ) => {
        iterator!(@base $generics $type, $item, [$($make)?], $show, $($debug),+);
        $(iterator!(@$extra $generics $type);)*
    };
    (@base [$($generics:tt)*] $type:ty, $item:ty, [$($make:expr)?], $show:expr, $($debug:ident),+) => {
        impl<$($generics)*> Iterator for $type {
            type Item = $item;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn next(&mut self) -> Option<$item> {
                iterator!(@map self.inner.next() $(, $make)?)
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.inner.size_hint()
            }

            #[inline]
            fn count(self) -> usize {
                match self.inner.size_hint() {
                    (least, Some(most)) if least == most => least,
                    _ => self.inner.count(),
                }
            }
        }

        impl<$($generics)*> core::iter::FusedIterator for $type {}

        impl<$($generics)*> core::fmt::Debug for $type where $($debug: core::fmt::Debug),+ {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_list().entries(self.inner.rest().map($show)).finish()
            }
        }
    };
    (@map $next:expr) => {
        $next
    };
    (@map $next:expr, $make:expr) => {
        $next.map($make)
    };
    (@exact [$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> ExactSizeIterator for $type {}
    };
    (@clone [$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> Clone for $type {
            #[inline]
            fn clone(&self) -> Self {
                Self { inner: self.inner.clone() }
            }
        }
    };
    (@default [$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> Default for $type {
            /// An iterator that yields nothing.
            #[inline]
            fn default() -> Self {
                Self { inner: Default::default() }
            }
        }
    };
}

/// Implements `Iterator`, `FusedIterator` and `Debug` for an `ExtractIf`: a struct with a
/// `raw::Extract` in `inner` and a predicate in `pick`.
macro_rules! extract_if {
    (
        $name:ident<$($param:ident),+>: $predicate:path => $item:ty;
        picks |$pick:ident, $entry:pat_param| $call:expr;
        yields $make:expr
    ) => {
        impl<$($param,)+ F: $predicate, A: Allocator> Iterator for $name<'_, $($param,)+ F, A> {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                let $pick = &mut self.pick;
                self.inner.next(|$entry| $call).map($make)
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.inner.size_hint()
            }
        }

        impl<$($param,)+ F: $predicate, A: Allocator> core::iter::FusedIterator
            for $name<'_, $($param,)+ F, A>
        {
        }

        impl<$($param,)+ F, A: Allocator> core::fmt::Debug for $name<'_, $($param,)+ F, A> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct("ExtractIf").finish_non_exhaustive()
            }
        }
    };
}

pub(crate) use {extract_if, iterator};
