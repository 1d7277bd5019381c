//! The scoreboard: koel against hashbrown, as ratios from one run.

mod memory;
mod rows;
mod scoreboard;
#[path = "../support/mod.rs"]
mod support;
mod weak;

use std::process::ExitCode;

use rows::Row;
use scoreboard::{Filter, Lineup, SHAPES, TIERS};

const USAGE: &str = "\
usage: cargo bench --bench versus -- [WORD]... [--save]

Sections   speed      the scoreboard, foldhash on both sides (the default)
           defaults   the same, each map with its default hasher
           peers      the same for u64, with std and opthash as well
           tiny       u64 at 3 to 48 entries
           huge       u64 at 100 million entries (needs 12 GB)
           memory     bytes per entry and peak heap
           weak       weak hashers
Rows       hit miss half dependent entry reserved growing churn remove iterate clone
Shapes     u64 u32 wide string
Sizes      l1 l2 l3 edge ram

Words of one kind add up; a kind that is not named runs in full.
--save writes the raw results to docs/results.";

fn main() -> ExitCode {
    const SECTIONS: [&str; 7] = ["speed", "defaults", "peers", "tiny", "huge", "memory", "weak"];
    let mut words = support::arguments();
    words.retain(|word| word != "--save");
    let rows = Row::ALL.map(Row::name);
    let known = [&SECTIONS[..], &rows, &SHAPES, &TIERS].concat();
    if let Some(word) = words.iter().find(|word| !known.contains(&word.as_str())) {
        eprintln!("unknown word `{word}`\n\n{USAGE}");
        return ExitCode::FAILURE;
    }
    let named = |kind: &[&'static str]| -> Vec<&'static str> {
        kind.iter().copied().filter(|name| words.iter().any(|word| word == name)).collect()
    };
    let or_all =
        |kind| Some(named(kind)).filter(|named| !named.is_empty()).unwrap_or(kind.to_vec());
    let filter = Filter { rows: or_all(&rows), shapes: or_all(&SHAPES), tiers: or_all(&TIERS) };
    let sections = named(&SECTIONS);
    for &section in if sections.is_empty() { &SECTIONS[..1] } else { &sections } {
        match section {
            "speed" => scoreboard::run(section, Lineup::SameHasher, &filter),
            "defaults" => scoreboard::run(section, Lineup::DefaultHashers, &filter),
            "peers" => scoreboard::run(section, Lineup::Peers, &filter),
            "tiny" => scoreboard::run(section, Lineup::Tiny, &filter),
            "huge" => scoreboard::run(section, Lineup::Huge, &filter),
            "memory" => memory::run(),
            _ => weak::run(),
        }
    }
    ExitCode::SUCCESS
}
