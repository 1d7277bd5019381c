//! The bytes that `u64 -> u64` maps ask their allocator for.

use crate::support::keys::Key;
use crate::support::maps::Fold;
use crate::support::mean;
use crate::support::meter::Meter;
use crate::support::results::Results;

/// For each size, rising: the bytes of a grown map, its peak, and the bytes of a reserved and of a
/// shrunk map.
macro_rules! measure {
    ($crate_name:ident, $sizes:expr) => {{
        let meter = Meter::default();
        let mut map = $crate_name::HashMap::with_hasher_in(Fold::default(), &meter);
        let mut measured = Vec::new();
        for &len in $sizes {
            for index in map.len() as u64..len as u64 {
                map.insert(u64::nth(index), index);
            }
            let reserved = $crate_name::HashMap::<u64, u64>::with_capacity(len).allocation_size();
            let mut shrunk = $crate_name::HashMap::<u64, u64>::with_capacity(2 * len);
            shrunk.extend(&map);
            shrunk.shrink_to_fit();
            measured.push([meter.live(), meter.peak(), reserved, shrunk.allocation_size()]);
        }
        measured
    }};
}

pub(crate) fn run() {
    // Every size up to 64, then eight in each doubling, and a round million.
    let large = (49..=184).map(|eighth| ((f64::from(eighth) - 0.5) / 8.0).exp2() as usize);
    let mut sizes = Vec::from_iter((1..=64).chain(large).chain([1_000_000]));
    sizes.sort_unstable();
    let maps = [measure!(koel, &sizes), measure!(hashbrown, &sizes)];

    let mut results = Results::new("memory", "entries,map,grown,peak,reserved,shrunk");
    for (name, measured) in ["koel", "hashbrown"].iter().zip(&maps) {
        for (len, [grown, peak, reserved, shrunk]) in sizes.iter().zip(measured) {
            results.add(format!("{len},{name},{grown},{peak},{reserved},{shrunk}"));
        }
        let large = sizes.iter().zip(measured).filter(|&(&len, _)| len >= 1_000_000);
        let exact =
            large.flat_map(|(&len, bytes)| [2, 3].map(|kind| bytes[kind] as f64 / len as f64));
        let (least, most) = exact.fold((f64::MAX, 0.0_f64), |(a, b), x| (a.min(x), b.max(x)));
        println!(
            "{name}: reserved or shrunk, from a million up: {least:.2} to {most:.2} bytes per entry"
        );
    }
    let ratio = |kind: usize, range: std::ops::Range<usize>| {
        mean(range.map(|i| maps[0][i][kind] as f64 / maps[1][i][kind] as f64))
    };
    println!("peak while growing, koel over hashbrown: {:.3}", ratio(1, 64..sizes.len()));
    println!("bytes for 1 to 64 entries, koel over hashbrown: {:.3}", ratio(0, 0..64));
    results.finish();
}
