//! A SIMD cuckoo hash table, as a drop-in [`HashMap`] and [`HashSet`].
//!
//! ```
//! use koel::HashMap; // was: use std::collections::HashMap;
//!
//! let mut counts = HashMap::new();
//! for word in "ko el ko el ko".split(' ') {
//!     *counts.entry(word).or_insert(0) += 1;
//! }
//! assert_eq!(counts["ko"], 3);
//! ```
//!
//! Each key can live in two blocks of sixteen slots, and one SIMD compare scans a block. There are
//! no tombstones, and the table grows in place.
//!
//! | To | Use |
//! |---|---|
//! | look up or count many keys in a large map | [`HashMap::get_batch`], [`HashMap::entry_batch`] |
//! | spend less memory | [`Growth::Compact`] |
//! | never allocate | [`HashMap::insert_within_capacity`], [`HashMap::pop`] |
//! | supply the hashes yourself | [`HashTable`] |
//! | build a map once and open it straight from bytes | [`frozen`] |
//! | find a maximum bipartite matching | [`matching`] |
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` (default) | Seeds from the operating system. Without it, the crate needs only `alloc`. |
//! | `concurrent` | A map and a set that threads share and that grow in short steps, in the module `concurrent` |
//! | `serde` | `Serialize` and `Deserialize`, in the form of std's collections |
//! | `rayon` | Parallel iterators, in the module `rayon` |
//! | `rand` | `get_random` and `remove_random` |
//! | `schemes` | Classic, d-ary and overlapping-block cuckoo tables, in the module `schemes` |
//!
//! hashbrown's `allocator-api2`, `default-hasher`, `equivalent`, `inline-more`, `nightly` and
//! `raw-entry` are accepted, so that a crate which ports from it can keep its list. They switch
//! nothing: allocators, the default hasher, [`Equivalent`], inlining and raw entries are always
//! there, and nothing here needs a nightly compiler.
#![cfg_attr(not(test), no_std)]
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;
#[cfg(test)]
extern crate self as koel;
#[cfg(all(feature = "std", not(test)))]
extern crate std;

#[cfg(any(test, fuzzing))]
mod check;
#[cfg(feature = "concurrent")]
pub mod concurrent;
mod error;
pub mod frozen;
mod growth;
pub mod hash_map;
pub mod hash_set;
pub mod hash_table;
mod hasher;
mod hint;
mod interop;
mod macros;
pub mod matching;
mod placement;
#[allow(unsafe_code)]
mod raw;
#[cfg(feature = "schemes")]
pub mod schemes;
#[allow(unsafe_code)]
mod simd;
mod stats;
#[cfg(test)]
mod tests;

pub use equivalent::Equivalent;
pub use error::TryReserveError;
pub use growth::Growth;
pub use hash_map::HashMap;
pub use hash_set::HashSet;
pub use hash_table::HashTable;
pub use hasher::{DefaultHashBuilder, DefaultHasher};
#[cfg(feature = "rayon")]
pub use interop::rayon;
pub use stats::Stats;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("tests/refused_borrows.md")]
struct RefusedBorrows;

#[cfg(all(doctest, feature = "concurrent"))]
#[doc = include_str!("../docs/concurrent.md")]
struct ConcurrentPage;
