//! The map, with its entries and iterators.

mod batch;
mod entry;
mod entry_ref;
mod iter;
mod lookup;
mod map;

/// Re-exported so that `use std::collections::hash_map::…` ports by changing the prefix.
#[cfg(feature = "std")]
#[doc(no_inline)]
pub use std::hash::{DefaultHasher, RandomState};

pub use entry::{Entry, OccupiedEntry, OccupiedError, VacantEntry};
pub use entry_ref::{EntryRef, VacantEntryRef};
pub use iter::{
    Drain, ExtractIf, IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, Values, ValuesMut,
};
pub use map::HashMap;

use core::hash::{BuildHasher, Hash};

/// The function with which the table rehashes a map's entries. Every caller gets the same type
/// from here, so the code for growth is compiled once for each map type.
#[inline(always)]
fn rehasher<K: Hash, V, S: BuildHasher>(state: &S) -> impl Fn(&(K, V)) -> u64 {
    move |(key, _)| state.hash_one(key)
}
