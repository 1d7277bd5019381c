//! koel's concurrent map against its peers: speed, the longest insert, and memory.

mod growing;
mod heap;
mod maps;
#[path = "../support/mod.rs"]
mod support;
mod workloads;

use std::num::NonZero;

use maps::{NAMES, with_map};
use support::filter::Filter;
use support::results::Results;
use support::{geometric_mean, mean, median, race};
use workloads::{Bench, Filled, Workload};

const USAGE: &str = "\
usage: cargo bench --bench concurrent --features concurrent -- [WORD]... [--save]

Sections   speed    nanoseconds of wall time for each operation
           pause    the longest insert up to 8 million entries
           huge     the same up to 80 million, for koel and dashmap (needs 4 GB)
           memory   bytes per entry
Workloads  read exchange growth count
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

fn speed(filter: &Filter, results: &mut Results) {
    let sides = sides(filter);
    let dashmap = sides.iter().position(|&side| side == DASHMAP).expect("it always runs");
    print_header("ns per operation", &sides);
    let mut leads = Vec::new();
    for (tier, sizes) in filter.pick_by(&TIERS, |tier| tier.0) {
        for &len in sizes {
            let fill =
                |&side| with_map!(side, M => Box::new(Filled::<M>::new(len)) as Box<dyn Bench>);
            let mut maps = Vec::from_iter(sides.iter().map(fill));
            for workload in filter.pick_by(&Workload::ALL, |workload| workload.name()) {
                let rounds = match (tier, workload) {
                    ("cache", _) => 5,
                    (_, Workload::Growth) => 1,
                    _ => 3,
                };
                for threads in filter.pick_by(&thread_counts(), u64::to_string) {
                    let operations = 400_000.max(50_000 * threads);
                    let run = |side: usize, _| maps[side].run(workload, threads, operations);
                    let times = race(sides.len(), rounds, run);
                    let name = workload.name();
                    for (&side, time) in sides.iter().zip(&times) {
                        let (map, time) = (NAMES[side], time * 1e9);
                        results.add(format!("speed,{name},{tier},{threads},{len},{map},{time:.2}"));
                    }
                    let cells = times.iter().map(|time| format!("{:.1}", time * 1e9));
                    print_row(&format!("{name}, {len} entries, {threads} thr"), cells);
                    leads.extend((threads <= 2).then_some(times[dashmap] / times[KOEL]));
                }
            }
        }
    }
    if !leads.is_empty() {
        let worst = leads.iter().copied().fold(f64::MAX, f64::min);
        let typical = geometric_mean(leads);
        println!(
            "koel against dashmap on 1 and 2 threads: {typical:.2}x, and at worst {worst:.2}x"
        );
    }
}

/// `runs` has a count for each of `NAMES`. Short pauses need a median, or one interrupt decides them.
fn pause(len: u64, sides: &[usize], runs: [usize; 6], results: &mut Results) {
    print_header("longest insert, ms", sides);
    let cells = sides.iter().map(|&side| {
        let run = |_| with_map!(side, M => growing::longest_insert::<M>(len));
        let longest = median((0..runs[side]).map(run).collect());
        results.add(format!("pause,growth,ram,1,{len},{},{longest:.0}", NAMES[side]));
        format!("{:.2}", longest / 1e6)
    });
    print_row(&format!("{len} entries"), cells);
}

fn memory(sides: &[usize], results: &mut Results) {
    const SMALL: [u64; 2] = [0, 10];
    // Sixteen sizes in each doubling, from a thousand entries to four million.
    let large = (160..352).map(|step| ((f64::from(step) + 0.5) / 16.0).exp2() as u64);
    let sizes = Vec::from_iter(SMALL.into_iter().chain(large));
    let bytes =
        Vec::from_iter(sides.iter().map(|&side| with_map!(side, M => growing::bytes::<M>(&sizes))));
    for (&side, bytes) in sides.iter().zip(&bytes) {
        for (len, bytes) in sizes.iter().zip(bytes) {
            results.add(format!("memory,growth,all,1,{len},{},{bytes}", NAMES[side]));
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
    let mut results = Results::new("concurrent", "measure,workload,tier,threads,entries,map,value")
        .with_feature("concurrent");
    for section in filter.pick(&SECTIONS) {
        match section {
            "speed" => speed(&filter, &mut results),
            "pause" => pause(8_000_000, &sides(&filter), [5, 3, 3, 1, 1, 1], &mut results),
            "huge" => pause(80_000_000, &[KOEL, DASHMAP], [3, 0, 1, 0, 0, 0], &mut results),
            _ => memory(&sides(&filter), &mut results),
        }
    }
    results.finish();
}
