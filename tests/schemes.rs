//! `koel::schemes` as its users see it.
#![cfg(feature = "schemes")]

use std::cell::Cell;
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};

use koel::schemes::{Layout, Scheme, SchemeError, SchemeMap, Strategy};

type Map = SchemeMap<u64, u64>;

const MANY: u64 = if cfg!(miri) { 50 } else { 3_000 };
const STRATEGIES: [Strategy; 3] = [Strategy::Lsa, Strategy::RandomWalk, Strategy::Bfs];

fn some_schemes() -> impl Iterator<Item = Scheme> {
    let shapes = [
        Scheme::new(3, 1),
        Scheme::new(2, 4).with_layout(Layout::Partitioned).with_stash(2),
        Scheme::new(2, 2).with_layout(Layout::Overlapping),
    ];
    let schemes =
        shapes.into_iter().flat_map(|shape| STRATEGIES.map(|how| shape.with_strategy(how)));
    schemes.chain([Scheme::classic()])
}

/// Inserts 0, 1, 2 and so on until one is refused.
fn filled(scheme: Scheme, slots: usize) -> Map {
    let mut map = Map::with_slots(scheme, slots).unwrap();
    let refused = (0..).find_map(|key| map.insert_within_capacity(key, !key).err());
    assert_eq!(refused, Some((map.len() as u64, !(map.len() as u64))));
    map
}

/// Gives each run of `GROUP` integers one hash.
#[derive(Default)]
struct Coarse<const GROUP: u64>(u64);

impl<const GROUP: u64> Hasher for Coarse<GROUP> {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = u64::from_ne_bytes(bytes.try_into().unwrap()) / GROUP;
    }
    fn finish(&self) -> u64 {
        self.0
    }
}

fn coarse<const GROUP: u64>(
    scheme: Scheme,
    slots: usize,
) -> SchemeMap<u64, u64, BuildHasherDefault<Coarse<GROUP>>> {
    SchemeMap::with_slots_and_hasher(scheme, slots, BuildHasherDefault::new()).unwrap()
}

#[test]
fn a_senseless_parameter_is_named() {
    let fine = Scheme::new(2, 4);
    let error = |scheme, slots, name| {
        let error = Map::with_slots(scheme, slots).unwrap_err();
        assert!(error.to_string().contains(name), "{error}");
        error
    };
    for bad in [0, 1, usize::MAX] {
        let error = error(Scheme::new(bad, 4), 8, "`choices`");
        assert!(matches!(error, SchemeError::InvalidChoices { choices, .. } if choices == bad));
    }
    for bad in [0, 1025] {
        let error = error(Scheme::new(2, bad), 8, "`bucket_size`");
        assert!(matches!(error, SchemeError::InvalidBucketSize { bucket_size: n, .. } if n == bad));
    }
    assert_eq!(error(fine.with_move_limit(0), 8, "`move_limit`"), SchemeError::ZeroMoveLimit);
    assert_eq!(error(fine, 0, "`slots`"), SchemeError::ZeroSlots);
    for bad in [usize::MAX, usize::MAX / 8] {
        let error = error(fine, bad, "`slots`");
        assert!(matches!(error, SchemeError::TooManySlots { slots, .. } if slots == bad));
    }
}

#[test]
fn slots_round_up_to_whole_buckets() {
    let slots =
        |layout, n| Map::with_slots(Scheme::new(2, 3).with_layout(layout), n).unwrap().slots();
    assert_eq!([1, 7].map(|n| slots(Layout::Disjoint, n)), [3, 9]);
    assert_eq!([1, 7].map(|n| slots(Layout::Overlapping, n)), [3, 7]);
    assert_eq!([1, 7].map(|n| slots(Layout::Partitioned, n)), [6, 12]);
}

#[test]
#[cfg_attr(miri, ignore = "thresholds need large tables")]
fn lsa_and_bfs_fill_to_the_threshold() {
    for (scheme, threshold) in [
        (Scheme::new(3, 1), 0.9179),
        (Scheme::new(2, 4).with_layout(Layout::Partitioned), 0.9804),
        (Scheme::new(2, 2).with_layout(Layout::Overlapping), 0.965),
    ] {
        let map = filled(scheme, 1 << 14);
        assert!((map.stats().load() - threshold).abs() < 0.006, "{}", map.stats().load());
        assert_eq!(filled(scheme.with_strategy(Strategy::Bfs), 1 << 14).len(), map.len());
    }
}

#[test]
fn a_refusal_loses_nothing() {
    for scheme in some_schemes().flat_map(|scheme| [scheme, scheme.with_move_limit(3)]) {
        let map = filled(scheme, 120);
        assert!((0..map.len() as u64).all(|key| map.get(&key) == Some(&!key)));
        assert!(!map.contains_key(&(map.len() as u64)));
        let stats = map.stats();
        assert_eq!((stats.inserts(), stats.refusals(), stats.rehashes()), (map.len() as u64, 1, 0));
    }
}

#[test]
fn a_limit_of_one_never_displaces() {
    for strategy in STRATEGIES {
        let map = filled(Scheme::new(2, 4).with_strategy(strategy).with_move_limit(1), 400);
        assert_eq!(map.stats().max_moves(), 1);
        assert_eq!(map.len(), filled(map.scheme().with_strategy(Strategy::Bfs), 400).len());
    }
}

#[test]
fn an_unlimited_random_walk_ends_when_there_is_no_room() {
    for seed in 0..MANY {
        let layout = [Layout::Disjoint, Layout::Overlapping][seed as usize % 2];
        let [choices, bucket_size] = [2 + seed / 2 % 2, 1 + seed / 4 % 3].map(|n| n as usize);
        let scheme = Scheme::new(choices, bucket_size).with_layout(layout).with_seed(seed);
        let walked =
            filled(scheme.with_strategy(Strategy::RandomWalk).with_move_limit(u32::MAX), 24);
        assert_eq!(walked.len(), filled(scheme, 24).len(), "{scheme:?}");
    }
}

#[test]
fn the_classic_limit_is_devroye_and_morins() {
    let least_c = 2.0 / (1.1_f64.ln() - 0.1 / 1.1);
    for n in [16, 1_000, 1 << 14] {
        let limit = Map::with_slots(Scheme::classic(), 2 * n).unwrap().move_limit().unwrap();
        let ratio = f64::from(limit) / (least_c * (n as f64).ln());
        assert!(ratio > 1.0 && ratio < 1.01, "{ratio}");
    }
}

#[test]
fn the_seed_decides_the_run() {
    for scheme in some_schemes() {
        let stats = |seed| filled(scheme.with_seed(seed), 240).stats();
        assert_eq!(stats(1), stats(1));
        assert_ne!(stats(1), stats(2));
    }
}

#[test]
fn the_stash_fills_and_drains() {
    for strategy in STRATEGIES {
        let mut map = filled(Scheme::new(2, 2).with_strategy(strategy).with_stash(5), 200);
        let stats = map.stats();
        assert_eq!((stats.slots(), stats.entries(), stats.stashed()), (200, map.len(), 5));
        assert_eq!(stats.load(), (map.len() - 5) as f64 / 200.0);
        let len = map.len() as u64;
        map.retain(|&key, _| key >= 100);
        map.extend((0..5).map(|key| (key, !key)));
        assert_eq!((map.stats().stashed(), map.stats().rehashes()), (0, 0));
        assert!((100..len).all(|key| map[&key] == !key));
    }
}

#[test]
#[cfg_attr(miri, ignore = "needs a long history")]
fn labels_keep_working_through_churn() {
    for (scheme, live) in [
        (Scheme::new(2, 4), 1_900),
        (Scheme::new(3, 1), 1_740),
        (Scheme::new(2, 2).with_layout(Layout::Overlapping), 1_860),
    ] {
        let churn = |scheme| {
            let mut map = Map::with_slots(scheme, 2_048).unwrap();
            [0..10 * live, 10 * live..20 * live, 20 * live..30 * live].map(|keys| {
                map.reset_stats();
                for key in keys {
                    map.remove(&u64::wrapping_sub(key, live));
                    assert_eq!(map.insert_within_capacity(key, key), Ok(None));
                }
                map.stats()
            })
        };
        let [_, early, late] = churn(scheme);
        let [.., walk] = churn(scheme.with_strategy(Strategy::RandomWalk));
        assert!(
            late.moves() < early.moves() * 5 / 4 && late.moves() < walk.moves(),
            "{late:?} {walk:?}"
        );
        assert!(late.searched_slots() < late.inserts(), "searches did the labels' work: {late:?}");
    }
}

#[test]
#[cfg_attr(miri, ignore = "needs a large table")]
fn a_run_of_refusals_is_cheap() {
    for strategy in [Strategy::Lsa, Strategy::Bfs] {
        let mut map = filled(Scheme::new(2, 2).with_strategy(strategy), 4_096);
        map.reset_stats();
        let refused =
            (1 << 20..).take(20_000).filter(|&key| map.insert_within_capacity(key, 0).is_err());
        assert!(refused.count() > 19_000);
        assert!(
            map.stats().moves() + map.stats().searched_slots() < 20 * 4_096,
            "{:?}",
            map.stats()
        );
    }
}

#[test]
fn insert_grows_and_keeps_to_the_stash_size() {
    for scheme in some_schemes() {
        let mut map = coarse::<1>(scheme.with_stash(1), 1);
        for key in 0..MANY {
            assert_eq!(map.insert(key << 32, key), None);
            assert!(map.stats().stashed() <= 1);
        }
        assert!(map.slots() < 5 * map.len());
        assert!((0..MANY).all(|key| map[&(key << 32)] == key));
    }
}

#[test]
fn bad_luck_at_low_load_rehashes_without_growing() {
    let mut unlucky = 0;
    for seed in 0..MANY / 5 {
        let mut map = Map::with_slots(Scheme::classic().with_seed(seed), 44).unwrap();
        map.extend((0..20).map(|key| (key, key)));
        if map.stats().rehashes() == 1 {
            unlucky += 1;
            assert_eq!((map.slots(), map.stats().stashed()), (44, 0));
        }
    }
    assert!(unlucky > 0 || cfg!(miri));
}

#[test]
fn a_constant_hash_neither_grows_the_table_nor_loses_keys() {
    for scheme in some_schemes() {
        let mut map = coarse::<{ u64::MAX }>(scheme, 24);
        map.extend((0..MANY / 3).map(|key| (key, key)));
        assert_eq!((map.slots(), map.stats().rehashes()), (24, 0));
        assert!((0..MANY / 3).all(|key| map.remove(&key) == Some(key)));
        assert_eq!((map.len(), map.stats().stashed()), (0, 0));
    }
}

#[test]
fn hopeless_rehashes_are_rare() {
    for scheme in
        [Scheme::new(2, 1).with_move_limit(1), Scheme::new(2, 1).with_move_limit(1).with_stash(2)]
    {
        let mut map = coarse::<2>(scheme, 1);
        map.extend((0..MANY).map(|key| (key, key)));
        for key in 0..MANY {
            assert_eq!((map.remove(&key), map.insert(key + MANY, key)), (Some(key), None));
        }
        assert!(map.slots() <= 8 * map.len());
        assert!(map.stats().moves() < 40 * map.stats().inserts(), "{:?}", map.stats());
    }
}

thread_local! {
    /// The calls of `Hash` and `Eq` left before one panics.
    static FUSE: Cell<u32> = const { Cell::new(u32::MAX) };
}

#[derive(Debug)]
struct Touchy(u64);

fn burn() {
    if FUSE.replace(FUSE.get().wrapping_sub(1)) == 0 {
        // Unlike `panic!`, this prints nothing.
        std::panic::resume_unwind(Box::new(()));
    }
}

impl Hash for Touchy {
    fn hash<H: Hasher>(&self, state: &mut H) {
        burn();
        state.write_u64(self.0 / 2);
    }
}

impl PartialEq for Touchy {
    fn eq(&self, other: &Self) -> bool {
        burn();
        self.0 == other.0
    }
}

impl Eq for Touchy {}

#[test]
fn a_panic_in_hash_or_eq_loses_nothing() {
    for fuse in 0..45 {
        let mut map = SchemeMap::with_slots(Scheme::new(2, 2), 2).unwrap();
        let mut done = 0;
        FUSE.set(fuse);
        let result = catch_unwind(AssertUnwindSafe(|| {
            for key in 0..40 {
                map.insert(Touchy(key), key);
                done += 1;
            }
        }));
        assert!(result.is_err());
        assert_eq!((map.len(), map.iter().count()), (done, done));
        assert!((0..done as u64).all(|key| map.remove(&Touchy(key)) == Some(key)));
    }
}

#[test]
fn a_key_whose_hash_changes_harms_no_other() {
    #[derive(PartialEq, Eq)]
    struct Fickle(Cell<u64>);
    impl Hash for Fickle {
        fn hash<H: Hasher>(&self, state: &mut H) {
            self.0.get().hash(state);
        }
    }
    let mut map = SchemeMap::with_slots(Scheme::new(2, 2), 4).unwrap();
    for key in 0..100 {
        map.insert(Fickle(Cell::new(key)), key);
        map.iter()
            .filter(|(_, value)| **value % 2 == 1)
            .for_each(|(key, _)| key.0.update(|n| n + 1_000));
    }
    assert_eq!(map.len(), 100);
    map.retain(|_, value| *value % 2 == 0);
    assert!((0..50).all(|half| map.remove(&Fickle(Cell::new(2 * half))).is_some()));
    assert!(map.is_empty());
}

#[test]
fn iterators_visit_every_entry_stashed_or_not() {
    let mut map = filled(Scheme::new(2, 1).with_stash(3), 20);
    let len = map.len() as u64;
    map.iter_mut().for_each(|(key, value)| *value = *key);
    map.values_mut().for_each(|value| *value += 1);
    assert_eq!(map.keys().len(), map.len());
    assert_eq!(map.keys().sum::<u64>() + len, map.values().sum());
    assert_eq!(map.clone(), map);
    let mut pairs = Vec::from_iter(map);
    pairs.sort_unstable();
    assert!(pairs.into_iter().eq((0..len).map(|key| (key, key + 1))));

    let mut one = SchemeMap::with_slots(Scheme::classic(), 2).unwrap();
    one.insert('a', 1);
    assert_eq!(format!("{one:?} {:?} {:?}", one.iter(), one.keys()), "{'a': 1} [('a', 1)] ['a']");
    assert_eq!(koel::schemes::Iter::<char, u8>::default().next(), None);
}

#[test]
#[cfg_attr(miri, ignore = "needs a large table")]
fn a_refused_keys_tree_has_the_papers_widths() {
    let map = filled(Scheme::new(3, 1).with_layout(Layout::Partitioned), 1 << 14);
    let refused = map.len() as u64;
    assert_eq!(map.search_widths(&refused, 3), [3, 6, 12]);
    assert_eq!(map.search_widths(&refused, 0), []);
    assert!(map.search_widths(&refused, usize::MAX).iter().sum::<usize>() <= map.len());
}

#[test]
fn maps_are_send_sync_and_covariant() {
    fn shorten<'a>(map: SchemeMap<&'static str, ()>) -> SchemeMap<&'a str, ()> {
        map
    }
    fn share<T: Send + Sync + std::panic::UnwindSafe>(map: T) -> T {
        map
    }
    let map = SchemeMap::with_slots(Scheme::new(2, 1), 2).unwrap();
    assert!(share(shorten(map)).is_empty());
}
