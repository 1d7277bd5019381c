//! Build time as the map grows.

use koel::frozen::{self, FrozenMap};
use rkyv::hash::FxHasher64;

use crate::peers;
use crate::report::{KOEL, Report, Subject};
use crate::support::{median, time};

/// Each size, and how often it is built.
const SIZES: [(u64, usize); 5] =
    [(10_000, 21), (100_000, 11), (1_000_000, 5), (10_000_000, 3), (50_000_000, 1)];

fn timed<T>(samples: &mut Vec<f64>, len: u64, build: impl FnOnce() -> T) -> T {
    let (seconds, file) = time(build);
    samples.push(seconds * 1e9 / len as f64);
    file
}

pub(crate) fn numbers(report: &mut Report) {
    for (len, rounds) in SIZES {
        let pairs: Vec<_> = (0..len).map(|index| (crate::key(index), index)).collect();
        let [mut koel, mut odht, mut rkyv] = [const { Vec::new() }; 3];
        let mut file = Vec::new();
        for _ in 0..rounds {
            file = timed(&mut koel, len, || frozen::to_bytes(pairs.iter().copied()))
                .expect("koel places random keys");
            timed(&mut odht, len, || peers::odht_build::<odht::FxHashFn>(&pairs));
            timed(&mut rkyv, len, || peers::rkyv_numbers::<FxHasher64>(&pairs));
        }
        let map = FrozenMap::<u64, u64>::from_bytes(&file).expect("koel reads its own bytes");
        let found = map.get_batch(pairs.iter().map(|(key, _)| key));
        assert!(found.eq(pairs.iter().map(|(_, value)| Some(value))), "koel lost a pair");

        let entries = &len.to_string();
        let subject = |measure, unit| Subject { keys: "u64", entries, measure, unit };
        let times = [(KOEL, koel), (("odht", "fx"), odht), (("rkyv", "fx"), rkyv)];
        report.add(subject("build", "ns per entry"), &times.map(|(name, all)| (name, median(all))));
        let slots =
            u64::from_le_bytes(file[32..40].try_into().expect("the header counts the slots"));
        report.add(subject("load", "percent"), &[(KOEL, 100.0 * len as f64 / slots as f64)]);
        report.add(
            subject("built size", "bytes per entry"),
            &[(KOEL, file.len() as f64 / len as f64)],
        );
    }
}
