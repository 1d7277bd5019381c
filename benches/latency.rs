//! The time of single operations under churn at full capacity, and the longest pause for growth:
//! `u64 -> u64`, foldhash. Each time includes reading the clock.

mod support;

use std::time::Instant;

use support::filter::Filter;
use support::keys::Key;
use support::maps::{Fold, Map};
use support::results::Results;
use support::{median, time};

type Koel = koel::HashMap<u64, u64, Fold>;
type Brown = hashbrown::HashMap<u64, u64, Fold>;

/// Each figure is the median of this many runs, so that one interrupt does not decide the worst.
const RUNS: usize = 3;

/// Fills a map to its capacity and replaces its keys several times over, timing each remove and
/// each insert. Returns nanoseconds (median, p99, p99.99, worst) and the final bytes per entry.
fn churn<M: Map<u64, u64>>(mut map: M, len: u64) -> [f64; 5] {
    (0..len).for_each(|i| _ = map.insert(u64::nth(i), i));
    let steps = (2 * len).max(1 << 20);
    let mut times = vec![1_u32; 2 * steps as usize];
    for (i, [remove, insert]) in (0..).zip(times.as_chunks_mut().0) {
        let (old, new) = (u64::nth(i), u64::nth(i + len));
        let start = Instant::now();
        assert_eq!(map.remove(&old), Some(i));
        let between = Instant::now();
        assert_eq!(map.insert(new, i + len), None);
        (*insert, *remove) =
            (between.elapsed().as_nanos() as u32, (between - start).as_nanos() as u32);
    }
    times.sort_unstable();
    let at = |share: f64| f64::from(times[((times.len() - 1) as f64 * share) as usize]);
    [at(0.5), at(0.99), at(0.9999), at(1.0), map.bytes().expect("both tell") as f64 / len as f64]
}

/// The nanoseconds of the slowest insert on the way from empty to `len`.
fn pause<M: Map<u64, u64, State = Fold>>(len: u64) -> f64 {
    let mut map = M::new(0, Fold::default());
    (0..len).map(|i| time(|| map.insert(u64::nth(i), i)).0 * 1e9).fold(0.0, f64::max)
}

fn main() {
    Filter::of(&[], "usage: cargo bench --bench latency -- [--save]");
    let mut results =
        Results::new("latency", "entries,map,median,p99,p9999,worst,bytes_per_entry,pause");
    println!(
        "nanoseconds              median     p99  p99.99      worst   bytes/entry   growth pause"
    );
    for asked in [14_336, 229_376, 1_835_008] {
        let mut runs = [Vec::new(), Vec::new()];
        for _ in 0..RUNS {
            let koel = Koel::with_capacity_and_hasher(asked, Fold::default());
            let brown = Brown::with_capacity_and_hasher(asked, Fold::default());
            let lens = [koel.capacity(), brown.capacity()].map(|len| len as u64);
            runs[0].push((lens[0], churn(koel, lens[0]), pause::<Koel>(asked as u64)));
            runs[1].push((lens[1], churn(brown, lens[1]), pause::<Brown>(asked as u64)));
        }
        for (name, runs) in ["koel", "hashbrown"].into_iter().zip(runs) {
            let [p50, p99, p9999, worst, bytes] = [0, 1, 2, 3, 4]
                .map(|figure| median(runs.iter().map(|run| run.1[figure]).collect()));
            let (len, pause) = (runs[0].0, median(runs.iter().map(|run| run.2).collect()));
            println!(
                "{name:<10}{len:>10}{p50:>11}{p99:>8}{p9999:>8}{worst:>11}{bytes:>14.1}{pause:>15.0}"
            );
            results.add(format!("{len},{name},{p50},{p99},{p9999},{worst},{bytes:.1},{pause:.0}"));
        }
    }
    results.finish();
}
