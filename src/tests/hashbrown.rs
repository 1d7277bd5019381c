//! One program, compiled against hashbrown and against koel, must see the same things.
#![allow(unsafe_code)]

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::{HashMap, HashTable, hash_map, hash_table};

macro_rules! program {
    ($name:ident, $krate:ident) => {
        #[allow(deprecated)]
        fn $name() -> Vec<String> {
            use std::hash::BuildHasher;

            use $krate::hash_map::{EntryRef, OccupiedError, RawEntryMut};
            use $krate::{HashMap, HashSet, HashTable, TryReserveError, hash_table};

            let mut seen = Vec::new();
            macro_rules! see {
                ($value:expr) => {
                    seen.push(format!("{}: {:?}", stringify!($value), $value))
                };
            }

            let mut map: HashMap<u8, u8> = HashMap::new();
            see!(match map.try_reserve(usize::MAX).unwrap_err() {
                TryReserveError::CapacityOverflow => None,
                TryReserveError::AllocError { layout } => Some(layout),
            });
            map.extend(&[(1, 10), (2, 20)]);
            let OccupiedError { entry, value } = map.try_insert(1, 11).unwrap_err();
            see!((entry.into_entry(), value));
            see!(map.entry(3).or_insert_entry(30).replace_key(3));
            see!(map.entry_ref(&4).or_default_entry().into_entry());
            if let EntryRef::Vacant(entry) = map.entry_ref(&5) {
                see!(entry.insert_entry_with_key(5, 50).remove_entry());
            }
            see!(map.get_disjoint_key_value_mut([&2, &9, &1]));
            see!(map.get_many_mut([&2, &9]));
            see!(map.get_many_key_value_mut([&2, &9]));
            // SAFETY: the keys differ, and the last is new.
            unsafe {
                see!(map.get_disjoint_key_value_unchecked_mut([&1, &2]));
                see!(map.get_many_key_value_unchecked_mut([&1, &2]));
                see!(map.get_many_unchecked_mut([&1, &2]));
                see!(map.insert_unique_unchecked(6, 60));
            }

            let hash = map.hasher().hash_one(1_u8);
            see!(map.raw_entry());
            see!(map.raw_entry().from_key_hashed_nocheck(hash, &1));
            see!(map.raw_entry_mut().from_key(&1));
            see!(map.raw_entry_mut().from_key(&9));
            see!(map.raw_entry_mut().from_key(&1).insert(99, 12).get_key_value());
            if let RawEntryMut::Occupied(mut entry) =
                map.raw_entry_mut().from_hash(hash, |&key| key == 1)
            {
                see!((entry.insert(13), entry.insert_key(1), *entry.key_mut(), *entry.get_mut()));
                see!((entry.key(), entry.get()));
                see!(entry.remove());
            }
            // A vacant entry is not tied to the key that was looked up.
            see!(map.raw_entry_mut().from_key(&1).or_insert(7, 70));
            see!((map.get(&1), map.get(&7)));
            see!(map.raw_entry_mut().from_key(&7).insert(7, 71).into_key());
            see!(map.raw_entry_mut().from_key(&7).insert(7, 72).into_mut());

            let mut set: HashSet<u8> = HashMap::<u8, ()>::from([(1, ())]).into();
            see!((*set.entry(1).insert().into_ref(), set.len()));

            let mut table = HashTable::new();
            see!((
                table.get_bucket(0),
                table.iter_buckets().len(),
                table.iter_hash_buckets(0).count()
            ));
            let index = table.insert_unique(7, 7_u64, |&id| id).bucket_index();
            see!((
                index < table.num_buckets(),
                table.find_bucket_index(7, |_| true) == Some(index)
            ));
            see!((table.iter_buckets().eq([index]), table.iter_hash_buckets(7).eq([index])));
            see!(format!("{:?}", table.iter_buckets()) == format!("[{index}]"));
            see!((table.get_bucket(table.num_buckets()), table.get_bucket(usize::MAX)));
            see!(table.get_many_mut([7, 8], |i, _| i == 0));
            // SAFETY: the index is an entry's, and one lookup finds nothing.
            unsafe {
                see!(table.get_bucket_unchecked(index));
                see!(table.get_bucket_unchecked_mut(index));
                see!(table.get_bucket_entry_unchecked(index));
                see!(table.get_disjoint_unchecked_mut([7, 8], |i, _| i == 0));
                see!(table.get_many_unchecked_mut([7, 8], |i, _| i == 0));
            }
            see!(table.unsafe_iter());
            see!((table.unsafe_iter().iter().count(), table.iter_mut().iter().count()));
            let mut owned = table.clone().into_iter();
            see!((owned.iter().len(), owned.next(), owned.iter().len()));
            let mut drain = table.drain();
            see!((drain.iter().len(), drain.next(), drain.iter().len()));
            see!(hash_table::IterHash::<u8>::default().next());
            see!(hash_table::IterHashMut::<u8>::default().next());
            see!(hash_table::IterHashBuckets::<u8>::default().clone().next());
            see!(hash_table::IterBuckets::<u8>::default().clone().next());
            see!(hash_table::UnsafeIter::<u8>::default().next());
            seen
        }
    };
}

program!(on_koel, koel);
program!(on_hashbrown, hashbrown);

#[test]
fn a_program_sees_what_it_sees_on_hashbrown() {
    let (ours, theirs) = (on_koel(), on_hashbrown());
    ours.iter().zip(&theirs).for_each(|(ours, theirs)| assert_eq!(ours, theirs));
    assert_eq!(ours.len(), theirs.len());
}

#[test]
fn a_wrong_key_is_refused_and_changes_nothing() {
    let calls: [fn(&mut HashMap<u8, u8>); 3] = [
        |map| _ = map.entry(1).or_insert_entry(0).replace_key(2),
        |map| _ = map.get_disjoint_key_value_mut([&1, &1]),
        |map| {
            if let hash_map::EntryRef::Vacant(entry) = map.entry_ref(&2) {
                entry.insert_entry_with_key(3, 0);
            }
        },
    ];
    for call in calls {
        let mut map = HashMap::from([(1, 10)]);
        assert!(catch_unwind(AssertUnwindSafe(|| call(&mut map))).is_err());
        assert_eq!(map, HashMap::from([(1, 10)]));
    }
}

#[test]
fn a_raw_search_in_a_full_map_moves_nothing() {
    let mut map = HashMap::with_capacity(100);
    map.extend((0..map.capacity()).map(|key| (key, ())));
    let before = (map.capacity(), Vec::from_iter(map.keys().copied()));
    for key in 1000..1100 {
        assert!(matches!(map.raw_entry_mut().from_key(&key), hash_map::RawEntryMut::Vacant(_)));
    }
    assert_eq!((map.capacity(), Vec::from_iter(map.into_keys())), before);
}

#[test]
fn indices_tell_zero_sized_entries_apart_at_every_size() {
    for len in 0..40 {
        let mut table = HashTable::new();
        (0..len).for_each(|_| _ = table.insert_unique(0, (), |_| 0));
        let full = Vec::from_iter(
            (0..table.num_buckets() + 64).filter(|&at| table.get_bucket(at).is_some()),
        );
        assert!(full.len() == len && table.iter_buckets().eq(full.iter().copied()));
        assert_eq!(super::models::sorted(table.iter_hash_buckets(0)), full);
        full.into_iter().for_each(|at| _ = table.get_bucket_entry(at).unwrap().remove());
        assert!(table.is_empty());
    }
}

/// Compiles only if the iterator is covariant, which is what it is for.
const _: for<'a> fn(
    hash_table::UnsafeIter<'a, &'static str>,
) -> hash_table::UnsafeIter<'a, &'a str> = |iter| iter;

/// Compiles only if a raw entry can be sent with a hasher that cannot be shared.
const _: () = {
    const fn send<T: Send>() {}
    send::<hash_map::RawEntryMut<'_, u8, u8, std::cell::Cell<u8>>>();
};
