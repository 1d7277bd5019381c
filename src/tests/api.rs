//! One program, compiled against std and against koel, must see the same things.

macro_rules! program {
    ($name:ident, $($import:tt)*) => {
        #[allow(unsafe_code)]
        fn $name() -> Vec<String> {
            use std::borrow::Borrow;
            use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

            use $($import)*::hash_map::{self, Entry, OccupiedEntry, VacantEntry};
            use $($import)*::{HashMap, HashSet, TryReserveError, hash_set};

            fn generic<'a, K, Q, V, S>(map: &'a HashMap<K, V, S>, key: &Q) -> Option<&'a V>
            where
                K: Borrow<Q> + Hash + Eq,
                Q: Hash + Eq + ?Sized,
                S: BuildHasher,
            {
                map.get(key)
            }
            fn no_bounds<'a, K, V>(entry: Entry<'a, K, V>, value: V) -> &'a mut V {
                match entry {
                    Entry::Occupied(entry) => OccupiedEntry::<'a, K, V>::into_mut(entry),
                    Entry::Vacant(entry) => VacantEntry::<'a, K, V>::insert(entry, value),
                }
            }
            fn names_the_default<K, V>() -> HashMap<K, V, hash_map::RandomState> {
                HashMap::new()
            }
            fn drains<'a, K>(map: &'a mut HashMap<K, K>, set: &'a mut HashSet<K>) -> impl Unpin {
                (map.drain(), set.drain())
            }
            const EMPTY: HashMap<u8, u8, BuildHasherDefault<DefaultHasher>> =
                HashMap::with_hasher(BuildHasherDefault::new());

            let mut log = Vec::new();
            macro_rules! see {
                ($seen:expr) => { log.push(format!("{} = {:?}", stringify!($seen), $seen)) };
            }

            let mut map = HashMap::from([(String::from("a"), 1)]);
            see!((&map, &EMPTY, generic(&map, "a"), map["a"], map.get_key_value("a")));
            see!((map.iter(), map.keys(), map.values(), map.iter().len()));
            see!(map.iter_mut());
            see!(map.values_mut());
            see!((map.clone().into_iter(), map.clone().into_keys(), map.clone().into_values()));
            see!(map.clone().drain());
            see!(map.extract_if(|_, _| false));
            see!(map.entry("a".into()));
            see!(map.entry("b".into()));
            see!(no_bounds(map.entry("b".into()), 2));
            see!(map.entry("b".into()).and_modify(|value| *value += 1).or_default());
            see!(map.entry("cc".into()).or_insert_with_key(|key| key.len()));
            see!(map.entry("cc".into()).insert_entry(7).remove_entry());
            see!(map.get_disjoint_mut(["b", "x", "x"]));
            // SAFETY: the keys differ.
            see!(unsafe { map.get_disjoint_unchecked_mut(["b", "a"]) });
            let overlapping = std::panic::AssertUnwindSafe(|| _ = map.get_disjoint_mut(["a", "a"]));
            see!(std::panic::catch_unwind(overlapping).is_err());
            see!(std::panic::catch_unwind(|| map["x"]).is_err());
            see!(map.try_reserve(usize::MAX).map_err(|error: TryReserveError| Box::<dyn std::error::Error>::from(error)).is_err());
            see!(map.try_reserve(usize::MAX).map_err(|error| std::io::Error::from(error).kind()));
            let (mut numbers, mut more) = (names_the_default(), HashSet::from([1]));
            numbers.insert(1, 1);
            drop(drains(&mut numbers, &mut more));
            see!((numbers, more, hash_map::DefaultHasher::new()));
            see!((map == map.clone(), map == HashMap::default(), map.hasher().hash_one(1) == map.hasher().hash_one(1)));
            see!((hash_map::Iter::<u8, u8>::default(), hash_map::IterMut::<u8, u8>::default()));
            see!((hash_map::Keys::<u8, u8>::default(), hash_map::Values::<u8, u8>::default()));
            see!((hash_map::ValuesMut::<u8, u8>::default(), hash_map::IntoIter::<u8, u8>::default()));
            see!((hash_map::IntoKeys::<u8, u8>::default(), hash_map::IntoValues::<u8, u8>::default()));

            // Equal keys that can be told apart show which one is kept.
            #[derive(Clone, Copy, Debug)]
            struct Twin(#[allow(dead_code)] u8);
            impl PartialEq for Twin {
                fn eq(&self, _: &Self) -> bool {
                    true
                }
            }
            impl Eq for Twin {}
            impl Hash for Twin {
                fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
            }
            let mut twins: HashMap<_, _> = [(Twin(1), 1), (Twin(2), 2)].into_iter().collect();
            see!(twins.insert(Twin(3), 3));
            twins.extend([(&Twin(4), &4)]);
            see!(twins);

            let (mut set, other) = (HashSet::from([Twin(1)]), HashSet::from([Twin(2)]));
            see!((set.insert(Twin(3)), set.replace(Twin(4)), set.get(&Twin(5))));
            see!((&set, set.iter(), set.clone().into_iter(), set.clone().drain()));
            see!((set.union(&other), set.intersection(&other), set.difference(&other)));
            see!((set.symmetric_difference(&other).size_hint(), set.union(&other).size_hint()));
            see!((hash_set::Iter::<u8>::default(), hash_set::IntoIter::<u8>::default()));
            see!(set.take(&Twin(6)));
            log
        }
    };
}

program!(with_std, std::collections);
program!(with_koel, koel);

#[test]
fn changing_the_import_changes_nothing() {
    for (ours, theirs) in with_koel().iter().zip(&with_std()) {
        assert_eq!(ours, theirs);
    }
}

#[test]
fn entry_ref_makes_a_key_only_to_insert_it() {
    use std::rc::Rc;

    use crate::hash_map::EntryRef;

    let (key, mut map) = (Rc::new(1), crate::HashMap::new());
    assert_eq!(map.entry_ref(&key).and_modify(|_| unreachable!()).key(), &key);
    assert_eq!(Rc::strong_count(&key), 1);
    assert_eq!(*map.entry_ref(&key).or_insert_with_key(|key| **key + 1), 2);
    assert_eq!(*map.entry_ref(&key).and_modify(|value| *value += 1).or_insert(9), 3);
    assert_eq!(*map.entry_ref(&key).insert(4).get(), 4);
    assert_eq!(map.get_key_value_mut(&key), Some((&key, &mut 4)));
    assert_eq!(Rc::strong_count(&key), 2);

    let EntryRef::Vacant(entry) = map.entry_ref(&2) else { panic!("2 is not in the map") };
    assert_eq!(*entry.insert_with_key(Rc::new(2), 5), 5);
}

#[test]
#[should_panic = "not the one that was looked up"]
fn get_or_insert_with_refuses_another_value() {
    crate::HashSet::new().get_or_insert_with(&1, |_| 2);
}
