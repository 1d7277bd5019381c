//! Compares every two of 16 audiences: unions, intersections, differences and subsets.

use super::HashSet;
use crate::random::Random;
use crate::text::Text;

pub(crate) fn input(_: &Text) -> Vec<Vec<u32>> {
    let mut random = Random::new(9);
    let audience = |_| {
        let size = 200 + random.below(4000);
        (0..size).map(|_| random.below(8000) as u32).collect()
    };
    (0..16).map(audience).collect()
}

#[inline(never)]
pub(crate) fn run(audiences: &[Vec<u32>]) -> u64 {
    let sets: Vec<HashSet<u32>> =
        audiences.iter().map(|users| users.iter().copied().collect()).collect();
    let mut total = 0;
    for (i, a) in sets.iter().enumerate() {
        for b in &sets[..i] {
            let either: HashSet<u32> = a.union(b).copied().collect();
            let both: HashSet<u32> = a.intersection(b).copied().collect();
            total += 1000 * both.len() / either.len() + a.difference(b).count();
            total += usize::from(both.is_subset(a)) + usize::from(a.is_disjoint(b));
        }
    }
    total as u64
}
