//! The table on matching, and the graphs on which koel loses.

#[path = "../matching/summary.rs"]
mod summary;

use crate::data::{Data, range, ratios};
use crate::markdown::{table, wrap};
use crate::statistics::geometric_mean;

const TIMED: [(&str, &str); 2] =
    [("matching", "match_seconds"), ("building and matching", "total_seconds")];

/// For each graph, the peer's time over koel's, and whether the peer was stopped.
fn leads(data: &Data, peer: &str, column: &str) -> Vec<(f64, bool)> {
    let [theirs, ours] = [peer, "koel"].map(|side| data.with("contestant", side));
    let stopped = theirs.fields("stopped").map(|field| field == "true");
    ratios(theirs.numbers(column), ours.numbers(column)).into_iter().zip(stopped).collect()
}

pub(crate) fn render(data: &Data) -> String {
    let (mut rows, mut losses) = (Vec::new(), Vec::new());
    for (peer, _) in data.such_that("contestant", |name| name != "koel").by("contestant") {
        for (timed, column) in TIMED {
            rows.push(summary::row(&peer, timed, &leads(data, &peer, column)));
            let lost = data.by("graph").into_iter().filter_map(|(graph, data)| {
                let leads = leads(&data, &peer, column).into_iter();
                let lost = leads.filter(|&(lead, stopped)| lead < 1.0 && !stopped);
                let lost = Vec::from_iter(lost.map(|(lead, _)| lead));
                (!lost.is_empty()).then(|| format!("{graph} ({})", range(&lost, 2)))
            });
            let lost = Vec::from_iter(lost).join(", ");
            if !lost.is_empty() {
                losses.push(wrap(&format!("In {timed}, koel is slower than {peer} on {lost}.")));
            }
        }
    }
    format!("{}\n\n{}", table(summary::HEADER, rows), losses.join("\n"))
}
