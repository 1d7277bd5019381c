//! The table of typed entries. All of this is compiled for each entry type, so it holds the hot
//! paths and little else.
//!
//! The hot functions are `inline(always)` only in optimised builds. In a debug build that would put
//! all their locals in the caller's frame.

#[cfg(any(test, fuzzing))]
mod check;
mod clone;
mod cursor;
mod drain;
mod entry;
mod hashing;
mod insert;
mod iter;
mod lookup;
mod matching;
mod owned;
mod prefetch;
mod slots;
#[cfg(feature = "rayon")]
mod split;
mod table;

pub(crate) use drain::{Drain, Extract, IntoIter};
pub(crate) use entry::{Entry, Occupied, Owner, Vacant};
pub(crate) use iter::{Addresses, FullSlots, Iter, IterMut, PairsMut};
pub(crate) use matching::{IterHash, IterHashMut, MatchingSlots};
#[cfg(feature = "rayon")]
pub(crate) use split::{SharedPairs, Split};
pub(crate) use table::RawTable;
