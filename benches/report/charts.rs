//! The page's plots.

use std::error::Error;
use std::path::Path;

use crate::bars;
use crate::data::Data;
use crate::plot::Axis::{Linear, Log2, Log10};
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
    )?;

    let by_size = ["hit", "miss", "growing", "churn"].map(|row| {
        let mut panel =
            Panel::new(format!("{row}, u64 to u64"), Log2("entries"), Log10("nanoseconds"));
        for (map, cells) in speed.with("shape", "u64").with("row", row).by("map") {
            for (_, cell) in cells.by("entries") {
                panel.add(&map, cell.mean("entries"), cell.mean("nanoseconds"));
            }
        }
        panel
    });
    save(&out, "size", &by_size)?;

    let udb3 = Data::read(docs, "udb3")?.by("task").into_iter().map(|(task, maps)| {
        let axes = (Linear("peak bytes per entry"), Linear("nanoseconds per input"));
        let mut panel = Panel::new(format!("udb3, task {task}"), axes.0, axes.1).dots();
        for (map, run) in maps.by("map") {
            panel.add(&map, run.mean("bytes_per_entry"), run.mean("nanoseconds"));
        }
        panel
    });
    save(&out, "udb3", &Vec::from_iter(udb3))?;

    let mut pause = Panel::new("Longest pause for growth", Log2("entries"), Log10("milliseconds"));
    let mut worst =
        Panel::new("Slowest operation under churn", Log2("entries"), Log10("milliseconds"));
    for (map, runs) in Data::read(docs, "latency")?.by("map") {
        for (_, run) in runs.by("entries") {
            worst.add(&map, run.mean("entries"), run.mean("worst") / 1e6);
            pause.add(&map, run.mean("entries"), run.mean("pause") / 1e6);
        }
    }
    save(&out, "latency", &[worst, pause])
}
