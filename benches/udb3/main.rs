//! The udb3 workload by attractivechaos: 80 million inputs into a `u32 -> u32` map, each table in
//! a process of its own, all with the same hash function. Peak memory is read from Linux's `/proc`.

mod contestant;
mod mode;
mod process;
#[path = "../support/mod.rs"]
mod support;

use mode::{Mode, SLICE};
use process::Process;
use support::filter::Filter;
use support::results::Results;
use support::{mean, median, median_run, turns};

const USAGE: &str = "\
usage: cargo bench --bench udb3 -- [WORD]... [--once] [--save]

Tables   koel compact hashbrown
Tasks    1 counts keys; 2 inserts absent keys and removes present ones
Modes    alone runs one table at a time, with keys made in the timed loop, as its author does
         turns has the tables take turns, with keys made beforehand

Words of one kind add up; a kind that is not named runs in full.
--once runs `alone` once in place of three times. --save writes the raw results to docs/results.";

const TABLES: [&str; 3] = ["koel", "compact", "hashbrown"];
const TASKS: [&str; 2] = ["1", "2"];

/// For each task, the published length and checksum after 10, 17 and 80 million inputs.
const PUBLISHED: [[(u64, u64); 3]; 2] = [
    [(2_454_382, 0x1c9_a3ad), (3_904_574, 0x387_d8ef), (16_649_205, 0x1522_a082)],
    [(1_249_650, 0x55_d3f9), (2_093_258, 0x91_ab85), (9_227_728, 0x2a8_c0e8)],
];

/// Runs `tables` in turns. Returns each one's nanoseconds per input and peak bytes per entry,
/// averaged over the checkpoints.
fn measure(tables: &[&'static str], task: usize, mode: Mode) -> Vec<[f64; 2]> {
    let mut processes =
        Vec::from_iter(tables.iter().map(|table| Process::start(table, task, mode)));
    let (mut figures, mut answers) = (vec![Vec::new(); tables.len()], Vec::new());
    let mut done = 0;
    for checkpoint in (10_000_000..=80_000_000).step_by(7_000_000) {
        while done < checkpoint {
            done = if mode == Mode::Turns { done + SLICE } else { checkpoint };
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

/// One run of every table. Alone, each run has another table first.
fn run(tables: &[&'static str], task: usize, mode: Mode, number: usize) -> Vec<[f64; 2]> {
    if mode == Mode::Turns {
        return measure(tables, task, mode);
    }
    let mut figures = vec![[0.0; 2]; tables.len()];
    for side in turns(tables.len(), number) {
        figures[side] = measure(&tables[side..=side], task, mode)[0];
    }
    figures
}

fn main() {
    let mut filter = Filter::from_arguments();
    if let [flag, table, task, mode] = filter.words()
        && flag == "--child"
    {
        let mode = Mode::ALL.into_iter().find(|known| known.name() == mode).expect("a mode");
        return contestant::serve(table, task, mode);
    }
    let count = filter.take_runs();
    let filter = filter.among(&[&TABLES, &TASKS, &Mode::ALL.map(Mode::name)], USAGE);
    let tables = filter.pick(&TABLES);
    let mut results = Results::new("udb3", "mode,task,map,nanoseconds,bytes_per_entry");
    for mode in filter.pick_by(&Mode::ALL, |mode| mode.name()) {
        for task in filter.pick_by(&[1, 2], usize::to_string) {
            // Turns share out the noise, and so need no second run.
            let count = if mode == Mode::Turns { 1 } else { count };
            let runs = Vec::from_iter((0..count).map(|number| run(&tables, task, mode, number)));
            let times = Vec::from_iter(runs.iter().map(|run| run.iter().map(|it| it[0]).collect()));
            let (mode, times) = (mode.name(), median_run(&times, tables.len() - 1));
            for (side, (&table, time)) in tables.iter().zip(times).enumerate() {
                let name = if table == "compact" { "koel compact" } else { table };
                let bytes = median(runs.iter().map(|run| run[side][1]).collect());
                println!(
                    "{mode}, task {task}  {name:<14}{time:>7.1} ns per input{bytes:>7.1} bytes per entry"
                );
                results.add(format!("{mode},{task},{name},{time:.2},{bytes:.2}"));
            }
        }
    }
    results.finish();
}
