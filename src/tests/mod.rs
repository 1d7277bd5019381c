//! Tests of the map, the set and the table. They live in the crate so that they can run its
//! invariant checker and count its work.

mod api;
mod batches;
mod borrows;
mod capacity;
mod cliffs;
#[cfg(feature = "concurrent")]
mod concurrent;
mod faults;
mod hashbrown;
mod hasher;
mod inference;
#[cfg(any(feature = "rand", feature = "rayon", feature = "serde"))]
mod interop;
mod models;
mod properties;
mod rehashing;
mod resizing;
mod types;
mod weak_hashes;
mod work;

/// A test size, cut down under Miri.
const fn scaled(size: usize) -> usize {
    if cfg!(miri) { size.isqrt() } else { size }
}

/// A map that behaves the same in every run.
fn seeded_map<K, V>(capacity: usize, seed: u64) -> crate::HashMap<K, V> {
    crate::HashMap::with_capacity_and_hasher(capacity, crate::DefaultHashBuilder::with_seed(seed))
}
