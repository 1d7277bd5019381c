//! The tables on large maps, batches and query engines.

use crate::data::Data;
use crate::markdown::{cells, table};

/// One row for each job and tier.
fn by_tier(data: &Data, figures: impl Fn(&Data) -> String) -> Vec<String> {
    let mut rows = Vec::new();
    for (job, data) in data.by("job") {
        let row = |(tier, data): (String, Data)| format!("{job} | {tier} | {}", figures(&data));
        rows.extend(data.by("tier").into_iter().map(row));
    }
    rows
}

/// The ratios of two columns, row by row.
fn ratios(data: &Data, over: &str, under: &str) -> impl Iterator<Item = f64> + use<> {
    data.numbers(over).into_iter().zip(data.numbers(under)).map(|(over, under)| over / under)
}

pub(crate) fn batches(data: &Data) -> String {
    let rows = by_tier(data, |data| {
        let [batch, plain, brown] = ["batch", "loop", "hashbrown"].map(|side| data.typical(side));
        let least = ratios(data, "loop", "batch").fold(f64::MAX, f64::min);
        format!("{batch:.1} | {:.2} | {least:.2} | {:.2}", plain / batch, brown / batch)
    });
    table("Job | Size | Batch, ns | Against koel's loop | At worst | Against hashbrown", rows)
}

/// koel's speed against hashbrown at each size beyond the cache.
pub(crate) fn by_size(data: &Data) -> String {
    let data = data.with("tier", "ram");
    let mut sizes = data.by("entries");
    for (name, _) in &mut sizes {
        *name = format!("{:.0}M", name.parse::<f64>().expect("a number") / 1e6);
    }
    sizes.push(("**all**".into(), data));
    let calls = [
        ("`get`, hits", "hit", "loop"),
        ("`get`, misses", "miss", "loop"),
        ("`entry`", "entry", "loop"),
        ("`get_batch`, hits", "hit", "batch"),
        ("`get_batch`, misses", "miss", "batch"),
        ("`entry_batch`", "entry", "batch"),
        ("`collect`", "collect", "batch"),
    ];
    let rows = calls.map(|(name, job, side)| {
        let lead = |(_, data): &(String, Data)| {
            let data = data.with("job", job);
            format!("{:.2}", data.typical("hashbrown") / data.typical(side))
        };
        format!("{name} | {}", cells(sizes.iter().map(lead)))
    });
    table(&format!("Call | {}", cells(sizes.iter().map(|size| size.0.clone()))), rows)
}

/// Each speed beyond the cache as a share of that of random reads.
pub(crate) fn limit(data: &Data) -> String {
    let rows = ["hit", "miss", "entry"].map(|job| {
        let data = data.with("tier", "ram").with("job", job);
        let [plain, prefetched] = ["reads", "prefetched_reads"].map(|side| data.typical(side));
        let shares = ["batch", "loop", "hashbrown"].map(|side| {
            let percent = |limit: f64| 100.0 * limit / data.typical(side);
            format!("{:.0}%, {:.0}%", percent(plain), percent(prefetched))
        });
        format!("{job} | {plain:.1} | {prefetched:.1} | {}", cells(shares))
    });
    table("Job | Plain read, ns | Prefetched, ns | koel's batch | koel's loop | hashbrown", rows)
}

pub(crate) fn query(data: &Data) -> String {
    let rows = by_tier(data, |data| {
        let [koel, brown] = ["koel", "hashbrown"].map(|side| data.typical(side));
        let least = ratios(data, "hashbrown", "koel").fold(f64::MAX, f64::min);
        let memory = data.typical("koel_peak") / data.typical("hashbrown_peak");
        format!("{koel:.1} | {:.2} | {least:.2} | {memory:.3}", brown / koel)
    });
    table(
        "Query | Size | koel, ns per row | Speed | At worst | Share of hashbrown's peak memory",
        rows,
    )
}
