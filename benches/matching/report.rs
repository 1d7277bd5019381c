//! Turns samples into a Markdown table, geometric means and CSV.

use crate::contestant::Sample;
use crate::options::Options;

/// One graph's results.
pub(crate) struct Row {
    pub(crate) name: String,
    pub(crate) left: usize,
    pub(crate) right: usize,
    pub(crate) edges: usize,
    pub(crate) size: usize,
    /// For each contestant, koel first; empty if it was stopped at the limit.
    pub(crate) samples: Vec<Vec<Sample>>,
}

type Measure = fn(&Sample) -> f64;

const BUILD: Measure = |sample| sample.build;
const MATCHING: Measure = |sample| sample.matching;
const TOTAL: Measure = |sample| sample.build + sample.matching;

impl Row {
    fn median(&self, contestant: usize, measure: Measure) -> Option<f64> {
        let mut times: Vec<f64> = self.samples[contestant].iter().map(measure).collect();
        times.sort_by(f64::total_cmp);
        let last = times.len().checked_sub(1)?;
        Some(times[last / 2].midpoint(times[last.div_ceil(2)]))
    }

    /// How many times as long as koel a peer took.
    fn ratio(&self, peer: usize, measure: Measure) -> Option<f64> {
        Some(self.median(peer, measure)? / self.median(0, measure)?)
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
        let ms = |measure| row.median(0, measure).expect("koel has no time limit") * 1e3;
        print!("| {} | {} | {} ", row.name, row.edges, row.size);
        print!("| {:.3} ({:.3}) |", ms(MATCHING), ms(TOTAL));
        for (peer, name) in self.peers() {
            match row.ratio(peer, MATCHING).zip(row.ratio(peer, TOTAL)) {
                Some((matching, total)) => print!(" {matching:.1}x ({total:.1}x) |"),
                None => print!(" over {:?} |", self.options.limit(name)),
            }
        }
        println!();
        self.rows.push(row);
    }

    /// Graphs on which a peer was stopped stay out of its mean: its time there is unknown.
    pub(crate) fn summarize(&self) {
        for (what, measure) in [("Matching alone", MATCHING), ("Building and matching", TOTAL)] {
            println!();
            for (peer, name) in self.peers() {
                let ratios: Vec<f64> =
                    self.rows.iter().filter_map(|row| row.ratio(peer, measure)).collect();
                let Some(least) = ratios.iter().copied().reduce(f64::min) else { continue };
                let logs: f64 = ratios.iter().map(|ratio| ratio.ln()).sum();
                println!(
                    "{what}, {name}: geometric mean {:.2}x over the {} of {} graphs that it \
                     finished, least {least:.2}x, koel slower on {}",
                    (logs / ratios.len() as f64).exp(),
                    ratios.len(),
                    self.rows.len(),
                    ratios.iter().filter(|&&ratio| ratio < 1.0).count(),
                );
            }
        }
    }

    pub(crate) fn csv(&self) -> String {
        let mut csv = String::from(
            "graph,left,right,edges,matched,contestant,runs,build_s,match_s,total_s\n",
        );
        for row in &self.rows {
            let Row { left, right, edges, size, .. } = row;
            let graph = row.name.replace([',', '"', '\n'], "_");
            for (index, name) in self.options.contestants.iter().enumerate() {
                let runs = row.samples[index].len();
                let times = [BUILD, MATCHING, TOTAL].map(|measure| {
                    row.median(index, measure).map_or(String::new(), |time| format!("{time:.7}"))
                });
                let times = times.join(",");
                csv += &format!("{graph},{left},{right},{edges},{size},{name},{runs},{times}\n");
            }
        }
        csv
    }

    fn peers(&self) -> impl Iterator<Item = (usize, &'static str)> {
        self.options.contestants.iter().copied().enumerate().skip(1)
    }
}
