//! Makes every published table of measured figures from the files in `docs/results`: all of
//! `docs/benchmarks.md`, from `template.md`, with its plots, and the marked regions of other pages.
//! With `--check` it writes nothing, and fails if a page is out of date.

mod apps;
mod bars;
mod charts;
mod concurrent;
mod data;
mod frozen;
mod headlines;
mod large;
mod markdown;
mod matching;
mod memory;
mod pages;
#[path = "../../examples/support/plot.rs"]
mod plot;
mod printed;
mod speeds;
#[allow(dead_code, reason = "the results already hold the medians")]
#[path = "../support/statistics.rs"]
mod statistics;
mod tables;

use std::error::Error;
use std::fs;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let docs = root.join("docs");
    let check = std::env::args().any(|argument| argument == "--check");
    for name in ["docs/benchmarks.md", "docs/matching.md", "docs/schemes.md", "README.md"] {
        let old = data::read(&root.join(name))?;
        let new = match name {
            "docs/benchmarks.md" => pages::fill_template(include_str!("template.md"), &docs),
            _ => pages::fill_regions(&old, &docs),
        };
        let new = new.map_err(|error| format!("{name}: {error}"))?;
        if !check {
            fs::write(root.join(name), new)?;
        } else if new != old {
            Err(format!("{name} is out of date: run `cargo run --example report`"))?;
        }
    }
    if check { Ok(()) } else { charts::draw(&docs) }
}
