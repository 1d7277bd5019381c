//! A seeded differential stress: long histories on koel and hashbrown, in search of cliffs.

mod cases;
mod causes;
mod driver;
mod duel;
mod hashes;
mod histories;
mod meter;
mod report;
mod setup;
mod sides;
#[path = "../support/mod.rs"]
mod support;
mod verdict;

use std::process::ExitCode;
use std::time::Instant;

use cases::{Case, MARATHON};
use duel::Duel;
use report::Report;
use support::filter::Filter;

/// Rounds for every case, and for one that looks bad after those.
const ROUNDS: usize = 3;
const ROUNDS_IF_BAD: usize = 6;

const USAGE: &str = "\
usage: cargo bench --bench stress -- [WORD]... [--all] [--save]

Lists the histories on which koel takes over 3x hashbrown's time or 2x its memory, or on which
the ratio of times more than doubles from n to 10n. Those with a known cause are only counted. It
fails on a wrong answer or a panic.

A word selects the names that it equals or begins, up to a hyphen: `fx` selects `fx-serial`.
Words of one kind add up; a kind that is not named runs in full, but for `marathon`.
--all prints every row. --save writes the counts to docs/results.";

fn main() -> ExitCode {
    let mut filter = Filter::from_arguments();
    let print_all = filter.take_flag("--all");
    let cases = cases::all();
    let usage = format!("{USAGE}\n\n{}", vocabulary(&cases));
    let filter = filter.checked(|word| kind_of(word, &cases).is_some(), &usage);
    let chosen = select(&cases, filter.words());

    // A panic in a history is reported in its row.
    std::panic::set_hook(Box::new(|_| {}));
    let (start, mut report, mut sound) = (Instant::now(), Report::new(print_all), true);
    for case in chosen {
        let [small, large] = measure(case);
        for (duel, smaller) in [(&small, None), (&large, Some(&small))] {
            sound &= verdict::fault(duel).is_none();
            report.add(case, duel, &verdict::complaints(duel, smaller));
        }
    }
    drop(std::panic::take_hook());
    report.finish(start.elapsed().as_secs_f64());
    if sound { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn measure(case: &Case) -> [Duel; 2] {
    let mut small = Duel::new(case, case.size, None);
    small.play_until(case, ROUNDS);
    let mut large = Duel::new(case, 10 * case.size, Some(&small));
    large.play_until(case, ROUNDS);
    for rounds in ROUNDS + 1..=ROUNDS_IF_BAD {
        // A side that has run out of time in every round is not unlucky, and is costly to run.
        let large_is_bad = !verdict::complaints(&large, Some(&small)).is_empty();
        if large_is_bad && large.both_finished() {
            large.play_until(case, rounds);
        }
        if (large_is_bad || !verdict::complaints(&small, None).is_empty()) && small.both_finished()
        {
            small.play_until(case, rounds);
        }
    }
    [small, large]
}

fn selects(word: &str, name: &str) -> bool {
    name.strip_prefix(word).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
}

/// Which of a case's names `word` chooses by.
fn kind_of(word: &str, cases: &[Case]) -> Option<usize> {
    cases.iter().find_map(|case| case.names().iter().position(|name| selects(word, name)))
}

fn select<'a>(cases: &'a [Case], words: &[String]) -> Vec<&'a Case> {
    let mut by_kind: [Vec<&str>; 4] = Default::default();
    for word in words {
        by_kind[kind_of(word, cases).expect("a known word")].push(word);
    }
    let chosen = |case: &&Case| {
        let passes = |(words, name): (&Vec<&str>, &str)| match words[..] {
            [] => !selects(MARATHON, name),
            _ => words.iter().any(|word| selects(word, name)),
        };
        by_kind.iter().zip(case.names()).all(passes)
    };
    cases.iter().filter(chosen).collect()
}

fn vocabulary(cases: &[Case]) -> String {
    let line = |(kind, title)| {
        let mut names: Vec<&str> = cases.iter().map(|case| case.names()[kind]).collect();
        names.sort_unstable();
        names.dedup();
        format!("{title}: {}", names.join(" "))
    };
    let titles = ["Histories", "Hashes", "Growth", "Starts"];
    titles.into_iter().enumerate().map(line).collect::<Vec<_>>().join("\n")
}
