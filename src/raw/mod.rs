//! The unsafe core: a cuckoo table over explicit hashes, ignorant of `Hash` and `Eq`.
//!
//! Everything that leaves this module is safe to call with any closures and any hashes; the one
//! thing taken on trust is the crate's single [`Owner`], a pair of field accesses. Inside it,
//! a [`Directory`](directory::Directory) does whatever does not depend on the entry type, and
//! [`RawTable`] adds the entries. To read the lookup, start at `lookup.rs`.
//!
//! # Invariants
//!
//! Memory safety rests on these. They hold whenever user code can reach the table. (While it is
//! being cleared, consumed or cloned into, invariant 1 is suspended under an exclusive borrow.)
//!
//! 1. A slot holds an initialised entry if and only if its tag is not `EMPTY`, and `len` counts
//!    those slots.
//! 2. The directory describes a live block, laid out by `storage::Plan` for its number of slots,
//!    or no block, and then its tags are one static, empty bucket that is never written.
//! 3. Every bucket number is less than `buckets`, and no offset exceeds `buckets`.
//! 4. `limit <= capacity <= slots` and `len <= capacity`. A table of half a bucket has no storage
//!    behind its last four tags, so an insert into it takes the lowest empty lane. In a table of
//!    one bucket no tag is away, since a remove there writes the home lanes over the away lanes.
//!
//! Right answers rest on these too. A lying hasher can break the first, at no risk to memory.
//!
//! 5. An entry with a home tag is in its hash's home bucket, and one with an away tag is in the
//!    other bucket. A stashed entry is on its hash's trail, and each earlier bucket of that trail
//!    is marked.
//! 6. `strays` is `None` only if no entry is stashed or pending, and `Pending` if any is pending.
//! 7. `limit` is 0 if there are strays, if a stash slot has been handed out, or if `pop` is
//!    tracking inserts. That sends inserts and removes to the code that keeps those books. A
//!    remove whose tag matched a pattern skips that code, as such an entry is not a stray.

#[cfg(any(test, fuzzing))]
mod check;
mod clone;
mod directory;
mod drain;
mod entry;
mod evict;
mod geometry;
mod guard;
mod insert;
mod iter;
mod labels;
mod lookup;
mod moves;
mod pick;
mod prefetch;
mod rehash;
mod resize;
mod scan;
mod sizing;
#[cfg(feature = "rayon")]
mod split;
mod stash;
mod stats;
mod storage;
mod table;
mod tag;
pub(crate) mod work;

pub(crate) use drain::{Drain, IntoIter, Sieve};
pub(crate) use entry::{Entry, Occupied, Owner, Vacant};
pub(crate) use iter::{Iter, IterHash, IterHashMut, IterMut, PairsMut};
#[cfg(feature = "rayon")]
pub(crate) use split::{SharedPairs, Split};
pub(crate) use table::RawTable;
