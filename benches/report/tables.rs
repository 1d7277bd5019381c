//! The page's tables.

use crate::data::{Data, mean};
use crate::large;
use crate::markdown::{cells, table};

pub(crate) fn render(name: &str, files: &[Data]) -> String {
    let data = &files[0];
    match name {
        "machine" => format!("- CPU: {}\n- Compiler: {}", data.note("cpu"), data.note("compiler")),
        "command" => commands(files),
        "summary" => crate::summary::render(files),
        "programs" => programs(data, &files[1]),
        "apps" => crate::apps::results(data),
        "apps-setup" => crate::apps::setup(data),
        "shapes" => scoreboard(data, "shape"),
        "tiers" => scoreboard(data, "tier"),
        "sizes" => scoreboard(data, "entries"),
        "huge" => huge(data),
        "compile" => compile(data),
        "losses" => losses(data),
        "peers" => peers(data),
        "memory" => memory(data),
        "weak" => weak(data),
        "stress" => stress(data),
        "batches" => large::batches(data),
        "large" => large::by_size(data),
        "limit" => large::limit(data),
        "query" => large::query(data),
        "udb3" => udb3(data),
        "latency" => latency(data),
        "frozen-lookups" => frozen_lookups(data),
        "frozen-batches" => frozen_batches(data),
        "frozen-builds" => frozen_builds(data),
        _ => panic!("the template names an unknown table, {name}"),
    }
}

/// The groups of a column, and then all the rows.
fn with_total(data: &Data, column: &str) -> Vec<(String, Data)> {
    let mut groups = data.by(column);
    groups.push(("**all**".into(), data.clone()));
    groups
}

fn commands(files: &[Data]) -> String {
    let commands = Vec::from_iter(files.iter().map(|data| data.note("command")));
    format!("```sh\n{}\n```", commands.join("\n"))
}

fn programs(release: &Data, lto: &Data) -> String {
    assert_eq!(release.note("text"), lto.note("text"), "the two profiles read different texts");
    let line = |label: &str, profiles: [&Data; 2]| {
        let leads = profiles.map(|data| ["hashbrown", "std"].map(|peer| data.lead_over(peer)));
        format!("{label} | {}", cells(leads.as_flattened().iter().map(|lead| format!("{lead:.2}"))))
    };
    let rows = release.by("program").into_iter().map(|(program, data)| {
        line(&format!("`{program}`"), [&data, &lto.with("program", &program)])
    });
    let table = table(
        "Program | Release: hashbrown | std | Fat LTO: hashbrown | std",
        rows.chain([line("**Geometric mean**", [release, lto])]),
    );
    format!("{table}\n\nThe text was {}.", release.note("text"))
}

fn scoreboard(data: &Data, column: &str) -> String {
    let header = cells(with_total(data, column).into_iter().map(|(name, _)| name));
    let rows = with_total(data, "row").into_iter().map(|(row, data)| {
        let leads =
            with_total(&data, column).into_iter().map(|(_, data)| data.lead_over("hashbrown"));
        format!("{row} | {}", cells(leads.map(|lead| format!("{lead:.2}"))))
    });
    table(&format!("Row | {header}"), rows)
}

fn losses(data: &Data) -> String {
    let mut groups = Vec::new();
    for (row, data) in data.by("row") {
        for (shape, data) in data.by("shape") {
            groups.extend(data.by("tier").into_iter().map(|(tier, data)| {
                (data.lead_over("hashbrown"), format!("{row}, {shape}, {tier}"))
            }));
        }
    }
    groups.sort_by(|a, b| a.0.total_cmp(&b.0));
    let lost = groups.iter().filter(|(lead, _)| *lead < 1.0).count();
    let worst = groups.iter().take(8).map(|(lead, name)| format!("{name} | {lead:.2}"));
    format!(
        "koel is slower in {lost} of the {} combinations of row, shape and tier. The worst:\n\n{}",
        groups.len(),
        table("Case | Speed against hashbrown", worst)
    )
}

fn huge(data: &Data) -> String {
    // For each map: the column at the smaller size, at the larger, and their ratio.
    let line = |label: &str, data: &Data, column| {
        let maps = data.by("map").into_iter().map(|(_, data)| {
            let sizes = data.by("entries");
            let [small, large] = [0, 1].map(|size| sizes[size].1.mean(column));
            format!("{small:.1} | {large:.1} | {:.2}", large / small)
        });
        format!("{label} | {}", cells(maps))
    };
    let times = data.by("row").into_iter().map(|(row, data)| line(&row, &data, "nanoseconds"));
    table(
        "ns per operation | koel, 12.5M | 100M | Rise | hashbrown, 12.5M | 100M | Rise",
        times.chain([line("Bytes per entry", data, "bytes_per_entry")]),
    )
}

fn compile(data: &Data) -> String {
    let rows = data.by("profile").into_iter().flat_map(|(profile, data)| {
        data.by("map").into_iter().map(move |(map, data)| {
            let (clean, each) = (data.mean("clean_seconds"), data.mean("seconds_per_type") * 1e3);
            let size = data.mean("bytes_per_type") / 1e3;
            format!("{map}, {profile} | {clean:.1} | {each:.0} | {size:.1}")
        })
    });
    table("Crate and profile | Clean build, s | Each map type, ms | Each map type, kB", rows)
}

fn peers(data: &Data) -> String {
    let rows = with_total(data, "row").into_iter().map(|(row, data)| {
        let leads =
            ["hashbrown", "std", "opthash"].map(|peer| format!("{:.2}", data.lead_over(peer)));
        format!("{row} | {}", cells(leads))
    });
    table("Row | hashbrown | std | opthash", rows)
}

fn memory(data: &Data) -> String {
    let sized = |least: u64, most: u64| {
        data.such_that("entries", |entries| {
            entries.parse().is_ok_and(|n| (least..=most).contains(&n))
        })
    };
    let over = |a: Vec<f64>, b: Vec<f64>| Vec::from_iter(a.iter().zip(b).map(|(a, b)| a / b));
    let per_entry = |label, column| {
        let ranges = sized(250_000, u64::MAX).by("map").into_iter().map(|(_, data)| {
            let mut bytes = over(data.numbers(column), data.numbers("entries"));
            bytes.sort_by(f64::total_cmp);
            format!("{:.2} to {:.2}", bytes[0], bytes[bytes.len() - 1])
        });
        format!("Bytes per entry {label}, from 250,000 entries up | {}", cells(ranges))
    };
    let ratio = |label, data: Data, column| {
        let [ours, theirs] = ["koel", "hashbrown"].map(|map| data.with("map", map).numbers(column));
        format!("{label}, as a mean share of hashbrown's | {:.3} | 1", mean(&over(ours, theirs)))
    };
    let rows = [
        per_entry("after `with_capacity`", "reserved"),
        per_entry("after `shrink_to_fit`", "shrunk"),
        per_entry("after growing", "grown"),
        ratio("Peak heap while growing", sized(65, u64::MAX), "peak"),
        ratio("Bytes for 1 to 64 entries", sized(1, 64), "grown"),
    ];
    table("`u64 -> u64` | koel | hashbrown", rows)
}

fn weak(data: &Data) -> String {
    let rows = data.by("case").into_iter().map(|(case, data)| {
        let [ours, theirs] =
            ["koel", "hashbrown"].map(|map| data.numbers(&format!("{map}_nanoseconds")));
        let memory = data.typical("koel_bytes") / data.typical("hashbrown_bytes");
        let (len, times) =
            (data.numbers("entries")[0], [0, 1].map(|i| format!("{:.3}", ours[i] / theirs[i])));
        format!("{case} | {len} | {} | {memory:.2} | {:.0} | {:.0}", cells(times), ours[0], ours[1])
    });
    table("Case | n | Time at n | Time at 10n | Memory | koel's ns per key at n | At 10n", rows)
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
    let rows = data.by("map").into_iter().map(|(map, runs)| {
        let tasks = runs.by("task").into_iter().map(|(task, run)| {
            let baseline = data.with("task", &task).with("map", "hashbrown").mean("nanoseconds");
            let time = run.mean("nanoseconds");
            format!("{time:.1} | {:.2} | {:.1}", baseline / time, run.mean("bytes_per_entry"))
        });
        format!("{map} | {}", cells(tasks))
    });
    table("Map | Task 1: ns | Speed | Bytes per entry | Task 2: ns | Speed | Bytes per entry", rows)
}

fn latency(data: &Data) -> String {
    let mut rows = Vec::new();
    for (map, runs) in data.by("map") {
        rows.extend(runs.by("entries").into_iter().map(|(entries, run)| {
            let times = ["median", "p99", "p9999", "worst"]
                .map(|column| format!("{:.0}", run.mean(column)));
            let (bytes, pause) = (run.mean("bytes_per_entry"), run.mean("pause") / 1e6);
            format!("{map} | {entries} | {} | {bytes:.1} | {pause:.2}", cells(times))
        }));
    }
    table(
        "Map | Entries | Median, ns | p99 | p99.99 | Worst | Bytes per entry | Growth pause, ms",
        rows,
    )
}

fn frozen_lookups(data: &Data) -> String {
    let mut rows = Vec::new();
    for (keys, data) in data.by("keys") {
        for (side, data) in data.by("side") {
            for (hash, data) in data.by("hash") {
                let time = data.with("measure", "geometric mean of hit and miss");
                let size = data.with("measure", "size");
                let sizes = size.numbers("value");
                let size =
                    if sizes.is_empty() { String::new() } else { format!("{:.2}", mean(&sizes)) };
                let (time, lead) = (time.mean("value"), time.mean("over_koel"));
                rows.push(format!("{side} | {keys} | {hash} | {time:.1} | {lead:.2} | {size}"));
            }
        }
    }
    table("Map | Keys | Hash | ns per lookup | Time over koel's | Bytes per entry", rows)
}

fn frozen_batches(data: &Data) -> String {
    let large =
        data.such_that("entries", |entries| entries.parse().is_ok_and(|n: u64| n > 300_000));
    let mut rows = Vec::new();
    for (keys, data) in large.with("side", "koel get_batch").by("keys") {
        rows.extend(data.by("entries").into_iter().map(|(entries, data)| {
            let lead =
                |measure| format!("{:.2}", 1.0 / data.with("measure", measure).mean("over_koel"));
            format!("{keys} | {entries} | {}", cells(["hit", "mixed", "miss"].map(lead)))
        }));
    }
    table("Keys | Entries | Hits | Half and half | Misses", rows)
}

fn frozen_builds(data: &Data) -> String {
    let rows = data.with("measure", "build").by("entries").into_iter().map(|(entries, builds)| {
        let ours = |measure| data.with("entries", &entries).with("measure", measure).mean("value");
        let times = ["koel", "odht", "rkyv"]
            .map(|side| format!("{:.0}", builds.with("side", side).mean("value")));
        format!("{entries} | {:.2}% | {:.2} | {}", ours("load"), ours("built size"), cells(times))
    });
    table("Entries | Load | Bytes per entry | koel, ns per entry | odht | rkyv", rows)
}
