//! The table on frozen maps.

use crate::data::Data;
use crate::markdown::{cells, table};

pub(crate) fn render(data: &Data) -> String {
    // Not every side has every figure.
    let cell = |data: &Data, keys, measure, figure: fn(&Data) -> f64| {
        let data = data.with("keys", keys).with("measure", measure);
        if data.numbers("value").is_empty() {
            String::new()
        } else {
            format!("{:.1}", figure(&data))
        }
    };
    let (mean, typical) = (|data: &Data| data.mean("value"), |data: &Data| data.typical("value"));
    let mut rows = Vec::new();
    for (side, data) in data.by("side") {
        for (hash, data) in data.by("hash") {
            let largest = data.with("entries", "10000000");
            let figures = [
                cell(&data, "u64", "geometric mean of hit and miss", mean),
                cell(&largest, "u64", "hit", mean),
                cell(&data, "u64", "size", mean),
                cell(&data, "u64", "build", typical),
                cell(&data, "words", "geometric mean of hit and miss", mean),
                cell(&data, "words", "size", mean),
            ];
            rows.push(format!("{side}, {hash} | {}", cells(figures)));
        }
    }
    table(
        "Map, hash | u64: lookup, ns | Hit at 10M, ns | Bytes per entry | Build, ns per entry | \
         Words: lookup, ns | Bytes per entry",
        rows,
    )
}
