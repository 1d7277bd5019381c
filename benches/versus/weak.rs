//! Weak hashers: fill a map from empty, find each key, miss as many, and remove each.

use std::hash::{BuildHasherDefault, Hasher};

use crate::support::keys::{Key, mix};
use crate::support::maps::Map;
use crate::support::results::Results;
use crate::support::{race, time};

const CONSTANT: u8 = 0;
const EIGHT_BITS: u8 = 1;
const LOW_BYTE: u8 = 2;
const IDENTITY: u8 = 3;
const FX: u8 = 4;
const GOOD: u8 = 5;

#[derive(Default)]
struct Weak<const KIND: u8>(u64);

impl<const KIND: u8> Hasher for Weak<KIND> {
    fn write(&mut self, _: &[u8]) {
        unreachable!("the keys are u64");
    }

    #[inline]
    fn write_u64(&mut self, key: u64) {
        self.0 = key;
    }

    #[inline]
    fn finish(&self) -> u64 {
        match KIND {
            CONSTANT => 0,
            EIGHT_BITS => mix(self.0 % 256),
            LOW_BYTE => self.0 % 256,
            IDENTITY => self.0,
            FX => self.0.wrapping_mul(0x517c_c1b7_2722_0a95),
            _ => mix(self.0),
        }
    }
}

type Pattern = fn(u64) -> u64;

/// Returns the seconds per key, a checksum and the bytes. With `copies`, the keys first go through
/// that many maps, and only the fill is timed.
fn job<M: Map<u64, u64, State: Default>>(
    len: u64,
    key: Pattern,
    copies: Option<usize>,
) -> (f64, u64, usize) {
    let fill = |keys: &[u64]| {
        let mut map = M::new(0, M::State::default());
        keys.iter().for_each(|&key| _ = map.insert(key, key));
        map
    };
    let mut keys = Vec::from_iter((0..len).map(key));
    let absent = Vec::from_iter((len..2 * len).map(key));
    for _ in 0..copies.unwrap_or(0) {
        keys = fill(&keys).values().copied().collect();
    }
    let (seconds, (sum, bytes)) = time(|| {
        let mut map = fill(&keys);
        let bytes = map.bytes().expect("both tell their size");
        if copies.is_some() {
            return (map.len() as u64, bytes);
        }
        let found = keys.iter().chain(&absent).filter_map(|key| map.get(key)).count();
        (keys.iter().filter_map(|key| map.remove(key)).fold(found as u64, u64::wrapping_add), bytes)
    });
    (seconds / len as f64, sum, bytes)
}

fn case<const KIND: u8>(
    results: &mut Results,
    name: &str,
    len: u64,
    key: Pattern,
    copies: Option<usize>,
) {
    type State<const KIND: u8> = BuildHasherDefault<Weak<KIND>>;
    let jobs =
        [job::<koel::HashMap<_, _, State<KIND>>>, job::<hashbrown::HashMap<_, _, State<KIND>>>];
    let [small, large] = [len, 10 * len].map(|len| {
        let mut bytes = [0; 2];
        let times = race(2, 3, |side, _| {
            let (seconds, sum, size) = jobs[side](len, key, copies);
            bytes[side] = size;
            (seconds, sum)
        });
        let (ours, theirs) = (times[0] * 1e9, times[1] * 1e9);
        results.add(format!("{name},{len},{ours:.1},{theirs:.1},{},{}", bytes[0], bytes[1]));
        (ours, ours / theirs, bytes[0] as f64 / bytes[1] as f64)
    });
    let growth = large.0 / small.0;
    println!(
        "{name:<28}{len:>7}{:>10.3}{:>10.3}{:>8.2}{growth:>14.2}",
        small.1,
        large.1,
        small.2.max(large.2)
    );
}

pub(crate) fn run() {
    let header = "case,entries,koel_nanoseconds,hashbrown_nanoseconds,koel_bytes,hashbrown_bytes";
    let results = &mut Results::new("weak", header);
    println!("\nweak: koel's cost over hashbrown's, so below 1 koel is better");
    println!(
        "{:<28}{:>7}{:>10}{:>10}{:>8}{:>14}",
        "", "n", "time, n", "time, 10n", "memory", "per key, 10n/n"
    );
    case::<CONSTANT>(results, "constant", 500, |i| i, None);
    case::<EIGHT_BITS>(results, "8 bits; spread", 10_000, |i| i, None);
    case::<LOW_BYTE>(results, "8 bits; the low byte", 2000, |i| i, None);
    let patterns: [(&str, u64, Pattern); 4] = [
        ("serial", 10_000, |i| i),
        ("stride 8", 10_000, |i| i * 8),
        ("stride 4096", 3000, |i| i * 4096),
        ("high bits", 2000, |i| i << 32),
    ];
    for (name, len, key) in patterns {
        case::<IDENTITY>(results, &format!("identity; {name}"), len, key, None);
        case::<FX>(results, &format!("Fx; {name}"), len, key, None);
    }
    case::<GOOD>(results, "shuffled", 100_000, u64::nth, Some(0));
    case::<GOOD>(results, "iteration order", 100_000, u64::nth, Some(1));
    case::<GOOD>(results, "iteration order of a copy", 100_000, u64::nth, Some(2));
    results.finish();
}
