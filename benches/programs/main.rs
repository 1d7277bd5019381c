//! Whole programs: each is written once, and compiled against koel, hashbrown and std.
#![allow(clippy::duplicate_mod, reason = "the suite is compiled once for each crate")]

mod random;
mod script;
#[path = "../support/mod.rs"]
mod support;
mod text;

#[path = "."]
mod with_koel {
    use koel::{HashMap, HashSet, hash_map::Entry};
    pub(crate) mod suite;
}

#[path = "."]
mod with_hashbrown {
    use hashbrown::{HashMap, HashSet, hash_map::Entry};
    pub(crate) mod suite;
}

#[path = "."]
mod with_std {
    use std::collections::{HashMap, HashSet, hash_map::Entry};
    pub(crate) mod suite;
}

use std::hint::black_box;
use std::process::ExitCode;

use support::filter::Filter;
use support::results::Results;
use support::{geometric_mean, median_run, race, time};
use text::Text;

const MAPS: [&str; 3] = ["koel", "hashbrown", "std"];

/// How long the rounds of one program take together in one run, in seconds.
const BUDGET: f64 = 0.6;

#[derive(Clone)]
struct Program {
    name: &'static str,
    /// Makes the input, and returns the seconds that a run takes with each of `MAPS`.
    measure: fn(&Text) -> Vec<f64>,
}

macro_rules! programs {
    ($($name:ident)*) => {
        [$(Program {
            name: stringify!($name),
            measure: |text| {
                let input = with_std::suite::$name::input(text);
                measure([
                    &|| with_koel::suite::$name::run(black_box(&input)),
                    &|| with_hashbrown::suite::$name::run(black_box(&input)),
                    &|| with_std::suite::$name::run(black_box(&input)),
                ])
            },
        }),*]
    };
}

const PROGRAMS: &[Program] = &programs! {
    word_count lookup_table interpreter few_groups many_groups records grid_search life lzw memo
    cache inverted_index set_algebra join dedup kmers interner toposort
};

fn measure(sides: [&dyn Fn() -> u64; 3]) -> Vec<f64> {
    let run = |side: usize, _| time(sides[side]);
    let warm_up: f64 = race(sides.len(), 1, run).iter().sum();
    // Each side goes first equally often.
    let cycles = (BUDGET / warm_up) as usize / sides.len();
    race(sides.len(), cycles.max(2) * sides.len(), run)
}

fn usage() -> String {
    let names = Vec::from_iter(PROGRAMS.iter().map(|program| program.name));
    let lines = Vec::from_iter(names.chunks(6).map(|names| names.join(" ")));
    format!(
        "\
usage: cargo bench [--profile lto] --bench programs -- [PROGRAM]... [--text=FILE] [--once] [--save]

Programs   {}

--text names the prose to read, in place of {}.
--once makes one run in place of three. --save writes the raw results to docs/results.",
        lines.join("\n           "),
        text::LICENCES,
    )
}

fn run() -> Result<(), String> {
    let mut filter = Filter::from_arguments();
    let file = filter.take_value("--text=");
    let runs = filter.take_runs();
    let filter = filter.checked(|word| PROGRAMS.iter().any(|it| it.name == word), &usage());
    let text = Text::read(file.as_deref())?;
    let name = if support::is_lto() { "programs-lto" } else { "programs" };
    let mut results = Results::new(name, "program,map,nanoseconds");
    results.note("text", &text.to_string());

    let programs = filter.pick_by(PROGRAMS, |program| program.name);
    // A program's runs are far apart, so that one slow spell spoils only one of them.
    let mut samples = vec![Vec::new(); programs.len()];
    for run in 1..=runs {
        eprintln!("{name}, run {run} of {runs}");
        for (program, samples) in programs.iter().zip(&mut samples) {
            samples.push((program.measure)(&text));
        }
    }

    println!("\n{name}: milliseconds per run, then each peer's time over koel's");
    println!("text: {text}\n");
    let line = |label: &str, times: &[f64], leads: [f64; 2]| {
        let times = String::from_iter(times.iter().map(|time| format!("{:>11.2}", time * 1e3)));
        println!("{label:<16}{times:<33}{:>16.2}{:>10.2}", leads[0], leads[1]);
    };
    let header = String::from_iter(MAPS.map(|map| format!("{map:>11}")));
    println!("{:<16}{header}{:>16}{:>10}", "", "hashbrown/koel", "std/koel");
    let mut all = Vec::new();
    for (program, samples) in programs.iter().zip(&samples) {
        let times = median_run(samples, 0);
        for (map, seconds) in MAPS.iter().zip(&times) {
            results.add(format!("{},{map},{:.0}", program.name, seconds * 1e9));
        }
        let leads = [times[1] / times[0], times[2] / times[0]];
        line(program.name, &times, leads);
        all.push(leads);
    }
    let over = |peer: usize| all.iter().map(move |leads| leads[peer]);
    println!();
    line("geometric mean", &[], [0, 1].map(|peer| geometric_mean(over(peer))));
    line("minimum", &[], [0, 1].map(|peer| over(peer).fold(f64::INFINITY, f64::min)));
    results.finish();
    Ok(())
}

fn main() -> ExitCode {
    support::enter_root();
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}
