//! Prints the rows, and keeps them for the CSV file.

use crate::cases::Case;
use crate::duel::Duel;
use crate::meter::{End, Run, TIMES};
use crate::support::results::Results;
use crate::verdict::{memory_ratio, time_ratio};

pub(crate) struct Report {
    print_all: bool,
    results: Results,
    rows: usize,
    listed: usize,
    /// Rows that neither side finished, and so were judged only by their pace.
    unfinished: usize,
}

impl Report {
    pub(crate) fn new(print_all: bool) -> Self {
        println!("Figures are koel's over hashbrown's. A dash: a side did not finish.\n");
        let ratios = [&TIMES[..], &["memory"]].concat().into_iter().map(String::from);
        print_row(["history", "hashes", "growth", "start"], "n", ratios, "listed for");
        let figures = TIMES.map(|name| name.replace('-', "_") + "_seconds").join(",");
        let header = format!("history,hashes,growth,start,n,side,end,{figures},peak_bytes");
        let results = Results::new("stress", &header);
        Self { print_all, results, rows: 0, listed: 0, unfinished: 0 }
    }

    pub(crate) fn add(&mut self, case: &Case, duel: &Duel, complaints: &[String]) {
        self.rows += 1;
        let cut = |run: &Run| run.end == End::OutOfTime;
        self.unfinished += usize::from(cut(&duel.koel) && cut(&duel.hashbrown));
        self.listed += usize::from(!complaints.is_empty());
        for (side, run) in [("koel", &duel.koel), ("hashbrown", &duel.hashbrown)] {
            let names = case.names().join(",");
            self.results.add(format!("{names},{},{side},{}", duel.size, csv_figures(run)));
        }
        if self.print_all || !complaints.is_empty() {
            let ratios = (0..TIMES.len()).map(|figure| time_ratio(duel, figure));
            let cell =
                |ratio| if duel.both_finished() { format!("{ratio:.2}") } else { "-".into() };
            let cells = ratios.chain([memory_ratio(duel)]).map(cell);
            print_row(case.names(), &duel.size.to_string(), cells, &complaints.join("; "));
        }
    }

    pub(crate) fn finish(&self, seconds: f64) {
        let Self { listed, rows, unfinished, .. } = self;
        println!(
            "\n{listed} of {rows} rows listed, {unfinished} finished by neither side, {seconds:.0} s"
        );
        self.results.finish();
    }
}

fn print_row(names: [&str; 4], size: &str, cells: impl Iterator<Item = String>, note: &str) {
    let [history, hashes, growth, start] = names;
    let headings = TIMES.into_iter().chain(["memory"]);
    let pad = |(cell, heading): (String, &str)| format!(" {cell:>0$}", heading.len().max(7));
    let cells: String = cells.zip(headings).map(pad).collect();
    let row = format!("{history:19} {hashes:16} {growth:7} {start:8} {size:>7}{cells}  {note}");
    println!("{}", row.trim_end());
}

fn csv_figures(run: &Run) -> String {
    let end = match run.end {
        End::Finished => "finished",
        End::OutOfTime => "cut",
        End::Panicked(_) => "panicked",
    };
    let times = run.times.map(|seconds| format!("{seconds:.3e}")).join(",");
    format!("{end},{times},{}", run.peak_bytes)
}
