//! The quality of the default hasher: collisions and spread, over many families of keys and seeds.
//!
//! Spread is measured by the pairs of keys that agree in some bits of their hashes, against the
//! number that a random function gives. This is the chi-square test in another form. Only an excess
//! fails, since a spread more even than chance does a table no harm.
#![cfg(not(miri))]

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::LazyLock;

use foldhash::SharedSeed;
use foldhash::fast::SeedableRandomState;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::{DefaultHashBuilder, DefaultHasher};

/// The parts of a hash that a table might use: a range of the low bits, and so many top bits.
const VIEWS: [(Range<u32>, u32); 7] =
    [(0..7, 0), (0..16, 0), (3..15, 0), (0..0, 7), (0..7, 7), (3..10, 7), (3..15, 7)];

/// How many times a random function's pairs a family may have, beyond what chance explains.
#[derive(Clone, Copy)]
struct Limit {
    each_seed: f64,
    all_seeds: f64,
}

impl Limit {
    /// Seven bits alone must be nearly even on average, whatever the keys.
    fn of(self, (low, top): &(Range<u32>, u32)) -> Self {
        if low.end - low.start + top > 7 {
            return self;
        }
        Self { all_seeds: self.all_seeds.min(1.1), ..self }
    }
}

const IDEAL: Limit = Limit { each_seed: 1.0, all_seeds: 1.0 };

// One multiply keeps some of the pattern of regular integers. These limits are not derived: they
// are measured, with a margin.
const SERIAL: Limit = Limit { each_seed: 2.0, all_seeds: 1.2 };
const STRIDED: Limit = Limit { each_seed: 6.5, all_seeds: 1.6 };
const PATTERNED: Limit = Limit { each_seed: 8.0, all_seeds: 2.0 };
const SHIFTED: Limit = Limit { each_seed: 8.0, all_seeds: 2.5 };

/// The most pairs that chance explains. Their variance is at most their mean, so this is seven
/// standard deviations, and a constant for the longer tail of a small mean.
fn by_chance(mean: f64) -> f64 {
    mean + 7.0 * mean.sqrt() + 10.0
}

/// Small numbers, as people choose them, and numbers that differ only in their high bits.
fn builders(seeds: Range<u64>) -> impl Iterator<Item = (u64, DefaultHashBuilder)> {
    let seeds = seeds.map(|i| if i % 2 == 0 { i / 2 } else { !(i / 2).reverse_bits() });
    seeds.map(|seed| (seed, DefaultHashBuilder::with_seed(seed)))
}

/// The pairs of hashes that agree in a view, and the mean of that for a random function.
fn pairs(hashes: &[u64], (low, top): &(Range<u32>, u32)) -> (f64, f64) {
    let width = low.end - low.start;
    let mut cells = vec![0_u32; 1 << (width + top)];
    let mut pairs = 0;
    for hash in hashes {
        let cell = (hash >> low.start & ((1 << width) - 1)) << top | hash.unbounded_shr(64 - top);
        pairs += u64::from(cells[cell as usize]);
        cells[cell as usize] += 1;
    }
    let len = hashes.len() as f64;
    (pairs as f64, len * (len - 1.0) / 2.0 / cells.len() as f64)
}

/// Checks that the keys, which must be distinct, have distinct and well spread hashes. Returns
/// the pairs over all seeds as a multiple of the ideal, in the worst view.
fn check<K: Hash>(family: &str, keys: &[K], seeds: Range<u64>, limit: Limit) -> f64 {
    let mut totals = [(0.0, 0.0); VIEWS.len()];
    for (seed, builder) in builders(seeds) {
        let mut hashes = Vec::from_iter(keys.iter().map(|key| builder.hash_one(key)));
        for (view, total) in VIEWS.iter().zip(&mut totals) {
            let (found, ideal) = pairs(&hashes, view);
            assert!(
                found <= by_chance(ideal * limit.of(view).each_seed),
                "{family}, seed {seed:#x}: {found} pairs agree in {view:?}, ideally {ideal:.1}"
            );
            *total = (total.0 + found, total.1 + ideal);
        }
        hashes.sort_unstable();
        hashes.dedup();
        assert_eq!(hashes.len(), keys.len(), "{family}, seed {seed:#x}: whole hashes collide");
    }
    for (view, (found, ideal)) in VIEWS.iter().zip(totals) {
        assert!(
            found <= by_chance(ideal * limit.of(view).all_seeds),
            "{family}, all seeds: {found} pairs agree in {view:?}, ideally {ideal:.1}"
        );
    }
    totals.iter().map(|(found, ideal)| found / ideal).fold(0.0, f64::max)
}

/// Hashes as a `str` does, but need not be UTF-8.
struct Str<'a>(&'a [u8]);

impl Hash for Str<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(self.0);
        state.write_u8(0xff);
    }
}

/// Checks the distinct keys both as strings and as slices, whose length is hashed first.
fn check_bytes(family: &str, keys: impl IntoIterator<Item: Into<Vec<u8>>>, seeds: Range<u64>) {
    let mut keys = Vec::from_iter(keys.into_iter().map(Into::into));
    keys.sort_unstable();
    keys.dedup();
    let strings = Vec::from_iter(keys.iter().map(|key| Str(key)));
    check(&format!("{family}, as strings"), &strings, seeds.clone(), IDEAL);
    check(&format!("{family}, as slices"), &keys, seeds, IDEAL);
}

/// Every length up to 300, and some around the ends of longer blocks.
fn lengths() -> impl Iterator<Item = usize> {
    (0..=300).chain([479, 480, 481, 512, 721, 1024, 1025])
}

/// Each length has seeds of its own, so that a test covers hundreds.
fn seeds_for(len: usize, count: u64) -> Range<u64> {
    len as u64 * count..(len as u64 + 1) * count
}

fn random_bytes(len: usize) -> Vec<u8> {
    let mut random = StdRng::seed_from_u64(len as u64);
    (0..len).map(|_| random.random()).collect()
}

fn flipped(key: &[u8], bits: &[usize]) -> Vec<u8> {
    let mut key = key.to_vec();
    bits.iter().for_each(|bit| key[bit / 8] ^= 1 << (bit % 8));
    key
}

#[test]
fn serial_numbers_in_strings() {
    let forms: [fn(u32) -> String; 7] = [
        |i| format!("{i}"),
        |i| format!("{i:08}"),
        |i| format!("{i:016x}"),
        |i| format!("user{i}"),
        |i| format!("{i}@example.org"),
        |i| format!("10.0.{}.{}", i / 256, i % 256),
        |i| format!("https://example.org/items/{i}/reviews?sort=newest"),
    ];
    for form in forms {
        check_bytes(&format!("like {}", form(1)), (0..8000).map(form), 0..16);
    }
}

#[test]
fn serial_numbers_at_the_start_middle_and_end_of_every_length() {
    for len in lengths().filter(|&len| len >= 3) {
        let keys = [0, (len - 3) / 2, len - 3].into_iter().flat_map(|at| {
            (0..300).map(move |i| {
                let mut key = vec![b'x'; len];
                key[at..at + 3].copy_from_slice(format!("{i:03}").as_bytes());
                key
            })
        });
        check_bytes(&format!("serial in {len} bytes"), keys, seeds_for(len, 1));
    }
}

#[test]
fn one_byte_repeated() {
    for byte in [0, 1, b' ', b'a', 0x80, 0xff] {
        check_bytes(&format!("runs of {byte}"), lengths().map(|len| vec![byte; len]), 0..16);
    }
    let runs = (0..=255).flat_map(|byte| lengths().map(move |len| vec![byte; len]));
    check_bytes("runs of any byte", runs, 0..2);
}

#[test]
fn zero_padding() {
    let padded = |number: u8, len| [vec![number], vec![0; len]];
    let parts = || (1..=16).flat_map(|number| lengths().map(move |len| padded(number, len)));
    check_bytes("zeros after", parts().map(|parts| parts.concat()), 0..8);
    check_bytes("zeros before", parts().map(|[number, zeros]| [zeros, number].concat()), 0..8);
}

/// The unchanged key is among them, so this also shows that every bit changes the hash.
#[test]
fn one_bit_flipped_at_every_length() {
    for len in lengths() {
        for (name, key) in [("zero", vec![0; len]), ("random", random_bytes(len))] {
            let keys = (0..8 * len).map(|bit| flipped(&key, &[bit])).chain([key.clone()]);
            check_bytes(&format!("one bit in {len} {name} bytes"), keys, seeds_for(len, 1));
        }
    }
}

#[test]
fn two_bits_flipped() {
    for len in (1..=17).chain([24, 32, 33, 64, 65, 128, 129, 240, 241, 256, 300, 481]) {
        // In a longer key, the lowest and highest bits of about 64 bytes, words apart.
        let step = if len <= 33 { 1 } else { (len / 64_usize).next_power_of_two() };
        let wanted = |bit: &usize| len <= 17 || (bit + 1) % (8 * step) < 2;
        let bits = Vec::from_iter((0..8 * len).filter(wanted));
        for byte in [0, b'a', 0xff] {
            let key = &vec![byte; len];
            let with = |(i, &a)| bits[..i].iter().map(move |&b| flipped(key, &[a, b]));
            let keys = bits.iter().enumerate().flat_map(with);
            check_bytes(&format!("two bits in {len} bytes of {byte}"), keys, seeds_for(len, 2));
        }
    }
}

#[test]
fn short_alphabets() {
    // Every string of at most `longest` letters.
    let strings = |letters: &[&[u8]], longest| {
        let (mut all, mut last) = (vec![Vec::new()], 0);
        for _ in 0..longest {
            let shorter = std::mem::replace(&mut last, all.len())..all.len();
            for i in shorter {
                letters.iter().for_each(|letter| all.push([&all[i], *letter].concat()));
            }
        }
        all
    };
    let bytes = Vec::from_iter(0..=255);
    let letters = |letters| Vec::from_iter(<[u8]>::chunks(letters, 1));
    check_bytes("any two bytes", strings(&letters(&bytes), 2), 0..4);
    check_bytes("a to z", strings(&letters(&bytes[97..123]), 3), 0..8);
    check_bytes("ACGT", strings(&letters(b"ACGT"), 7), 0..8);
    check_bytes("a and b", strings(&letters(b"ab"), 14), 0..4);
    check_bytes("0 and 255", strings(&letters(&[0, 0xff]), 14), 0..4);
    for width in [4, 8, 16, 32] {
        let keys = strings(&[&vec![0; width], &random_bytes(width)], 11);
        check_bytes(&format!("two words of {width} bytes"), keys, 0..8);
    }
}

#[test]
fn swapped_halves() {
    for half in (1..=150).chain([240, 256, 480, 512]) {
        let bytes = random_bytes(16 * half);
        let halves = || bytes.chunks(half);
        let keys = halves().flat_map(|a| halves().map(move |b| [a, b].concat()));
        check_bytes(&format!("halves of {half} bytes"), keys, seeds_for(half, 2));
    }
}

#[test]
fn swapped_blocks() {
    for width in [8, 16, 32, 64, 128, 240, 256] {
        let bytes = random_bytes(4 * width);
        let blocks = Vec::from_iter(bytes.chunks(width));
        // Every sequence of four of the blocks, alone and before a part of another.
        let keys = (0..256).flat_map(|choice: usize| {
            let key = [0, 2, 4, 6].map(|shift| blocks[choice >> shift & 3]).concat();
            [[&key[..], b"end"].concat(), key]
        });
        check_bytes(&format!("blocks of {width} bytes"), keys, seeds_for(width, 8));
    }
}

#[test]
fn strings_with_other_fields() {
    let names = Vec::from_iter((0..64).map(|i| format!("key{i}")));
    let grid = || names.iter().flat_map(|name| (0..64).map(move |i| (name.as_str(), i)));
    let seeds = || 0..32;
    check("(str, u8)", &Vec::from_iter(grid().map(|(s, i)| (s, 192 + i as u8))), seeds(), IDEAL);
    check("(str, u32)", &Vec::from_iter(grid().map(|(s, i)| (s, i as u32))), seeds(), IDEAL);
    check("(u64, str)", &Vec::from_iter(grid().map(|(s, i)| (i as u64, s))), seeds(), IDEAL);
    check("(str, str)", &Vec::from_iter(grid().map(|(s, i)| (s, &names[i]))), seeds(), IDEAL);

    // The same letters, cut in different places.
    let text = &"a".repeat(64);
    let cuts = (0..=64).flat_map(|j| (0..=j).map(move |i| (&text[..i], &text[i..j], &text[j..])));
    check("(str, str, str)", &Vec::from_iter(cuts), seeds(), IDEAL);
}

/// The pairs in the worst view, as a multiple of the most that chance explains.
fn excess<K: Hash>(keys: &[K], builder: impl BuildHasher) -> f64 {
    let hashes = Vec::from_iter(keys.iter().map(|key| builder.hash_one(key)));
    let views = VIEWS.iter().map(|view| pairs(&hashes, view));
    views.map(|(found, ideal)| found / by_chance(ideal)).fold(0.0, f64::max)
}

/// foldhash, with both of its seeds varied as they are from one process to the next.
fn foldhashes() -> impl Iterator<Item = SeedableRandomState> {
    static SHARED: LazyLock<Vec<SharedSeed>> = LazyLock::new(|| {
        (0..512).map(|i| SharedSeed::from_u64(StdRng::seed_from_u64(i).random())).collect()
    });
    let mut random = StdRng::seed_from_u64(512);
    SHARED.iter().map(move |shared| SeedableRandomState::with_seed(random.random(), shared))
}

/// Numbers need not be ideal, but where our worst seed is beyond chance, foldhash must have one as
/// bad. Its bad seeds are rare and ours are all much alike, so the search for one goes on for longer.
fn check_numbers<K: Hash>(family: &str, key: impl Fn(u64) -> K, limit: Limit) -> f64 {
    let keys = Vec::from_iter((0..4096).map(key));
    let ours = builders(0..32).map(|(_, builder)| excess(&keys, builder)).fold(0.0, f64::max);
    assert!(
        ours <= 1.0 || foldhashes().any(|builder| excess(&keys, builder) >= ours),
        "{family}: {ours:.2} times chance, which foldhash never reaches"
    );
    check(family, &keys, 0..32, limit)
}

#[test]
fn integers() {
    check_numbers("serial u16", |i| i as u16, SERIAL);
    check_numbers("serial u32", |i| i as u32, SERIAL);
    check_numbers("serial u64", |i| i, SERIAL);
    check_numbers("around zero", |i| i as i64 - 2048, PATTERNED);
    check_numbers("timestamps", |i| 1_700_000_000_000 + i * 1000, STRIDED);
    check_numbers("addresses", |i| 0x7f3a_5c00_0010 + i * 48, SERIAL);
    for stride in [3, 10, 100, 1_000_003, (1 << 32) + 1] {
        check_numbers(&format!("stride {stride}"), |i| i * stride, STRIDED);
    }
    check_numbers("whole floats", |i| (i as f64).to_bits(), IDEAL);
    check_numbers("tenths", |i| (i as f64 / 10.0).to_bits(), STRIDED);
    check_numbers("whole f32", |i| (i as f32).to_bits(), PATTERNED);
    check_numbers("serial u128", u128::from, IDEAL);
    check_numbers("high u128", |i| u128::from(i) << 64, SERIAL);
}

#[test]
fn shifted_integers() {
    let excess = |shift| check_numbers(&format!("shifted by {shift}"), |i| i << shift, SHIFTED);
    // Only a few shifts may come near the limit.
    let mean = (1..=52).map(excess).sum::<f64>() / 52.0;
    assert!(mean < 1.2, "the mean shift has {mean:.2} times the ideal pairs");
}

#[test]
fn tuples() {
    check_numbers("(u8, u8)", |i| ((i / 64) as u8, (i % 64) as u8), PATTERNED);
    check_numbers("(u16, u8)", |i| ((i / 16) as u16, (i % 16) as u8), PATTERNED);
    check_numbers("(i32, i32)", |i| (i as i32 / 64 - 32, i as i32 % 64 - 32), PATTERNED);
    check_numbers("(u64, u64)", |i| (i / 64, i % 64), IDEAL);
    check_numbers("narrow grid", |i| (i % 4, i / 4), STRIDED);
    check_numbers("diagonal", |i| (i, i), IDEAL);
    check_numbers("cube", |i| (i / 256, i / 16 % 16, i % 16), IDEAL);
    check_numbers("[u32; 2]", |i| [i as u32 / 64, i as u32 % 64], PATTERNED);
    check_numbers("(u16, u16)", |i| (i as u16 / 64, i as u16 % 64), PATTERNED);
    check_numbers("(u32, u8)", |i| (i as u32 / 26, b'a' + (i % 26) as u8), PATTERNED);
    check_numbers("small diagonal", |i| (i as u32, i as u32), PATTERNED);
    check_numbers("small cube", |i| (i as u16 / 256, i as u16 / 16 % 16, i as u16 % 16), PATTERNED);
}

#[test]
fn every_bit_of_an_integer_changes_the_hash() {
    fn each_bit<K: Hash>(bits: u32, key: impl Fn(u128) -> K) {
        for (seed, builder) in builders(0..64) {
            for base in [0, u128::MAX, StdRng::seed_from_u64(seed).random()] {
                for bit in 0..bits {
                    let [a, b] = [base, base ^ 1 << bit].map(|it| builder.hash_one(key(it)));
                    assert_ne!(a, b, "bit {bit} of {}, seed {seed:#x}", std::any::type_name::<K>());
                }
            }
        }
    }
    each_bit(8, |n| n as u8);
    each_bit(16, |n| n as u16);
    each_bit(32, |n| n as u32);
    each_bit(64, |n| n as u64);
    each_bit(usize::BITS, |n| n as usize);
    each_bit(128, |n| n);
    each_bit(96, |n| (n as u32, (n >> 32) as u64));
    each_bit(8, |n| ("key", n as u8));
    each_bit(64, |n| (n as u64, "key"));
}

/// Sharing a word must not make any two sequences of writes alike.
#[test]
fn no_sequences_of_writes_collide() {
    let writes: [fn(&mut DefaultHasher); 9] = [
        |hasher| hasher.write_u8(0),
        |hasher| hasher.write_u8(1),
        |hasher| hasher.write_u16(0x0202),
        |hasher| hasher.write_u32(0x0303_0303),
        |hasher| hasher.write_u64(0x0404_0404_0404_0404),
        |hasher| hasher.write(b""),
        |hasher| hasher.write(b"\0"),
        |hasher| hasher.write(b"koel"),
        |hasher| hasher.write(&[0; 20]),
    ];
    for (seed, builder) in builders(0..8) {
        let (mut hashers, mut last) = (vec![builder.build_hasher()], 0);
        for _ in 0..5 {
            for index in std::mem::replace(&mut last, hashers.len())..hashers.len() {
                for write in writes {
                    hashers.push(hashers[index].clone());
                    write(hashers.last_mut().unwrap());
                }
            }
        }
        let hashes = std::collections::BTreeSet::from_iter(hashers.iter().map(Hasher::finish));
        assert_eq!(hashes.len(), hashers.len(), "seed {seed:#x}");
    }
}

#[test]
fn the_digits_of_pi_are_a_seed_like_any_other() {
    let builder = DefaultHashBuilder::with_seed(0x243f_6a88_85a3_08d3);
    assert_ne!(builder.hash_one("\0\0\0\0\0\0\0\0koel"), builder.hash_one("\0\0\0\0\0\0\0\0crow"));
}

#[test]
fn the_seed_changes_every_hash() {
    fn across_seeds(family: &str, key: impl Hash) {
        let mut hashes = Vec::from_iter(builders(0..256).map(|(_, it)| it.hash_one(&key)));
        hashes.sort_unstable();
        hashes.dedup();
        assert_eq!(hashes.len(), 256, "{family}: two seeds give one hash");
    }
    lengths().for_each(|len| across_seeds(&format!("{len} zeros"), Str(&vec![0; len])));
    across_seeds("zero", 0_u64);
    across_seeds("origin", (0, 0));
}

/// Spread over many keys says little about a few: a multiplier can be even over thousands, and yet
/// send a whole alphabet to two buckets.
#[test]
fn serial_keys_fill_small_tables_evenly() {
    for buckets in (2..12).map(|bits| 1_usize << bits) {
        let (mut away, mut keys) = (0, 0);
        for (_, builder) in builders(0..16) {
            let mut loads = vec![0_usize; buckets];
            (97..97 + buckets * 6)
                .for_each(|key| loads[builder.hash_one(key) as usize / 8 % buckets] += 1);
            away += loads.iter().map(|load| load.saturating_sub(8)).sum::<usize>();
            keys += buckets * 6;
        }
        // A random function leaves 5.2% without room at home.
        assert!(away * 100 < keys * 6, "{away} of {keys} overflow {buckets} buckets");
    }
}

#[test]
fn collisions_prepared_for_one_seed_do_not_carry_over() {
    fn prepared<K: Hash>(family: &str, key: impl Fn(u64) -> K) {
        let known = DefaultHashBuilder::with_seed(1000);
        let crowd = (0..).map(key).filter(|key| known.hash_one(key) & 0x3f8 == 0).take(1000);
        check(family, &Vec::from_iter(crowd), 0..8, SERIAL);
    }
    prepared("integers", |i| i);
    prepared("short strings", |i| i.to_string());
}
