//! Build time as the map grows.

use koel::frozen::{self, FrozenMap};
use rkyv::hash::FxHasher64;

use crate::peers;
use crate::report::{KOEL, Name, Report, Subject};
use crate::support::{race, time};

const SIDES: [Name; 3] = [KOEL, ("odht", "fx"), ("rkyv", "fx")];

/// Each size, and how often it is built.
const SIZES: [(u64, usize); 4] = [(10_000, 21), (100_000, 11), (1_000_000, 5), (10_000_000, 3)];

pub(crate) fn numbers(report: &mut Report) {
    for (len, rounds) in SIZES {
        let pairs: Vec<_> = (0..len).map(|index| (crate::key(index), index)).collect();
        let mut file = Vec::new();
        let times = race(SIDES.len(), rounds, |side, _| {
            let seconds = match side {
                0 => {
                    let (seconds, built) = time(|| frozen::to_bytes(pairs.iter().copied()));
                    file = built.expect("koel places random keys");
                    seconds
                }
                1 => time(|| peers::odht_build::<odht::FxHashFn>(&pairs)).0,
                _ => time(|| peers::rkyv_numbers::<FxHasher64>(&pairs)).0,
            };
            // The files differ, so there is no answer to share.
            (seconds * 1e9 / len as f64, 0)
        });
        let map = FrozenMap::<u64, u64>::from_bytes(&file).expect("koel reads its own bytes");
        let found = map.get_batch(pairs.iter().map(|(key, _)| key));
        assert!(found.eq(pairs.iter().map(|(_, value)| Some(value))), "koel lost a pair");

        let entries = &len.to_string();
        let subject = |measure, unit| Subject { keys: "u64", entries, measure, unit };
        report.add(subject("build", "ns per entry"), &Vec::from_iter(SIDES.into_iter().zip(times)));
        let slots =
            u64::from_le_bytes(file[32..40].try_into().expect("the header counts the slots"));
        report.add(subject("load", "percent"), &[(KOEL, 100.0 * len as f64 / slots as f64)]);
        report.add(
            subject("built size", "bytes per entry"),
            &[(KOEL, file.len() as f64 / len as f64)],
        );
    }
}
