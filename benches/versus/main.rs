//! The scoreboard: koel against hashbrown, as ratios from one run.

mod memory;
mod pages;
mod rows;
mod scoreboard;
#[path = "../support/mod.rs"]
mod support;
mod weak;

use pages::Pages;
use rows::Row;
use scoreboard::{Lineup, SHAPES, TIERS};
use support::filter::Filter;

const USAGE: &str = "\
usage: cargo bench --bench versus -- [WORD]... [--save]

Sections   speed      the scoreboard, foldhash on both sides (the default)
           fresh      its rows that allocate, on pages fresh from the system
           defaults   the scoreboard, each map with its default hasher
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

const SECTIONS: [&str; 8] =
    ["speed", "fresh", "defaults", "peers", "tiny", "huge", "memory", "weak"];

fn main() {
    let filter = Filter::of(&[&SECTIONS, &Row::ALL.map(Row::name), &SHAPES, &TIERS], USAGE);
    let named = SECTIONS.iter().any(|section| filter.names(section));
    for section in if named { filter.pick(&SECTIONS) } else { vec!["speed"] } {
        match section {
            "speed" => scoreboard::run(section, Lineup::SameHasher, &filter),
            "fresh" => scoreboard::run(section, Lineup::FreshPages, &filter),
            "defaults" => scoreboard::run(section, Lineup::DefaultHashers, &filter),
            "peers" => scoreboard::run(section, Lineup::Peers, &filter),
            "tiny" => scoreboard::run(section, Lineup::Tiny, &filter),
            "huge" => scoreboard::run(section, Lineup::Huge, &filter),
            "memory" => memory::run(),
            _ => {
                Pages::Warm.impose();
                weak::run();
            }
        }
    }
}
