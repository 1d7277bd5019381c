//! Totals purchases by customer, of whom there are about 100,000.

use super::HashMap;
use crate::random::Random;
use crate::text::Text;

pub(crate) fn input(_: &Text) -> Vec<(u64, u64)> {
    let mut random = Random::new(3);
    let mut below = |end| random.below(end) as u64;
    (0..500_000).map(|_| (10_000_000 + below(100_000), below(10_000))).collect()
}

#[inline(never)]
pub(crate) fn run(purchases: &[(u64, u64)]) -> u64 {
    let mut customers: HashMap<u64, (u64, u64)> = HashMap::new();
    for &(customer, cents) in purchases {
        let (count, total) = customers.entry(customer).or_insert((0, 0));
        *count += 1;
        *total += cents;
    }
    customers.iter().map(|(customer, (count, total))| customer ^ (total / count)).sum()
}
