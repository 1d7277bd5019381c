//! A compiler's names: each unit interns those that it mentions, and then looks up some others.

mod driver;

use driver::{Dice, scatter};
use foldhash::fast::FixedState;
use string_interner::{DefaultBackend, StringInterner, Symbol};

const PARTS: [&str; 16] = [
    "get", "node", "len", "buffer", "to", "index", "is", "parse", "mut", "token", "id", "write",
    "new", "span", "of", "error",
];

/// One part for each hexadecimal digit, so the commonest names are the shortest.
fn name(rank: u32) -> String {
    let digits = 0..=rank.max(1).ilog(16);
    Vec::from_iter(digits.map(|digit| PARTS[(rank >> (4 * digit)) as usize % 16])).join("_")
}

fn main() {
    driver::run(|size| {
        let names = Vec::from_iter((0..size.pick(50_000, 200_000)).map(name));
        let mut dice = Dice(3);
        for unit in 0..size.pick(6, 30) {
            let mut interner = StringInterner::<DefaultBackend, FixedState>::new();
            let (mentions, mut checksum) = (10_000 << (unit % 6), 0);
            let mut mention = || &names[dice.skewed(names.len() as u32) as usize];
            for _ in 0..mentions {
                checksum = scatter(checksum ^ interner.get_or_intern(mention()).to_usize() as u64);
            }
            let known = (0..mentions / 2).filter(|_| interner.get(mention()).is_some()).count();
            println!("{} names, {known} known, checksum {checksum:x}", interner.len());
        }
    });
}
