//! The figures that need no quiet machine: cachegrind's counts, and the size of the program.

use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::path::Path;
use std::process::Command;

use crate::Result;
use crate::command::output;
use crate::files::{self, at};

/// Of one whole run on the small input.
pub(crate) struct Counts {
    pub(crate) instructions: u64,
    /// Of conditional and indirect branches, in cachegrind's model of a predictor.
    pub(crate) mispredictions: u64,
    /// Of the program without its symbols.
    pub(crate) bytes: u64,
    /// What the program printed.
    pub(crate) answer: String,
}

impl Counts {
    /// Counts `program`, and leaves cachegrind's profile beside it.
    fn take(program: &Path) -> Result<Self> {
        let [profile, answer, stamp] =
            ["cachegrind", "answer", "stamp"].map(|kind| program.with_extension(kind));
        files::write(&stamp, "")?;
        let mut valgrind = Command::new("valgrind");
        valgrind.args(["--tool=cachegrind", "--cache-sim=no", "--branch-sim=yes"]);
        valgrind.arg(format!("--cachegrind-out-file={}", profile.display()));
        files::write(&answer, output(valgrind.arg(program).arg("small"))?.0)?;
        files::write(&stamp, digest(program)?)?;
        Self::read(program)
    }

    /// As [`take`](Self::take), unless this very program has been counted before.
    pub(crate) fn recall(program: &Path) -> Result<Self> {
        let stamp = fs::read_to_string(program.with_extension("stamp")).unwrap_or_default();
        if stamp == digest(program)? { Self::read(program) } else { Self::take(program) }
    }

    fn read(program: &Path) -> Result<Self> {
        let text = |kind| {
            let path = program.with_extension(kind);
            at(&path, fs::read_to_string(&path))
        };
        let profile = text("cachegrind")?;
        let words = |key| {
            profile.lines().find_map(|line| line.strip_prefix(key)).unwrap_or("").split_whitespace()
        };
        let total = |event: &str| {
            let found = words("events:").zip(words("summary:")).find(|&(name, _)| name == event);
            let count = found.and_then(|(_, count)| count.parse::<u64>().ok());
            count.ok_or_else(|| format!("cachegrind gave no {event} for {}", program.display()))
        };
        let stripped = program.with_extension("stripped");
        output(Command::new("strip").arg("-o").args([&stripped, program]))?;
        Ok(Self {
            instructions: total("Ir")?,
            mispredictions: total("Bcm")? + total("Bim")?,
            bytes: at(&stripped, fs::metadata(&stripped))?.len(),
            answer: text("answer")?,
        })
    }
}

fn digest(program: &Path) -> Result<String> {
    let mut hasher = DefaultHasher::new();
    hasher.write(&files::read(program)?);
    Ok(hasher.finish().to_string())
}
