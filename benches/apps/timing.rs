//! Times whole processes on the full input, in turns.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::command::output;
use crate::support::{median, time, turns};
use crate::{Result, agree, files};

/// A program's medians over the rounds of one run.
pub(crate) struct Timing {
    pub(crate) seconds: f64,
    pub(crate) peak_kb: f64,
}

/// Runs each program once in each round, and checks that all print the same.
pub(crate) fn run(programs: &[PathBuf; 3], rounds: std::ops::Range<usize>) -> Result<[Timing; 3]> {
    let mut samples: [(Vec<f64>, Vec<f64>); 3] = Default::default();
    let mut agreed = None;
    for side in rounds.flat_map(|round| turns(programs.len(), round)) {
        let program = &programs[side];
        // A file's name and its pages in memory could favour one side in every round. So each time is
        // of a fresh copy under one name.
        let copy = program.with_file_name("timed");
        files::at(&copy, fs::copy(program, &copy))?;
        let (seconds, printed) = time(|| output(Command::new(&copy).arg("full")));
        files::at(&copy, fs::remove_file(&copy))?;
        let (answer, peak) = printed?;
        agree(program, agreed.get_or_insert_with(|| answer.clone()), &answer)?;
        let peak = peak.trim().parse().map_err(|_| format!("{peak:?} is no peak of memory"))?;
        samples[side].0.push(seconds);
        samples[side].1.push(peak);
    }
    Ok(samples.map(|(seconds, peaks)| Timing { seconds: median(seconds), peak_kb: median(peaks) }))
}
