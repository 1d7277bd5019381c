//! koel under the paths of hashbrown 0.15. See `docs/porting.md` for how to patch it in.
#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub use common::{hash_map, hash_set, hash_table};
pub use koel::{DefaultHashBuilder, Equivalent, HashMap, HashSet, HashTable, TryReserveError};
