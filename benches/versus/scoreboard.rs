//! Every row, for every shape and size.

use std::hash::BuildHasher;

use crate::pages::{self, Pages};
use crate::rows::{Grown, Row, Side};
use crate::support::filter::Filter;
use crate::support::keys::{Key, Value};
use crate::support::maps::{Fold, Map};
use crate::support::results::Results;
use crate::support::{geometric_mean, mean, race};

pub(crate) const SHAPES: [&str; 4] = ["u64", "u32", "wide", "string"];
pub(crate) const TIERS: [&str; 5] = ["l1", "l2", "l3", "edge", "ram"];

/// For each shape and tier, the doubling that is sampled: from 2^n to 2^(n+1) entries.
const DOUBLINGS: [[u32; 5]; 4] =
    [[9, 13, 16, 19, 22], [10, 14, 17, 20, 22], [7, 11, 14, 17, 20], [8, 12, 15, 18, 20]];

/// Who takes part. koel is the first side and hashbrown the second.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lineup {
    SameHasher,
    /// The same sides, in the rows that allocate.
    FreshPages,
    DefaultHashers,
    Peers,
    Tiny,
    Huge,
}

impl Lineup {
    fn pages(self) -> Pages {
        match self {
            // A heap that kept every freed table of 100 million entries would not fit in memory.
            Self::FreshPages | Self::Huge => Pages::Fresh,
            _ => Pages::Warm,
        }
    }

    fn rows(self, filter: &Filter) -> Vec<Row> {
        let mut rows = filter.pick_by(&Row::ALL, |row| row.name());
        rows.retain(|row| self != Self::FreshPages || row.allocates());
        rows
    }
}

struct Cell {
    shape: &'static str,
    len: u64,
    row: Row,
    ratio: f64,
}

/// Three sizes, evenly spread over a doubling. Each tier and shape starts at another point, so
/// together they sample sixty different loads.
fn sizes(shape: usize, tier: usize) -> [u64; 3] {
    let phase = ((tier * 2 % 5 * 4 + shape) as f64 + 0.5) / 20.0;
    [0.0, 1.0, 2.0]
        .map(|step| (f64::from(DOUBLINGS[shape][tier]) + (step + phase) / 3.0).exp2() as u64)
}

fn side<K: Key, V: Value, M>(len: u64, state: M::State) -> Box<dyn Side>
where
    M: Map<K, V, State: BuildHasher + Clone> + 'static,
{
    Box::new(Grown::<K, V, M>::new(len, state))
}

fn pair<K: Key, V: Value>(lineup: Lineup, len: u64, fold: &Fold) -> Vec<Box<dyn Side>> {
    if lineup == Lineup::DefaultHashers {
        return vec![
            side::<K, V, koel::HashMap<K, V>>(len, Default::default()),
            side::<K, V, hashbrown::HashMap<K, V>>(len, Default::default()),
        ];
    }
    vec![
        side::<K, V, koel::HashMap<K, V, Fold>>(len, fold.clone()),
        side::<K, V, hashbrown::HashMap<K, V, Fold>>(len, fold.clone()),
    ]
}

fn sides(lineup: Lineup, shape: &str, len: u64) -> Vec<Box<dyn Side>> {
    let fold = Fold::default();
    let mut sides = match shape {
        "u64" => pair::<u64, u64>(lineup, len, &fold),
        "u32" => pair::<u32, u32>(lineup, len, &fold),
        "wide" => pair::<u64, [u64; 7]>(lineup, len, &fold),
        _ => pair::<String, u64>(lineup, len, &fold),
    };
    if lineup == Lineup::Peers {
        sides.push(side::<u64, u64, std::collections::HashMap<_, _, Fold>>(len, fold.clone()));
        sides.push(side::<u64, u64, opthash::FunnelHashMap<_, _, Fold>>(len, fold));
    }
    sides
}

/// The shape, tier and size of each map to measure.
fn plan(lineup: Lineup, filter: &Filter) -> Vec<(&'static str, &'static str, u64)> {
    if lineup == Lineup::Tiny {
        return Vec::from([3, 6, 12, 24, 48].map(|len| ("u64", "l1", len)));
    }
    if lineup == Lineup::Huge {
        return vec![("u64", "ram", 100_000_000 / 8), ("u64", "ram", 100_000_000)];
    }
    let (shapes, tiers, mut plan) = (filter.pick(&SHAPES), filter.pick(&TIERS), Vec::new());
    for (s, shape) in SHAPES.into_iter().enumerate() {
        for (t, tier) in TIERS.into_iter().enumerate() {
            // opthash would take an hour over the largest sizes.
            let wanted = lineup != Lineup::Peers || shape == "u64" && t < 3;
            if wanted && shapes.contains(&shape) && tiers.contains(&tier) {
                plan.extend(sizes(s, t).map(|len| (shape, tier, len)));
            }
        }
    }
    plan
}

pub(crate) fn run(name: &'static str, lineup: Lineup, filter: &Filter) {
    const NAMES: [&str; 4] = ["koel", "hashbrown", "std", "opthash"];
    let (rows, pages) = (lineup.rows(filter), lineup.pages());
    if rows.is_empty() {
        return eprintln!("{name} has only the rows reserved, growing and clone");
    }
    let mut results = Results::new(name, "shape,tier,entries,row,map,nanoseconds,bytes_per_entry");
    let (conditions, mut faults) = (pages.impose(), 0);
    results.note("pages", conditions);
    let (plan, mut cells, mut bytes) = (plan(lineup, filter), Vec::new(), Vec::new());
    let line = |label: String, cell: &dyn Fn(Row) -> String| {
        print!(
            "{label:<26}{}",
            String::from_iter(rows.iter().map(|&row| format!("{:>10}", cell(row))))
        );
    };

    println!("\n{name}: hashbrown's time over koel's, so above 1 koel is faster");
    line(String::new(), &|row| row.name().into());
    println!("   bytes per entry, koel and hashbrown");
    for (done, &(shape, tier, len)) in plan.iter().enumerate() {
        let mut sides = sides(lineup, shape, len);
        let sizes = Vec::from_iter(sides.iter().map(|side| side.bytes_per_entry()));
        // Enough for a growing table, those that it has outgrown, and the keys.
        let largest = sizes.iter().flatten().copied().fold(0.0, f64::max);
        pages.provide((len as f64 * (4.0 * largest + 96.0)) as usize);
        for &row in &rows {
            let rounds = match len {
                130_000.. if matches!(row, Row::Iterate | Row::Clone) => 5,
                1_000_000.. if row.is_linear() => 2,
                130_000.. if row.is_linear() => 3,
                _ => 7,
            };
            let before = pages::faults();
            let times =
                race(sides.len(), rounds, |side, round| sides[side].run(row, round as u64, pages));
            faults += pages::faults().zip(before).map_or(0, |(after, before)| after - before);
            for ((map, seconds), size) in NAMES.iter().zip(&times).zip(&sizes) {
                let size = size.map_or(String::new(), |size| format!("{size:.2}"));
                results.add(format!(
                    "{shape},{tier},{len},{},{map},{:.3},{size}",
                    row.name(),
                    seconds * 1e9
                ));
            }
            cells.push(Cell { shape, len, row, ratio: times[1] / times[0] });
        }
        let label = format!("{:>2}/{} {shape:<7}{len:>10}", done + 1, plan.len());
        line(label, &|row| {
            average(&cells, |cell| (cell.shape, cell.len, cell.row) == (shape, len, row))
        });
        let sizes = [0, 1].map(|side| sizes[side].expect("both tell their size"));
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
