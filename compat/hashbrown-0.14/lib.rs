//! koel under the paths of hashbrown 0.14. See `docs/porting.md` for how to patch it in.
#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub use common::{hash_set, hash_table};
pub use koel::{Equivalent, HashMap, HashSet, HashTable, TryReserveError};

/// The map, with its entries, its iterators and its default hasher.
pub mod hash_map {
    pub use common::hash_map::*;
    pub use koel::DefaultHashBuilder;
}
