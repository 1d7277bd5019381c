//! The pauses and the memory of a map that one thread fills from empty.

use std::time::Instant;

use crate::heap;
use crate::maps::{Shared, Twin};
use crate::support::keys::Key;

/// The orders in which keys come: at random, counting up, and as a clone of the map yields them.
pub(crate) const ORDERS: [&str; 3] = ["random", "serial", "twin"];

/// The nanoseconds of the slowest insert of `keys`, which are new, with one reading of the clock.
fn longest_insert<M: Shared>(map: &M, keys: impl IntoIterator<Item = u64>) -> f64 {
    let (mut last, mut longest) = (Instant::now(), 0);
    for key in keys {
        assert!(map.insert(key, key));
        let now = Instant::now();
        longest = longest.max((now - last).as_nanos());
        last = now;
    }
    longest as f64
}

pub(crate) fn longest_at_random<M: Shared>(len: u64) -> f64 {
    longest_insert(&M::empty(), (0..len).map(u64::nth))
}

pub(crate) fn longest_in_order<M: Twin>(order: &str, len: u64) -> f64 {
    let map = M::empty();
    if order == "serial" {
        return longest_insert(&map, 0..len);
    }
    // A clone of a map that has an entry hashes and routes as that map does.
    map.insert(u64::nth(0), 0);
    let twin = map.clone();
    (1..len).for_each(|index| assert!(twin.insert(u64::nth(index), index)));
    assert!(map.remove(u64::nth(0)));
    longest_insert(&map, twin.keys())
}

/// The bytes of the map, its handle included, at each of the rising `sizes`.
pub(crate) fn bytes<M: Shared>(sizes: &[u64]) -> Vec<f64> {
    let mut measured = Vec::with_capacity(sizes.len());
    let before = heap::bytes();
    let map = M::empty();
    let mut len = 0;
    for &size in sizes {
        (len..size).for_each(|index| assert!(map.insert(u64::nth(index), index)));
        len = size;
        measured.push((heap::bytes() - before) as f64 + size_of::<M>() as f64);
    }
    measured
}
