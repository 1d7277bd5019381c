//! How full each shape of table gets before it first refuses a key.

use std::path::Path;

use koel::schemes::Layout::{Disjoint, Overlapping, Partitioned};
use koel::schemes::{Scheme, Strategy};

use crate::plot::{self, Axis, Panel};
use crate::report::{self, Result};
use crate::trial::{Set, Shape, fill_until_refused, mean};

const SLOTS: usize = 1 << 20;
/// Searches grow so long near the threshold that a full-size table would take half a minute.
const BFS_SLOTS: usize = 1 << 15;
const SEEDS: u64 = 3;
const TOLERANCE: f64 = 0.002;

/// The limits that theory gives for disjoint buckets, which separate tables share, and Lehman and
/// Panigrahy's measurements for overlapping ones.
const PUBLISHED: [(Shape, f64); 16] = [
    (Shape(Disjoint, 2, 2), 0.8970),
    (Shape(Disjoint, 2, 3), 0.9592),
    (Shape(Disjoint, 2, 4), 0.9804),
    (Shape(Disjoint, 2, 8), 0.9979),
    (Shape(Disjoint, 3, 1), 0.9179),
    (Shape(Disjoint, 3, 2), 0.9882),
    (Shape(Disjoint, 3, 3), 0.9973),
    (Shape(Disjoint, 3, 4), 0.9993),
    (Shape(Disjoint, 4, 1), 0.9768),
    (Shape(Disjoint, 4, 2), 0.9982),
    (Shape(Disjoint, 5, 1), 0.9924),
    (Shape(Overlapping, 2, 2), 0.965),
    (Shape(Overlapping, 2, 3), 0.9944),
    (Shape(Overlapping, 2, 4), 0.9990),
    (Shape(Partitioned, 2, 4), 0.9804),
    (Shape(Partitioned, 3, 1), 0.9179),
];

pub(crate) fn run(_: &Path) -> Result {
    let (mut rows, mut missed) = (Vec::new(), Vec::new());
    for (shape, published) in PUBLISHED {
        eprintln!("  {shape}");
        let fills = (0..SEEDS).map(|seed| fill_by_lsa(shape.scheme().with_seed(seed)));
        let (loads, rescues): (Vec<f64>, Vec<u32>) = fills.collect::<Result<_>>()?;
        let gap = loads.iter().map(|load| (load - published).abs()).fold(0.0, f64::max);
        let (lsa, rescues) = (mean(loads), rescues.iter().sum::<u32>());
        let fill =
            |strategy, slots| fill_until_refused(shape.scheme().with_strategy(strategy), slots);
        let walk = fill(Strategy::RandomWalk, SLOTS)?.stats().load();
        rows.push(format!("{shape}|{published:.4}|{lsa:.4}|{gap:.4}|{rescues}|{walk:.4}"));
        if fill(Strategy::Bfs, BFS_SLOTS)?.len() != fill(Strategy::Lsa, BFS_SLOTS)?.len() {
            return Err(format!("LSA and BFS refuse different keys for {shape}").into());
        }
        if gap > TOLERANCE {
            missed.push(shape.to_string());
        }
    }
    report::table("shape|published|LSA|largest gap|keys placed by search|random walk", &rows)?;
    report::line(format_args!("On {BFS_SLOTS} slots, BFS and LSA first refused the same key.\n"))?;
    if missed.is_empty() {
        return Ok(());
    }
    Err(format!("more than {TOLERANCE} from the published load: {}", missed.join(", ")).into())
}

/// The load at the first refusal, and the keys that the labels gave up on but a search then placed.
fn fill_by_lsa(scheme: Scheme) -> Result<(f64, u32)> {
    let mut set = Set::with_slots(scheme, SLOTS)?;
    let mut rescues = 0;
    while set.insert_within_capacity(set.len() as u64, ()).is_ok() {
        rescues += u32::from(set.stats().searched_slots() > 0);
        set.reset_stats();
    }
    Ok((set.stats().load(), rescues))
}

/// Two choices of one slot approach their threshold of 1/2 too slowly for one figure to do.
pub(crate) fn two_single_slots(out: &Path) -> Result {
    const SEEDS: u64 = 41;
    let shape = Shape(Disjoint, 2, 1);
    let title = format!("{shape}, {SEEDS} seeds");
    let mut panel = Panel::new(title, Axis::Log2("slots"), Axis::Linear("load at first failure"));
    let mut rows = Vec::new();
    for bits in (8..=20).step_by(4) {
        eprintln!("  {shape}, 2^{bits} slots");
        let sets =
            (0..SEEDS).map(|seed| fill_until_refused(shape.scheme().with_seed(seed), 1 << bits));
        let mut loads = sets.map(|set| Ok(set?.stats().load())).collect::<Result<Vec<_>>>()?;
        loads.sort_by(f64::total_cmp);
        let [least, median, most] = [0, loads.len() / 2, loads.len() - 1].map(|at| loads[at]);
        let average = mean(loads.iter().copied());
        let deviation = mean(loads.iter().map(|load| (load - average).powi(2))).sqrt();
        rows.push(format!("2^{bits}|{least:.4}|{median:.4}|{most:.4}|{average:.4}|{deviation:.4}"));
        for (name, load) in [("most", most), ("median", median), ("least", least)] {
            panel.add(name, f64::from(1 << bits), load);
        }
    }
    report::line(format_args!("{shape} (published: 0.5), {SEEDS} seeds:\n"))?;
    report::table("slots|least|median|most|mean|standard deviation", &rows)?;
    plot::save(out, "schemes-two-choices", &[panel])
}
