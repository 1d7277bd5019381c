//! Elements per second under criterion: koel beside hashbrown and std, all with foldhash.

mod support;

use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BatchSize, BenchmarkGroup, BenchmarkId, Criterion, Throughput};
use support::keys::{Key, mix};
use support::maps::{Fold, Map};

const JOBS: [&str; 6] = ["hit", "miss", "insert reserved", "insert growing", "remove", "iterate"];
const QUERIES: u64 = 1 << 18;

fn bench<M: Map<u64, u64, State = Fold>>(
    group: &mut BenchmarkGroup<'_, WallTime>,
    name: &str,
    job: &str,
    len: u64,
) {
    let keys = Vec::from_iter((0..len).map(u64::nth));
    let build = |capacity| {
        let mut map = M::new(capacity, Fold::default());
        keys.iter().for_each(|&key| _ = map.insert(key, 1));
        map
    };
    group.throughput(Throughput::Elements(if matches!(job, "hit" | "miss") {
        QUERIES
    } else {
        len
    }));
    let mut grown = None;
    group.bench_function(BenchmarkId::new(name, len), |bencher| {
        let map = &*grown.get_or_insert_with(|| build(0));
        match job {
            "hit" | "miss" => {
                let (first, expected) = if job == "hit" { (0, QUERIES) } else { (len, 0) };
                let queries = Vec::from_iter((0..QUERIES).map(|i| u64::nth(first + mix(i) % len)));
                bencher.iter(|| {
                    assert_eq!(queries.iter().filter_map(|key| map.get(key)).sum::<u64>(), expected)
                });
            }
            "insert reserved" => bencher.iter(|| build(keys.len())),
            "insert growing" => bencher.iter(|| build(0)),
            "remove" => bencher.iter_batched_ref(
                || map.clone(),
                |map| assert_eq!(keys.iter().filter_map(|key| map.remove(key)).sum::<u64>(), len),
                BatchSize::PerIteration,
            ),
            _ => bencher.iter(|| assert_eq!(map.values().sum::<u64>(), len)),
        }
    });
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for job in JOBS {
        let mut group = criterion.benchmark_group(job);
        for len in [10_000, 200_000, 3_000_000] {
            bench::<koel::HashMap<_, _, _>>(&mut group, "koel", job, len);
            bench::<hashbrown::HashMap<_, _, _>>(&mut group, "hashbrown", job, len);
            bench::<std::collections::HashMap<_, _, _>>(&mut group, "std", job, len);
        }
        group.finish();
    }
    criterion.final_summary();
}
