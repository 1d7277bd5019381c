//! The tables of the section on concurrent maps.

use crate::data::{Data, mean};
use crate::markdown::{cells, table};

pub(crate) fn render(name: &str, data: &Data) -> String {
    match name {
        "speed" => speed(&data.with("measure", "speed")),
        "pauses" => pauses(&data.with("measure", "pause")),
        "memory" => memory(&data.with("measure", "memory")),
        _ => panic!("the template names an unknown table of concurrent maps, {name}"),
    }
}

fn speed(data: &Data) -> String {
    let others = data.such_that("map", |map| map != "dashmap").by("map");
    let row = |label: &str, data: &Data| {
        let time = |map: &str| data.with("map", map).typical("value");
        let leads = others.iter().map(|(map, _)| format!("{:.2}", time("dashmap") / time(map)));
        format!("{label} | {:.1} | {}", time("dashmap"), cells(leads))
    };
    let mut rows = Vec::new();
    for (workload, data) in data.by("workload") {
        for (tier, data) in data.by("tier") {
            for (threads, data) in data.by("threads") {
                rows.push(row(&format!("{workload}, {tier}, {threads}"), &data));
            }
        }
    }
    let few = data.such_that("threads", |threads| ["1", "2"].contains(&threads));
    rows.push(row("**all, on 1 and 2 threads**", &few));
    let names = cells(others.iter().map(|(map, _)| map.clone()));
    table(&format!("Workload, size, threads | dashmap, ns | {names}"), rows)
}

fn pauses(data: &Data) -> String {
    let sizes = Vec::from_iter(data.by("entries").into_iter().map(|(entries, _)| entries));
    let rows = data.by("map").into_iter().map(|(map, data)| {
        let times = sizes.iter().map(|entries| {
            let time = data.with("entries", entries).numbers("value").pop();
            time.map_or(String::new(), |time| format!("{:.2}", time / 1e6))
        });
        format!("{map} | {}", cells(times))
    });
    let millions = |entries: &str| entries.parse::<f64>().expect("a number") / 1e6;
    let header = cells(sizes.iter().map(|entries| format!("To {} million", millions(entries))));
    table(&format!("Longest insert, ms | {header}"), rows)
}

fn memory(data: &Data) -> String {
    let per_entry = |data: &Data| {
        let large = data.such_that("entries", |entries| entries.parse().is_ok_and(|n: u64| n > 10));
        let pairs = large.numbers("value").into_iter().zip(large.numbers("entries"));
        mean(&Vec::from_iter(pairs.map(|(bytes, entries)| bytes / entries)))
    };
    let baseline = per_entry(&data.with("map", "dashmap"));
    let rows = data.by("map").into_iter().map(|(map, data)| {
        let [empty, ten] = ["0", "10"].map(|entries| data.with("entries", entries).mean("value"));
        let bytes = per_entry(&data);
        format!("{map} | {empty} | {ten} | {bytes:.1} | {:.2}", bytes / baseline)
    });
    table("Bytes | Empty | Ten entries | Per entry | Share of dashmap's", rows)
}
