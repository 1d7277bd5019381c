//! A query engine's use of `HashTable`, beside hashbrown's: `(hash, row)` pairs, keys in a column,
//! and 8,192 precomputed hashes at a time.

mod index;
mod operators;
#[path = "../support/mod.rs"]
mod support;

use std::hash::BuildHasher;

use index::{Hashbrown, Koel};
use operators::{Batch, GroupBy, Join, Operator};
use support::filter::Filter;
use support::keys::{Key, mix};
use support::maps::Fold;
use support::meter::Meter;
use support::results::Results;
use support::{geometric_mean, median, turns};

const JOBS: [&str; 2] = ["group_by", "join"];

/// The numbers of distinct keys.
const TIERS: [(&str, &[u64]); 3] = [
    ("cache", &[1_000, 2_500, 6_300, 16_000]),
    ("between", &[63_000, 160_000, 400_000, 1_000_000]),
    ("ram", &[4_000_000, 9_300_000, 21_500_000, 50_000_000]),
];

const BATCH: u64 = 8192;

/// The rows that a side takes before the other has its turn, and the fewest in a group-by's input
/// or a join's probe side.
const SLICE: u64 = 128 * BATCH;

/// The rows for each key in a group-by's input, and in a join's build side.
const GROUP_ROWS: u64 = 4;
const JOIN_ROWS: u64 = 2;

/// Rows of an input.
#[derive(Clone, Copy)]
struct Input {
    rows: u64,
    /// The keys are drawn at random from this many.
    keys: u64,
    seed: u64,
}

/// Feeds `input` to both sides in turns, and returns the seconds of each.
fn feed(input: Input, fold: &Fold, mut take: impl FnMut(usize, &Batch) -> (f64, u64)) -> [f64; 2] {
    let (mut seconds, mut batch) = ([0.0; 2], Batch::default());
    for slice in 0..input.rows.div_ceil(SLICE) {
        let (end, mut answers) = (input.rows.min((slice + 1) * SLICE), [0_u64; 2]);
        for side in turns(2, (slice + input.seed) as usize) {
            for first in (slice * SLICE..end).step_by(BATCH as usize) {
                let key = |row| u64::nth(mix(row + (input.seed << 32)) % input.keys);
                batch.keys.splice(.., (first..end.min(first + BATCH)).map(key));
                batch.hashes.splice(.., batch.keys.iter().map(|key| fold.hash_one(key)));
                let (more, answer) = take(side, &batch);
                seconds[side] += more;
                answers[side] = answers[side].wrapping_add(answer);
            }
        }
        assert_eq!(answers[0], answers[1], "the sides' answers differ");
    }
    seconds
}

/// Runs a query once. Returns each side's seconds per row, and its table's peak bytes.
fn run(job: &str, groups: u64, seed: u64) -> ([f64; 2], [usize; 2]) {
    let (fold, meters) = (Fold::default(), [Meter::default(), Meter::default()]);
    let (seconds, rows) = if job == "group_by" {
        let sides: [&mut dyn Operator; 2] =
            [&mut GroupBy::<Koel>::new(&meters[0]), &mut GroupBy::<Hashbrown>::new(&meters[1])];
        let input = Input { rows: SLICE.max(GROUP_ROWS * groups), keys: groups, seed };
        (feed(input, &fold, |side, batch| sides[side].consume(batch)), input.rows)
    } else {
        let build = Input { rows: JOIN_ROWS * groups, keys: groups, seed };
        let probe = Input { rows: SLICE.max(build.rows), keys: 2 * groups, seed: seed + 1001 };
        let sides: [&mut dyn Operator; 2] = [
            &mut Join::<Koel>::new(build.rows as usize, &meters[0]),
            &mut Join::<Hashbrown>::new(build.rows as usize, &meters[1]),
        ];
        let building = feed(build, &fold, |side, batch| sides[side].consume(batch));
        let probing = feed(probe, &fold, |side, batch| sides[side].probe(batch));
        ([0, 1].map(|side| building[side] + probing[side]), build.rows + probe.rows)
    };
    (seconds.map(|seconds| seconds / rows as f64), meters.each_ref().map(Meter::peak))
}

fn main() {
    let tiers = TIERS.map(|tier| tier.0);
    let usage = format!(
        "usage: cargo bench --bench query -- [WORD]... [--save]\n\nJobs    {}\nSizes   {}",
        JOBS.join(" "),
        tiers.join(" ")
    );
    let filter = Filter::of(&[&JOBS, &tiers], &usage);
    let mut results =
        Results::new("query", "job,tier,groups,koel,hashbrown,koel_peak,hashbrown_peak");
    println!(
        "nanoseconds per row{:>12}{:>11}{:>8}{:>13}",
        "koel", "hashbrown", "speed", "peak memory"
    );
    for job in filter.pick(&JOBS) {
        for (tier, sizes) in filter.pick_by(&TIERS, |tier| tier.0) {
            let mut ratios = Vec::new();
            for &groups in sizes {
                // A long run already has many turns.
                let rounds = if groups > SLICE { 1 } else { 8 };
                let runs = Vec::from_iter((0..rounds).map(|round| run(job, groups, round)));
                let [koel, brown] =
                    [0, 1].map(|side| 1e9 * median(runs.iter().map(|run| run.0[side]).collect()));
                let [peak, brown_peak] = runs[0].1;
                let (speed, memory) = (brown / koel, peak as f64 / brown_peak as f64);
                println!(
                    "{job:<10}{groups:>11}{koel:>10.1}{brown:>11.1}{speed:>8.2}{memory:>13.3}"
                );
                results
                    .add(format!("{job},{tier},{groups},{koel:.2},{brown:.2},{peak},{brown_peak}"));
                ratios.push([speed, memory]);
            }
            let [speed, memory] =
                [0, 1].map(|figure| geometric_mean(ratios.iter().map(|ratio| ratio[figure])));
            println!(
                "{:<42}{speed:>8.2}{memory:>13.3}\n",
                format!("{job}, {tier}: geometric mean")
            );
        }
    }
    results.finish();
}
