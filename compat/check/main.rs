//! Runs indexmap and all four series of hashbrown in one tree, with no mention of koel but the patch.

use std::any::type_name_of_val;

use indexmap::IndexMap;
use v15::hash_map::Entry::{Occupied, Vacant};

fn main() {
    let mut squares = IndexMap::new();
    for n in 0..10_000u32 {
        squares.insert(n, n * n);
    }
    for n in (0..10_000).step_by(2) {
        assert_eq!(squares.swap_remove(&n), Some(n * n));
    }
    squares.sort_keys();
    assert_eq!(squares.len(), 5000);
    assert_eq!(squares.get_full(&99), Some((49, &99, &9801)));
    assert_eq!(squares.get(&98), None);

    // One map passes through the paths of every series, which compiles only if all are one type.
    let mut digits = v14::HashMap::with_hasher(v14::hash_map::DefaultHashBuilder::default());
    for square in squares.values() {
        match digits.entry(square % 10) {
            Occupied(mut count) => *count.get_mut() += 1,
            Vacant(count) => _ = count.insert(1),
        }
    }
    let digits: v16::HashMap<u32, u32, v15::DefaultHashBuilder> = digits;
    assert_eq!(digits, v17::HashMap::from([(1, 2000), (5, 1000), (9, 2000)]));

    let name = type_name_of_val(&digits);
    assert!(name.starts_with("koel::"), "the map is a {name}");
    println!("indexmap and hashbrown 0.14 to 0.17 ran on koel");
}
