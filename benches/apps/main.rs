//! Other people's crates, as published and with koel patched in.
//!
//! It fetches them from the registry, and builds them under Cargo's temporary directory, where
//! the next run finds them. It needs Linux, valgrind and `strip`.

mod catalog;
mod command;
mod counts;
mod files;
#[path = "../support/mod.rs"]
mod support;
mod timing;
mod workshop;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use catalog::{APPS, App};
use counts::Counts;
use support::filter::Filter;
use support::median;
use support::results::Results;
use timing::Timing;
use workshop::Workshop;

type Result<T> = std::result::Result<T, String>;

/// The control is the published program again, so it shows what chance alone does.
const SIDES: [&str; 3] = ["published", "koel", "control"];
const RUNS: usize = 3;
const ROUNDS: usize = 12;

const USAGE: &str = "usage: cargo bench --bench apps -- [CRATE...] [OPTION...]

  --count      only count instructions, mispredictions and bytes
  --koel=DIR   build against the checkout in DIR
  --rounds=N   time each side N times in each of the three runs, instead of 12
  --save       write docs/results/apps.csv; not with --count or --koel";

struct Options {
    apps: Vec<App>,
    count_only: bool,
    koel: PathBuf,
    rounds: usize,
}

impl Options {
    fn from_arguments() -> Result<Self> {
        let mut filter = Filter::from_arguments();
        let count_only = filter.take_flag("--count");
        let koel = filter.take_value("--koel=");
        let rounds = filter.take_value("--rounds=").map_or(Ok(ROUNDS), |text| text.parse());
        let names = APPS.map(|app| app.name);
        let usage = format!("{USAGE}\n\ncrates: {}", names.join(" "));
        let filter = filter.checked(|word| names.contains(&word), &usage);
        if support::arguments().contains(&"--save".into()) && (count_only || koel.is_some()) {
            return Err("--save records times of this checkout: drop --count and --koel".into());
        }
        Ok(Self {
            apps: filter.pick_by(&APPS, |app| app.name),
            count_only,
            koel: koel.map_or(support::root().into(), PathBuf::from),
            rounds: rounds.ok().filter(|&n| n > 0).ok_or("--rounds needs a number from 1 up")?,
        })
    }
}

/// A crate's programs, in the order of `SIDES`, and what is known of them.
struct Trial {
    app: App,
    programs: [PathBuf; 3],
    /// As published, and on koel.
    counts: [Counts; 2],
    runs: Vec<[Timing; 3]>,
}

impl Trial {
    /// Builds and counts both sides.
    fn prepare(workshop: &Workshop, app: App) -> Result<Self> {
        let (published, koel) = (workshop.published(&app)?, workshop.on_koel(&app)?);
        let counts = [Counts::recall(&published)?, Counts::recall(&koel)?];
        agree(&koel, &counts[0].answer, &counts[1].answer)?;
        Ok(Self { app, programs: [published.clone(), koel, published], counts, runs: Vec::new() })
    }

    fn print_counts(&self) {
        let cell = |count: fn(&Counts) -> u64, unit: f64| {
            let [old, new] = self.counts.each_ref().map(|counts| count(counts) as f64 / unit);
            format!("{old:>10.2}{new:>9.2}{:>7.3}", new / old)
        };
        let instructions = cell(|counts| counts.instructions, 1e6);
        let mispredictions = cell(|counts| counts.mispredictions, 1e6);
        let bytes = cell(|counts| counts.bytes, 1e3);
        println!("{:<18}{instructions}{mispredictions}{bytes}", self.app.name);
    }

    fn print_times(&self) {
        let each = |figure: fn(&[Timing; 3]) -> f64| Vec::from_iter(self.runs.iter().map(figure));
        let spread = |ratios: Vec<f64>| format!("{:.2} {ratios:.2?}", median(ratios.clone()));
        println!(
            "{:<18}{:>8.2}   {}   {}{:>9.2}",
            self.app.name,
            median(each(|[published, ..]| published.seconds)),
            spread(each(|[published, koel, _]| published.seconds / koel.seconds)),
            spread(each(|[published, _, control]| published.seconds / control.seconds)),
            median(each(|[published, koel, _]| koel.peak_kb / published.peak_kb)),
        );
    }

    fn record(&self, results: &mut Results) {
        let App { name, version, tables, hashers, edits, .. } = self.app;
        for (run, timings) in (1..).zip(&self.runs) {
            for (side, Timing { seconds, peak_kb }) in SIDES.into_iter().zip(timings) {
                let build = usize::from(side == "koel");
                let Counts { instructions, mispredictions, bytes, .. } = self.counts[build];
                let (hasher, edits) = (hashers[build], [0, edits.len()][build]);
                results.add(format!(
                    "{name},{version},{tables},{side},{hasher},{edits},{instructions},{mispredictions},\
                     {bytes},{run},{seconds:.4},{peak_kb:.0}"
                ));
            }
        }
    }
}

/// Fails unless `program` printed something, and the same as the other side.
fn agree(program: &Path, expected: &str, answer: &str) -> Result<()> {
    if answer == expected && !answer.is_empty() {
        return Ok(());
    }
    Err(format!("{} printed\n{answer}\nand the other side printed\n{expected}", program.display()))
}

fn benchmark() -> Result<()> {
    let options = Options::from_arguments()?;
    let workshop = Workshop::open(&options.koel)?;
    eprintln!("building in {}; the first time takes minutes", workshop.bin().display());
    println!("As published, on koel, and the ratio: below 1 koel takes less.");
    println!(
        "{:<18}{:>26}{:>26}{:>26}",
        "crate", "instructions, M", "mispredictions, M", "binary, KB"
    );
    let mut trials = Vec::new();
    for app in options.apps {
        let trial = Trial::prepare(&workshop, app)?;
        trial.print_counts();
        trials.push(trial);
    }
    if options.count_only {
        return Ok(());
    }

    // A crate's runs are far apart, so that one slow minute spoils only one of them.
    for run in 0..RUNS {
        eprintln!("timing, run {} of {RUNS}", run + 1);
        for trial in &mut trials {
            let rounds = run * options.rounds..(run + 1) * options.rounds;
            trial.runs.push(timing::run(&trial.programs, rounds)?);
        }
    }
    println!("\nThe median and [each run]: above 1 is faster than the crate as published.");
    println!("{:<18}{:>8}   {:<26}{:<23}{:>9}", "crate", "seconds", "koel", "control", "memory");
    let mut results = Results::new(
        "apps",
        "crate,version,tables,side,hasher,edits,instructions,mispredictions,bytes,run,seconds,peak_kb",
    );
    results.note("rounds", &options.rounds.to_string());
    for trial in &trials {
        trial.print_times();
        trial.record(&mut results);
    }
    results.finish();
    Ok(())
}

fn main() -> ExitCode {
    // `cargo test --all-targets` starts this too, and should not reach for the registry.
    if !support::is_benchmarking() {
        return ExitCode::SUCCESS;
    }
    support::enter_root();
    match benchmark() {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}
