//! serde and rayon.

use super::{HashMap, tiny_map};
use crate::concurrent::HashSet;
use crate::tests::models::sorted;

#[cfg(feature = "serde")]
#[test]
fn the_wire_form_is_that_of_the_plain_collections() {
    let bytes = postcard::to_allocvec(&tiny_map(100)).unwrap();
    let plain: crate::HashMap<u64, u64> = postcard::from_bytes(&bytes).unwrap();
    let map: HashMap<u64, u64> =
        postcard::from_bytes(&postcard::to_allocvec(&plain).unwrap()).unwrap();
    assert_eq!(sorted(map), sorted((0..100).zip(0..)));

    let set: HashSet<u8> = serde_json::from_str("[7, 7]").unwrap();
    assert_eq!(serde_json::to_string(&set).unwrap(), "[7]");
    assert_eq!(serde_json::to_string(&HashSet::<u8>::new()).unwrap(), "[]");

    let lying = postcard::to_allocvec(&(u32::MAX, 1_u8, 1_u8)).unwrap();
    assert!(postcard::from_bytes::<HashMap<u8, u8>>(&lying).is_err());
}

#[cfg(feature = "serde")]
#[test]
fn a_map_is_written_as_it_was_at_one_moment() {
    let map = tiny_map(0);
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| (0..3000).for_each(|key| _ = map.insert(key, key)));
        for last in (0..200).map(|_| writer.is_finished()) {
            let bytes = postcard::to_allocvec(&map).unwrap();
            let (entries, rest) = postcard::take_from_bytes::<Vec<(u64, u64)>>(&bytes).unwrap();
            assert!(
                rest.is_empty() && sorted(entries).into_iter().zip(0..).all(|(e, i)| e == (i, i))
            );
            if last {
                break;
            }
        }
    });
}

#[cfg(feature = "rayon")]
#[test]
fn parallel_calls_reach_each_entry_once() {
    use rayon::prelude::*;

    let mut map = tiny_map(0);
    map.par_extend((0..2000_u64).into_par_iter().map(|key| (key, 0)));
    map.check();
    map.par_retain(|key, visits| {
        *visits += 1;
        key % 2 == 0
    });
    let seen = HashSet::new();
    map.par_for_each(|&key, &visits| assert!(visits == 1 && seen.insert(key)));
    let copy: HashMap<u64, u64> = map.into_par_iter().collect();
    assert_eq!(sorted(copy), sorted((0..1000).map(|half| (2 * half, 1))));
    let halves: HashSet<u64> = seen.into_par_iter().map(|key| key / 2).collect();
    assert_eq!(sorted(halves), sorted(0..1000));
}

#[cfg(feature = "rayon")]
#[test]
fn a_sets_iterators_show_nothing_of_the_map_within() {
    use rayon::prelude::*;

    #[derive(PartialEq, Eq, Hash)]
    struct Opaque;
    let set = || HashSet::from([Opaque]);
    assert_eq!(format!("{:?}", set().into_iter()), "SetIntoIter { len: 1, .. }");
    assert_eq!(format!("{:?}", set().into_par_iter()), "SetIntoParIter { .. }");
}
