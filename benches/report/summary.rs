//! The table at the top of the page.

use crate::data::{Data, mean};
use crate::markdown::table;
use crate::statistics::geometric_mean;

pub(crate) fn render(files: &[Data]) -> String {
    let [programs, memory, speed] = files else {
        panic!("the summary is made from the programs, the memory and the scoreboard");
    };
    let against = |peer| {
        let label = format!("[Whole programs](#whole-programs): speed against {peer}");
        let cases =
            programs.by("program").into_iter().map(|(name, data)| (format!("`{name}`"), data));
        speeds(&label, cases, "programs", peer)
    };
    let share = |what, column| {
        shares(&format!("[Memory](#memory) {what}: share of hashbrown's"), memory, column)
    };
    let operations = "[Single operations](#the-scoreboard): speed against hashbrown";
    // A row's mean over all sizes would hide its losses in small maps.
    let cases = speed.by("row").into_iter().flat_map(|(row, data)| {
        data.by("tier").into_iter().map(move |(tier, data)| (format!("{row} in {tier}"), data))
    });
    let rows = [
        against("hashbrown"),
        against("std"),
        share("after `with_capacity`", "reserved"),
        share("after growing", "grown"),
        share("at the peak of growing", "peak"),
        speeds(operations, cases, "cases", "hashbrown"),
    ];
    table("koel | Mean | Worst | Best | Ahead in", rows)
}

/// koel's speed against `peer`, over named cases.
fn speeds(
    label: &str,
    cases: impl Iterator<Item = (String, Data)>,
    noun: &str,
    peer: &str,
) -> String {
    let mut leads = Vec::from_iter(cases.map(|(name, data)| (data.lead_over(peer), name)));
    leads.sort_by(|a, b| a.0.total_cmp(&b.0));
    let [worst, best] =
        [&leads[0], &leads[leads.len() - 1]].map(|(lead, name)| format!("{lead:.2}, {name}"));
    let ahead = leads.iter().filter(|(lead, _)| *lead > 1.0).count();
    let (typical, count) = (geometric_mean(leads.iter().map(|case| case.0)), leads.len());
    format!("{label} | {typical:.2} | {worst} | {best} | {ahead} of {count} {noun}")
}

/// koel's bytes over hashbrown's, at the sizes above those of tiny maps.
fn shares(label: &str, data: &Data, column: &str) -> String {
    let data = data.such_that("entries", |entries| entries.parse().is_ok_and(|n: u64| n > 64));
    let [ours, theirs] = ["koel", "hashbrown"].map(|map| data.with("map", map).numbers(column));
    let mut shares = Vec::from_iter(ours.iter().zip(theirs).map(|(ours, theirs)| ours / theirs));
    shares.sort_by(f64::total_cmp);
    let (typical, count) = (mean(&shares), shares.len());
    let (worst, best) = (shares[count - 1], shares[0]);
    let ahead = shares.iter().filter(|&&share| share < 1.0).count();
    format!("{label} | {typical:.2} | {worst:.2} | {best:.2} | {ahead} of {count} sizes")
}
