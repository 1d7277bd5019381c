//! Lookup speed and file size, beside the peers.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::hint::black_box;

use koel::frozen::{self, FrozenMap};
use odht::FxHashFn;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use rkyv::hash::FxHasher64;
use rkyv::rancor::Error;

use crate::peers::{self, RkyvNumbers, RkyvWords, Xxh3};
use crate::report::{KOEL, Name, Report, Subject};
use crate::support::{geometric_mean, mean, race, time};

/// From well inside the first-level cache to well beyond the last.
const SIZES: [usize; 5] = [1_000, 10_000, 100_000, 1_000_000, 10_000_000];
/// Too many for a branch predictor to learn, or for a cache to keep what they touch in a large map.
const QUERIES: usize = 1 << 20;
const ROUNDS: usize = 3;
/// Each workload, and the share of its queries that hit.
const WORKLOADS: [(&str, f64); 3] = [("hit", 1.0), ("miss", 0.0), ("mixed", 0.5)];

const KOEL_BATCH: Name = ("koel get_batch", "xxh3");

/// Looks up every query and returns the [`tally`] of the answers.
type Run<'a, Q> = Box<dyn Fn(&[Q]) -> u64 + 'a>;

struct Side<'a, Q> {
    name: Name,
    file_size: usize,
    run: Run<'a, Q>,
}

/// A sum that changes if any answer does.
#[inline(always)]
fn tally(answers: impl Iterator<Item = Option<u64>>) -> u64 {
    let mut sum = 0_u64;
    for answer in answers {
        sum = sum.wrapping_add(answer.map_or(0, |value| value.wrapping_add(1)));
    }
    sum
}

/// A side that calls `get` in a plain loop.
fn side<'a, Q>(name: Name, file: &[u8], get: impl Fn(&Q) -> Option<u64> + 'a) -> Side<'a, Q> {
    Side {
        name,
        file_size: file.len(),
        run: Box::new(move |queries| tally(queries.iter().map(&get))),
    }
}

/// The median nanoseconds for a lookup on each side. The sides take turns.
fn lookup_times<Q>(sides: &[Side<'_, Q>], queries: &[Q], expected: u64) -> Vec<(Name, f64)> {
    let times = race(sides.len(), ROUNDS, |index, _| {
        let side = &sides[index];
        // The other sides have pushed this one's table out of the cache.
        black_box((side.run)(black_box(queries)));
        let (seconds, sum) = time(|| (side.run)(black_box(queries)));
        assert_eq!(sum, expected, "{:?} gave a wrong answer", side.name);
        (seconds * 1e9 / queries.len() as f64, sum)
    });
    sides.iter().map(|side| side.name).zip(times).collect()
}

/// Reports sizes and speeds for one set of keys, and returns the times for hits and for misses.
fn compare<Q: Clone + Hash + Eq>(
    report: &mut Report,
    keys: &str,
    sides: &[Side<'_, Q>],
    pairs: &[(Q, u64)],
    absent: impl Fn(&mut StdRng) -> Q,
) -> Vec<Vec<(Name, f64)>> {
    let entries = &pairs.len().to_string();
    let files = sides.iter().filter(|side| side.name != KOEL_BATCH);
    let sizes: Vec<_> =
        files.map(|side| (side.name, side.file_size as f64 / pairs.len() as f64)).collect();
    report.add(Subject { keys, entries, measure: "size", unit: "bytes per entry" }, &sizes);

    let rng = &mut StdRng::seed_from_u64(1);
    let mut pure = Vec::new();
    for (measure, hits) in WORKLOADS {
        let draw = |_| match rng.random_bool(hits) {
            true => {
                let (key, value) = &pairs[rng.random_range(..pairs.len())];
                (key.clone(), Some(*value))
            }
            false => (absent(rng), None),
        };
        let (queries, answers): (Vec<Q>, Vec<_>) = (0..QUERIES).map(draw).unzip();
        let times = lookup_times(sides, &queries, tally(answers.into_iter()));
        report.add(Subject { keys, entries, measure, unit: "ns" }, &times);
        if measure != "mixed" {
            pure.push(times);
        }
    }
    pure
}

/// Reports each side's geometric and arithmetic mean over `cells`.
fn summarize(report: &mut Report, keys: &str, cells: &[Vec<(Name, f64)>]) {
    let each = |average: fn(Vec<f64>) -> f64| -> Vec<_> {
        let times = |side: usize| cells.iter().map(|cell| cell[side].1).collect();
        (0..cells[0].len()).map(|side| (cells[0][side].0, average(times(side)))).collect()
    };
    let subject = |measure| Subject { keys, entries: "all", measure, unit: "ns" };
    report.add(subject("geometric mean of hit and miss"), &each(geometric_mean));
    report.add(subject("arithmetic mean of hit and miss"), &each(mean));
}

fn odht_side<'a, H: odht::HashFn + 'a>(hash: &'static str, file: &'a [u8]) -> Side<'a, u64> {
    let table = peers::odht_open::<H>(file);
    side(("odht", hash), file, move |key| table.get(key))
}

fn rkyv_side<'a, H: Hasher + Default + 'a>(hash: &'static str, file: &'a [u8]) -> Side<'a, u64> {
    let map = rkyv::access::<RkyvNumbers<H>, Error>(file).expect("rkyv reads its own bytes");
    side(("rkyv", hash), file, |&key: &u64| map.get(&key.into()).map(|value| value.to_native()))
}

fn rkyv_word_side<'a, H: Hasher + Default + 'a>(
    hash: &'static str,
    file: &'a [u8],
) -> Side<'a, String> {
    let map = rkyv::access::<RkyvWords<H>, Error>(file).expect("rkyv reads its own bytes");
    side(("rkyv", hash), file, |key: &String| {
        map.get(key.as_str()).map(|value| value.to_native().into())
    })
}

/// Random `u64` keys with `u64` values.
pub(crate) fn numbers(report: &mut Report) {
    let mut cells = Vec::new();
    for len in SIZES {
        let pairs: Vec<_> = (0..len as u64).map(|index| (crate::key(index), index)).collect();
        let koel = frozen::to_bytes(pairs.iter().copied()).expect("koel places random keys");
        let odht = (peers::odht_build::<Xxh3>(&pairs), peers::odht_build::<FxHashFn>(&pairs));
        let rkyv = [peers::rkyv_numbers::<Xxh3>(&pairs), peers::rkyv_numbers::<FxHasher64>(&pairs)];

        let map = FrozenMap::<u64, u64>::from_bytes(&koel).expect("koel reads its own bytes");
        let batch =
            move |queries: &[u64]| tally(map.get_batch(queries).map(|value| value.copied()));
        let sides = [
            side(KOEL, &koel, move |key| map.get(key).copied()),
            Side { name: KOEL_BATCH, file_size: koel.len(), run: Box::new(batch) },
            odht_side::<Xxh3>("xxh3", odht.0.raw_bytes()),
            odht_side::<FxHashFn>("fx", odht.1.raw_bytes()),
            rkyv_side::<Xxh3>("xxh3", &rkyv[0]),
            rkyv_side::<FxHasher64>("fx", &rkyv[1]),
        ];
        let absent = |rng: &mut StdRng| crate::key(rng.random_range(len as u64..u64::MAX));
        cells.extend(compare(report, "u64", &sides, &pairs, absent));
    }
    summarize(report, "u64", &cells);
}

/// Words with `u32` values. odht stores no strings.
pub(crate) fn words(report: &mut Report, words: &[String]) {
    let pairs: HashMap<&String, u32> = words.iter().zip(0..).collect();
    let mut all: Vec<(String, u32)> =
        pairs.into_iter().map(|(word, n)| (word.clone(), n)).collect();
    all.sort_by_key(|&(_, n)| crate::key(n.into()));
    // Words held back from the map are misses that look like the hits.
    let (held_back, rest) = all.split_at(all.len() / 10);
    assert!(!held_back.is_empty(), "the word list needs at least ten words");

    let mut cells = Vec::new();
    for pairs in [&rest[..rest.len().div_ceil(100)], rest] {
        let koel =
            frozen::to_bytes(pairs.iter().map(|(word, n)| (word, n))).expect("koel places words");
        let rkyv = [peers::rkyv_words::<Xxh3>(pairs), peers::rkyv_words::<FxHasher64>(pairs)];

        let map = FrozenMap::<str, u32>::from_bytes(&koel).expect("koel reads its own bytes");
        let widen = |value: Option<&u32>| value.map(|&value| u64::from(value));
        let batch = move |queries: &[String]| tally(map.get_batch(queries).map(widen));
        let sides = [
            side(KOEL, &koel, move |word: &String| widen(map.get(word))),
            Side { name: KOEL_BATCH, file_size: koel.len(), run: Box::new(batch) },
            rkyv_word_side::<Xxh3>("xxh3", &rkyv[0]),
            rkyv_word_side::<FxHasher64>("fx", &rkyv[1]),
        ];
        let pairs: Vec<_> = pairs.iter().map(|(word, n)| (word.clone(), u64::from(*n))).collect();
        let absent = |rng: &mut StdRng| held_back[rng.random_range(..held_back.len())].0.clone();
        cells.extend(compare(report, "words", &sides, &pairs, absent));
    }
    summarize(report, "words", &cells);
}
