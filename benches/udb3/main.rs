//! The udb3 workload by attractivechaos: 80 million inputs into a `u32 -> u32` map, each table in
//! a process of its own, all with the same hash function. Peak memory is read from Linux's `/proc`.
//!
//! The processes are all alive at once and take turns in short slices, one running at a time, so a
//! slow spell of the machine falls on them all.

mod contestant;
mod process;
#[path = "../support/mod.rs"]
mod support;

use std::path::PathBuf;
use std::process::ExitCode;

use process::Process;
use support::filter::Filter;
use support::results::Results;
use support::{mean, median, turns};

const USAGE: &str = "\
usage: cargo bench --bench udb3 -- [WORD]... [--once] [--save]

Tables   koel compact hashbrown std boost
Tasks    1 counts keys; 2 inserts absent keys and removes present ones

Words of one kind add up; a kind that is not named runs in full.
--once makes one run in place of three. --save writes the raw results to docs/results.";

const TABLES: [&str; 5] = ["koel", "compact", "hashbrown", "std", "boost"];
const TASKS: [&str; 2] = ["1", "2"];
const RUNS: usize = 3;

/// The inputs in one turn. It divides every checkpoint.
const SLICE: u32 = 250_000;

/// For each task, the published length and checksum after 10, 17 and 80 million inputs.
const PUBLISHED: [[(u64, u64); 3]; 2] = [
    [(2_454_382, 0x1c9_a3ad), (3_904_574, 0x387_d8ef), (16_649_205, 0x1522_a082)],
    [(1_249_650, 0x55_d3f9), (2_093_258, 0x91_ab85), (9_227_728, 0x2a8_c0e8)],
];

/// Returns each table's nanoseconds per input and peak bytes per entry, averaged over the checkpoints.
fn measure(tables: &[(&'static str, PathBuf)], task: usize) -> Vec<[f64; 2]> {
    let mut processes =
        Vec::from_iter(tables.iter().map(|(table, program)| Process::start(program, table, task)));
    let (mut figures, mut answers) = (vec![Vec::new(); tables.len()], Vec::new());
    let mut done = 0;
    for checkpoint in (10_000_000..=80_000_000).step_by(7_000_000) {
        while done < checkpoint {
            done += SLICE;
            for side in turns(tables.len(), (done / SLICE) as usize) {
                processes[side].advance(done, checkpoint / 4);
            }
        }
        let agreed = (processes[0].standing.len, processes[0].standing.checksum);
        answers.push(agreed);
        for (Process { table, standing, .. }, figures) in processes.iter().zip(&mut figures) {
            assert_eq!((standing.len, standing.checksum), agreed, "{table} differs at {done}");
            figures.push([
                standing.seconds * 1e9 / f64::from(done),
                standing.peak_bytes as f64 / standing.len as f64,
            ]);
        }
    }
    assert_eq!([0, 1, 10].map(|point| answers[point]), PUBLISHED[task - 1], "task {task}");
    let means = |points: &Vec<[f64; 2]>| [0, 1].map(|i| mean(points.iter().map(|point| point[i])));
    figures.iter().map(means).collect()
}

fn program(table: &str) -> Option<PathBuf> {
    if table != "boost" {
        return Some(std::env::current_exe().expect("a path"));
    }
    let program = process::build_boost();
    if program.is_none() {
        eprintln!("skipping boost: it needs a C++ compiler and Boost 1.81 or later");
    }
    program
}

fn main() -> ExitCode {
    let mut filter = Filter::from_arguments();
    if let [flag, table, task] = filter.words()
        && flag == "--child"
    {
        contestant::serve(table, task);
        return ExitCode::SUCCESS;
    }
    let count = if filter.take_flag("--once") { 1 } else { RUNS };
    let filter = filter.checked(|word| TABLES.contains(&word) || TASKS.contains(&word), USAGE);
    let tables = filter.pick(&TABLES).into_iter();
    let tables = Vec::from_iter(tables.filter_map(|table| Some((table, program(table)?))));
    if tables.is_empty() {
        return ExitCode::FAILURE;
    }
    let mut results = Results::new("udb3", "task,map,nanoseconds,bytes_per_entry");
    for task in filter.pick_by(&[1, 2], usize::to_string) {
        let runs = Vec::from_iter((1..=count).map(|run| {
            let figures = measure(&tables, task);
            let times = String::from_iter(figures.iter().map(|[time, _]| format!(" {time:.1}")));
            eprintln!("task {task}, run {run} of {count}:{times} ns");
            figures
        }));
        for (side, &(table, _)) in tables.iter().enumerate() {
            let name = if table == "compact" { "koel compact" } else { table };
            let [time, bytes] =
                [0, 1].map(|figure| median(runs.iter().map(|run| run[side][figure]).collect()));
            println!("task {task}  {name:<14}{time:>7.1} ns per input{bytes:>7.1} bytes per entry");
            results.add(format!("{task},{name},{time:.2},{bytes:.2}"));
        }
    }
    results.finish();
    ExitCode::SUCCESS
}
