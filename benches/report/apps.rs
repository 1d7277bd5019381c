//! The table on other people's crates.

use crate::data::{Data, range, ratios};
use crate::markdown::{cells, table};
use crate::statistics::{geometric_mean, median};

/// The columns of which koel should take less.
const COSTS: [&str; 4] = ["instructions", "mispredictions", "peak_kb", "bytes"];

/// For each run of one crate, the figure of one side over that of another.
fn by_run(data: &Data, column: &str, over: &str, under: &str) -> Vec<f64> {
    let [over, under] = [over, under].map(|side| data.with("side", side).numbers(column));
    ratios(over, under)
}

pub(crate) fn speeds(data: &Data, side: &str) -> Vec<f64> {
    by_run(data, "seconds", "published", side)
}

pub(crate) fn cost(data: &Data, column: &str) -> f64 {
    median(by_run(data, column, "koel", "published"))
}

pub(crate) fn keeps_hasher(data: &Data) -> bool {
    data.by("hasher").len() == 1
}

fn with_range(runs: Vec<f64>) -> String {
    let range = range(&runs, 2);
    format!("{:.2} ({range})", median(runs))
}

/// A row of geometric means.
fn means(label: &str, crates: &[&Data]) -> String {
    let overall = |figure: &dyn Fn(&Data) -> f64| {
        format!("{:.2}", geometric_mean(crates.iter().map(|data| figure(data))))
    };
    let speeds = ["koel", "control"].map(|side| overall(&|data| median(speeds(data, side))));
    let costs = COSTS.map(|column| overall(&|data| cost(data, column)));
    format!("{label} |  | {} | {}", cells(speeds), cells(costs))
}

pub(crate) fn results(data: &Data) -> String {
    let crates = data.by("crate");
    let rows = crates.iter().map(|(name, data)| {
        let speeds = cells(["koel", "control"].map(|side| with_range(speeds(data, side))));
        let costs = cells(COSTS.map(|column| format!("{:.2}", cost(data, column))));
        let field = |side, column| data.with("side", side).by(column).remove(0).0;
        let hasher = match [field("published", "hasher"), field("koel", "hasher")] {
            [old, new] if old == new => old,
            [old, new] => format!("{old}, then {new}"),
        };
        format!("{name} {} | {hasher} | {speeds} | {costs}", field("koel", "version"))
    });
    // A change of hasher can outweigh the tables, so it must not flatter the only mean.
    let alike = crates.iter().map(|(_, data)| data).filter(|data| keeps_hasher(data));
    let means = [
        means("**Mean, same hasher**", &Vec::from_iter(alike)),
        means("**Mean, all**", &Vec::from_iter(crates.iter().map(|(_, data)| data))),
    ];
    table(
        "Crate | Hasher | Speed with koel | Noise | Instructions run | Branches mispredicted | \
         Peak memory | Binary size",
        rows.chain(means),
    )
}
