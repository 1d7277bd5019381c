//! The scoreboard: koel against hashbrown, as ratios from one run.

mod memory;
mod pages;
mod rows;
mod scoreboard;
#[path = "../support/mod.rs"]
mod support;

use rows::Row;
use scoreboard::{SHAPES, TIERS};
use support::filter::Filter;

const USAGE: &str = "\
usage: cargo bench --bench versus -- [WORD]... [--once] [--save]

Sections   speed      the scoreboard, foldhash on both sides (the default)
           tiny       u64 at 3 to 48 entries
           memory     bytes per entry and peak heap
Rows       hit miss half dependent entry reserved growing churn remove iterate clone
Shapes     u64 u32 wide string
Sizes      l1 l2 l3 edge ram

Words of one kind add up; a kind that is not named runs in full.
--once makes one run in place of three. --save writes the raw results to docs/results.";

const SECTIONS: [&str; 3] = ["speed", "tiny", "memory"];

fn main() {
    let mut filter = Filter::from_arguments();
    let runs = filter.take_runs();
    let filter = filter.among(&[&SECTIONS, &Row::ALL.map(Row::name), &SHAPES, &TIERS], USAGE);
    let rows = filter.pick_by(&Row::ALL, |row| row.name());
    let named = SECTIONS.iter().any(|section| filter.names(section));
    for section in if named { filter.pick(&SECTIONS) } else { vec!["speed"] } {
        match section {
            "speed" => scoreboard::run(section, &scoreboard::plan(&filter), &rows, runs),
            "tiny" => scoreboard::run(section, &scoreboard::tiny_plan(), &rows, runs),
            _ => memory::run(),
        }
    }
}
