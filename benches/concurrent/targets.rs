//! The concurrent map's targets, and how a set of results stands against them.

use std::collections::BTreeMap;

use super::geometric_mean;

/// The size up to which the target for pauses holds.
pub(crate) const PAUSE_ENTRIES: u64 = 8_000_000;

/// One line of the results.
pub(crate) struct Figure {
    pub(crate) measure: String,
    pub(crate) workload: String,
    pub(crate) tier: String,
    pub(crate) threads: u64,
    pub(crate) entries: u64,
    pub(crate) map: String,
    pub(crate) value: f64,
}

enum Target {
    AtLeast(f64),
    AtMost(f64),
}

/// A peer's values over koel's, for each workload, tier and number of threads that is `chosen`.
fn leads(figures: &[Figure], peer: &str, chosen: impl Fn(&Figure) -> bool) -> Vec<f64> {
    let mut cells = BTreeMap::<_, Vec<&Figure>>::new();
    for figure in figures.iter().filter(|figure| chosen(figure)) {
        cells.entry((&figure.workload, &figure.tier, figure.threads)).or_default().push(figure);
    }
    let lead = |cell: &Vec<&Figure>| {
        let of = |map| geometric_mean(cell.iter().filter(|f| f.map == map).map(|f| f.value));
        of(peer) / of("koel")
    };
    cells.values().map(lead).filter(|lead| !lead.is_nan()).collect()
}

/// For each target that has results: what is measured, the figure, the target and the verdict.
pub(crate) fn summary(figures: &[Figure]) -> Vec<[String; 4]> {
    use Target::{AtLeast, AtMost};

    let mut rows = Vec::new();
    let mut add = |name: &str, figure: f64, target| {
        let (target, is_met) = match target {
            AtLeast(least) => (format!("at least {least}"), figure >= least),
            AtMost(most) => (format!("at most {most}"), figure <= most),
        };
        let (digits, verdict) =
            (if figure < 100.0 { 2 } else { 0 }, if is_met { "met" } else { "missed" });
        if !figure.is_nan() {
            rows.push([name.into(), format!("{figure:.digits$}"), target, verdict.into()]);
        }
    };
    let least = |leads: Vec<f64>| leads.into_iter().fold(f64::NAN, f64::min);

    let four = leads(figures, "dashmap", |f| {
        f.measure == "speed" && f.threads <= 2 && !f.workload.starts_with("hot")
    });
    add("Four workloads over dashmap, mean", geometric_mean(four.clone()), AtLeast(1.2));
    add("Four workloads over dashmap, worst cell", least(four), AtLeast(0.95));
    for (workload, name) in [("hot", "no writes"), ("hot-writes", "0.1% writes")] {
        for (peer, target) in [("dashmap", 2.0), ("papaya", 1.0)] {
            let lead = least(leads(figures, peer, |f| f.workload == workload && f.threads == 2));
            add(&format!("Hot keys, {name}, two threads, over {peer}"), lead, AtLeast(target));
        }
    }
    let pauses = leads(figures, "dashmap", |f| f.measure == "pause" && f.entries == PAUSE_ENTRIES);
    add("dashmap's longest insert over koel's, worst order", least(pauses), AtLeast(20.0));

    let memory = |map| figures.iter().filter(move |f| f.measure == "memory" && f.map == map);
    let per_entry = |map| {
        memory(map)
            .filter(|f| f.entries > 10)
            .map(|f| f.value / f.entries as f64)
            .reduce(|a, b| a + b)
    };
    for (map, name, target) in [("koel", "", 1.0), ("koel compact", ", under `Compact`", 0.75)] {
        let share = per_entry(map).zip(per_entry("dashmap")).map_or(f64::NAN, |(a, b)| a / b);
        add(&format!("Memory as a share of dashmap's{name}"), share, AtMost(target));
    }
    let ten = memory("koel").find(|f| f.entries == 10).map_or(f64::NAN, |f| f.value);
    add("Bytes for ten entries", ten, AtMost(999.0));
    rows
}
