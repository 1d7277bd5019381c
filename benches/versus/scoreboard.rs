//! Every row, for every shape and size.

use crate::pages;
use crate::rows::{Grown, Row, Side};
use crate::support::filter::Filter;
use crate::support::keys::{Key, Value};
use crate::support::maps::Fold;
use crate::support::results::Results;
use crate::support::{geometric_mean, mean, median_run, race};

pub(crate) const SHAPES: [&str; 4] = ["u64", "u32", "wide", "string"];
pub(crate) const TIERS: [&str; 5] = ["l1", "l2", "l3", "edge", "ram"];

/// For each shape and tier, the doubling that is sampled: from 2^n to 2^(n+1) entries.
const DOUBLINGS: [[u32; 5]; 4] =
    [[9, 13, 16, 19, 22], [10, 14, 17, 20, 22], [7, 11, 14, 17, 20], [8, 12, 15, 18, 20]];

const MAPS: [&str; 2] = ["koel", "hashbrown"];

/// A map to measure.
pub(crate) struct Subject {
    shape: &'static str,
    tier: &'static str,
    len: u64,
}

/// What one run finds of a subject, for each of `MAPS`.
struct Sample {
    /// For each row, the seconds per operation.
    times: Vec<Vec<f64>>,
    bytes_per_entry: [f64; 2],
}

struct Cell {
    shape: &'static str,
    len: u64,
    row: Row,
    ratio: f64,
}

/// Two sizes, evenly spread over a doubling. Each tier and shape starts at another point, so
/// together they sample forty different loads.
fn sizes(shape: usize, tier: usize) -> [u64; 2] {
    let phase = ((tier * 2 % 5 * 4 + shape) as f64 + 0.5) / 20.0;
    [0.0, 1.0].map(|step| (f64::from(DOUBLINGS[shape][tier]) + (step + phase) / 2.0).exp2() as u64)
}

pub(crate) fn plan(filter: &Filter) -> Vec<Subject> {
    let (shapes, tiers, mut plan) = (filter.pick(&SHAPES), filter.pick(&TIERS), Vec::new());
    for (s, shape) in SHAPES.into_iter().enumerate() {
        for (t, tier) in TIERS.into_iter().enumerate() {
            if shapes.contains(&shape) && tiers.contains(&tier) {
                plan.extend(sizes(s, t).map(|len| Subject { shape, tier, len }));
            }
        }
    }
    plan
}

pub(crate) fn tiny_plan() -> [Subject; 5] {
    [3, 6, 12, 24, 48].map(|len| Subject { shape: "u64", tier: "l1", len })
}

/// Makes the maps, starting with the side `first`.
fn pair<K: Key, V: Value>(len: u64, first: usize) -> [Box<dyn Side>; 2] {
    let fold = Fold::default();
    let mut sides = [first, 1 - first].map(|side| -> Box<dyn Side> {
        match side {
            0 => Box::new(Grown::<K, V, koel::HashMap<K, V, Fold>>::new(len, fold.clone())),
            _ => Box::new(Grown::<K, V, hashbrown::HashMap<K, V, Fold>>::new(len, fold.clone())),
        }
    });
    sides.rotate_left(first);
    sides
}

/// One run of a subject, in which the side `first` is made first and timed first.
fn sample(
    &Subject { shape, len, .. }: &Subject,
    rows: &[Row],
    first: usize,
    faults: &mut u64,
) -> Sample {
    let mut sides = match shape {
        "u64" => pair::<u64, u64>(len, first),
        "u32" => pair::<u32, u32>(len, first),
        "wide" => pair::<u64, [u64; 7]>(len, first),
        _ => pair::<String, u64>(len, first),
    };
    let bytes_per_entry = sides.each_ref().map(|side| side.bytes_per_entry());
    // Enough for a growing table, those that it has outgrown, and the keys.
    let largest = bytes_per_entry[0].max(bytes_per_entry[1]);
    pages::provide((len as f64 * (4.0 * largest + 96.0)) as usize);
    let before = pages::faults();
    let times = Vec::from_iter(rows.iter().map(|&row| {
        let rounds = match len {
            130_000.. if matches!(row, Row::Iterate | Row::Clone) => 3,
            500_000.. if row.is_linear() => 1,
            _ if row.is_linear() => 3,
            _ => 5,
        };
        let mut times = race(2, rounds, |turn, round| sides[turn ^ first].run(row, round as u64));
        times.rotate_left(first);
        times
    }));
    *faults += pages::faults().zip(before).map_or(0, |(after, before)| after - before);
    Sample { times, bytes_per_entry }
}

pub(crate) fn run(name: &'static str, plan: &[Subject], rows: &[Row], runs: usize) {
    let mut results = Results::new(name, "shape,tier,entries,row,map,nanoseconds,bytes_per_entry");
    let (conditions, mut faults) = (pages::keep_warm(), 0);
    results.note("pages", conditions);
    // A map's runs are far apart, so that one slow minute spoils only one of them.
    let samples = Vec::from_iter((0..runs).map(|run| {
        eprintln!("{name}, run {} of {runs}", run + 1);
        // Beyond the cache, the order of making affects the speed, so it alternates both ways.
        let subjects = plan.iter().zip(run..);
        Vec::from_iter(subjects.map(|(subject, turn)| sample(subject, rows, turn % 2, &mut faults)))
    }));

    let (mut cells, mut bytes) = (Vec::new(), Vec::new());
    let line = |label: String, cell: &dyn Fn(Row) -> String| {
        let cells = String::from_iter(rows.iter().map(|&row| format!("{:>10}", cell(row))));
        print!("{label:<18}{cells}");
    };
    println!("\n{name}: hashbrown's time over koel's, so above 1 koel is faster");
    line(String::new(), &|row| row.name().into());
    println!("   bytes per entry, koel and hashbrown");
    for (subject, &Subject { shape, tier, len }) in plan.iter().enumerate() {
        let sizes = samples[0][subject].bytes_per_entry;
        for (index, &row) in rows.iter().enumerate() {
            let runs = Vec::from_iter(samples.iter().map(|run| run[subject].times[index].clone()));
            let times = median_run(&runs, 1);
            for ((map, seconds), size) in MAPS.iter().zip(&times).zip(sizes) {
                let (row, time) = (row.name(), seconds * 1e9);
                results.add(format!("{shape},{tier},{len},{row},{map},{time:.3},{size:.2}"));
            }
            cells.push(Cell { shape, len, row, ratio: times[1] / times[0] });
        }
        line(format!("{shape:<7}{len:>10}"), &|row| {
            average(&cells, |cell| (cell.shape, cell.len, cell.row) == (shape, len, row))
        });
        println!("{:>8.1}{:>7.1}", sizes[0], sizes[1]);
        bytes.push((shape, sizes));
    }

    println!("\ngeometric means");
    for shape in SHAPES.into_iter().filter(|&shape| cells.iter().any(|cell| cell.shape == shape)) {
        line(shape.into(), &|row| average(&cells, |cell| (cell.shape, cell.row) == (shape, row)));
        let size =
            |side| mean(bytes.iter().filter(|of| of.0 == shape).map(|(_, sizes)| sizes[side]));
        println!("{:>8.1}{:>7.1}", size(0), size(1));
    }
    line("all".into(), &|row| average(&cells, |cell| cell.row == row));
    println!("\noverall {}", average(&cells, |_| true));
    println!("pages: {conditions}, with {faults} page faults during the rounds");
    results.finish();
}

fn average(cells: &[Cell], pick: impl Fn(&Cell) -> bool) -> String {
    format!("{:.2}", geometric_mean(cells.iter().filter(|cell| pick(cell)).map(|cell| cell.ratio)))
}
