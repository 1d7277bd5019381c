//! The table on memory.

use crate::data::{Data, mean, range, ratios};
use crate::markdown::{cells, table};

/// The rows for tiny maps, for those up to a million entries, and for the rest.
pub(crate) fn by_size(data: &Data) -> [Data; 3] {
    [data.sized(1..=64), data.sized(65..1_000_000), data.sized(1_000_000..)]
}

/// At each size, koel's bytes over hashbrown's.
pub(crate) fn shares(data: &Data, column: &str) -> Vec<f64> {
    let [ours, theirs] = ["koel", "hashbrown"].map(|map| data.with("map", map).numbers(column));
    ratios(ours, theirs)
}

/// The range of the bytes per entry, for koel and for hashbrown.
pub(crate) fn per_entry(data: &Data, column: &str) -> [String; 2] {
    ["koel", "hashbrown"].map(|map| {
        let data = data.with("map", map);
        range(&ratios(data.numbers(column), data.numbers("entries")), 1)
    })
}

pub(crate) fn render(data: &Data) -> String {
    let sizes = by_size(data);
    let kinds = [
        ("After `with_capacity`", "reserved"),
        ("After `shrink_to_fit`", "shrunk"),
        ("After growing", "grown"),
        ("At the peak of growing", "peak"),
    ];
    let rows = kinds.map(|(label, column)| {
        let shares = sizes.iter().map(|data| shares(data, column));
        let shares = shares.map(|shares| format!("{:.2} ({})", mean(&shares), range(&shares, 2)));
        format!("{label} | {} | {}", cells(shares), cells(per_entry(&sizes[2], column)))
    });
    table(
        "`u64 -> u64` | Share, 1 to 64 entries | To a million | From a million | \
         Bytes per entry from a million | hashbrown's",
        rows,
    )
}
