//! The tables of the section on concurrent maps.

#[path = "../concurrent/targets.rs"]
mod targets;

use crate::data::{Data, mean};
use crate::markdown::{cells, table};
use crate::statistics::geometric_mean;

pub(crate) fn render(name: &str, data: &Data) -> String {
    match name {
        "targets" => summary(data),
        "speed" => speed(&data.with("measure", "speed")),
        "pauses" => pauses(&data.with("measure", "pause")),
        "memory" => memory(&data.with("measure", "memory")),
        _ => panic!("the template names an unknown table of concurrent maps, {name}"),
    }
}

fn summary(data: &Data) -> String {
    let mut figures = Vec::new();
    for (measure, data) in data.by("measure") {
        for (workload, data) in data.by("workload") {
            for (tier, data) in data.by("tier") {
                for (map, data) in data.by("map") {
                    let [threads, entries, values] =
                        ["threads", "entries", "value"].map(|column| data.numbers(column));
                    figures.extend(values.iter().enumerate().map(|(row, &value)| {
                        targets::Figure {
                            measure: measure.clone(),
                            workload: workload.clone(),
                            tier: tier.clone(),
                            threads: threads[row] as u64,
                            entries: entries[row] as u64,
                            map: map.clone(),
                            value,
                        }
                    }));
                }
            }
        }
    }
    let rows = targets::summary(&figures).into_iter().map(|row| row.join(" | "));
    table("Measure | koel | Target | Verdict", rows)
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
    let four = few.such_that("workload", |workload| !workload.starts_with("hot"));
    rows.push(row("**all but the hot, on 1 and 2 threads**", &four));
    let names = cells(others.iter().map(|(map, _)| map.clone()));
    table(&format!("Workload, size, threads | dashmap, ns | {names}"), rows)
}

fn pauses(data: &Data) -> String {
    let mut cases = Vec::new();
    for (entries, data) in data.by("entries") {
        let millions = entries.parse::<f64>().expect("a number") / 1e6;
        let orders = data.by("workload").into_iter();
        cases.extend(orders.map(|(order, data)| (format!("To {millions} million, {order}"), data)));
    }
    let rows = data.by("map").into_iter().map(|(map, _)| {
        let times = cases.iter().map(|(_, data)| {
            let time = data.with("map", &map).numbers("value").pop();
            time.map_or(String::new(), |time| format!("{:.2}", time / 1e6))
        });
        format!("{map} | {}", cells(times))
    });
    let header = cells(cases.iter().map(|(name, _)| name.clone()));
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
