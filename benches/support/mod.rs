//! What the benchmarks share: one way to time, average, filter and save.
#![allow(dead_code, unused_imports, reason = "no benchmark uses all of it")]

pub(crate) mod filter;
pub(crate) mod keys;
pub(crate) mod maps;
pub(crate) mod meter;
pub(crate) mod results;
mod statistics;

use std::path::Path;
use std::time::Instant;

pub(crate) use statistics::{geometric_mean, mean, median};

/// The root of the workspace.
pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("a folder above the benchmarks")
}

/// Makes relative paths start at the root, where the commands are typed. Cargo starts a benchmark
/// in its package's folder.
pub(crate) fn enter_root() {
    std::env::set_current_dir(root()).expect("the workspace is where it was built");
}

/// Runs `job`, and returns its seconds with its result.
pub(crate) fn time<R>(job: impl FnOnce() -> R) -> (f64, R) {
    let start = Instant::now();
    let result = std::hint::black_box(job());
    (start.elapsed().as_secs_f64(), result)
}

/// The order of the sides in a round. Each round has another side first.
pub(crate) fn turns(sides: usize, round: usize) -> impl Iterator<Item = usize> {
    (0..sides).map(move |turn| (turn + round) % sides)
}

/// Takes turns among the sides for `rounds` rounds, and returns each side's median.
/// `run(side, round)` returns a time, and an answer that all sides must share.
pub(crate) fn race(
    sides: usize,
    rounds: usize,
    mut run: impl FnMut(usize, usize) -> (f64, u64),
) -> Vec<f64> {
    let mut times = vec![Vec::new(); sides];
    for round in 0..rounds {
        let mut agreed = None;
        for side in turns(sides, round) {
            let (seconds, answer) = run(side, round);
            assert_eq!(*agreed.get_or_insert(answer), answer, "the sides' answers differ");
            times[side].push(seconds);
        }
    }
    times.into_iter().map(median).collect()
}

/// Folds several runs, each a time for every side, into one. The side `base` gets its median time,
/// and each other side its median ratio to that side, so no ratio mixes times from two runs.
pub(crate) fn median_run(runs: &[Vec<f64>], base: usize) -> Vec<f64> {
    let time = median(runs.iter().map(|run| run[base]).collect());
    let ratio = |side: usize| median(runs.iter().map(|run| run[side] / run[base]).collect());
    (0..runs[0].len()).map(|side| time * ratio(side)).collect()
}

/// The arguments, without the flag that `cargo bench` adds.
pub(crate) fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|argument| argument != "--bench").collect()
}

/// Whether `cargo bench` started this. `cargo test --all-targets` starts benchmarks too.
pub(crate) fn is_benchmarking() -> bool {
    std::env::args().any(|argument| argument == "--bench")
}

/// Whether this is a build of `--profile lto`. Cargo tells only by the directory it builds in.
pub(crate) fn is_lto() -> bool {
    let program = std::env::current_exe().unwrap_or_default();
    let mut directories = program.iter().rev().filter_map(|name| name.to_str());
    directories.find(|&name| matches!(name, "lto" | "release" | "debug")) == Some("lto")
}
