//! Programs that compile only as long as koel has no more impls and names than it should.
//!
//! Each would stop at something that hashbrown has: an impl for every allocator or hasher, a hasher
//! parameter on entries, or a module called `rayon`.

macro_rules! programs {
    ($name:ident, $($import:tt)*) => {
        mod $name {
            use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

            use $($import)*::{HashMap, HashSet, hash_map, hash_set};

            type Fixed = BuildHasherDefault<DefaultHasher>;

            /// Settles the type of a hasher, and says nothing of an allocator.
            fn is_fixed(state: &Fixed) -> bool {
                state.hash_one(1) == Fixed::new().hash_one(1)
            }

            #[test]
            fn no_constructor_needs_its_allocator_named() {
                let (mut map, mut set) = (HashMap::default(), HashSet::default());
                assert!(map.insert(1, 1).is_none() && set.insert(1));
                assert!(is_fixed(map.hasher()) && is_fixed(set.hasher()));
                let (map, set) = (HashMap::from_iter([(1, 1)]), HashSet::from_iter([1]));
                assert!(is_fixed(map.hasher()) && is_fixed(set.hasher()));
                assert_eq!(HashMap::from([(1, 1)]).len(), HashSet::from([1]).len());
                assert_eq!(hash_map::IntoIter::default().next(), None::<(u8, u8)>);
                assert_eq!(hash_map::IntoKeys::<u8, u8>::default().next(), None);
                assert_eq!(hash_set::IntoIter::default().next(), None::<u8>);
            }

            #[cfg(feature = "serde")]
            #[test]
            fn deserializing_does_not_need_the_allocator_named() {
                use serde_core::Deserialize;

                let json = serde_json::Deserializer::from_str;
                let mut map = HashMap::deserialize(&mut json("{}")).unwrap();
                let mut set = HashSet::deserialize(&mut json("[]")).unwrap();
                assert!(map.insert(1_u8, 1_u8).is_none() && set.insert(1_u8));
                assert!(is_fixed(map.hasher()) && is_fixed(set.hasher()));
            }

            #[test]
            #[allow(clippy::useless_conversion)]
            fn a_set_with_its_own_hasher_converts_only_from_itself() {
                assert_eq!(HashSet::<u8, Fixed>::from((0..3).collect()).len(), 3);
            }

            #[test]
            fn extend_infers_its_items() {
                let mut owned = HashMap::<u8, String>::new();
                owned.extend([Default::default()]);
                let mut plain = HashMap::new();
                plain.extend([(1_u8, 2_u8)]);
                plain.extend(&plain.clone());
                assert_eq!((owned.len(), plain.len()), (1, 1));
            }

            #[test]
            fn an_entry_has_the_same_type_under_every_hasher() {
                let (mut a, mut b) = (HashMap::new(), HashMap::with_hasher(Fixed::new()));
                let entries: [hash_map::Entry<'_, u8, u8>; 2] = [a.entry(1), b.entry(2)];
                assert_eq!(entries.map(|entry| *entry.key()), [1, 2]);
            }

            #[cfg(feature = "rayon")]
            #[test]
            fn a_glob_import_does_not_hide_rayon() {
                use $($import)*::{hash_map::*, hash_set::*};
                use rayon::prelude::*;

                let (mut map, mut set) = (HashMap::from([(1, 2)]), HashSet::from([3]));
                assert_eq!((map.par_drain().count(), set.par_drain().count()), (1, 1));
            }
        }
    };
}

programs!(on_std, std::collections);
programs!(on_koel, koel);

#[test]
fn a_table_does_not_need_its_allocator_named() {
    let mut table = koel::HashTable::default();
    assert_eq!(table.insert_unique(0, 7, |_| 0).get(), &7);
    assert_eq!(koel::hash_table::IntoIter::default().next(), None::<u8>);
}
