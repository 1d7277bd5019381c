//! Devroye and Morin's theorem: two tables of (1 + e) n slots fail to take n keys with probability
//! O(1/n), and are built in linear expected time.

use std::path::Path;
use std::time::Instant;

use koel::schemes::Scheme;

use crate::plot::{self, Axis, Panel};
use crate::report::{self, Result};
use crate::trial::{Set, fill_to};

/// Two tables for `keys` keys, with the least move limit that the theorem allows.
fn tables(keys: usize, spare: f64, seed: u64) -> Result<Set> {
    let c = 2.0 / (spare.ln_1p() - spare / (1.0 + spare));
    let limit = (c * (keys as f64).ln()) as u32 + 1;
    let each = (keys as f64 * (1.0 + spare)).ceil() as usize;
    Ok(Set::with_slots(Scheme::classic().with_move_limit(limit).with_seed(seed), 2 * each)?)
}

pub(crate) fn failure_rate(out: &Path) -> Result {
    let title = "Classic cuckoo hashing";
    let mut panel = Panel::new(title, Axis::Log2("keys"), Axis::Log10("share of builds that fail"));
    let mut rows = Vec::new();
    // The more slots to spare, the sooner failures become too rare to count.
    for (spare, sizes) in [(0.1, 4..=14), (0.5, 4..=10)] {
        for bits in sizes.step_by(2) {
            eprintln!("  e = {spare}, 2^{bits} keys");
            let keys = 1_usize << bits;
            let builds = ((1 << 26) / keys as u32).min(100_000);
            let mut failures = 0_u32;
            for seed in 0..builds {
                failures += u32::from(!fill_to(&mut tables(keys, spare, seed.into())?, keys));
            }
            let rate = f64::from(failures) / f64::from(builds);
            let scaled = rate * keys as f64;
            rows.push(format!("{spare}|2^{bits}|{builds}|{failures}|{rate:.5}|{scaled:.2}"));
            panel.add(&format!("e = {spare}"), keys as f64, rate);
        }
    }
    for keys in [16.0, 16_384.0] {
        panel.add("1/n, for its slope", keys, 1.0 / keys);
    }
    report::table("e|keys n|builds|failures|rate|rate × n", &rows)?;
    plot::save(out, "schemes-classic-failures", &[panel])
}

pub(crate) fn build_time(out: &Path) -> Result {
    let panel =
        |y| Panel::new("Classic builds, with rehashes", Axis::Log2("keys"), Axis::Linear(y));
    let mut panels = [panel("moves per key"), panel("nanoseconds per key")];
    let mut rows = Vec::new();
    for bits in (10..=22).step_by(2) {
        eprintln!("  2^{bits} keys");
        let keys = 1_u32 << bits;
        let builds = (1 << 23) / keys;
        let (mut moves, mut rehashes, start) = (0, 0, Instant::now());
        for seed in 0..builds {
            let mut set = tables(keys as usize, 0.1, seed.into())?;
            set.extend((0..keys.into()).map(|key| (key, ())));
            moves += set.stats().moves();
            rehashes += set.stats().rehashes();
        }
        let per_key = [moves as f64, start.elapsed().as_nanos() as f64]
            .map(|total| total / f64::from(builds * keys));
        rows.push(format!("2^{bits}|{builds}|{rehashes}|{:.2}|{:.0}", per_key[0], per_key[1]));
        for (panel, cost) in panels.iter_mut().zip(per_key) {
            panel.add("e = 0.1", keys.into(), cost);
        }
    }
    report::table("keys|builds|rehashes|moves per key|ns per key", &rows)?;
    plot::save(out, "schemes-classic-time", &panels)
}
