//! Batches beside koel's own plain loop and hashbrown's best plain code: `u64 -> u64`, foldhash.

mod jobs;
#[path = "../support/mod.rs"]
mod support;

use jobs::Subjects;
use support::filter::Filter;
use support::results::Results;
use support::{geometric_mean, median_run};

const JOBS: [&str; 7] =
    ["hit", "miss", "entry", "reserved-hit", "reserved-miss", "reserved-entry", "collect"];

/// Each tier's least and greatest size, and how many it samples, at even ratios.
const TIERS: [(&str, f64, f64, u32); 3] =
    [("cache", 1e3, 16e3, 6), ("between", 65e3, 2e6, 8), ("ram", 4e6, 1e8, 3)];

/// One run at one size: for each job, the seconds per key of the batch, the loop and hashbrown.
fn measure(jobs: &[&str], len: u64, run: usize) -> Vec<Vec<f64>> {
    let mut subjects = None::<Subjects>;
    let measure = |&job: &&str| {
        if job == "collect" {
            subjects = None;
            jobs::measure_collect(len, run)
        } else {
            let (reserved, job) =
                job.strip_prefix("reserved-").map_or((false, job), |it| (true, it));
            subjects.take_if(|it| it.reserved != reserved);
            subjects.get_or_insert_with(|| Subjects::new(len, reserved, run)).measure(job)
        }
    };
    jobs.iter().map(measure).collect()
}

fn main() {
    let tiers = TIERS.map(|tier| tier.0);
    let usage = format!(
        "usage: cargo bench --bench batches -- [WORD]... [--once] [--save]\n\n\
         Jobs    {}\nSizes   {} (needs 12 GB)\n\n\
         --once makes one run in place of three. --save writes the raw results to docs/results.",
        JOBS.join(" "),
        tiers.join(" ")
    );
    let mut filter = Filter::from_arguments();
    let runs = filter.take_runs();
    let filter = filter.among(&[&JOBS, &tiers], &usage);
    let header = "job,tier,entries,batch,loop,hashbrown";
    let (jobs, mut results) = (filter.pick(&JOBS), Results::new("batches", header));
    println!(
        "ns per key                    batch    loop  hashbrown   batch against the loop and hashbrown"
    );
    for (tier, least, most, count) in filter.pick_by(&TIERS, |tier| tier.0) {
        let mut ratios = vec![Vec::new(); jobs.len()];
        for step in 0..count {
            let len = (least * (most / least).powf(f64::from(step) / f64::from(count - 1))).round();
            let len = len as u64;
            let samples = Vec::from_iter((0..runs).map(|run| measure(&jobs, len, run)));
            for (index, (job, ratios)) in jobs.iter().zip(&mut ratios).enumerate() {
                let times =
                    median_run(&Vec::from_iter(samples.iter().map(|run| run[index].clone())), 2);
                let [batch, plain, brown] = [0, 1, 2].map(|side| times[side] * 1e9);
                let leads = [plain / batch, brown / batch];
                println!(
                    "{job:<15}{len:>10}{batch:>10.1}{plain:>8.1}{brown:>11.1}{:>8.2}{:>6.2}",
                    leads[0], leads[1]
                );
                results.add(format!("{job},{tier},{len},{batch:.2},{plain:.2},{brown:.2}"));
                ratios.push(leads);
            }
        }
        for (job, ratios) in jobs.iter().zip(ratios) {
            let [plain, brown] =
                [0, 1].map(|side| geometric_mean(ratios.iter().map(|it| it[side])));
            println!("{:<54}{plain:>8.2}{brown:>6.2}", format!("{job}, {tier}: geometric mean"));
        }
        println!();
    }
    results.finish();
}
