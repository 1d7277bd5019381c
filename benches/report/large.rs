//! The table on large maps and batches.

use crate::data::{Data, range, ratios};
use crate::markdown::{cells, table};

/// Each call's name, and its job and column in the results.
const CALLS: [(&str, &str, &str); 11] = [
    ("`get`, hits", "hit", "loop"),
    ("`get`, misses", "miss", "loop"),
    ("`entry`", "entry", "loop"),
    ("`get`, hits, reserved", "reserved-hit", "loop"),
    ("`get`, misses, reserved", "reserved-miss", "loop"),
    ("`entry`, reserved", "reserved-entry", "loop"),
    ("`get_batch`, hits", "hit", "batch"),
    ("`get_batch`, hits, reserved", "reserved-hit", "batch"),
    ("`get_batch`, misses", "miss", "batch"),
    ("`entry_batch`", "entry", "batch"),
    ("`collect`", "collect", "batch"),
];

pub(crate) fn batches(data: &Data) -> String {
    let millions = |entries: &str| entries.parse::<f64>().expect("a number") / 1e6;
    let (ram, mut columns) = (data.with("tier", "ram"), Vec::new());
    for (_, tier) in data.such_that("tier", |tier| tier != "ram").by("tier") {
        let sizes = tier.numbers("entries");
        let [least, most] = [sizes[0], sizes[sizes.len() - 1]].map(|size| size / 1e3);
        columns.push((format!("{least:.0}k to {most:.0}k"), tier));
    }
    let sizes = ram.by("entries").into_iter();
    columns.extend(sizes.map(|(entries, data)| (format!("{:.0}M", millions(&entries)), data)));
    columns.push(("**4M up**".into(), ram));
    let rows = CALLS.map(|(name, job, side)| {
        let leads = columns.iter().map(|(_, data)| format!("{:.2}", lead(data, job, side)));
        let own =
            if side == "batch" { against_loop(&data.with("job", job)) } else { String::new() };
        format!("{name} | {} | {own}", cells(leads))
    });
    let header = cells(columns.iter().map(|(name, _)| name.clone()));
    table(&format!("Speed against hashbrown | {header} | Against koel's loop"), rows)
}

/// The speed of koel's `side` against hashbrown.
pub(crate) fn lead(data: &Data, job: &str, side: &str) -> f64 {
    let data = data.with("job", job);
    data.typical("hashbrown") / data.typical(side)
}

/// The range of a batch's speed against the plain loop, over all sizes.
fn against_loop(data: &Data) -> String {
    range(&ratios(data.numbers("loop"), data.numbers("batch")), 2)
}
