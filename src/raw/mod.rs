//! The unsafe core: a cuckoo table over explicit hashes, ignorant of `Hash` and `Eq`.
//!
//! Everything that leaves this module is safe to call with any closures and any hashes; the one
//! thing taken on trust is the crate's single [`Owner`], a pair of field accesses. To read the
//! lookup, start at `typed/lookup.rs`. Each layer imports only those below it:
//!
//! | Layer | Job |
//! |---|---|
//! | [`typed`] | The entries: lookup, handles, iterators and `clone`. Compiled for each entry type. |
//! | [`untyped`] | The counts, and moving entries as bytes: eviction, rehash, growth. Compiled once. |
//! | [`memory`] | The storage: what lies where, and allocating it |
//! | [`place`] | Where entries should go: LSA, the stash, the audit of hashes, and `pop`'s sweep. Safe code. |
//! | [`address`] | From a hash to tags and blocks, and from a capacity to slots |
//!
//! # Invariants
//!
//! Memory safety rests on these. They hold whenever user code can reach the table. (While it is
//! being cleared, consumed or cloned into, invariant 1 is suspended under an exclusive borrow.)
//!
//! 1. A slot holds an initialised entry if and only if its tag is not `EMPTY`, and `len` counts
//!    those slots. Tag bytes past the last slot are `EMPTY`. Kept by `untyped::Table`.
//! 2. The storage is live, and laid out by `memory::Plan` for its kind and its slots; or there are no
//!    slots, and the tags are static and never written. Kept by `memory::Storage`.
//! 3. Every block that the geometry yields has sixteen slots, or is block 0 of a tiny table, which
//!    has sixteen tags. Kept by `address::Geometry`.
//! 4. A tiny table takes an entry only while `len < slots`. So its lowest empty lane has a slot
//!    behind it. It has no overflow. Kept by `untyped::Table`.
//!
//! Every entry is a valid value of the storage's kind, which `RawTable::stamp` sees to.
//! `iter_hash_mut` also needs a search to yield no slot twice, which `place::stash` sees to.
//!
//! Right answers rest on these too. A lying hasher can break the first, at no risk to memory.
//!
//! 5. An entry is pending, or stashed where the stash's search for its hash leads, or else in the
//!    block of its hash that its tag names.
//! 6. The limit says `OVERFLOW` if any entry is stashed or pending, which sends a lookup on to search
//!    for it. Its other meanings are on `untyped::limit::Limit`.
//! 7. `len <= capacity <= slots`.

mod address;
mod guard;
mod memory;
mod place;
mod queue;
mod typed;
mod untyped;
pub(crate) mod work;

pub(crate) use queue::{CHUNK, Queue};
pub(crate) use typed::{Addresses, FullSlots, MatchingSlots};
pub(crate) use typed::{
    Drain, Entry, Extract, IntoIter, Iter, IterHash, IterHashMut, IterMut, Occupied, Owner,
    PairsMut, RawTable, Vacant,
};
#[cfg(feature = "rayon")]
pub(crate) use typed::{SharedPairs, Split};
pub(crate) use untyped::Rehash;
