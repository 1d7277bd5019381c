//! Prints the rows that need a look, and counts the others by their cause.

use std::collections::BTreeMap;

use crate::cases::Case;
use crate::causes::Cause;
use crate::duel::Duel;
use crate::meter::TIMES;
use crate::support::median;
use crate::support::results::Results;
use crate::verdict::{memory_ratio, time_ratio, worst_ratio};

/// What became of a row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Fine,
    /// hashbrown ran out of time, and koel was not much slower as far as it got.
    Unfinished,
    Explained(Cause),
    Unexplained,
}

pub(crate) struct Report {
    print_all: bool,
    /// Each row's worst ratio of times, and its ratio of memory; zeros if a side did not finish.
    rows: BTreeMap<Outcome, Vec<[f64; 2]>>,
}

impl Report {
    pub(crate) fn new(print_all: bool) -> Self {
        println!("Figures are koel's over hashbrown's. A dash: a side did not finish.\n");
        let ratios = [&TIMES[..], &["memory"]].concat().into_iter().map(String::from);
        print_row(["history", "hashes", "growth", "start"], "n", ratios, "listed for");
        Self { print_all, rows: BTreeMap::from([(Outcome::Unexplained, Vec::new())]) }
    }

    pub(crate) fn add(&mut self, case: &Case, duel: &Duel, complaints: &[String]) {
        let outcome = match complaints {
            [] if !duel.both_finished() => Outcome::Unfinished,
            [] => Outcome::Fine,
            _ => Cause::of(case, duel).map_or(Outcome::Unexplained, Outcome::Explained),
        };
        let ratios =
            if duel.both_finished() { [worst_ratio(duel), memory_ratio(duel)] } else { [0.0; 2] };
        self.rows.entry(outcome).or_default().push(ratios);
        if self.print_all || outcome == Outcome::Unexplained {
            let ratios = (0..TIMES.len()).map(|figure| time_ratio(duel, figure));
            let cell =
                |ratio| if duel.both_finished() { format!("{ratio:.2}") } else { "-".into() };
            let cells = ratios.chain([memory_ratio(duel)]).map(cell);
            print_row(case.names(), &duel.size.to_string(), cells, &complaints.join("; "));
        }
    }

    pub(crate) fn finish(&self, seconds: f64) {
        let mut results = Results::new("stress", "cause,rows,median,worst,memory");
        println!("\n  rows  median   worst  memory");
        for (outcome, rows) in &self.rows {
            let name = match outcome {
                Outcome::Fine => "Within the limits",
                Outcome::Unfinished => "Cut short as hashbrown was too slow",
                Outcome::Explained(cause) => cause.name(),
                Outcome::Unexplained => "Unexplained",
            };
            let column = |index: usize| rows.iter().map(move |row| row[index]);
            let [worst, memory] = [0, 1].map(|index| column(index).fold(0.0, f64::max));
            let middle = if rows.is_empty() { 0.0 } else { median(column(0).collect()) };
            println!("{:>6}{middle:>8.1}{worst:>8.1}{memory:>8.2}  {name}", rows.len());
            results.add(format!("{name},{},{middle:.1},{worst:.1},{memory:.2}", rows.len()));
        }
        println!("{seconds:.0} s");
        results.finish();
    }
}

fn print_row(names: [&str; 4], size: &str, cells: impl Iterator<Item = String>, note: &str) {
    let [history, hashes, growth, start] = names;
    let headings = TIMES.into_iter().chain(["memory"]);
    let pad = |(cell, heading): (String, &str)| format!(" {cell:>0$}", heading.len().max(7));
    let cells: String = cells.zip(headings).map(pad).collect();
    let row = format!("{history:19} {hashes:16} {growth:7} {start:8} {size:>7}{cells}  {note}");
    println!("{}", row.trim_end());
}
