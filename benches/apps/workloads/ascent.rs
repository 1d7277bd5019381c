//! Datalog: what each package needs through any chain, and where a program's variables are live.

mod driver;

use ascent::ascent;
use driver::{Dice, scatter};

ascent! {
    struct Packages;
    relation lists(u32, u32);
    relation needs(u32, u32);
    needs(package, other) <-- lists(package, other);
    needs(package, other) <-- needs(package, between), lists(between, other);
}

ascent! {
    struct Liveness;
    relation jumps(u32, u32);
    relation reads(u32, u32);
    relation writes(u32, u32);
    relation live(u32, u32);
    relation clashes(u32, u32);
    live(line, name) <-- reads(line, name);
    live(line, name) <-- live(next, name), jumps(line, next), !writes(line, name);
    clashes(name, other) <-- writes(line, name), jumps(line, next), live(next, other);
}

fn summarize(name: &str, facts: &[(u32, u32)]) {
    let terms = facts.iter().map(|&(a, b)| scatter(u64::from(a) << 32 | u64::from(b)));
    println!("{name}: {} facts, checksum {:x}", facts.len(), terms.fold(0, u64::wrapping_add));
}

fn main() {
    driver::run(|size| {
        let mut dice = Dice(2);
        let mut packages = Packages::default();
        for package in 1..size.pick(3000, 5000) {
            packages.lists.extend((0..3).map(|_| (package, dice.below(package))));
        }
        packages.run();
        summarize("needs", &packages.needs);

        // Functions of 100 lines, with 24 variables each.
        let mut program = Liveness::default();
        for line in 0..size.pick(10_000, 25_000) {
            let function = line / 100;
            if line % 100 != 99 {
                program.jumps.push((line, line + 1));
            }
            if dice.below(6) == 0 {
                program.jumps.push((line, function * 100 + dice.below(100)));
            }
            program.reads.push((line, function * 24 + dice.below(24)));
            program.writes.push((line, function * 24 + dice.below(24)));
        }
        program.run();
        summarize("live", &program.live);
        summarize("clashes", &program.clashes);
    });
}
