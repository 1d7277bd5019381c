//! The pauses and the memory of a map that one thread fills from empty.

use std::time::Instant;

use crate::heap;
use crate::maps::Shared;
use crate::support::keys::Key;

/// The nanoseconds of the slowest insert on the way to `len`, with one reading of the clock.
pub(crate) fn longest_insert<M: Shared>(len: u64) -> f64 {
    let map = M::empty();
    let (mut last, mut longest) = (Instant::now(), 0);
    for index in 0..len {
        assert!(map.insert(u64::nth(index), index));
        let now = Instant::now();
        longest = longest.max((now - last).as_nanos());
        last = now;
    }
    longest as f64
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
