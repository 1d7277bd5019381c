//! Batches beside koel's own plain loop, hashbrown's best plain code and the machine's limit:
//! `u64 -> u64`, foldhash.

mod jobs;
mod limit;
#[path = "../support/mod.rs"]
mod support;

use jobs::Subjects;
use support::filter::Filter;
use support::geometric_mean;
use support::results::Results;

const JOBS: [&str; 4] = ["hit", "miss", "entry", "collect"];

/// Each tier's least and greatest size, and how many it samples, at even ratios.
const TIERS: [(&str, f64, f64, u32); 3] =
    [("cache", 1e3, 16e3, 6), ("between", 65e3, 2e6, 8), ("ram", 4e6, 1e8, 7)];

fn main() {
    let tiers = TIERS.map(|tier| tier.0);
    let usage = format!(
        "usage: cargo bench --bench batches -- [WORD]... [--save]\n\n\
         Jobs    {}\nSizes   {} (needs 14 GB)",
        JOBS.join(" "),
        tiers.join(" ")
    );
    let filter = Filter::of(&[&JOBS, &tiers], &usage);
    let header = "job,tier,entries,batch,loop,hashbrown,reads,prefetched_reads";
    let (jobs, mut results) = (filter.pick(&JOBS), Results::new("batches", header));
    println!(
        "ns per key              batch    loop  hashbrown   batch against the loop and hashbrown"
    );
    for (tier, least, most, count) in filter.pick_by(&TIERS, |tier| tier.0) {
        let mut ratios = vec![Vec::new(); jobs.len()];
        for step in 0..count {
            let len = (least * (most / least).powf(f64::from(step) / f64::from(count - 1))).round();
            let (len, mut subjects) = (len as u64, None);
            for (&job, ratios) in jobs.iter().zip(&mut ratios) {
                let times = if job == "collect" {
                    subjects = None;
                    jobs::measure_collect(len)
                } else {
                    subjects.get_or_insert_with(|| Subjects::new(len)).measure(job)
                };
                let [batch, plain, brown] = [0, 1, 2].map(|side| times[side] * 1e9);
                let leads = [plain / batch, brown / batch];
                println!(
                    "{job:<9}{len:>10}{batch:>10.1}{plain:>8.1}{brown:>11.1}{:>8.2}{:>6.2}",
                    leads[0], leads[1]
                );
                let field =
                    |side| times.get(side).map_or(String::new(), |t| format!("{:.2}", t * 1e9));
                results.add(format!("{job},{tier},{len},{}", [0, 1, 2, 3, 4].map(field).join(",")));
                ratios.push(leads);
            }
        }
        for (job, ratios) in jobs.iter().zip(ratios) {
            let [plain, brown] =
                [0, 1].map(|side| geometric_mean(ratios.iter().map(|it| it[side])));
            println!("{:<48}{plain:>8.2}{brown:>6.2}", format!("{job}, {tier}: geometric mean"));
        }
        println!();
    }
    results.finish();
}
