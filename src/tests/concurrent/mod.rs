//! Tests of the concurrent map. Its model checks are in `tests/concurrent_model`.

mod costs;
mod drops;
mod faults;
mod history;
#[cfg(any(feature = "rayon", feature = "serde"))]
mod interop;
mod reentry;
mod shape;
mod threads;
mod waiting;

use super::models::hashers::Quality;
use crate::concurrent::HashMap;

/// A map of tiny segments in which each key below `len` is its own value.
fn tiny_map(len: u64) -> HashMap<u64, u64, Quality> {
    let mut map = HashMap::with_tiny_segments(Quality::Good);
    map.extend((0..len).map(|key| (key, key)));
    map
}

/// Waits until `is_done`. The limit is only there to turn a hang into a failure.
fn until(is_done: impl Fn() -> bool) {
    let tick = || std::thread::sleep(std::time::Duration::from_micros(200));
    assert!((0..100_000).any(|_| is_done() || (tick(), false).1), "the wait never ended");
}
