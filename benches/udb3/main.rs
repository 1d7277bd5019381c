//! The udb3 workload by attractivechaos: 80 million inputs into a `u32 -> u32` map, each table in
//! a process of its own, all with the same hash function. Peak memory is read from Linux's `/proc`.

#[path = "../support/mod.rs"]
mod support;

use std::hash::{BuildHasherDefault, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use support::keys::{GOLDEN, mix};
use support::results::Results;
use support::{mean, median};

const TABLES: [&str; 5] = ["koel", "koel compact", "hashbrown", "std", "boost"];
const RUNS: usize = 5;

/// For each task, the published length and checksum after 10, 17 and 80 million inputs.
const PUBLISHED: [[(u64, u64); 3]; 2] = [
    [(2_454_382, 0x1c9_a3ad), (3_904_574, 0x387_d8ef), (16_649_205, 0x1522_a082)],
    [(1_249_650, 0x55_d3f9), (2_093_258, 0x91_ab85), (9_227_728, 0x2a8_c0e8)],
];

#[derive(Default)]
struct Mix(u64);

impl Hasher for Mix {
    fn write(&mut self, _: &[u8]) {
        unreachable!("the keys are u32");
    }

    #[inline]
    fn write_u32(&mut self, key: u32) {
        self.0 = key.into();
    }

    #[inline]
    fn finish(&self) -> u64 {
        mix(self.0)
    }
}

type State = BuildHasherDefault<Mix>;

fn peak_bytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("Linux's /proc");
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).expect("a peak");
    1024 * line.trim_end_matches("kB").trim().parse::<u64>().expect("a number")
}

/// Runs a task, and prints at each checkpoint: inputs, length, checksum, seconds, peak bytes.
macro_rules! run_task {
    ($($module:ident)::+, $task:expr, $prepare:expr) => {{
        use $($module)::+::{Entry, HashMap};
        let (start, baseline) = (Instant::now(), peak_bytes());
        let mut map = HashMap::<u32, u32, State>::default();
        $prepare(&mut map);
        let (mut state, mut checksum, mut done) = (1_u64, 0_u64, 0);
        for inputs in (10_000_000..=80_000_000_u32).step_by(7_000_000) {
            let keys = (done..inputs).map(|index| {
                state = state.wrapping_add(GOLDEN);
                (((mix(state) % u64::from(inputs / 4)) as u32).wrapping_mul(0x45d_9f3b), index)
            });
            if $task == "1" {
                for (key, _) in keys {
                    let count = map.entry(key).or_insert(0);
                    *count += 1;
                    checksum += u64::from(*count);
                }
            } else {
                for (key, index) in keys {
                    match map.entry(key) {
                        Entry::Occupied(entry) => _ = entry.remove(),
                        Entry::Vacant(entry) => {
                            entry.insert(index);
                            checksum += 1;
                        }
                    }
                }
            }
            done = inputs;
            let seconds = start.elapsed().as_secs_f64();
            println!("{inputs} {} {checksum} {seconds} {}", map.len(), peak_bytes() - baseline);
        }
    }};
}

fn child(table: &str, task: &str) {
    match table {
        "koel" | "koel compact" => {
            run_task!(koel::hash_map, task, |map: &mut koel::HashMap<_, _, _>| {
                map.set_growth(if table == "koel" {
                    koel::Growth::Fast
                } else {
                    koel::Growth::Compact
                });
            })
        }
        "hashbrown" => run_task!(hashbrown::hash_map, task, |_| ()),
        _ => run_task!(std::collections::hash_map, task, |_| ()),
    }
}

/// Builds the driver for `boost::unordered_flat_map`, if there is a compiler and Boost 1.81.
fn build_boost() -> Option<PathBuf> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("udb3/boost.cpp");
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("udb3-boost");
    let built = Command::new("c++")
        .args(["-std=c++17", "-O3", "-DNDEBUG", "-o"])
        .args([&program, &source])
        .output();
    built.ok()?.status.success().then_some(program)
}

/// Returns nanoseconds per input and peak bytes per entry, each averaged over the checkpoints.
fn measure(program: &Path, table: &str, task: usize) -> [f64; 2] {
    let output = Command::new(program)
        .args(["--child", table, &task.to_string()])
        .output()
        .expect("it runs");
    assert!(output.status.success(), "{table}: {}", String::from_utf8_lossy(&output.stderr));
    let parse = |line: &str| {
        Vec::from_iter(line.split(' ').map(|field| field.parse::<f64>().expect("a number")))
    };
    let points = Vec::from_iter(String::from_utf8_lossy(&output.stdout).lines().map(parse));
    let answers = [0, 1, 10].map(|point| (points[point][1] as u64, points[point][2] as u64));
    assert_eq!(answers, PUBLISHED[task - 1], "{table}, task {task}");
    [
        mean(points.iter().map(|point| point[3] * 1e9 / point[0])),
        mean(points.iter().map(|point| point[4] / point[1])),
    ]
}

fn main() {
    let arguments = support::arguments();
    if let [flag, table, task] = &arguments[..]
        && flag == "--child"
    {
        return child(table, task);
    }
    let this = std::env::current_exe().expect("a path");
    let mut programs = vec![this; TABLES.len() - 1];
    match build_boost() {
        Some(boost) => programs.push(boost),
        None => eprintln!("skipping boost: it needs a C++ compiler and Boost 1.81 or later"),
    }
    let mut results = Results::new("udb3", "task,map,nanoseconds,bytes_per_entry");
    for task in [1, 2] {
        let mut runs = vec![Vec::new(); programs.len()];
        for run in 1..=RUNS {
            eprintln!("task {task}, run {run} of {RUNS}");
            for ((table, program), runs) in TABLES.iter().zip(&programs).zip(&mut runs) {
                runs.push(measure(program, table, task));
            }
        }
        for (table, runs) in TABLES.iter().zip(runs) {
            let [time, bytes] =
                [0, 1].map(|figure| median(runs.iter().map(|run| run[figure]).collect()));
            println!(
                "task {task}  {table:<14}{time:>7.1} ns per input{bytes:>7.1} bytes per entry"
            );
            results.add(format!("{task},{table},{time:.2},{bytes:.2}"));
        }
    }
    results.finish();
}
