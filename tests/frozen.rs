//! Frozen maps against std's maps, and the version 1 files that every release must open.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use bytemuck::{Pod, Zeroable};
use koel::frozen::{self, AlignedBytes, AsData, Data, FrozenMap, FrozenSet, include_aligned};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

/// Scales a size down for Miri.
const fn size(full: usize) -> usize {
    if cfg!(miri) { full.isqrt() / 2 } else { full }
}

fn freeze<K: Data + ?Sized, V: Data + ?Sized>(
    pairs: impl IntoIterator<Item = (impl AsData<K>, impl AsData<V>)>,
) -> AlignedBytes {
    AlignedBytes::new(&frozen::to_bytes(pairs).unwrap())
}

/// These files never change. A release that cannot read them breaks its users' files too.
mod version_1 {
    use super::*;

    const BIRDS: &[u8] = include_aligned!("data/birds.v1.koel");
    const BLOBS: &[u8] = include_aligned!("data/blobs.v1.koel");
    static CUBES: &[u8] = include_aligned!("data/cubes.v1.koel");
    static READINGS: &[u8] = include_aligned!("data/readings.v1.koel", 128);

    #[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
    #[repr(C)]
    struct Reading {
        time: u64,
        level: f32,
        station: [u8; 4],
    }

    const GENERA: [(&str, &str); 5] = [
        ("koel", "Eudynamys"),
        ("coucal", "Centropus"),
        ("कोयल", "Eudynamys"),
        ("", "no name"),
        ("no genus", ""),
    ];

    /// XXH3 has a routine for each of several ranges of length, and these cover them all. They do
    /// not fit under the first seed, so their file has another.
    fn blobs() -> impl Iterator<Item = Vec<u8>> {
        let lens = [0, 1, 3, 4, 8, 9, 16, 17, 128, 129, 240, 241, 1100];
        lens.into_iter().map(|len| (0..len).map(|at: u32| (at * 7 + len + 11) as u8).collect())
    }

    fn cubes() -> impl Iterator<Item = (u64, u64)> {
        (0..250).map(|n| (n, n * n * n))
    }

    fn readings() -> impl Iterator<Item = (u32, Reading)> {
        (0..21)
            .map(|n| (n, Reading { time: 1 << (3 * n), level: n as f32 / 4.0, station: *b"PNQ1" }))
    }

    #[test]
    fn strings_and_bytes_open() {
        let birds = FrozenMap::<str, str>::from_bytes(BIRDS).unwrap();
        assert_eq!((birds.verify(), birds.len()), (Ok(()), GENERA.len()));
        assert!(GENERA.iter().all(|&(bird, genus)| birds.get(bird) == Some(genus)));
        assert_eq!(birds.get("crow"), None);

        let set = FrozenSet::<[u8]>::from_bytes(BLOBS).unwrap();
        assert_eq!((set.verify(), set.len()), (Ok(()), blobs().count()));
        assert!(blobs().all(|blob| set.contains(&blob)));
        assert!(!set.contains(b"absent"));
    }

    #[test]
    #[cfg(target_endian = "little")]
    fn plain_data_opens() {
        let map = FrozenMap::<u64, u64>::from_bytes(CUBES).unwrap();
        assert_eq!((map.verify(), map.len()), (Ok(()), 250));
        assert!(cubes().all(|(n, cube)| map[&n] == cube && !map.contains_key(&(n + 250))));

        let map = FrozenMap::<u32, Reading>::from_bytes(READINGS).unwrap();
        assert_eq!((map.verify(), map.len()), (Ok(()), 21));
        assert!(readings().all(|(n, reading)| map[&n] == reading));
    }

    #[test]
    fn embedded_files_are_aligned() {
        assert_eq!(CUBES.as_ptr().addr() % 64, 0);
        assert_eq!(READINGS.as_ptr().addr() % 128, 0);
    }

    /// A release may place keys differently. If one does, give this test its checksums.
    #[test]
    #[cfg(target_endian = "little")]
    fn every_target_writes_the_same_bytes() {
        let checksum = |file: Vec<u8>| u64::from_le_bytes(*file.last_chunk().unwrap());
        let files = [
            frozen::to_bytes(GENERA),
            frozen::set_to_bytes(blobs()),
            frozen::to_bytes(cubes()),
            frozen::to_bytes(readings()),
        ]
        .map(Result::unwrap);
        assert_eq!(
            files.each_ref().map(Vec::len),
            [BIRDS, BLOBS, CUBES, READINGS].map(<[u8]>::len)
        );
        assert_eq!(
            files.map(checksum),
            [
                0xcb38_bacc_daf9_6c38,
                0x669f_a040_2174_d3e8,
                0x6caf_c701_cce1_2255,
                0xaf3f_38cd_ee6d_f1d3
            ]
        );
        if !cfg!(miri) {
            assert_eq!(
                checksum(frozen::set_to_bytes(0..20_000_u32).unwrap()),
                0xfd48_0f6e_56e3_1620
            );
        }
    }
}

/// Checks a map of `pairs` against a `BTreeMap`, asking also for the keys in `others`.
fn check_against_model<K, V, OwnedK, OwnedV>(pairs: &[(OwnedK, OwnedV)], others: &[OwnedK])
where
    K: Data + Ord + ?Sized,
    V: Data + Eq + ?Sized,
    OwnedK: AsData<K> + Clone,
    OwnedV: AsData<V> + Clone,
{
    let bytes = freeze(pairs.iter().cloned());
    let map = FrozenMap::<K, V>::from_bytes(&bytes).unwrap();
    let mut model = BTreeMap::new();
    model.extend(pairs.iter().map(|(key, value)| (key.as_data(), value.as_data())));

    assert_eq!(map.verify(), Ok(()));
    assert_eq!((map.len(), map.is_empty()), (model.len(), model.is_empty()));
    assert_eq!(map.iter().count(), model.len());
    assert!(map.iter().collect::<BTreeMap<_, _>>() == model);
    assert!(map.keys().zip(map.values()).eq(map));
    let queries = || pairs.iter().map(|(key, _)| key).chain(others);
    for key in queries().map(OwnedK::as_data) {
        let expected = model.get_key_value(key).map(|(key, value)| (*key, *value));
        assert!(map.get_key_value(key) == expected);
        assert!(map.get(key) == expected.map(|(_, value)| value));
        assert_eq!(map.contains_key(key), expected.is_some());
    }
    let expected = || queries().map(|key| model.get(key.as_data()).copied());
    assert!(map.get_batch(queries()).eq(expected()));
    assert!(map.contains_batch(queries()).eq(expected().map(|value| value.is_some())));
}

fn text(rng: &mut StdRng, longest: usize) -> String {
    let letters = ['a', 'b', '\0', 'é', '🐦'];
    (0..rng.random_range(0..=longest)).map(|_| letters[rng.random_range(..letters.len())]).collect()
}

#[test]
fn maps_of_every_shape_agree_with_std() {
    let rng = &mut StdRng::seed_from_u64(1);
    for len in (0..size(40)).chain([size(199), size(200), size(3000)]) {
        macro_rules! shape {
            ($key:expr, $value:expr) => {
                let pairs: Vec<_> = (0..len).map(|_| ($key, $value)).collect();
                let others: Vec<_> = (0..len + 5).map(|_| $key).collect();
                check_against_model(&pairs, &others);
            };
        }
        shape!(rng.random_range(0..=4 * len as u64), rng.random::<u64>());
        shape!(rng.random::<u8>(), rng.random::<u128>());
        shape!(rng.random::<[u8; 3]>(), rng.random::<i16>());
        shape!(rng.random::<[u32; 5]>(), ());
        shape!((), rng.random::<u32>());
        shape!((), ());
        shape!(text(rng, 6), rng.random::<u32>());
        shape!(text(rng, 150), rng.random::<u64>());
        shape!(text(rng, 5), text(rng, 9));
        shape!(rng.random::<u64>(), text(rng, 9).into_bytes());
        shape!(text(rng, 9).into_bytes(), String::new());
    }
}

#[test]
fn batches_in_large_maps_keep_order_and_length() {
    let len = size(300_000) as u64;
    let bytes = freeze((0..len).map(|n| (2 * n, n)));
    let map = FrozenMap::<u64, u64>::from_bytes(&bytes).unwrap();
    for count in (0..size(140) as u64).chain([len]) {
        let keys: Vec<u64> = (0..count).map(|n| n * 7919 % (2 * len)).collect();
        let expected: Vec<_> = keys.iter().map(|key| (key % 2 == 0).then_some(key / 2)).collect();

        let mut batch = map.get_batch(&keys);
        for (done, expected) in expected.iter().enumerate() {
            assert_eq!(batch.size_hint(), (keys.len() - done, Some(keys.len() - done)));
            assert_eq!(batch.next(), Some(expected.as_ref()));
        }
        assert_eq!([batch.next(), batch.next()], [None, None]);

        let mut folded = Vec::new();
        map.get_batch(&keys).skip(1).for_each(|value| folded.push(value.copied()));
        assert_eq!(folded, expected.get(1..).unwrap_or_default());
    }
    assert_eq!(map.contains_batch([0, 1].iter().cycle()).nth(101), Some(false));
}

#[test]
fn batches_in_large_maps_agree_as_runs_of_hits_and_misses_take_turns() {
    let len = size(300_000) as u64;
    let bytes = freeze((0..len).map(|n| (2 * n, n)));
    let map = FrozenMap::<u64, u64>::from_bytes(&bytes).unwrap();
    let is_hit = |n: u64| (n / 500).is_multiple_of(2) || n.is_multiple_of(97);
    let keys: Vec<u64> = (0..len.min(5000)).map(|n| 2 * n + u64::from(!is_hit(n))).collect();
    let expected = (0..keys.len() as u64).map(|n| is_hit(n).then_some(n));
    assert!(map.get_batch(&keys).map(Option::<&u64>::copied).eq(expected));
}

#[test]
fn large_maps_of_strings_agree_with_std() {
    let pair = |n| (format!("key {n}"), "value ".repeat(n % 70));
    let pairs: Vec<_> = (0..size(25_000)).map(pair).collect();
    check_against_model(&pairs, &["key".into(), "key 01".into()]);
}

/// Each shape takes other steps in a batch, and only a file of some megabytes takes any.
#[test]
fn batches_in_large_maps_of_every_shape_agree_with_std() {
    let len = size(120_000) as u32;
    let word = |n: u32| format!("{n}{}", "-".repeat(n as usize % 61));
    macro_rules! shape {
        ($pair:expr) => {
            // Hits and misses come mixed, since the odd keys are asked for and left out.
            let pairs: Vec<_> = (0..len).map(|n| 2 * n).map($pair).collect();
            let others: Vec<_> = (0..len).map($pair).map(|(key, _)| key).collect();
            assert!(cfg!(miri) || freeze(pairs.iter().cloned()).len() > 1 << 22);
            check_against_model(&pairs, &others);
        };
    }
    shape!(|n| (word(n), n));
    shape!(|n| (word(n), u64::from(n)));
    shape!(|n| (n, word(n)));
    shape!(|n| (u64::from(n), word(n)));
    shape!(|n| ([n; 3], [u64::from(n); 4]));
}

#[test]
#[cfg_attr(miri, ignore)]
fn rows_may_be_longer_than_the_writers_buffer() {
    // Two hundred keys leave a slot empty.
    let pairs: Vec<_> = (0..200).map(|n: u8| (n.to_string(), [n; 70_000])).collect();
    check_against_model(&pairs, &["200".into()]);
}

#[test]
fn load_is_at_least_995_in_1000_whatever_the_keys() {
    let patterns: [fn(u64) -> u64; 4] = [|n| n, |n| n << 32, |n| n * 8, |n| (n as f64).to_bits()];
    for len in (4..size(420)).chain([size(1200), size(50_000)]) {
        for pattern in patterns {
            let bytes = frozen::to_bytes((0..len as u64).map(|n| (pattern(n), n))).unwrap();
            // The header and the checksum take 72 bytes, and a slot 17.
            let slots = (bytes.len() - 72) / 17;
            assert!(len * 1000 >= slots * 995, "{len} keys in {slots} slots");
            assert!(len < 1200 || bytes.len() * 100 <= len * 1715);
        }
    }
}

#[test]
fn the_last_value_wins_and_the_others_leave_no_trace() {
    let repeated = (0..size(100_000)).map(|n| (["a", "b", "c"][n % 3], n.to_string()));
    let last: HashMap<_, _> = repeated.clone().collect();
    let bytes = frozen::to_bytes(repeated).unwrap();
    assert_eq!(FrozenMap::<str, str>::from_bytes(&bytes).unwrap()["b"], last["b"]);
    assert_eq!(bytes, frozen::to_bytes(&last).unwrap());
}

#[test]
fn the_order_of_the_input_does_not_change_the_bytes() {
    for len in [5, 150, size(20_000) as u32] {
        let pairs = || (0..len).map(|n| (n.to_string(), n));
        let bytes = frozen::to_bytes(pairs()).unwrap();
        assert_eq!(bytes, frozen::to_bytes(pairs().rev()).unwrap());
        assert_eq!(bytes, frozen::to_bytes(pairs().collect::<HashMap<_, _>>()).unwrap());
    }
}

#[test]
fn owned_and_borrowed_input_give_the_same_bytes() {
    let bytes = frozen::to_bytes([("a", [1_u8].as_slice())]).unwrap();
    assert_eq!(frozen::to_bytes([(String::from("a"), vec![1_u8])]).unwrap(), bytes);
    assert_eq!(frozen::to_bytes([(Cow::from("a"), Box::<[u8]>::from([1]))]).unwrap(), bytes);
    assert_eq!(frozen::to_bytes(&BTreeMap::from([("a", vec![1_u8])])).unwrap(), bytes);
    let map = FrozenMap::<str, [u8]>::from_bytes(&bytes).unwrap();
    assert_eq!(frozen::to_bytes(map).unwrap(), bytes);
}

#[test]
fn keys_are_equal_when_their_bytes_are() {
    let bytes = freeze([(0.0, 1_u8), (-0.0, 2), (f64::NAN, 3)]);
    let map = FrozenMap::<f64, u8>::from_bytes(&bytes).unwrap();
    assert_eq!([map[&0.0], map[&-0.0], map[&f64::NAN]], [1, 2, 3]);
}

#[test]
fn unusual_types_come_back_aligned() {
    #[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
    #[repr(C, align(256))]
    struct Page([u8; 4096]);
    #[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
    #[repr(C, align(64))]
    struct Nothing;

    let bytes = freeze((0..9).map(|n: u8| (n, Page([n; 4096]))));
    let pages = FrozenMap::<u8, Page>::from_bytes(&bytes).unwrap();
    assert!((0..9).all(|n| pages.get(&n) == Some(&Page([n; 4096]))));

    let bytes = frozen::to_bytes((0..9).map(|n: u8| (n, Nothing))).unwrap();
    let nothings = FrozenMap::<u8, Nothing>::from_bytes(&bytes).unwrap();
    assert!((0..9).all(|n| nothings.get(&n) == Some(&Nothing)));
}

#[test]
fn long_strings_survive() {
    let long = |letter: &str| letter.repeat(size(17_000_000));
    let pairs = [(long("a"), long("b")), ("a".into(), "b".into()), ("c".into(), String::new())];
    check_against_model(&pairs, &[long("b")]);
}

#[test]
#[ignore = "takes 9 GB of memory"]
#[cfg(target_pointer_width = "64")]
fn heaps_may_pass_4_gib() {
    let pattern: Vec<u8> = (0..100_000_050_u32).map(|n| (n % 251) as u8).collect();
    let value = |n: u32| &pattern[n as usize..][..100_000_000];
    let bytes = frozen::to_bytes((0..45).map(|n| (n, value(n)))).unwrap();
    let map = FrozenMap::<u32, [u8]>::from_bytes(&bytes).unwrap();
    assert_eq!(map.verify(), Ok(()));
    assert!((0..45).all(|n| map.get(&n) == Some(value(n))));
}

#[test]
fn sets_hold_each_key_once() {
    let bytes = frozen::set_to_bytes(["b", "a", "b", ""]).unwrap();
    let set = FrozenSet::<str>::from_bytes(&bytes).unwrap();
    assert_eq!((set.len(), set.is_empty(), set.as_bytes()), (3, false, &bytes[..]));
    assert_eq!(set.into_iter().collect::<BTreeSet<_>>(), ["", "a", "b"].into());
    assert_eq!((set.get("a"), set.get("c")), (Some("a"), None));
    assert!(set.contains_batch(["a", "c", ""]).eq([true, false, true]));
    assert_eq!(set.contains_batch(["a", "c", ""]).filter(|&found| found).count(), 2);
}

#[test]
fn maps_and_sets_compare_and_print_as_std_does() {
    let files = [&[("a", "1")][..], &[("a", "2")], &[("b", "1")], &[("a", "1"), ("b", "1")]]
        .map(|pairs| frozen::to_bytes(pairs.iter().copied()).unwrap());
    let maps = files.each_ref().map(|file| FrozenMap::<str, str>::from_bytes(file).unwrap());
    for (i, map) in maps.iter().enumerate() {
        assert!(maps.iter().enumerate().all(|(j, other)| (map == other) == (i == j)));
    }
    assert_eq!(format!("{:?} {:?}", maps[0], maps[0].iter()), r#"{"a": "1"} [("a", "1")]"#);

    let files = [7_u8, 8].map(|key| frozen::set_to_bytes([key]).unwrap());
    let [seven, eight] = files.each_ref().map(|file| FrozenSet::<u8>::from_bytes(file).unwrap());
    assert_eq!((format!("{seven:?}"), seven == eight), ("{7}".into(), false));
}

#[test]
fn iterators_know_their_length_and_outlive_the_map() {
    fn shareable<T: Send + Sync + Clone + Debug + UnwindSafe + RefUnwindSafe>(value: T) -> T {
        value
    }
    let bytes = frozen::to_bytes((0..9_u8).map(|n| (n.to_string(), n))).unwrap();
    let mut entries =
        shareable(shareable(FrozenMap::<str, u8>::from_bytes(&bytes).unwrap()).iter());
    for left in (1..=9).rev() {
        assert_eq!((entries.len(), entries.clone().count()), (left, left));
        entries.next();
    }
    assert_eq!((entries.len(), entries.next(), entries.next()), (0, None, None));
}

#[test]
#[should_panic = "no entry found for key"]
fn indexing_by_a_missing_key_panics() {
    let bytes = frozen::to_bytes([("a", "b")]).unwrap();
    let _ = &FrozenMap::<str, str>::from_bytes(&bytes).unwrap()["b"];
}

#[test]
#[cfg(feature = "std")]
fn writers_get_the_same_bytes_and_report_their_errors() {
    use std::io::{BufWriter, ErrorKind};

    let value = |n| "x".repeat(if n == 7 { 70_000 } else { n % 9 });
    let pairs = || (0..size(9000)).map(|n| (n as u32, value(n)));
    let expected = frozen::to_bytes(pairs()).unwrap();
    let mut writer = BufWriter::with_capacity(1 << 20, Vec::new());
    frozen::to_writer(&mut writer, pairs()).unwrap();
    assert!(*writer.get_ref() == expected, "the bytes differ, or were not flushed");

    for room in [0, expected.len() / 2, expected.len() - 1] {
        let error = frozen::to_writer(&mut vec![0; room][..], pairs()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WriteZero);
    }

    let mut written = Vec::new();
    frozen::set_to_writer(&mut written, ["a", "b"]).unwrap();
    assert_eq!(written, frozen::set_to_bytes(["a", "b"]).unwrap());
}
