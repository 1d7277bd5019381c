//! Summarises readings by station, of which there are 200.

use super::HashMap;
use crate::random::Random;
use crate::text::Text;

pub(crate) fn input(_: &Text) -> Vec<(u32, u32)> {
    let mut random = Random::new(2);
    let stations = Vec::from_iter((0..200).map(|_| random.below(100_000) as u32));
    (0..1_200_000).map(|_| (*random.pick(&stations), random.below(1000) as u32)).collect()
}

#[derive(Default)]
struct Summary {
    count: u32,
    highest: u32,
    total: u64,
}

#[inline(never)]
pub(crate) fn run(readings: &[(u32, u32)]) -> u64 {
    let mut stations: HashMap<u32, Summary> = HashMap::new();
    for &(station, reading) in readings {
        let summary = stations.entry(station).or_default();
        summary.count += 1;
        summary.highest = summary.highest.max(reading);
        summary.total += u64::from(reading);
    }
    let score = |it: &Summary| it.total / u64::from(it.count) + u64::from(it.highest);
    stations.iter().map(|(&station, summary)| u64::from(station) * score(summary)).sum()
}
