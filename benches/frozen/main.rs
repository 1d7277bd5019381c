//! Frozen maps beside odht and rkyv's archived map: lookups, file size and build time.
//!
//! Lookups run against each peer twice: with XXH3, as koel's format requires, and with the peer's
//! own Fx hash, which is cheaper and weaker. The peers keep their default loads. The run takes
//! a few GB of memory.

mod build;
#[path = "../../examples/support/lines.rs"]
mod lines;
mod lookup;
mod peers;
mod report;
#[path = "../support/mod.rs"]
mod support;

use std::{env, io};

use report::Report;
use support::filter::Filter;

const USAGE: &str = "\
usage: cargo bench --bench frozen -- [PART]... [--save]

Parts   numbers words build

KOEL_WORDS names the word list, which is otherwise that of Debian's wamerican-insane.
--save writes the raw results to docs/results.";

const PARTS: [&str; 3] = ["numbers", "words", "build"];

/// A random-looking key for each index. Every step can be undone, so no two are equal.
fn key(index: u64) -> u64 {
    let step = |x: u64| (x ^ x >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = step(step(step(index)));
    mixed ^ mixed >> 32
}

fn main() -> io::Result<()> {
    support::enter_root();
    if !support::is_benchmarking() {
        return Ok(());
    }
    let parts = Filter::of(&[&PARTS], USAGE).pick(&PARTS);
    let runs = |part| parts.contains(&part);
    let list =
        env::var_os("KOEL_WORDS").unwrap_or("/usr/share/dict/american-english-insane".into());
    let words = runs("words").then(|| lines::read_lines(list)).transpose()?;

    let mut report = Report::new();
    if runs("numbers") {
        lookup::numbers(&mut report);
    }
    if let Some(words) = words {
        lookup::words(&mut report, &words);
    }
    if runs("build") {
        build::numbers(&mut report);
    }
    report.finish();
    Ok(())
}
