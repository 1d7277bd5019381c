//! Reproduces the experiments of the papers behind koel, as Markdown tables and SVG plots.
//!
//! ```text
//! cargo run --release --features schemes --example papers -- [--out DIR] [EXPERIMENT...]
//! ```
//!
//! Tables go to standard output and progress to standard error. Every run is seeded.

mod classic;
mod moves;
mod overlap;
#[path = "../support/plot.rs"]
mod plot;
mod report;
mod thresholds;
mod trial;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use report::Result;

/// A name for the command line, a heading, and the function, which takes the plots' directory.
type Experiment = (&'static str, &'static str, fn(&Path) -> Result);

const EXPERIMENTS: [Experiment; 10] = [
    ("thresholds", "Load at the first failure", thresholds::run),
    ("two-choices", "Two choices of one slot", thresholds::two_single_slots),
    ("moves-by-size", "Moves against the table's size", moves::by_size),
    ("moves-by-load", "Moves against load", moves::by_load),
    ("labels", "The largest label", moves::largest_label),
    ("churn", "Moves after removals", moves::churn),
    ("classic-failures", "The classic scheme's failure rate", classic::failure_rate),
    ("classic-time", "The classic scheme's build time", classic::build_time),
    ("widths", "Widths of the search tree", overlap::tree_widths),
    ("no-moves", "Overlapping and disjoint blocks without moves", overlap::without_moves),
];

fn usage() -> String {
    let list: String =
        EXPERIMENTS.iter().map(|(name, title, _)| format!("\n  {name:18}{title}")).collect();
    format!(
        "usage: papers [--out DIR] [EXPERIMENT...]\n\n\
         Plots go to DIR, or to target/papers. With no experiment named, all run:{list}"
    )
}

fn run() -> Result {
    let mut out = PathBuf::from("target/papers");
    let mut chosen = Vec::new();
    let mut args = std::env::args_os().skip(1);
    while let Some(arg) = args.next() {
        if arg == "--help" || arg == "-h" {
            return report::line(usage());
        } else if arg == "--out" {
            out = args.next().ok_or("--out needs a directory")?.into();
        } else if let Some(experiment) = EXPERIMENTS.iter().find(|(name, ..)| arg == *name) {
            chosen.push(*experiment);
        } else {
            return Err(format!("no experiment is called {arg:?}\n\n{}", usage()).into());
        }
    }
    if chosen.is_empty() {
        chosen.extend(EXPERIMENTS);
    }
    if cfg!(debug_assertions) {
        eprintln!("This is a debug build, which will be slow: pass --release to cargo.");
    }
    std::fs::create_dir_all(&out)
        .map_err(|error| format!("cannot create {}: {error}", out.display()))?;
    let start = Instant::now();
    for (done, (name, title, experiment)) in chosen.iter().enumerate() {
        eprintln!("[{}/{}] {name}, at {:.0?}", done + 1, chosen.len(), start.elapsed());
        report::line(format_args!("## {title}: `{name}`\n"))?;
        experiment(&out)?;
    }
    eprintln!("Done in {:.0?}. Plots are in {}.", start.elapsed(), out.display());
    Ok(())
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("papers: {error}");
            ExitCode::FAILURE
        }
    }
}
