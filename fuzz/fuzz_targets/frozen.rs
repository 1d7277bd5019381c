//! No bytes make the frozen reader panic or hang, and those that pass `verify` behave as a map.
//!
//! Random bytes seldom get past the header, so most inputs describe a sound file and damage to it.
#![no_main]

use std::collections::BTreeMap;

use arbitrary::Arbitrary;
use bytemuck::{Pod, Zeroable};
use koel::frozen::{self, AlignedBytes, Data, FrozenMap};
use libfuzzer_sys::fuzz_target;

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    types: u8,
    /// How far the bytes lie from an aligned address.
    shift: Option<u8>,
    /// Whether the checksum is made to fit the damage, so that `verify` goes on to the entries.
    reseal: bool,
    damage: Vec<Damage>,
    source: Source<'a>,
}

#[derive(Arbitrary, Debug)]
enum Source<'a> {
    Pairs(Vec<(&'a str, &'a str)>),
    Raw(&'a [u8]),
}

#[derive(Arbitrary, Debug)]
enum Damage {
    Set {
        at: u16,
        byte: u8,
    },
    /// Sets one of the header's 64-bit fields.
    Field {
        index: u8,
        value: u64,
    },
    Copy {
        from: u16,
        to: u16,
        len: u8,
    },
    Resize(u16),
}

impl Damage {
    fn apply(&self, file: &mut Vec<u8>) {
        let mut write = |at: usize, bytes: &[u8]| {
            file.iter_mut().skip(at).zip(bytes).for_each(|(old, new)| *old = *new);
        };
        match *self {
            Self::Set { at, byte } => write(at.into(), &[byte]),
            Self::Field { index, value } => write(usize::from(index % 8) * 8, &value.to_le_bytes()),
            Self::Copy { from, to, len } => {
                let piece: Vec<u8> =
                    file.iter().copied().skip(from.into()).take(len.into()).collect();
                file.iter_mut().skip(to.into()).zip(piece).for_each(|(old, new)| *old = new);
            }
            Self::Resize(len) => file.resize(len.into(), 0),
        }
    }
}

/// A stored type that can be made from any text.
trait Sample: Data {
    fn make(text: &str) -> Box<Self>;
    fn bytes(&self) -> &[u8];
    fn write<V: Sample + ?Sized>(pairs: &[(Box<Self>, Box<V>)]) -> Vec<u8> {
        frozen::to_bytes::<Self, V>(pairs.iter().map(|(key, value)| (Ref(&**key), Ref(&**value))))
            .expect("any small input can be written")
    }
}

struct Ref<'a, T: ?Sized>(&'a T);

impl<T: Data + ?Sized> frozen::AsData<T> for Ref<'_, T> {
    fn as_data(&self) -> &T {
        self.0
    }
}

impl<T: Pod> Sample for T {
    fn make(text: &str) -> Box<T> {
        let mut value = T::zeroed();
        bytemuck::bytes_of_mut(&mut value)
            .iter_mut()
            .zip(text.bytes())
            .for_each(|(to, from)| *to = from);
        Box::new(value)
    }

    fn bytes(&self) -> &[u8] {
        bytemuck::bytes_of(self)
    }
}

impl Sample for str {
    fn make(text: &str) -> Box<str> {
        text.into()
    }

    fn bytes(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl Sample for [u8] {
    fn make(text: &str) -> Box<[u8]> {
        text.as_bytes().into()
    }

    fn bytes(&self) -> &[u8] {
        self
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(128))]
struct Wide([u8; 128]);

fn run<K: Sample + ?Sized, V: Sample + ?Sized>(case: &Case<'_>) {
    let (mut file, pairs) = match &case.source {
        Source::Raw(bytes) => (bytes.to_vec(), Vec::new()),
        Source::Pairs(texts) => {
            let pairs: Vec<_> =
                texts.iter().map(|(key, value)| (K::make(key), V::make(value))).collect();
            let file = K::write(&pairs);
            let aligned = AlignedBytes::new(&file);
            let map = FrozenMap::<K, V>::from_bytes(&aligned).expect("a fresh file opens");
            assert_eq!(map.verify(), Ok(()));
            let model: BTreeMap<_, _> =
                pairs.iter().map(|(k, v)| (K::bytes(k), V::bytes(v))).collect();
            assert_eq!(entries(map), model);
            (file, pairs)
        }
    };

    case.damage.iter().for_each(|damage| damage.apply(&mut file));
    if let (true, Some((body, checksum))) = (case.reseal, file.split_last_chunk_mut()) {
        *checksum = xxhash_rust::xxh3::xxh3_64(body).to_le_bytes();
    }
    let shift = case.shift.unwrap_or(0).into();
    let shifted = AlignedBytes::new(&[&vec![0; shift], &file[..]].concat());
    match FrozenMap::<K, V>::from_bytes(&shifted[shift..]) {
        Ok(map) => exercise(map, pairs.iter().map(|(key, _)| &**key).chain(map.keys()).collect()),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

fn entries<'a, K, V>(map: FrozenMap<'a, K, V>) -> BTreeMap<&'a [u8], &'a [u8]>
where
    K: Sample + ?Sized,
    V: Sample + ?Sized,
{
    map.iter().map(|(key, value)| (key.bytes(), value.bytes())).collect()
}

fn exercise<K: Sample + ?Sized, V: Sample + ?Sized>(map: FrozenMap<'_, K, V>, queries: Vec<&K>) {
    // However damaged the file, a batch and single lookups agree.
    let refs: Vec<_> = queries.iter().map(|&key| Ref(key)).collect();
    let singly = queries.iter().map(|key| map.get(key).map(V::bytes));
    assert!(map.get_batch(&refs).map(|value| value.map(V::bytes)).eq(singly));
    assert!(map.contains_batch(&refs).eq(queries.iter().map(|key| map.contains_key(key))));
    assert!(map.values().count() <= map.len());

    let entries = entries(map);
    if map.verify().is_ok() {
        assert_eq!(entries.len(), map.len());
        for key in queries {
            let found = map.get_key_value(key).map(|(key, value)| (key.bytes(), value.bytes()));
            assert_eq!(
                found,
                entries.get_key_value(key.bytes()).map(|(key, value)| (*key, *value))
            );
        }
    }
}

fuzz_target!(|case: Case<'_>| match case.types % 8 {
    0 => run::<u64, u64>(&case),
    1 => run::<str, str>(&case),
    2 => run::<str, u64>(&case),
    3 => run::<[u8], ()>(&case),
    4 => run::<u16, [u8]>(&case),
    5 => run::<[u8; 3], u32>(&case),
    6 => run::<(), ()>(&case),
    _ => run::<u8, Wide>(&case),
});
