//! What the histories ask of koel and of hashbrown, beyond what every benchmark does.

use koel::Growth;

use crate::hashes::Hashing;
use crate::support::maps::Map;

pub(crate) type Koel = koel::HashMap<u64, u64, Hashing>;
pub(crate) type Hashbrown = hashbrown::HashMap<u64, u64, Hashing>;

pub(crate) trait Side: Map<u64, u64, State = Hashing> + Extend<(u64, u64)> {
    type Table: Table;

    fn create(capacity: usize, hashing: Hashing, growth: Growth) -> Self;
    /// Falls back on `insert` in a full map, and in one that has no such method.
    fn insert_within_capacity(&mut self, key: u64, value: u64) -> Option<u64>;
    /// The sum of `count()` on each kind of iterator. hashbrown's walks the table, so there it is
    /// `len()`, which is how std answers.
    fn counts(&self) -> usize;
    fn capacity(&self) -> usize;
    fn keys(&self) -> impl Iterator<Item = &u64>;
    fn iter(&self) -> impl Iterator<Item = (&u64, &u64)>;
    fn retain(&mut self, keep: impl FnMut(&u64, &mut u64) -> bool);
    fn drain(&mut self) -> impl Iterator<Item = (u64, u64)>;
    fn extract_if(
        &mut self,
        take: impl FnMut(&u64, &mut u64) -> bool,
    ) -> impl Iterator<Item = (u64, u64)>;
    fn clear(&mut self);
    fn reserve(&mut self, additional: usize);
    fn shrink_to(&mut self, capacity: usize);
    fn shrink_to_fit(&mut self);
}

/// A `HashTable` of keys.
pub(crate) trait Table {
    fn create(capacity: usize, growth: Growth) -> Self;
    fn reserve(&mut self, additional: usize, hashing: Hashing);
    /// Panics if the table asks for a hash: the caller has reserved room.
    fn insert_reserved(&mut self, hash: u64, key: u64);
    fn contains(&self, hash: u64, key: u64) -> bool;
    fn remove(&mut self, hash: u64, key: u64) -> bool;
    fn bytes(&self) -> usize;
}

/// Methods that call the inherent ones of the same name.
macro_rules! forward {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) $(-> $result:ty)?;)*) => {$(
        #[inline(always)]
        fn $name($($argument: $kind),*) $(-> $result)? {
            Self::$name($($argument),*)
        }
    )*};
}

macro_rules! shared_map_methods {
    () => {
        forward! {
            fn capacity(self: &Self) -> usize;
            fn keys(self: &Self) -> impl Iterator<Item = &u64>;
            fn iter(self: &Self) -> impl Iterator<Item = (&u64, &u64)>;
            fn retain(self: &mut Self, keep: impl FnMut(&u64, &mut u64) -> bool);
            fn drain(self: &mut Self) -> impl Iterator<Item = (u64, u64)>;
            fn extract_if(self: &mut Self, take: impl FnMut(&u64, &mut u64) -> bool)
                -> impl Iterator<Item = (u64, u64)>;
            fn clear(self: &mut Self);
            fn reserve(self: &mut Self, additional: usize);
            fn shrink_to(self: &mut Self, capacity: usize);
            fn shrink_to_fit(self: &mut Self);
        }
    };
}

macro_rules! shared_table_methods {
    () => {
        fn reserve(&mut self, additional: usize, hashing: Hashing) {
            Self::reserve(self, additional, |&key| hashing.hash(key));
        }

        #[inline(always)]
        fn insert_reserved(&mut self, hash: u64, key: u64) {
            self.insert_unique(hash, key, |_| panic!("the hasher was called within capacity"));
        }

        #[inline(always)]
        fn contains(&self, hash: u64, key: u64) -> bool {
            self.find(hash, |&held| held == key).is_some()
        }

        #[inline(always)]
        fn remove(&mut self, hash: u64, key: u64) -> bool {
            self.find_entry(hash, |&held| held == key).map(|entry| entry.remove().0).is_ok()
        }

        fn bytes(&self) -> usize {
            self.allocation_size()
        }
    };
}

impl Side for Koel {
    type Table = koel::HashTable<u64>;

    fn create(capacity: usize, hashing: Hashing, growth: Growth) -> Self {
        if growth == Growth::default() {
            return Self::with_capacity_and_hasher(capacity, hashing);
        }
        // The mode decides how much room a capacity takes, so it has to come first.
        let mut map = Self::with_hasher(hashing);
        map.set_growth(growth);
        map.reserve(capacity);
        map
    }

    #[inline(always)]
    fn insert_within_capacity(&mut self, key: u64, value: u64) -> Option<u64> {
        Self::insert_within_capacity(self, key, value).unwrap_or_else(|_| self.insert(key, value))
    }

    fn counts(&self) -> usize {
        self.iter().count() + self.keys().count() + self.values().count()
    }

    shared_map_methods!();
}

impl Side for Hashbrown {
    type Table = hashbrown::HashTable<u64>;

    fn create(capacity: usize, hashing: Hashing, _: Growth) -> Self {
        Self::with_capacity_and_hasher(capacity, hashing)
    }

    #[inline(always)]
    fn insert_within_capacity(&mut self, key: u64, value: u64) -> Option<u64> {
        self.insert(key, value)
    }

    fn counts(&self) -> usize {
        self.iter().len() + self.keys().len() + self.values().len()
    }

    shared_map_methods!();
}

impl Table for koel::HashTable<u64> {
    fn create(capacity: usize, growth: Growth) -> Self {
        if growth == Growth::default() {
            return Self::with_capacity(capacity);
        }
        let mut table = Self::new();
        table.set_growth(growth);
        table.reserve(capacity, |_| unreachable!("the table is empty"));
        table
    }

    shared_table_methods!();
}

impl Table for hashbrown::HashTable<u64> {
    fn create(capacity: usize, _: Growth) -> Self {
        Self::with_capacity(capacity)
    }

    shared_table_methods!();
}
