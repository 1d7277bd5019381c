//! How a peer stands against koel over all the graphs. The benchmark prints this, and the report
//! publishes it.

use super::geometric_mean;

pub(crate) const HEADER: &str =
    "Peer | Timed | Geometric mean | Least | koel slower on | Stopped on";

/// `graphs` has the peer's time over koel's, and whether the peer was stopped. A stopped run counts
/// as if it had finished at the limit, which can only favour the peer.
pub(crate) fn row(peer: &str, timed: &str, graphs: &[(f64, bool)]) -> String {
    let finished = Vec::from_iter(graphs.iter().filter(|graph| !graph.1).map(|graph| graph.0));
    let least = finished.iter().copied().reduce(f64::min);
    let stopped = graphs.len() - finished.len();
    format!(
        "{peer} | {timed} | {}{:.1}x | {} | {} of {} | {stopped}",
        if stopped == 0 { "" } else { ">" },
        geometric_mean(graphs.iter().map(|graph| graph.0)),
        least.map_or("-".into(), |least| format!("{least:.2}x")),
        finished.iter().filter(|&&ratio| ratio < 1.0).count(),
        finished.len(),
    )
}
