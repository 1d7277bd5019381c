//! The plots of the page of benchmarks.

use std::error::Error;
use std::path::Path;

use crate::bars;
use crate::data::Data;
use crate::plot::Axis::{Linear, Log2};
use crate::plot::{Panel, save};

/// What each program does, for a reader who has not seen its source.
const LABELS: [(&str, &str); 18] = [
    ("word_count", "Count words"),
    ("lookup_table", "Look up in a table of 40"),
    ("interpreter", "Interpret a script"),
    ("few_groups", "Group by a few keys"),
    ("many_groups", "Group by many keys"),
    ("records", "Make many tiny maps"),
    ("grid_search", "Find shortest paths"),
    ("life", "Play the Game of Life"),
    ("lzw", "Compress with LZW"),
    ("memo", "Memoise a recursion"),
    ("cache", "Run a bounded cache"),
    ("inverted_index", "Index and search documents"),
    ("set_algebra", "Unite and intersect sets"),
    ("join", "Join two tables"),
    ("dedup", "Drop duplicate URLs"),
    ("kmers", "Count DNA k-mers"),
    ("interner", "Intern identifiers"),
    ("toposort", "Order tasks by dependency"),
];

/// Each program's label, and its speed against hashbrown.
fn programs(docs: &Path) -> Result<Vec<(String, f64)>, String> {
    let programs = Data::read(docs, "programs")?.by("program").into_iter();
    programs
        .map(|(name, data)| match LABELS.iter().find(|(program, _)| *program == name) {
            Some(&(_, label)) => Ok((label.into(), data.lead_over("hashbrown"))),
            None => Err(format!("the chart has no label for the program {name}")),
        })
        .collect()
}

pub(crate) fn draw(docs: &Path) -> Result<(), Box<dyn Error>> {
    let out = docs.join("plots");
    bars::save(&out.join("lead.svg"), "Whole programs: koel against hashbrown", programs(docs)?)?;

    let speed = Data::read(docs, "speed")?;

    let lead = |title, rows: &[&str]| {
        let mut panel =
            Panel::new(title, Log2("entries"), Linear("times as fast as hashbrown")).level(1.0);
        for &row in rows {
            for (_, cells) in speed.with("row", row).by("tier") {
                panel.add(row, cells.typical("entries"), cells.lead_over("hashbrown"));
            }
        }
        panel
    };
    let reads = lead("Reading", &["hit", "miss", "half", "dependent", "iterate"]);
    save(
        &out,
        "operations",
        &[reads, lead("Writing", &["reserved", "growing", "churn", "remove", "clone", "entry"])],
    )
}
