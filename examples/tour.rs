//! Builds, queries and churns a large map, beside std's, and checks that every answer agrees.
//!
//! `cargo run --release --example tour` uses integers as keys; `-- FILE` uses the file's lines.

#[path = "support/lines.rs"]
mod lines;

use std::hash::Hash;
use std::process::ExitCode;
use std::time::Instant;

use rand::rngs::SmallRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

/// The instructions behind the tag compare.
const SIMD: &str = if cfg!(target_feature = "sse2") {
    "SSE2"
} else if cfg!(all(target_arch = "aarch64", target_feature = "neon")) {
    "NEON"
} else if cfg!(target_feature = "simd128") {
    "WebAssembly SIMD"
} else {
    "scalar code"
};

fn main() -> ExitCode {
    let mut rng = SmallRng::seed_from_u64(1);
    match &std::env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [] => {
            let keys: Vec<u64> = (0..3_000_000).map(|_| rng.random::<u64>() | 1).collect();
            tour(&keys, &Vec::from_iter(keys.iter().map(|key| key - 1)), &mut rng);
        }
        [file] => match lines::read_lines(file) {
            Ok(lines) if lines.is_empty() => {
                return fail(format!("{} has no lines", file.display()));
            }
            Ok(lines) => {
                // No line holds a line break, so these keys are absent.
                let absent = Vec::from_iter(lines.iter().map(|line| format!("{line}\n")));
                let [lines, absent] =
                    [&lines, &absent].map(|keys| Vec::from_iter(keys.iter().map(String::as_str)));
                tour(&lines, &absent, &mut rng);
            }
            Err(error) => return fail(error.to_string()),
        },
        _ => return fail("usage: tour [FILE]".into()),
    }
    ExitCode::SUCCESS
}

fn fail(message: String) -> ExitCode {
    eprintln!("{message}");
    ExitCode::FAILURE
}

/// Runs one expression on both maps for each key, compares the answers, and prints the speeds.
macro_rules! step {
    ($name:expr, $maps:ident, $keys:expr, |$map:ident, $i:pat_param, $key:ident| $answer:expr) => {
        let (mut ours, mut theirs) = (vec![Some(1); $keys.len()], vec![Some(1); $keys.len()]);
        let speeds = [step!(@run $maps.0, ours, $keys, $map, $i, $key, $answer),
                      step!(@run $maps.1, theirs, $keys, $map, $i, $key, $answer)];
        assert!(ours == theirs, "koel and std disagree on {}", $name);
        println!("{:<22}{:>9.1}{:>9.1}{:>9.2}x", $name, speeds[0], speeds[1], speeds[0] / speeds[1]);
    };
    (@run $side:expr, $answers:ident, $keys:expr, $map:ident, $i:pat_param, $key:ident, $answer:expr) => {{
        let ($map, start) = (&mut $side, Instant::now());
        for (($i, &$key), answer) in $keys.iter().enumerate().zip(&mut $answers) {
            *answer = $answer;
        }
        $keys.len() as f64 / start.elapsed().as_secs_f64() / 1e6
    }};
}

fn tour<K: Hash + Eq + Copy>(keys: &[K], absent: &[K], rng: &mut SmallRng) {
    let mut shuffled = keys.to_vec();
    shuffled.shuffle(rng);
    let mut maps = (koel::HashMap::new(), std::collections::HashMap::new());

    println!("{} keys; tags compared with {SIMD}", keys.len());
    println!("each map has its default hasher: folded multiplies in koel, SipHash-1-3 in std\n");
    println!("{:<22}{:>9}{:>9}", "millions per second", "koel", "std");
    step!("insert", maps, keys, |map, i, key| map.insert(key, i));
    let grown = memory(&maps);
    step!("hit", maps, shuffled, |map, _, key| map.get(&key).copied());
    step!("miss", maps, absent, |map, _, key| map.get(&key).copied());
    step!("remove and insert", maps, shuffled, |map, i, key| map
        .remove(&key)
        .xor(map.insert(absent[i], i)));
    step!("hit after that", maps, absent, |map, _, key| map.get(&key).copied());
    let churned = memory(&maps);
    maps.0.shrink_to_fit();
    maps.1.shrink_to_fit();
    assert!(maps.0.len() == maps.1.len() && maps.0.iter().all(|(k, v)| maps.1.get(k) == Some(v)));

    println!("\n{:<22}{:>18}{:>18}", "", "bytes per entry", "load");
    println!("{:<22}{:>9}{:>9}{:>9}{:>9}", "", "koel", "std", "koel", "std");
    for (name, figures) in [("grown", grown), ("churned", churned), ("shrunk", memory(&maps))] {
        println!("{name:<22}{figures}");
    }
    println!("\nevery answer agreed on {} entries", maps.0.len());
}

fn memory<K>(
    (ours, theirs): &(koel::HashMap<K, usize>, std::collections::HashMap<K, usize>),
) -> String {
    // std does not tell its size. It has a power of two of slots, with a control byte for each.
    let slots = (theirs.capacity() + 1).next_power_of_two() as f64;
    let len = ours.len() as f64;
    format!(
        "{:>9.1}{:>9.1}{:>8.0}%{:>8.0}%",
        ours.allocation_size() as f64 / len,
        slots * (size_of::<(K, usize)>() + 1) as f64 / len,
        100.0 * ours.stats().load(),
        100.0 * len / slots,
    )
}
