//! Turns samples into a Markdown table, geometric means and CSV.

use crate::contestant::Sample;
use crate::options::Options;
use crate::summary;
use crate::support::median;
use crate::support::results::Results;

const COLUMNS: &str = "graph,left,right,edges,matched,contestant,runs,stopped,\
                       build_seconds,match_seconds,total_seconds";

/// One graph's results.
pub(crate) struct Row {
    pub(crate) name: String,
    pub(crate) left: usize,
    pub(crate) right: usize,
    pub(crate) edges: usize,
    pub(crate) size: usize,
    /// For each contestant, koel first. None is empty.
    pub(crate) samples: Vec<Vec<Sample>>,
}

type Measure = fn(&Sample) -> f64;

const BUILD: Measure = |sample| sample.build;
const MATCHING: Measure = |sample| sample.matching;
const TOTAL: Measure = |sample| sample.build + sample.matching;

impl Row {
    fn median(&self, contestant: usize, measure: Measure) -> f64 {
        median(self.samples[contestant].iter().map(measure).collect())
    }

    /// How many times as long as koel a peer took.
    fn ratio(&self, peer: usize, measure: Measure) -> f64 {
        self.median(peer, measure) / self.median(0, measure)
    }

    /// Whether a run was stopped, which makes the contestant's times lower bounds.
    fn stopped(&self, contestant: usize) -> bool {
        self.samples[contestant].iter().any(|sample| sample.size.is_none())
    }
}

pub(crate) struct Report<'a> {
    options: &'a Options,
    rows: Vec<Row>,
}

impl<'a> Report<'a> {
    pub(crate) fn start(options: &'a Options) -> Self {
        println!("A peer's time over koel's: matching alone (building the graph and matching).\n");
        let peers: String = options.contestants[1..].iter().map(|n| format!(" {n} |")).collect();
        println!("| Graph | Edges | Matched | koel, ms |{peers}");
        println!("|---|--:|--:|{}", "--:|".repeat(options.contestants.len()));
        Self { options, rows: Vec::new() }
    }

    /// Prints the row at once, which shows progress.
    pub(crate) fn add(&mut self, row: Row) {
        let ms = |measure| row.median(0, measure) * 1e3;
        print!("| {} | {} | {} ", row.name, row.edges, row.size);
        print!("| {:.3} ({:.3}) |", ms(MATCHING), ms(TOTAL));
        for (peer, _) in self.peers() {
            let over = if row.stopped(peer) { ">" } else { "" };
            let [matching, total] = [MATCHING, TOTAL].map(|measure| row.ratio(peer, measure));
            print!(" {over}{matching:.1}x ({over}{total:.1}x) |");
        }
        println!();
        self.rows.push(row);
    }

    pub(crate) fn summarize(&self) {
        println!("\n| {} |\n|---|---|--:|--:|--:|--:|", summary::HEADER);
        for (peer, name) in self.peers().filter(|_| !self.rows.is_empty()) {
            for (timed, measure) in [("matching", MATCHING), ("building and matching", TOTAL)] {
                let graphs =
                    self.rows.iter().map(|row| (row.ratio(peer, measure), row.stopped(peer)));
                println!("| {} |", summary::row(name, timed, &Vec::from_iter(graphs)));
            }
        }
    }

    pub(crate) fn results(&self) -> Results {
        let mut results = Results::new("matching", COLUMNS);
        for row in &self.rows {
            let Row { left, right, edges, size, .. } = row;
            let graph = row.name.replace([',', '"', '\n'], "_");
            for (index, name) in self.options.contestants.iter().enumerate() {
                let (runs, stopped) = (row.samples[index].len(), row.stopped(index));
                let [build, matching, total] =
                    [BUILD, MATCHING, TOTAL].map(|measure| row.median(index, measure));
                results.add(format!(
                    "{graph},{left},{right},{edges},{size},{name},{runs},{stopped},\
                     {build:.7},{matching:.7},{total:.7}"
                ));
            }
        }
        results
    }

    fn peers(&self) -> impl Iterator<Item = (usize, &'static str)> {
        self.options.contestants.iter().copied().enumerate().skip(1)
    }
}
