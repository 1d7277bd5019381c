//! Three functions that each make one call on a map. The benchmark adds the import.

use std::hint::black_box;

type Map = HashMap<u64, u64, rustc_hash::FxBuildHasher>;

#[inline(never)]
#[unsafe(no_mangle)]
fn only_get(map: &Map, key: u64) -> Option<u64> {
    map.get(&key).copied()
}

#[inline(never)]
#[unsafe(no_mangle)]
fn only_entry(map: &mut Map, key: u64) {
    *map.entry(key).or_insert(0) += 1;
}

#[inline(never)]
#[unsafe(no_mangle)]
fn only_insert(map: &mut Map, key: u64, value: u64) -> Option<u64> {
    map.insert(key, value)
}

fn main() {
    // Opaque pointers keep the compiler from fitting the functions to these callers.
    let mut map = Map::default();
    black_box(only_insert as fn(&mut Map, u64, u64) -> Option<u64>)(&mut map, 1, 6);
    black_box(only_entry as fn(&mut Map, u64))(&mut map, 1);
    assert_eq!(black_box(only_get as fn(&Map, u64) -> Option<u64>)(&map, 1), Some(7));
}
