//! The four implementations, each in a process of its own so that a slow one can be stopped.
//!
//! `scipy_driver.py` describes the protocol; [`serve`] is the same driver for the Rust ones.

use std::error::Error;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{env, thread};

use petgraph::graph::{NodeIndex, UnGraph};

use crate::edge_file::EdgeList;
use crate::hopcroft_karp;

pub(crate) type Result<T> = std::result::Result<T, Box<dyn Error>>;

pub(crate) const NAMES: [&str; 4] = ["koel", "scipy", "hopcroft-karp", "petgraph"];

/// One run: seconds from the edge list to the contestant's graph, and from there to the matching.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub(crate) build: f64,
    pub(crate) matching: f64,
    /// `None` if the run was stopped, so that `matching` is only a lower bound.
    pub(crate) size: Option<usize>,
}

/// A process that holds one graph and matches it on request.
pub(crate) struct Contestant {
    name: &'static str,
    process: Child,
    requests: ChildStdin,
    replies: Receiver<String>,
}

impl Contestant {
    pub(crate) fn start(name: &'static str, graph: &EdgeList) -> Result<Self> {
        let (program, arguments) = if name == "scipy" {
            let python = env::var_os("PYTHON").unwrap_or_else(|| "python3".into());
            (python, ["-c", include_str!("scipy_driver.py")])
        } else {
            (env::current_exe()?.into(), ["--serve", name])
        };
        let advice = |cause: &dyn Error| {
            let hint = if name == "scipy" { "; install SciPy, or set PYTHON" } else { "" };
            format!("cannot run {name} ({cause}){hint}; --peers chooses the peers")
        };
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.spawn().map_err(|cause| advice(&cause))?;
        let requests = process.stdin.take().expect("stdin is piped");
        let output = BufReader::new(process.stdout.take().expect("stdout is piped"));
        let (sender, replies) = mpsc::channel();
        thread::spawn(move || {
            output.lines().map_while(io::Result::ok).try_for_each(|line| sender.send(line))
        });
        let mut contestant = Self { name, process, requests, replies };
        contestant.send(graph).map_err(|cause| advice(&*cause))?;
        Ok(contestant)
    }

    fn send(&mut self, graph: &EdgeList) -> Result<()> {
        writeln!(self.requests, "{} {} {}", graph.left, graph.right, graph.edges.len())?;
        let ends = graph.edges.iter().map(|edge| [edge.0.to_le_bytes(), edge.1.to_le_bytes()]);
        self.requests.write_all(ends.collect::<Vec<_>>().as_flattened().as_flattened())?;
        // Waiting for "ready" keeps start-up from overlapping another contestant's run.
        self.replies.recv().map_err(|_| "it stopped before it was ready")?;
        Ok(())
    }

    /// Runs once, and gives up if the matching takes longer than `limit`.
    pub(crate) fn run(&mut self, limit: Duration) -> Result<Sample> {
        let crashed = || format!("{} crashed", self.name);
        self.requests.write_all(b"run\n").map_err(|_| crashed())?;
        let build = self.replies.recv().map_err(|_| crashed())?.trim().parse()?;
        let (matching, size) = match self.replies.recv_timeout(limit) {
            Ok(reply) => {
                let [seconds, size] = fields(&reply)?;
                (seconds.parse()?, Some(size.parse()?))
            }
            Err(RecvTimeoutError::Timeout) => (limit.as_secs_f64(), None),
            Err(RecvTimeoutError::Disconnected) => Err(crashed())?,
        };
        Ok(Sample { build, matching, size })
    }
}

impl Drop for Contestant {
    fn drop(&mut self) {
        // Either call fails only if the process has gone already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// The main function of a Rust contestant's process.
pub(crate) fn serve(name: &str) -> Result<()> {
    let mut input = io::stdin().lock();
    let mut header = String::new();
    input.read_line(&mut header)?;
    let [left, right, count] = fields(&header)?.map(str::parse::<usize>);
    let mut ends = vec![[[0; 4]; 2]; count?];
    input.read_exact(ends.as_flattened_mut().as_flattened_mut())?;
    let edges = ends.into_iter().map(|edge| edge.map(u32::from_le_bytes).into()).collect();
    let list = EdgeList { left: left?, right: right?, edges };
    println!("ready");
    for request in input.lines() {
        request?;
        match name {
            "koel" => time(|| koel_graph(&list), |graph| graph.maximum_matching().len()),
            "hopcroft-karp" => {
                time(|| hopcroft_karp::Graph::new(&list), hopcroft_karp::Graph::maximum_matching)
            }
            "petgraph" => time(
                || petgraph_graph(&list),
                |graph| petgraph::algo::maximum_matching(graph).len(),
            ),
            _ => Err(format!("no contestant is called {name:?}"))?,
        }
    }
    Ok(())
}

fn time<G>(build: impl FnOnce() -> G, solve: impl FnOnce(&G) -> usize) {
    let (seconds, graph) = crate::support::time(build);
    println!("{seconds}");
    let (seconds, size) = crate::support::time(|| solve(&graph));
    println!("{seconds} {size}");
}

fn koel_graph(list: &EdgeList) -> koel::matching::Graph {
    koel::matching::Graph::from_edges(list.left, list.right, list.edges.iter().copied())
        .expect("the parent process built this graph")
}

fn petgraph_graph(list: &EdgeList) -> UnGraph<(), ()> {
    let mut graph = UnGraph::with_capacity(list.left + list.right, list.edges.len());
    for _ in 0..list.left + list.right {
        graph.add_node(());
    }
    for &(left, right) in &list.edges {
        graph.add_edge(left.into(), NodeIndex::new(list.left + right as usize), ());
    }
    graph
}

fn fields<const N: usize>(line: &str) -> Result<[&str; N]> {
    let fields: Vec<&str> = line.split_whitespace().collect();
    fields.try_into().map_err(|_| format!("expected {N} numbers, found {line:?}").into())
}
