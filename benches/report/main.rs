//! Makes `docs/benchmarks.md` and its plots from `template.md` and the files in `docs/results`.
//! With `--check` it writes nothing, and fails if the page is out of date.

mod apps;
mod bars;
mod charts;
mod concurrent;
mod data;
mod frozen;
mod large;
mod markdown;
mod memory;
#[path = "../../examples/support/plot.rs"]
mod plot;
mod speeds;
#[allow(dead_code, reason = "the results already hold the medians")]
#[path = "../support/statistics.rs"]
mod statistics;
mod tables;

use std::error::Error;
use std::fs;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let mut page = String::new();
    // A line `{{table file...}}` stands for that table, made from those files of results.
    for line in include_str!("template.md").lines() {
        let slot =
            line.strip_prefix("{{").and_then(|line| line.strip_suffix("}}")?.split_once(' '));
        match slot {
            Some((table, files)) => {
                let files = files.split(' ').map(|file| data::Data::read(&docs, file));
                page += &tables::render(table, &files.collect::<Result<Vec<_>, _>>()?);
            }
            None => page += line,
        }
        page.push('\n');
    }

    let path = docs.join("benchmarks.md");
    if std::env::args().any(|argument| argument == "--check") {
        let current = fs::read_to_string(&path)? == page;
        return current.then_some(()).ok_or("run `cargo run --example report`".into());
    }
    fs::write(&path, page)?;
    charts::draw(&docs)
}
