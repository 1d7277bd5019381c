//! serde, rayon and rand.

#[cfg(feature = "serde")]
mod serde {
    use std::collections::{HashMap as StdMap, HashSet as StdSet};

    use crate::tests::models::sorted;
    use crate::{HashMap, HashSet, HashTable};

    #[test]
    fn each_reads_what_the_other_wrote() {
        for len in [0, 1, crate::tests::scaled(3000) as u32] {
            let ours: HashMap<String, u32> = (0..len).map(|n| (n.to_string(), n)).collect();
            let theirs: StdMap<String, u32> =
                serde_json::from_str(&serde_json::to_string(&ours).unwrap()).unwrap();
            assert_eq!(sorted(&theirs), sorted(&ours));
            assert_eq!(
                serde_json::from_slice::<HashMap<_, _>>(&serde_json::to_vec(&theirs).unwrap())
                    .unwrap(),
                ours
            );
            assert_eq!(
                postcard::from_bytes(&postcard::to_allocvec(&theirs).unwrap()),
                Ok(ours.clone())
            );
            assert_eq!(postcard::from_bytes(&postcard::to_allocvec(&ours).unwrap()), Ok(theirs));

            let (ours, theirs) = (HashSet::<_>::from_iter(0..len), StdSet::<_>::from_iter(0..len));
            assert_eq!(
                serde_json::from_slice::<HashSet<_>>(&serde_json::to_vec(&theirs).unwrap())
                    .unwrap(),
                ours
            );
            assert_eq!(
                postcard::from_bytes(&postcard::to_allocvec(&theirs).unwrap()),
                Ok(ours.clone())
            );
            assert_eq!(postcard::from_bytes(&postcard::to_allocvec(&ours).unwrap()), Ok(theirs));
        }
    }

    #[test]
    fn the_json_is_plain() {
        let mut table = HashTable::new();
        table.insert_unique(0, 7, |_| 0);
        let all = (HashMap::from([("a", 1)]), HashSet::from([2]), table);
        assert_eq!(serde_json::to_string(&all).unwrap(), r#"[{"a":1},[2],[7]]"#);
        let repeated: HashMap<&str, u8> = serde_json::from_str(r#"{"a":1,"a":2}"#).unwrap();
        assert_eq!(repeated, HashMap::from([("a", 2)]));
        let map = serde_json::from_str::<HashMap<u8, u8>>("[]").unwrap_err().to_string();
        let set = serde_json::from_str::<HashSet<u8>>("{}").unwrap_err().to_string();
        assert!(map.contains("expected a map") && set.contains("expected a sequence"));
    }

    #[test]
    fn a_set_is_refilled_in_place() {
        use std::hash::BuildHasher;

        let refill = |set: &mut HashSet<u32>, json| {
            let mut input = serde_json::Deserializer::from_str(json);
            serde_core::Deserialize::deserialize_in_place(&mut input, set)
        };
        let mut set = HashSet::<u32>::from_iter(0..100);
        let before = (set.capacity(), set.hasher().hash_one(0));
        refill(&mut set, "[7, 700, 7]").unwrap();
        assert_eq!(sorted(&set), [&7, &700]);
        assert_eq!((set.capacity(), set.hasher().hash_one(0)), before);
        assert!(refill(&mut set, "{}").unwrap_err().to_string().contains("expected a sequence"));
        assert!(refill(&mut set, "[1, true]").is_err());
        assert_eq!(sorted(set), [1]);
    }

    #[test]
    fn a_length_prefix_is_not_trusted() {
        use serde_core::Deserialize;
        use serde_core::de::value::{Error, MapDeserializer, SeqDeserializer};

        /// Claims to be endless, and is empty.
        struct Liar<T>(Option<T>);
        impl<T> Iterator for Liar<T> {
            type Item = T;

            fn next(&mut self) -> Option<T> {
                self.0.take()
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                if self.0.is_some() { (usize::MAX, Some(usize::MAX)) } else { (0, Some(0)) }
            }
        }
        let map = HashMap::<u64, u64>::deserialize(MapDeserializer::<_, Error>::new(Liar(Some((
            1_u64, 1_u64,
        )))));
        let set = HashSet::<u64>::deserialize(SeqDeserializer::<_, Error>::new(Liar(Some(1_u64))));
        assert!(
            map.unwrap().allocation_size() < 32 << 10 && set.unwrap().allocation_size() < 32 << 10
        );

        let four_billion_entries = [0xff, 0xff, 0xff, 0xff, 0x0f, 1, 1];
        assert!(postcard::from_bytes::<HashMap<u64, u64>>(&four_billion_entries).is_err());
    }
}

#[cfg(feature = "rayon")]
mod rayon {
    use std::sync::Arc;

    use rayon::prelude::*;

    use crate::tests::models::sorted;
    use crate::tests::scaled;
    use crate::{HashMap, HashSet, HashTable};

    #[test]
    fn parallel_iterators_visit_each_entry_once() {
        for len in [0, 1, 57, 200, scaled(20_000) as u64] {
            let mut map: HashMap<u64, u64> = (0..len).into_par_iter().map(|n| (n, 0)).collect();
            map.par_iter_mut().for_each(|(key, value)| *value += key);
            map.par_values_mut().for_each(|value| *value *= 2);
            let expected = Vec::from_iter((0..len).map(|n| (n, 2 * n)));
            assert!(Vec::from_par_iter(&map).into_iter().eq(&map));
            assert_eq!(map.par_values().sum::<u64>(), 2 * map.par_keys().sum::<u64>());
            assert_eq!(sorted(Vec::from_par_iter(map.clone())), expected);
            let capacity = map.capacity();
            assert_eq!(sorted(Vec::from_par_iter(map.par_drain())), expected);
            assert_eq!((map.len(), map.capacity()), (0, capacity));
            map.check(true);

            let set: HashSet<u64> = (0..len).into_par_iter().collect();
            assert!(sorted(Vec::from_par_iter(set)).into_iter().eq(0..len));

            let mut table = HashTable::new();
            (0..len).for_each(|n| _ = table.insert_unique(n, (n, 0), |entry| entry.0));
            table.par_iter_mut().for_each(|entry| entry.1 = 2 * entry.0);
            assert_eq!(table.par_iter().count(), table.len());
            assert_eq!(sorted(Vec::from_par_iter(table.clone())), expected);
            assert_eq!(sorted(Vec::from_par_iter(table.par_drain())), expected);
        }
    }

    #[test]
    fn shared_iterators_are_cloned_without_their_entries() {
        fn twice(iter: impl ParallelIterator + Clone) -> usize {
            iter.clone().count() + iter.count()
        }
        #[derive(PartialEq, Eq, Hash)]
        struct Unique(u64);
        let map: HashMap<_, _> = (0..300).map(|n| (Unique(n), Unique(n))).collect();
        let set: HashSet<_> = (0..300).map(Unique).collect();
        assert_eq!(
            [twice(map.par_iter()), twice(map.par_keys()), twice(map.par_values())],
            [600; 3]
        );
        assert_eq!(
            [twice(set.par_iter()), twice(set.par_union(&set)), twice(map.table.par_iter())],
            [600; 3]
        );
    }

    #[test]
    fn parallel_equality_looks_at_keys_values_and_lengths() {
        let map: HashMap<u32, u32> = (0..500).map(|n| (n, n)).collect();
        assert!(map.par_eq(&(0..500).rev().map(|n| (n, n)).collect()));
        for (removed, added) in [(7, (7, 8)), (7, (500, 7)), (500, (500, 500))] {
            let mut other = map.clone();
            other.remove(&removed);
            other.extend([added]);
            assert!(!map.par_eq(&other) && !other.par_eq(&map));
        }
    }

    #[test]
    fn the_table_is_really_split() {
        let set: HashSet<usize> = (0..1000).collect();
        let parts: Vec<usize> = set.par_iter().fold(|| 0, |count, _| count + 1).collect();
        assert!(parts.len() > 1 && parts.iter().all(|&count| count < 700), "{parts:?}");
    }

    #[test]
    fn the_last_value_wins() {
        let pairs = (0..scaled(10_000)).into_par_iter().map(|n| (n % 7, n));
        let mut map = HashMap::from_par_iter(pairs);
        assert_eq!(map, (0..scaled(10_000)).map(|n| (n % 7, n)).collect::<HashMap<_, _>>());
        map.par_extend(&HashMap::from([(0, 0)]));
        assert_eq!(map[&0], 0);
    }

    #[test]
    fn a_drain_drops_everything_however_it_ends() {
        type Map = HashMap<usize, Arc<()>>;
        let endings: [fn(&mut Map); 3] = [
            |map| drop(map.par_drain()),
            |map| drop(map.par_drain().find_any(|_| true)),
            |map| map.par_drain().for_each(|(key, _)| assert_ne!(key, 7)),
        ];
        for (index, ending) in endings.into_iter().enumerate() {
            let token = Arc::new(());
            let mut map: Map = (0..scaled(2000)).map(|key| (key, token.clone())).collect();
            let result =
                std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| ending(&mut map)));
            assert_eq!((result.is_err(), map.len(), Arc::strong_count(&token)), (index == 2, 0, 1));
            map.check(true);
        }
    }

    #[test]
    fn a_result_is_dropped_even_if_the_drop_of_another_entry_panics() {
        use crate::tests::models::tracked::{Site, Tracked, alive};
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        pool.install(|| {
            let mut map = HashMap::<_, _>::from_iter((0..10).map(|key| (key, Tracked::new(key))));
            assert!(Site::Drop.panics(0, || drop(map.par_drain().find_any(|_| true))));
            assert_eq!((alive(), map.len()), (0, 0));
        });
    }
}

#[cfg(feature = "rand")]
#[test]
#[cfg_attr(miri, ignore = "a small sample is too noisy")]
fn random_entries_are_uniform_in_dense_and_sparse_maps() {
    use rand::SeedableRng;

    let mut rng = rand::rngs::SmallRng::seed_from_u64(0);
    for (len, capacity) in [(50, 50), (10, 5000), (3, 3)] {
        let mut set = crate::HashSet { map: super::seeded_map(capacity, 0) };
        assert_eq!(set.get_random(&mut rng), None);
        set.extend(0..len);
        let mut counts = vec![0; len];
        for _ in 0..1000 * len {
            counts[*set.get_random(&mut rng).unwrap()] += 1;
            let removed = set.remove_random(&mut rng).unwrap();
            counts[removed] += 1;
            assert!(set.insert(removed));
        }
        // Five standard deviations.
        assert!(counts.iter().all(|count| (1776..2224).contains(count)), "{counts:?}");
    }
}
