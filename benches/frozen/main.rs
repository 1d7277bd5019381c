//! Frozen maps beside odht and rkyv's archived map: lookups, file size and build time.
//!
//! ```text
//! cargo bench --bench frozen                 everything, saved to docs/results/frozen.csv
//! cargo bench --bench frozen -- numbers      one or more of numbers, words and build; not saved
//! ```
//!
//! `KOEL_WORDS` names the word list, which is otherwise that of Debian's `wamerican-insane`.
//!
//! Lookups run against each peer twice: with XXH3, as koel's format requires, and with the peer's
//! own Fx hash, which is cheaper and weaker. The peers keep their default loads. The run takes
//! under three minutes and about 6 GB of memory.

mod build;
#[path = "../../examples/support/lines.rs"]
mod lines;
mod lookup;
mod peers;
mod report;
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;
use std::{env, io};

use report::Report;

const PARTS: [&str; 3] = ["numbers", "words", "build"];

/// A random-looking key for each index. Every step can be undone, so no two are equal.
fn key(index: u64) -> u64 {
    let step = |x: u64| (x ^ x >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = step(step(step(index)));
    mixed ^ mixed >> 32
}

fn main() -> io::Result<()> {
    support::enter_root();
    // `cargo test --all-targets` runs this program too, but only `cargo bench` passes the flag.
    if !env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let chosen: Vec<String> = env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let runs = |part: &str| chosen.is_empty() || chosen.iter().any(|word| word == part);
    if !PARTS.into_iter().any(runs) {
        eprintln!("frozen: nothing to run; the parts are {}", PARTS.join(", "));
        return Ok(());
    }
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
    if chosen.is_empty() {
        report.save(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/results/frozen.csv"))?;
    }
    Ok(())
}
