//! Khosla and Anand's comparison of LSA with other ways to make room.

use std::path::Path;

use koel::schemes::Layout::{Disjoint, Overlapping};
use koel::schemes::{Scheme, Strategy};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::plot::{self, Axis, Panel};
use crate::report::{self, Result};
use crate::trial::{Set, Shape, fill_to, keys_for, mean};

/// Shapes, each with a load a little under its threshold.
const CASES: [(Shape, f64); 4] = [
    (Shape(Disjoint, 3, 1), 0.90),
    (Shape(Disjoint, 4, 1), 0.96),
    (Shape(Disjoint, 2, 4), 0.96),
    (Shape(Overlapping, 2, 2), 0.95),
];

const STRATEGIES: [(&str, Strategy); 3] =
    [("LSA", Strategy::Lsa), ("random walk", Strategy::RandomWalk), ("BFS", Strategy::Bfs)];

/// The work of filling a table to some load.
#[derive(Clone, Copy)]
struct Cost {
    moves_per_key: f64,
    worst: f64,
    searched_per_key: f64,
}

impl Cost {
    fn of(set: &Set) -> Self {
        let stats = set.stats();
        Self {
            moves_per_key: stats.moves() as f64 / stats.inserts() as f64,
            worst: stats.max_moves() as f64,
            searched_per_key: stats.searched_slots() as f64 / stats.inserts() as f64,
        }
    }

    fn mean(costs: &[Self]) -> Self {
        let of = |field: fn(&Self) -> f64| mean(costs.iter().map(field));
        Self {
            moves_per_key: of(|cost| cost.moves_per_key),
            worst: of(|cost| cost.worst),
            searched_per_key: of(|cost| cost.searched_per_key),
        }
    }

    fn cell(self) -> String {
        format!("{:.2} ({:.0})", self.moves_per_key, self.worst)
    }
}

/// No strategy is cut short, so that all place the same keys.
fn unlimited(shape: Shape, strategy: Strategy) -> Scheme {
    shape.scheme().with_strategy(strategy).with_move_limit(u32::MAX)
}

fn fill_or_fail(set: &mut Set, load: f64) -> Result {
    if fill_to(set, keys_for(set.slots(), load)) {
        return Ok(());
    }
    Err(format!("{:?} cannot fill {} slots to {load}", set.scheme(), set.slots()).into())
}

/// The cost so far at each of `loads`, which rise.
fn fill_costs(scheme: Scheme, slots: usize, loads: &[f64]) -> Result<Vec<Cost>> {
    let mut set = Set::with_slots(scheme, slots)?;
    loads.iter().map(|&load| fill_or_fail(&mut set, load).map(|()| Cost::of(&set))).collect()
}

/// The walk as Khosla and Anand describe it: a key takes any of its single slots at random, without
/// looking for a free one. Nobody would build a table so, hence it is not a `Strategy`.
fn blind_walk_costs(choices: usize, slots: usize, loads: &[f64], seed: u64) -> Vec<Cost> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut candidates: Vec<usize> = Vec::new();
    let mut table = vec![None; slots];
    let (mut total, mut worst) = (0_u64, 0);
    let mut cost_at = |load| {
        let keys = keys_for(slots, load);
        for key in candidates.len() / choices..keys {
            candidates.extend((0..choices).map(|_| rng.random_range(0..slots)));
            let (mut in_hand, before) = (Some(key), total);
            while let Some(key) = in_hand {
                let slot = candidates[key * choices + rng.random_range(0..choices)];
                in_hand = table[slot].replace(key);
                total += 1;
            }
            worst = worst.max(total - before);
        }
        let moves_per_key = total as f64 / keys as f64;
        Cost { moves_per_key, worst: worst as f64, searched_per_key: 0.0 }
    };
    loads.iter().map(|&load| cost_at(load)).collect()
}

/// Tables and plots of every method's costs along one axis.
struct Comparison {
    axis: Axis,
    rows: Vec<String>,
    panels: Vec<Panel>,
}

impl Comparison {
    fn new(axis: Axis) -> Self {
        Self { axis, rows: Vec::new(), panels: Vec::new() }
    }

    fn start_panels(&mut self, title: &str) {
        for cost in [Axis::Linear("moves per key"), Axis::Log10("moves of the worst insert")] {
            self.panels.push(Panel::new(title, self.axis, cost));
        }
    }

    /// Fills `seeds` tables by each method, and records the mean costs at each of `loads`.
    fn measure(&mut self, shape: Shape, bits: u32, loads: &[f64], seeds: u64) -> Result {
        eprintln!("  {shape}, 2^{bits} slots");
        let slots = 1 << bits;
        let mut methods: Vec<(&str, Vec<Vec<Cost>>)> = Vec::new();
        for (name, strategy) in STRATEGIES {
            let scheme = unlimited(shape, strategy);
            let runs = (0..seeds).map(|seed| fill_costs(scheme.with_seed(seed), slots, loads));
            methods.push((name, runs.collect::<Result<_>>()?));
        }
        if let Shape(Disjoint, choices, 1) = shape {
            let runs = (0..seeds).map(|seed| blind_walk_costs(choices, slots, loads, seed));
            methods.push(("blind walk", runs.collect()));
        }
        for (step, &load) in loads.iter().enumerate() {
            let x = if matches!(self.axis, Axis::Linear(_)) { load } else { slots as f64 };
            let mut costs = Vec::new();
            for (name, runs) in &methods {
                let cost = Cost::mean(&runs.iter().map(|run| run[step]).collect::<Vec<_>>());
                if let [.., total, worst] = &mut self.panels[..] {
                    total.add(name, x, cost.moves_per_key);
                    worst.add(name, x, cost.worst);
                }
                costs.push(cost);
            }
            let [lsa, walk, bfs] = [0, 1, 2].map(|at| costs[at].cell());
            let blind = costs.get(3).map(|cost| cost.cell()).unwrap_or_default();
            let (by_lsa, by_bfs) = (costs[0].searched_per_key, costs[2].searched_per_key);
            self.rows.push(format!(
                "{shape}|2^{bits}|{load}|{lsa}|{walk}|{blind}|{bfs}|{by_bfs:.1}|{by_lsa:.1}"
            ));
        }
        Ok(())
    }

    fn finish(self, out: &Path, name: &str) -> Result {
        report::line("Moves per key (and of the worst insert); slots searched per key.\n")?;
        let header = "shape|slots|load|LSA|random walk|blind walk|BFS|BFS searched|LSA searched";
        report::table(header, &self.rows)?;
        plot::save(out, &format!("schemes-{name}"), &self.panels)
    }
}

pub(crate) fn by_size(out: &Path) -> Result {
    let mut comparison = Comparison::new(Axis::Log2("slots"));
    for (shape, load) in &CASES[..3] {
        comparison.start_panels(&format!("{shape}, load {load}"));
        for (bits, seeds) in [(14, 32), (16, 16), (18, 6), (20, 2)] {
            comparison.measure(*shape, bits, &[*load], seeds)?;
        }
    }
    comparison.finish(out, "moves-by-size")
}

pub(crate) fn by_load(out: &Path) -> Result {
    let mut comparison = Comparison::new(Axis::Linear("load"));
    for (shape, loads) in [
        (Shape(Disjoint, 3, 1), [0.7, 0.8, 0.85, 0.88, 0.9, 0.91, 0.915]),
        (Shape(Disjoint, 4, 1), [0.8, 0.9, 0.93, 0.95, 0.96, 0.97, 0.975]),
        (Shape(Disjoint, 2, 4), [0.8, 0.9, 0.93, 0.95, 0.96, 0.97, 0.978]),
    ] {
        comparison.start_panels(&format!("{shape}, 2^18 slots"));
        comparison.measure(shape, 18, &loads, 4)?;
    }
    comparison.finish(out, "moves-by-load")
}

pub(crate) fn largest_label(out: &Path) -> Result {
    let mut panel = Panel::new("LSA's labels", Axis::Log2("slots"), Axis::Linear("largest label"));
    let mut rows = Vec::new();
    for (shape, load) in CASES {
        eprintln!("  {shape}");
        let mut row = format!("{shape}|{load}");
        for (bits, seeds) in [(14, 32), (16, 16), (18, 8), (20, 3), (22, 1)] {
            let mut labels = Vec::new();
            for seed in 0..seeds {
                let mut set = Set::with_slots(shape.scheme().with_seed(seed), 1 << bits)?;
                fill_or_fail(&mut set, load)?;
                labels.extend(set.max_label().map(f64::from));
            }
            let label = mean(labels);
            row += &format!("|{label:.1}");
            panel.add(&format!("{shape}, load {load}"), f64::from(1 << bits), label);
        }
        rows.push(row);
    }
    report::table("shape|load|2^14 slots|2^16|2^18|2^20|2^22", &rows)?;
    plot::save(out, "schemes-labels", &[panel])
}

/// The paper never removes a key. This replaces a random one at a time, at a steady load.
pub(crate) fn churn(_: &Path) -> Result {
    const SLOTS: usize = 1 << 14;
    let mut rows = Vec::new();
    for (shape, load) in CASES {
        eprintln!("  {shape}");
        let mut costs = Vec::new();
        for (_, strategy) in STRATEGIES {
            let mut set = Set::with_slots(unlimited(shape, strategy), SLOTS)?;
            fill_or_fail(&mut set, load)?;
            let mut live: Vec<u64> = set.keys().copied().collect();
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
            for step in 0..20 * SLOTS {
                if step == 10 * SLOTS {
                    set.reset_stats();
                }
                let (at, fresh) = (rng.random_range(0..live.len()), (SLOTS + step) as u64);
                set.remove(&std::mem::replace(&mut live[at], fresh));
                set.insert_within_capacity(fresh, ()).or(Err("a key was refused during churn"))?;
            }
            costs.push(Cost::of(&set));
        }
        let cells = costs.iter().map(|cost| cost.cell()).collect::<Vec<_>>().join("|");
        let (by_lsa, by_bfs) = (costs[0].searched_per_key, costs[2].searched_per_key);
        rows.push(format!("{shape}|{load}|{cells}|{by_bfs:.1}|{by_lsa:.1}"));
    }
    report::table("shape|load|LSA|random walk|BFS|BFS searched|LSA searched", &rows)
}
