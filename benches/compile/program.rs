//! What a program commonly does with a map. The benchmark adds the import and a `main`.

use std::hint::black_box;

/// Each `N` makes a map type with entries of another size, so that no two share their code.
#[inline(never)]
fn exercise<const N: usize>() -> u64 {
    let mut map = HashMap::with_hasher(foldhash::fast::FixedState::with_seed(1));
    for key in 0..black_box(100_u64) {
        map.insert(key, [key; N]);
    }
    map.entry(black_box(200)).or_insert([0; N])[0] += 1;
    map.remove(&black_box(7));
    let copy = black_box(&map).clone();
    let found = map.get(&black_box(9)).map_or(0, |value| value[N - 1]);
    found + copy.values().map(|value| value[0]).sum::<u64>()
}
