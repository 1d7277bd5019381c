//! Batches beside koel's own plain loop and hashbrown's best plain code: `u64 -> u64`, foldhash.

mod support;

use support::filter::Filter;
use support::keys::{Key, mix};
use support::maps::Fold;
use support::results::Results;
use support::{geometric_mean, race, time};

type Koel = koel::HashMap<u64, u64, Fold>;
type Brown = hashbrown::HashMap<u64, u64, Fold>;

const OPERATIONS: u64 = 1 << 19;
const JOBS: [&str; 3] = ["get_batch", "entry_batch", "collect"];

/// The doublings that are sampled, at three points each.
const TIERS: [(&str, &[u32]); 3] =
    [("cache", &[10, 13]), ("between", &[16, 18, 20]), ("ram", &[22, 23])];

fn summed((seconds, map): (f64, impl IntoIterator<Item = (u64, u64)>)) -> (f64, u64) {
    (seconds, map.into_iter().map(|(_, value)| value).sum())
}

/// The seconds per key of the batch, koel's loop and hashbrown.
fn measure(job: &str, len: u64) -> Vec<f64> {
    let pairs = Vec::from_iter((0..len).map(|i| (u64::nth(i), i)));
    let pairs = || pairs.iter().copied();
    if job == "collect" {
        let passes = OPERATIONS.div_ceil(len);
        return race(3, 3, |side, _| {
            let (mut seconds, mut sum) = (0.0, 0);
            for _ in 0..passes {
                let (more_seconds, more) = match side {
                    0 => summed(time(|| Koel::from_iter(pairs()))),
                    1 => summed(time(|| {
                        let mut map = Koel::with_capacity_and_hasher(len as usize, Fold::default());
                        pairs().for_each(|(key, value)| _ = map.insert(key, value));
                        map
                    })),
                    _ => summed(time(|| Brown::from_iter(pairs()))),
                };
                (seconds, sum) = (seconds + more_seconds, sum + more);
            }
            (seconds / (passes * len) as f64, sum)
        });
    }

    let (mut batched, mut brown) = (Koel::default(), Brown::default());
    for (key, value) in pairs() {
        batched.insert(key, value);
        brown.insert(key, value);
    }
    let mut looped = batched.clone();
    race(3, 7, |side, round| {
        let first = round as u64 * OPERATIONS;
        let keys = Vec::from_iter((first..first + OPERATIONS).map(|i| u64::nth(mix(i) % len)));
        let mut sum = 0;
        let mut count = |count: &mut u64| {
            *count += 1;
            sum += *count;
        };
        let (seconds, found) = time(|| {
            match (job, side) {
                ("get_batch", 0) => return batched.get_batch(&keys).flatten().sum(),
                ("get_batch", 1) => return keys.iter().filter_map(|key| looped.get(key)).sum(),
                ("get_batch", _) => return keys.iter().filter_map(|key| brown.get(key)).sum(),
                (_, 0) => batched.entry_batch(keys.iter().map(|&key| (key, ())), |entry, ()| {
                    count(entry.or_insert(0))
                }),
                (_, 1) => keys.iter().for_each(|&key| count(looped.entry(key).or_insert(0))),
                _ => keys.iter().for_each(|&key| count(brown.entry(key).or_insert(0))),
            }
            0
        });
        (seconds / OPERATIONS as f64, found + sum)
    })
}

fn usage() -> String {
    format!(
        "usage: cargo bench --bench batches -- [WORD]... [--save]\n\nJobs    {}\nSizes   {}",
        JOBS.join(" "),
        TIERS.map(|tier| tier.0).join(" ")
    )
}

fn main() {
    let mut results = Results::new("batches", "job,tier,entries,batch,loop,hashbrown");
    let filter = Filter::of(&[&JOBS, &TIERS.map(|tier| tier.0)], &usage());
    println!(
        "nanoseconds per key{:>16}{:>8}{:>11}   batch against the loop and hashbrown",
        "batch", "loop", "hashbrown"
    );
    for job in filter.pick(&JOBS) {
        for (tier, doublings) in filter.pick_by(&TIERS, |tier| tier.0) {
            let mut ratios = Vec::new();
            for (i, &doubling) in doublings.iter().enumerate() {
                for step in [0.0, 1.0, 2.0] {
                    let phase = (i as f64 + 0.5) / doublings.len() as f64;
                    let len = (f64::from(doubling) + (step + phase) / 3.0).exp2() as u64;
                    let times = measure(job, len);
                    let [batch, plain, brown] = [0, 1, 2].map(|side| times[side] * 1e9);
                    println!(
                        "{job:<12}{len:>13}{batch:>10.1}{plain:>8.1}{brown:>11.1}{:>8.2}{:>6.2}",
                        plain / batch,
                        brown / batch
                    );
                    results.add(format!("{job},{tier},{len},{batch:.2},{plain:.2},{brown:.2}"));
                    ratios.push([plain / batch, brown / batch]);
                }
            }
            let [plain, brown] =
                [0, 1].map(|side| geometric_mean(ratios.iter().map(|ratio| ratio[side])));
            println!("{:<54}{plain:>8.2}{brown:>6.2}\n", format!("{job}, {tier}: geometric mean"));
        }
    }
    results.finish();
}
