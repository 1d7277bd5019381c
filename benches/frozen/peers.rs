//! odht's table and rkyv's archived map, each with its own hash function or with XXH3.

use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use rkyv::collections::swiss_table::{ArchivedHashMap, HashMapResolver};
use rkyv::rancor::{Error, Fallible, Source};
use rkyv::ser::{Allocator, Writer};
use rkyv::util::AlignedVec;
use rkyv::{Archive, Place, Serialize};
use xxhash_rust::xxh3::xxh3_64;

/// One-shot, unseeded XXH3 in the shape of each peer's hash trait.
#[derive(Default, PartialEq, Eq)]
pub(crate) struct Xxh3(u64);

impl odht::HashFn for Xxh3 {
    #[inline]
    fn hash(bytes: &[u8]) -> u32 {
        xxh3_64(bytes) as u32
    }
}

impl Hasher for Xxh3 {
    /// The keys here are integers and strings, which write their bytes once.
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        self.0 = xxh3_64(bytes);
    }

    /// A string ends with a marker byte, which a key of one field does not need.
    #[inline]
    fn write_u8(&mut self, _: u8) {}

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

pub(crate) struct OdhtConfig<H>(PhantomData<H>);

impl<H: odht::HashFn> odht::Config for OdhtConfig<H> {
    type Key = u64;
    type Value = u64;
    type EncodedKey = [u8; 8];
    type EncodedValue = [u8; 8];
    type H = H;

    #[inline]
    fn encode_key(key: &u64) -> [u8; 8] {
        key.to_le_bytes()
    }

    #[inline]
    fn encode_value(value: &u64) -> [u8; 8] {
        value.to_le_bytes()
    }

    #[inline]
    fn decode_key(key: &[u8; 8]) -> u64 {
        u64::from_le_bytes(*key)
    }

    #[inline]
    fn decode_value(value: &[u8; 8]) -> u64 {
        u64::from_le_bytes(*value)
    }
}

pub(crate) fn odht_build<H: odht::HashFn>(
    pairs: &[(u64, u64)],
) -> odht::HashTableOwned<OdhtConfig<H>> {
    const DEFAULT_LOAD_PERCENT: u8 = 87;
    odht::HashTableOwned::from_iterator(pairs.iter().copied(), DEFAULT_LOAD_PERCENT)
}

pub(crate) fn odht_open<H: odht::HashFn>(bytes: &[u8]) -> odht::HashTable<OdhtConfig<H>, &[u8]> {
    odht::HashTable::from_raw_bytes(bytes).expect("odht reads its own bytes")
}

/// Archives as a `HashMap` does, but with a hasher of our choice.
struct Pairs<'a, K, V, H>(&'a [(K, V)], PhantomData<H>);

impl<K: Archive, V: Archive, H: Hasher + Default> Archive for Pairs<'_, K, V, H> {
    type Archived = ArchivedHashMap<K::Archived, V::Archived, H>;
    type Resolver = HashMapResolver;

    fn resolve(&self, resolver: HashMapResolver, out: Place<Self::Archived>) {
        ArchivedHashMap::resolve_from_len(self.0.len(), RKYV_LOAD, resolver, out);
    }
}

/// The load at which rkyv archives a `HashMap`.
const RKYV_LOAD: (usize, usize) = (7, 8);

impl<K, V, H, S> Serialize<S> for Pairs<'_, K, V, H>
where
    K: Serialize<S> + Hash + Eq,
    V: Serialize<S>,
    H: Hasher + Default,
    S: Fallible<Error: Source> + Writer + Allocator + ?Sized,
{
    fn serialize(&self, serializer: &mut S) -> Result<HashMapResolver, S::Error> {
        let pairs = self.0.iter().map(|(key, value)| (key, value));
        Self::Archived::serialize_from_iter::<_, _, _, K, V, _>(pairs, RKYV_LOAD, serializer)
    }
}

pub(crate) type RkyvNumbers<H> = ArchivedHashMap<rkyv::Archived<u64>, rkyv::Archived<u64>, H>;
pub(crate) type RkyvWords<H> = ArchivedHashMap<rkyv::Archived<String>, rkyv::Archived<u32>, H>;

pub(crate) fn rkyv_numbers<H: Hasher + Default>(pairs: &[(u64, u64)]) -> AlignedVec {
    rkyv::to_bytes::<Error>(&Pairs::<_, _, H>(pairs, PhantomData)).expect("rkyv archives numbers")
}

pub(crate) fn rkyv_words<H: Hasher + Default>(pairs: &[(String, u32)]) -> AlignedVec {
    rkyv::to_bytes::<Error>(&Pairs::<_, _, H>(pairs, PhantomData)).expect("rkyv archives words")
}
