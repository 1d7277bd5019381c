//! Puts as many jobs as possible on machines, and names the machines that hold the rest back.

use koel::matching::{Graph, MatchingError};

fn main() -> Result<(), MatchingError> {
    let machines = ["linux", "mac", "gpu"];
    let capacities = [2, 1, 1];
    // Each job, and the machines that can run it.
    let jobs: [(&str, &[u32]); 5] = [
        ("lint", &[0, 1, 2]),
        ("test", &[0, 1]),
        ("sign", &[1]),
        ("train", &[2]),
        ("render", &[2]),
    ];

    let edges =
        (0..).zip(jobs).flat_map(|(job, (_, hosts))| hosts.iter().map(move |&on| (job, on)));
    let graph = Graph::from_edges(jobs.len(), machines.len(), edges)?;
    let assignment = graph.maximum_assignment(&capacities)?;

    for (job, (name, _)) in (0..).zip(jobs) {
        match assignment.partner_of_left(job) {
            Some(machine) => println!("{name} runs on {}", machines[machine as usize]),
            None => println!("{name} must wait"),
        }
    }
    for &machine in graph.minimum_weight_cover(&assignment, &capacities)?.right() {
        println!("more capacity on {} would help", machines[machine as usize]);
    }
    Ok(())
}
