//! The map, with its entries and iterators.

mod batch;
mod disjoint;
mod entry;
mod entry_ref;
mod iter;
mod lookup;
mod map;
mod raw_entry;
mod unchecked;

/// std's own, so that a program which hashes with it gets the same values after a port.
#[cfg(feature = "std")]
#[doc(no_inline)]
pub use std::hash::DefaultHasher;

pub use entry::{Entry, OccupiedEntry, OccupiedError, VacantEntry};
pub use entry_ref::{EntryRef, VacantEntryRef};
pub use iter::{
    Drain, ExtractIf, IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, Values, ValuesMut,
};
pub use map::HashMap;
pub use raw_entry::{
    RawEntryBuilder, RawEntryBuilderMut, RawEntryMut, RawOccupiedEntryMut, RawVacantEntryMut,
};

use core::hash::{BuildHasher, Hash};

/// The map's default hash builder, under the name that std gives to its own.
///
/// **This is not SipHash.** For keys that an attacker chooses, use `std::hash::RandomState`.
///
/// ```
/// use koel::hash_map::{HashMap, RandomState}; // was: use std::collections::hash_map::…
///
/// struct Tally<S = RandomState>(HashMap<char, u32, S>);
/// let tally: Tally = Tally(HashMap::new());
/// ```
pub type RandomState = crate::hasher::DefaultHashBuilder;

/// The function with which the table rehashes a map's entries. Every caller gets the same type
/// from here, so the code for growth is compiled once for each map type.
#[inline]
fn rehasher<K: Hash, V, S: BuildHasher>(state: &S) -> impl Fn(&(K, V)) -> u64 {
    move |(key, _)| state.hash_one(key)
}
