//! Times `koel::matching` beside SciPy, Hopcroft-Karp and petgraph, and checks that they agree.

mod contestant;
mod edge_file;
mod generate;
mod hopcroft_karp;
mod limits;
mod options;
mod report;
mod summary;
#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::process::ExitCode;

use koel::matching::Graph;

use contestant::{Contestant, Result, Sample};
use edge_file::EdgeList;
use options::Options;
use report::{Report, Row};
use support::geometric_mean;

/// A contestant runs until it has used this many seconds on a graph, or has run `MAX_RUNS` times.
const SECONDS_PER_GRAPH: f64 = 0.4;
const MAX_RUNS: usize = 15;

fn main() -> ExitCode {
    support::enter_root();
    let arguments = support::arguments();
    let outcome = match arguments.as_slice() {
        [flag, name] if flag == "--serve" => contestant::serve(name),
        _ if arguments.iter().any(|flag| flag == "--help" || flag == "-h") => {
            println!("{}", options::USAGE);
            Ok(())
        }
        _ => Options::parse(arguments).and_then(|options| compare(&options)),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn compare(options: &Options) -> Result<()> {
    // A bad file should stop the run before any time is spent.
    let mut files = Vec::new();
    for path in &options.files {
        let list = fs::read(path).map_err(|error| error.to_string());
        let list = list.and_then(|bytes| edge_file::parse(&bytes));
        let list = list.map_err(|error| format!("{}: {error}", path.display()))?;
        files.push((path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), list));
    }
    let generated = options.sizes.iter().flat_map(|&size| {
        let wanted = generate::FAMILIES.iter().filter(|family| family.0.contains(&options.only));
        wanted.map(move |(name, generate)| (name.to_string(), generate(size)))
    });
    let graphs = files.into_iter().chain(generated);
    if !options.move_limits.is_empty() {
        return limits::compare(graphs, &options.move_limits);
    }
    let mut report = Report::start(options);
    for (name, list) in graphs {
        report.add(measure(&name, &list, options).map_err(|error| format!("{name}: {error}"))?);
    }
    report.summarize();
    let results = report.results();
    results.finish();
    if let Some(path) = &options.csv {
        results.write(path).map_err(|error| format!("{}: {error}", path.display()))?;
    }
    Ok(())
}

fn measure(name: &str, list: &EdgeList, options: &Options) -> Result<Row> {
    let (edges, size) = proven_size(list)?;
    let mut entrants = Vec::new();
    for &name in &options.contestants {
        entrants.push((Some(Contestant::start(name, list)?), Vec::<Sample>::new(), 0.0));
    }
    // Contestants take turns, so that a slow spell of the machine falls on all of them.
    for _ in 0..MAX_RUNS {
        for ((process, samples, spent), name) in entrants.iter_mut().zip(&options.contestants) {
            let Some(contestant) = process else { continue };
            let (seconds, sample) = support::time(|| contestant.run(options.limit(name)));
            let sample = sample?;
            *spent += seconds;
            if let Some(wrong) = sample.size.filter(|&found| found != size) {
                Err(format!("{name} matched {wrong}, but the maximum is {size}"))?;
            }
            samples.push(sample);
            if sample.size.is_none() || *spent > SECONDS_PER_GRAPH {
                *process = None;
            }
        }
    }
    let samples = entrants.into_iter().map(|entrant| entrant.1).collect();
    Ok(Row { name: name.into(), left: list.left, right: list.right, edges, size, samples })
}

/// The number of distinct edges, and the size of koel's matching, proved by a checked cover.
fn proven_size(list: &EdgeList) -> Result<(usize, usize)> {
    let graph = Graph::from_edges(list.left, list.right, list.edges.iter().copied())?;
    let matching = graph.maximum_matching();
    let cover = graph.minimum_vertex_cover(&matching)?;
    let [left, right] = [(list.left, cover.left()), (list.right, cover.right())].map(|side| {
        let mut covered = vec![false; side.0];
        side.1.iter().for_each(|&vertex| covered[vertex as usize] = true);
        covered
    });
    let covers = list.edges.iter().all(|edge| left[edge.0 as usize] || right[edge.1 as usize]);
    if !covers || cover.len() != matching.len() {
        Err("koel's cover does not prove its matching")?;
    }
    Ok((graph.edge_count(), matching.len()))
}
