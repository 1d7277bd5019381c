//! One interface over the shared maps, all `u64 -> u64` with foldhash.

use std::sync::RwLock;

use crate::support::maps::Fold;

pub(crate) const NAMES: [&str; 6] = ["koel", "koel compact", "dashmap", "papaya", "scc", "rwlock"];

/// Evaluates `$job` with `$map` as the type of the map that has index `$side` in `NAMES`.
macro_rules! with_map {
    ($side:expr, $map:ident => $job:expr) => {
        with_map!(@ $side, $map, $job, 0 Koel, 1 Compact, 2 Dash, 3 Papaya, 4 Scc, 5 Locked)
    };
    (@ $side:expr, $map:ident, $job:expr, $($index:literal $name:ident),+) => {
        match $side {
            $($index => {
                type $map = $crate::maps::$name;
                $job
            })+
            _ => unreachable!("there is no such map"),
        }
    };
}
pub(crate) use with_map;

pub(crate) trait Shared: Sync {
    fn empty() -> Self;
    fn get(&self, key: u64) -> Option<u64>;
    /// Returns whether the key is new.
    fn insert(&self, key: u64, value: u64) -> bool;
    fn remove(&self, key: u64) -> bool;
    /// Adds one to the value, if there is one.
    fn update(&self, key: u64) -> bool;
    /// Adds one to the value, which starts at zero, and returns the sum.
    fn count(&self, key: u64) -> u64;
}

/// A map whose order of iteration can be fed to its clone.
pub(crate) trait Twin: Shared + Clone {
    fn keys(&self) -> Vec<u64>;
}

impl Twin for Koel {
    fn keys(&self) -> Vec<u64> {
        let mut keys = Vec::new();
        self.0.for_each(|&key, _| keys.push(key));
        keys
    }
}

impl Twin for Dash {
    fn keys(&self) -> Vec<u64> {
        self.iter().map(|entry| *entry.key()).collect()
    }
}

#[derive(Clone)]
pub(crate) struct KoelWith<const COMPACT: bool>(koel::concurrent::HashMap<u64, u64, Fold>);
pub(crate) type Koel = KoelWith<false>;
pub(crate) type Compact = KoelWith<true>;
pub(crate) type Dash = dashmap::DashMap<u64, u64, Fold>;
pub(crate) type Papaya = papaya::HashMap<u64, u64, Fold>;
pub(crate) type Scc = scc::HashMap<u64, u64, Fold>;
pub(crate) type Locked = RwLock<std::collections::HashMap<u64, u64, Fold>>;

#[inline(always)]
fn bump(value: &mut u64) -> u64 {
    *value += 1;
    *value
}

/// Implements `Shared` from the body of each method.
macro_rules! shared {
    (
        [$($generics:tt)*] $type:ty, |$map:ident, $key:ident, $value:ident|
        empty: $empty:expr, get: $get:expr, insert: $insert:expr, remove: $remove:expr,
        update: $update:expr, count: $count:expr,
    ) => {
        impl<$($generics)*> Shared for $type {
            fn empty() -> Self {
                $empty
            }

            shared!(@ get($map, $key) -> Option<u64>, $get);
            shared!(@ insert($map, $key, $value) -> bool, $insert);
            shared!(@ remove($map, $key) -> bool, $remove);
            shared!(@ update($map, $key) -> bool, $update);
            shared!(@ count($map, $key) -> u64, $count);
        }
    };
    (@ $name:ident($map:ident, $($argument:ident),+) -> $result:ty, $body:expr) => {
        #[inline(always)]
        fn $name(&self, $($argument: u64),+) -> $result {
            let $map = self;
            $body
        }
    };
}

shared! {
    [const COMPACT: bool] KoelWith<COMPACT>, |map, key, value|
    empty: {
        let map = koel::concurrent::HashMap::default();
        map.set_growth(if COMPACT { koel::Growth::Compact } else { koel::Growth::Fast });
        Self(map)
    },
    get: map.0.get_cloned(&key),
    insert: map.0.insert(key, value).is_none(),
    remove: map.0.remove(&key).is_some(),
    update: map.0.update(&key, bump).is_some(),
    count: map.0.entry(key, |entry| bump(entry.or_insert(0))),
}

shared! {
    [] Dash, |map, key, value|
    empty: Self::default(),
    get: Dash::get(map, &key).map(|value| *value),
    insert: Dash::insert(map, key, value).is_none(),
    remove: Dash::remove(map, &key).is_some(),
    update: map.get_mut(&key).map(|mut value| bump(&mut value)).is_some(),
    count: bump(&mut map.entry(key).or_insert(0)),
}

shared! {
    [] Papaya, |map, key, value|
    empty: Self::default(),
    get: map.pin().get(&key).copied(),
    insert: map.pin().insert(key, value).is_none(),
    remove: map.pin().remove(&key).is_some(),
    update: map.pin().update(key, |value| value + 1).is_some(),
    count: *map.pin().update_or_insert(key, |value| value + 1, 1),
}

shared! {
    [] Scc, |map, key, value|
    empty: Self::default(),
    get: map.read_sync(&key, |_, value| *value),
    insert: map.upsert_sync(key, value).is_none(),
    remove: map.remove_sync(&key).is_some(),
    update: map.update_sync(&key, |_, value| bump(value)).is_some(),
    count: bump(map.entry_sync(key).or_insert(0).get_mut()),
}

shared! {
    [] Locked, |map, key, value|
    empty: Self::default(),
    get: map.read().expect("no panic").get(&key).copied(),
    insert: map.write().expect("no panic").insert(key, value).is_none(),
    remove: map.write().expect("no panic").remove(&key).is_some(),
    update: map.write().expect("no panic").get_mut(&key).map(bump).is_some(),
    count: bump(map.write().expect("no panic").entry(key).or_insert(0)),
}
