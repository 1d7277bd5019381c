//! The wire form of std's collections: a map as a map, a set as a sequence.

use core::fmt;
use core::hash::{BuildHasher, Hash};
use core::marker::PhantomData;

use serde_core::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_core::ser::{Serialize, SerializeMap, SerializeSeq, Serializer};

use super::map::HashMap;
use super::set::HashSet;

impl<K, V, S> HashMap<K, V, S> {
    /// Calls `f` with the number of entries and the entries, and keeps every writer out meanwhile.
    fn snapshot<R>(&self, f: impl FnOnce(usize, &mut dyn Iterator<Item = &(K, V)>) -> R) -> R {
        let call = self.directory.enter_to_read();
        let segments = self.directory.read_all(call.rank());
        let tables = || segments.iter().map(|contents| &contents.table);
        f(tables().map(|table| table.len()).sum(), &mut tables().flatten())
    }
}

/// Writes the map as it is at one moment, since many formats put the length first. Readers go on,
/// and writers wait until it is done. To spare them that, serialize a clone.
///
/// ```
/// let map = koel::concurrent::HashMap::from([("koel", 1)]);
/// assert_eq!(serde_json::to_string(&map).unwrap(), r#"{"koel":1}"#);
/// ```
impl<K: Serialize, V: Serialize, S> Serialize for HashMap<K, V, S> {
    fn serialize<Out: Serializer>(&self, serializer: Out) -> Result<Out::Ok, Out::Error> {
        self.snapshot(|len, entries| {
            let mut output = serializer.serialize_map(Some(len))?;
            for (key, value) in entries {
                output.serialize_entry(key, value)?;
            }
            output.end()
        })
    }
}

/// Writes the set as it is at one moment. Writers wait until it is done.
impl<T: Serialize, S> Serialize for HashSet<T, S> {
    fn serialize<Out: Serializer>(&self, serializer: Out) -> Result<Out::Ok, Out::Error> {
        self.map.snapshot(|len, entries| {
            let mut output = serializer.serialize_seq(Some(len))?;
            for (value, ()) in entries {
                output.serialize_element(value)?;
            }
            output.end()
        })
    }
}

/// Builds a collection of type `C`. The input may lie about its length, so it starts empty.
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
        let mut map = HashMap::default();
        while let Some((key, value)) = input.next_entry()? {
            map.entry_mut(key).insert_entry(value);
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

    fn visit_seq<In: SeqAccess<'de>>(self, mut input: In) -> Result<Self::Value, In::Error> {
        let mut set = HashSet::default();
        while let Some(value) = input.next_element()? {
            set.map.entry_mut(value).or_insert(());
        }
        Ok(set)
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
}
