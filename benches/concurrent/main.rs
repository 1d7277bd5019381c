//! koel's concurrent map against its peers: speed, the longest insert, and memory.

mod cores;
mod growing;
mod heap;
mod maps;
#[path = "../support/mod.rs"]
mod support;
mod targets;
mod workloads;

use std::num::NonZero;

use growing::ORDERS;
use maps::{Dash, Koel, NAMES, with_map};
use support::filter::Filter;
use support::results::Results;
use support::{geometric_mean, mean, median, race};
use targets::Figure;
use workloads::{Bench, Filled, Workload};

const USAGE: &str = "\
usage: cargo bench --bench concurrent --features concurrent -- [WORD]... [--save]

Sections   speed    nanoseconds of wall time for each operation
           pause    the longest insert up to 8 million entries, in three orders of keys
           huge     the same up to 80 million random keys, for koel and dashmap (needs 4 GB)
           memory   bytes per entry
Workloads  read exchange growth count, and in the cache only, hot hot-writes
Sizes      cache ram
Threads    1 2 8, and the powers of two up to the number of cores, and that number
Peers      compact papaya scc rwlock; koel and dashmap always run, and `alone` names no other

Words of one kind add up; a kind that is not named runs in full.
--save writes the raw results to docs/results.";

const SECTIONS: [&str; 4] = ["speed", "pause", "huge", "memory"];
/// Each tier's sizes are spread over one doubling, so that no map is always at its best load.
const TIERS: [(&str, &[u64]); 2] =
    [("cache", &[9_000, 11_400, 14_400]), ("ram", &[2_200_000, 3_100_000])];
/// The words for the maps of `NAMES`.
const PEERS: [&str; 6] = ["alone", "compact", "alone", "papaya", "scc", "rwlock"];
const KOEL: usize = 0;
const DASHMAP: usize = 2;

/// The results, as lines of the file and as figures for the summary.
struct Log {
    results: Results,
    figures: Vec<Figure>,
}

impl Log {
    /// `case` is the measure, the workload and the tier.
    fn add(&mut self, case: [&str; 3], threads: u64, entries: u64, side: usize, value: f64) {
        let ([measure, workload, tier], map) = (case.map(String::from), NAMES[side].into());
        let digits = if measure == "speed" { 2 } else { 0 };
        self.results.add(format!("{},{threads},{entries},{map},{value:.digits$}", case.join(",")));
        self.figures.push(Figure { measure, workload, tier, threads, entries, map, value });
    }
}

/// The maps that run, as indices into `NAMES`.
fn sides(filter: &Filter) -> Vec<usize> {
    let peers = filter.pick(&PEERS);
    let runs = |&side: &usize| [KOEL, DASHMAP].contains(&side) || peers.contains(&PEERS[side]);
    (0..NAMES.len()).filter(runs).collect()
}

fn thread_counts() -> Vec<u64> {
    let cores = std::thread::available_parallelism().map_or(1, NonZero::get) as u64;
    let mut counts = Vec::from_iter((0..=cores.ilog2()).map(|n| 1 << n).chain([2, 8, cores]));
    counts.sort_unstable();
    counts.dedup();
    counts
}

fn print_row(label: &str, cells: impl IntoIterator<Item = String>) {
    println!(
        "{label:<36}{}",
        String::from_iter(cells.into_iter().map(|cell| format!("{cell:>14}")))
    );
}

fn print_header(label: &str, sides: &[usize]) {
    println!();
    print_row(label, sides.iter().map(|&side| NAMES[side].into()));
}

fn speed(filter: &Filter, log: &mut Log) {
    let sides = sides(filter);
    print_header("ns per operation", &sides);
    for (tier, sizes) in filter.pick_by(&TIERS, |tier| tier.0) {
        for &len in sizes {
            let fill =
                |&side| with_map!(side, M => Box::new(Filled::<M>::new(len)) as Box<dyn Bench>);
            let mut maps = Vec::from_iter(sides.iter().map(fill));
            for workload in filter.pick_by(&Workload::ALL, |workload| workload.name()) {
                let rounds = match (tier, workload) {
                    ("cache", _) => 5,
                    _ if workload.is_hot() => continue,
                    (_, Workload::Growth) => 1,
                    _ => 3,
                };
                for threads in filter.pick_by(&thread_counts(), u64::to_string) {
                    let operations = 400_000.max(50_000 * threads);
                    let run = |side: usize, _| maps[side].run(workload, threads, operations);
                    let times = race(sides.len(), rounds, run);
                    let name = workload.name();
                    for (&side, time) in sides.iter().zip(&times) {
                        log.add(["speed", name, tier], threads, len, side, time * 1e9);
                    }
                    let cells = times.iter().map(|time| format!("{:.1}", time * 1e9));
                    print_row(&format!("{name}, {len} entries, {threads} thr"), cells);
                }
            }
        }
    }
}

/// `runs` has a count for each of `NAMES`. Short pauses need a median, or one interrupt decides them.
fn pause(len: u64, order: &str, sides: &[usize], runs: [usize; 6], log: &mut Log) {
    print_header("longest insert, ms", sides);
    let run = |side| match (order, side) {
        ("random", _) => with_map!(side, M => growing::longest_at_random::<M>(len)),
        (_, KOEL) => growing::longest_in_order::<Koel>(order, len),
        _ => growing::longest_in_order::<Dash>(order, len),
    };
    let mut times = vec![Vec::new(); NAMES.len()];
    for round in 0..runs[KOEL] {
        let due = sides.iter().filter(|&&side| round < runs[side]);
        due.for_each(|&side| times[side].push(run(side)));
    }
    let cells = sides.iter().map(|&side| {
        let longest = median(times[side].clone());
        log.add(["pause", order, "ram"], 1, len, side, longest);
        format!("{:.2}", longest / 1e6)
    });
    print_row(&format!("{len} entries, {order}"), cells);
}

fn memory(sides: &[usize], log: &mut Log) {
    const SMALL: [u64; 2] = [0, 10];
    // Sixteen sizes in each doubling, from a thousand entries to four million.
    let large = (160..352).map(|step| ((f64::from(step) + 0.5) / 16.0).exp2() as u64);
    let sizes = Vec::from_iter(SMALL.into_iter().chain(large));
    let bytes =
        Vec::from_iter(sides.iter().map(|&side| with_map!(side, M => growing::bytes::<M>(&sizes))));
    for (&side, bytes) in sides.iter().zip(&bytes) {
        for (&len, &bytes) in sizes.iter().zip(bytes) {
            log.add(["memory", "growth", "all"], 1, len, side, bytes);
        }
    }
    print_header("bytes", sides);
    for (i, len) in SMALL.into_iter().enumerate() {
        print_row(&format!("{len} entries"), bytes.iter().map(|bytes| bytes[i].to_string()));
    }
    let per_entry = bytes.iter().map(|bytes| {
        let large = bytes.iter().zip(&sizes).skip(SMALL.len());
        format!("{:.2}", mean(large.map(|(bytes, &len)| bytes / len as f64)))
    });
    print_row("per entry, mean over sizes", per_entry);
}

fn main() {
    let names = [&SECTIONS[..], &Workload::ALL.map(Workload::name), &TIERS.map(|t| t.0), &PEERS];
    let known = |word: &str| {
        names.concat().contains(&word) || word.parse().is_ok_and(|n| thread_counts().contains(&n))
    };
    let filter = Filter::from_arguments().checked(known, USAGE);
    let results = Results::new("concurrent", "measure,workload,tier,threads,entries,map,value")
        .with_feature("concurrent");
    let mut log = Log { results, figures: Vec::new() };
    for section in filter.pick(&SECTIONS) {
        match section {
            "speed" => speed(&filter, &mut log),
            "pause" => ORDERS.into_iter().for_each(|order| {
                let sides = if order == "random" { sides(&filter) } else { vec![KOEL, DASHMAP] };
                pause(targets::PAUSE_ENTRIES, order, &sides, [5, 3, 1, 1, 1, 1], &mut log);
            }),
            "huge" => pause(80_000_000, "random", &[KOEL, DASHMAP], [1; 6], &mut log),
            _ => memory(&sides(&filter), &mut log),
        }
    }
    println!();
    for [name, figure, target, verdict] in targets::summary(&log.figures) {
        println!("{name:<60}{figure:>8}   {target:<14}{verdict}");
    }
    log.results.finish();
}
