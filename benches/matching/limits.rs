//! What a move limit gives up, and what it saves.

use koel::matching::Graph;

use crate::contestant::Result;
use crate::edge_file::EdgeList;
use crate::support::{median, time};

const RUNS: usize = 5;

pub(crate) fn compare(
    graphs: impl Iterator<Item = (String, EdgeList)>,
    limits: &[u32],
) -> Result<()> {
    println!("Share of the maximum matched (share of the exact method's time).\n");
    let headings: String = limits.iter().map(|limit| format!(" Limit {limit} |")).collect();
    println!("| Graph |{headings}\n|---|{}", "--:|".repeat(limits.len()));
    for (name, list) in graphs {
        let graph = Graph::from_edges(list.left, list.right, list.edges)?;
        let maximum = graph.minimum_vertex_cover(&graph.maximum_matching())?.len();
        print!("| {name} |");
        for &limit in limits {
            let mut size = 0;
            let ratios = [(); RUNS].map(|()| {
                let limited;
                (limited, size) = time(|| graph.matching_with_move_limit(limit).len());
                limited / time(|| graph.maximum_matching().len()).0
            });
            // Rounded down, so that only the maximum shows as 100%.
            let share = (10_000 * size as u64).checked_div(maximum as u64).unwrap_or(10_000);
            print!(" {:.2}% ({:.2}) |", share as f64 / 100.0, median(ratios.into()));
        }
        println!();
    }
    Ok(())
}
