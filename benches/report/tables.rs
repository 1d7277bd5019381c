//! The tables that are made from CSV files, by name.

use crate::data::Data;
use crate::markdown::{cells, table};
use crate::{apps, concurrent, frozen, headlines, large, matching, memory, speeds};

pub(crate) fn render(name: &str, files: &[Data]) -> String {
    let data = &files[0];
    match name {
        "machine" => {
            format!("The CPU is {}, and the compiler {}.", data.note("cpu"), data.note("compiler"))
        }
        "apps" => apps::results(data),
        "programs" => speeds::programs(data, &files[1]),
        "memory" => memory::render(data),
        "scoreboard" => speeds::scoreboard(data, &files[1]),
        "losses" => speeds::losses(data, &files[1]),
        "batches" => large::batches(data),
        "udb3" => udb3(data),
        "latency" => latency(data),
        "stress" => stress(data),
        "compile" => compile(data, &files[1]),
        "concurrent" => concurrent::render(data),
        "frozen" => frozen::render(data),
        "matching" => matching::render(data),
        "headlines" => headlines::render(files),
        _ => panic!("a page names an unknown table, {name}"),
    }
}

fn compile(builds: &Data, calls: &Data) -> String {
    let rows = builds.by("map").into_iter().map(|(map, data)| {
        let both = |column, scale: f64, digits: usize| {
            let figure = |profile| data.with("profile", profile).mean(column) * scale;
            format!("{:.digits$} ({:.digits$})", figure("release"), figure("dev"))
        };
        let builds = [
            both("clean_seconds", 1.0, 1),
            both("seconds_per_type", 1e3, 0),
            both("bytes_per_type", 1e-3, 1),
        ];
        let bytes = |call| calls.with("map", &map).with("call", call).mean("bytes").to_string();
        format!("{map} | {} | {}", cells(builds), cells(["get", "entry", "insert"].map(bytes)))
    });
    table(
        "Release (dev) | Clean build, s | Each type, ms | Each type, kB | `get`, bytes | `entry` | `insert`",
        rows,
    )
}

fn stress(data: &Data) -> String {
    let rows = data.by("cause").into_iter().map(|(cause, data)| {
        let [rows, median, worst, memory] =
            ["rows", "median", "worst", "memory"].map(|column| data.mean(column));
        if worst == 0.0 {
            return format!("{cause} | {rows} |  |  | ");
        }
        format!("{cause} | {rows} | {median:.1} | {worst:.1} | {memory:.2}")
    });
    table("Cause | Cases | Median slowdown | Worst | Most memory", rows)
}

fn udb3(data: &Data) -> String {
    let rows = data.by("map").into_iter().map(|(map, _)| {
        let tasks = data.by("task").into_iter().map(|(_, data)| {
            let figure =
                |map: &str, mode, column| data.with("map", map).with("mode", mode).mean(column);
            let time = |map, mode| figure(map, mode, "nanoseconds");
            let [alone, turns] =
                ["alone", "turns"].map(|mode| time("hashbrown", mode) / time(&map, mode));
            format!("{alone:.2} | {turns:.2} | {:.1}", figure(&map, "alone", "bytes_per_entry"))
        });
        format!("{map} | {}", cells(tasks))
    });
    table(
        "Map | Task 1: speed alone | In turns | Bytes | Task 2: speed alone | In turns | Bytes",
        rows,
    )
}

fn latency(data: &Data) -> String {
    let [ours, theirs] = ["koel", "hashbrown"].map(|map| data.with("map", map).by("entries"));
    let rows = ours.iter().zip(&theirs).map(|(ours, theirs)| {
        let both = |(column, unit, digits): (&str, f64, usize)| {
            let [ours, theirs] = [ours, theirs].map(|(_, data)| data.mean(column) / unit);
            format!("{ours:.digits$} ({theirs:.digits$})")
        };
        let columns = [
            ("entries", 1.0, 0),
            ("median", 1.0, 0),
            ("p99", 1.0, 0),
            ("p9999", 1e3, 1),
            ("worst", 1e6, 2),
            ("pause", 1e6, 2),
        ];
        cells(columns.map(both))
    });
    table(
        "Entries: koel (hashbrown) | Median, ns | p99, ns | p99.99, µs | Worst, ms | Growth pause, ms",
        rows,
    )
}
