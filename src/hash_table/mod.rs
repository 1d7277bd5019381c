//! A table over explicit hashes, for entries that cannot hash or compare themselves.

mod batch;
mod buckets;
mod entry;
mod iter;
mod table;

pub use buckets::{IterBuckets, IterHashBuckets};
pub use entry::{AbsentEntry, Entry, OccupiedEntry, VacantEntry};
pub use iter::{Drain, ExtractIf, IntoIter, Iter, IterHash, IterHashMut, IterMut, UnsafeIter};
pub use table::HashTable;
