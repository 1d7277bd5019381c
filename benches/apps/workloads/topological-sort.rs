//! A build tool's schedule: jobs wait for earlier ones, and run in waves.

mod driver;

use driver::{Dice, scatter};
use topological_sort::TopologicalSort;

fn main() {
    driver::run(|size| {
        let mut dice = Dice(5);
        for build in 0..size.pick(4, 24) {
            let mut schedule = TopologicalSort::<u64>::new();
            for job in 1..5000 << (build % 4) {
                for _ in 0..=dice.below(6) {
                    schedule.add_dependency(scatter(dice.below(job).into()), scatter(job.into()));
                }
            }
            let (mut waves, mut checksum) = (0, 0);
            while !schedule.is_empty() {
                let wave: Vec<u64> = schedule.pop_batch();
                assert!(!wave.is_empty(), "the jobs have no cycle");
                checksum = scatter(wave.into_iter().fold(checksum, u64::wrapping_add));
                waves += 1;
            }
            println!("{waves} waves, checksum {checksum:x}");
        }
    });
}
