//! The wire form of std's collections: a map as a map, a set as a sequence.

use core::fmt;
use core::hash::{BuildHasher, Hash};
use core::marker::PhantomData;

use allocator_api2::alloc::Allocator;
use serde_core::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_core::ser::{Serialize, Serializer};

use crate::hash_map::HashMap;
use crate::hash_set::HashSet;
use crate::hash_table::HashTable;

/// The capacity to start with. The input may lie about its length, so it gets little on credit.
fn starting_capacity<T>(claimed: Option<usize>) -> usize {
    const CREDIT_BYTES: usize = 8 << 10;
    claimed.unwrap_or(0).min(CREDIT_BYTES / (size_of::<T>() + 1))
}

impl<K: Serialize, V: Serialize, S, A: Allocator> Serialize for HashMap<K, V, S, A> {
    fn serialize<Out: Serializer>(&self, serializer: Out) -> Result<Out::Ok, Out::Error> {
        serializer.collect_map(self)
    }
}

impl<T: Serialize, S, A: Allocator> Serialize for HashSet<T, S, A> {
    fn serialize<Out: Serializer>(&self, serializer: Out) -> Result<Out::Ok, Out::Error> {
        serializer.collect_seq(self)
    }
}

/// A sequence. There is no `Deserialize`, as a table cannot hash its entries: read a `Vec`.
impl<T: Serialize, A: Allocator> Serialize for HashTable<T, A> {
    fn serialize<Out: Serializer>(&self, serializer: Out) -> Result<Out::Ok, Out::Error> {
        serializer.collect_seq(self)
    }
}

/// Builds a collection of type `C`.
struct Build<C>(PhantomData<C>);

impl<'de, K, V, S> Visitor<'de> for Build<HashMap<K, V, S>>
where
    K: Deserialize<'de> + Eq + Hash,
    V: Deserialize<'de>,
    S: BuildHasher + Default,
{
    type Value = HashMap<K, V, S>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<In: MapAccess<'de>>(self, mut input: In) -> Result<Self::Value, In::Error> {
        let capacity = starting_capacity::<(K, V)>(input.size_hint());
        let mut map = HashMap::with_capacity_and_hasher(capacity, S::default());
        while let Some((key, value)) = input.next_entry()? {
            map.insert(key, value);
        }
        Ok(map)
    }
}

impl<'de, T, S> Visitor<'de> for Build<HashSet<T, S>>
where
    T: Deserialize<'de> + Eq + Hash,
    S: BuildHasher + Default,
{
    type Value = HashSet<T, S>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<In: SeqAccess<'de>>(self, input: In) -> Result<Self::Value, In::Error> {
        let mut set = HashSet::default();
        Refill(&mut set).visit_seq(input)?;
        Ok(set)
    }
}

/// Replaces the values of a set, which keeps its memory and its hasher.
struct Refill<'a, T, S>(&'a mut HashSet<T, S>);

impl<'de, T: Deserialize<'de> + Eq + Hash, S: BuildHasher> Visitor<'de> for Refill<'_, T, S> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<In: SeqAccess<'de>>(self, mut input: In) -> Result<(), In::Error> {
        self.0.clear();
        self.0.reserve(starting_capacity::<T>(input.size_hint()));
        while let Some(value) = input.next_element()? {
            self.0.insert(value);
        }
        Ok(())
    }
}

impl<'de, K, V, S> Deserialize<'de> for HashMap<K, V, S>
where
    K: Deserialize<'de> + Eq + Hash,
    V: Deserialize<'de>,
    S: BuildHasher + Default,
{
    fn deserialize<In: Deserializer<'de>>(deserializer: In) -> Result<Self, In::Error> {
        deserializer.deserialize_map(Build::<Self>(PhantomData))
    }
}

impl<'de, T, S> Deserialize<'de> for HashSet<T, S>
where
    T: Deserialize<'de> + Eq + Hash,
    S: BuildHasher + Default,
{
    fn deserialize<In: Deserializer<'de>>(deserializer: In) -> Result<Self, In::Error> {
        deserializer.deserialize_seq(Build::<Self>(PhantomData))
    }

    fn deserialize_in_place<In: Deserializer<'de>>(
        deserializer: In,
        place: &mut Self,
    ) -> Result<(), In::Error> {
        deserializer.deserialize_seq(Refill(place))
    }
}
