//! The lengths of Collatz sequences, by recursion with a memo.

use super::HashMap;
use crate::text::Text;

pub(crate) fn input(_: &Text) -> u64 {
    120_000
}

fn steps(n: u64, memo: &mut HashMap<u64, u32>) -> u32 {
    if n == 1 {
        return 0;
    }
    if let Some(&known) = memo.get(&n) {
        return known;
    }
    let result = 1 + steps(if n.is_multiple_of(2) { n / 2 } else { 3 * n + 1 }, memo);
    memo.insert(n, result);
    result
}

#[inline(never)]
pub(crate) fn run(&limit: &u64) -> u64 {
    let mut memo = HashMap::new();
    (1..limit).map(|n| u64::from(steps(n, &mut memo))).sum()
}
