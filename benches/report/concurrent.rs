//! The table on concurrent maps.

use crate::data::{Data, mean, ratios};
use crate::markdown::{cells, table};

/// Each workload's name in the results, and what it does.
const WORKLOADS: [(&str, &str); 6] = [
    ("read", "98% hits, 1% inserts, 1% removes"),
    ("exchange", "40% inserts, 40% removes, 10% hits, 10% updates"),
    ("growth", "inserts into an empty map"),
    ("count", "`entry` on keys of Zipfian frequency"),
    ("hot", "reads of the same eight keys"),
    ("hot-writes", "the same, with 0.1% updates"),
];

pub(crate) fn render(data: &Data) -> String {
    let row = |label: &str, data: Data, cell: fn(&Data) -> String| {
        format!("{label} | {}", cells(data.by("map").iter().map(|(_, data)| cell(data))))
    };
    let [speed, pause, memory] = ["speed", "pause", "memory"].map(|of| data.with("measure", of));
    let workloads = WORKLOADS.map(|(name, what)| {
        row(
            &format!("**{name}:** {what}"),
            speed.with("workload", name).with("threads", "2"),
            times,
        )
    });
    let others = [
        row("**On one thread:** the mean of those", speed.with("threads", "1"), times),
        row("**Longest insert** up to 8 million entries, ms", pause.sized(..=8_000_000), |data| {
            format!("{:.1}", data.numbers("value").into_iter().fold(0.0, f64::max) / 1e6)
        }),
        row("**Bytes per entry,** mean from 1,000 to 4 million", memory.sized(1000..), |data| {
            format!("{:.1}", mean(&ratios(data.numbers("value"), data.numbers("entries"))))
        }),
        row("**Bytes** for ten entries", memory.with("entries", "10"), |data| {
            data.mean("value").to_string()
        }),
    ];
    let maps = cells(data.by("map").into_iter().map(|(map, _)| map));
    table(&format!("Less is better | {maps}"), workloads.into_iter().chain(others))
}

/// The time in small maps, and in large ones if the workload runs there.
fn times(data: &Data) -> String {
    let tiers = data.by("tier").into_iter();
    Vec::from_iter(tiers.map(|(_, data)| format!("{:.0}", data.typical("value")))).join(" / ")
}
