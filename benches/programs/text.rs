//! The English prose that some programs read.

use std::{fmt, fs};

use crate::random::Random;

/// Where Debian keeps about 37,000 words of it.
pub(crate) const LICENCES: &str = "/usr/share/common-licenses";

/// So short that a branch predictor learns much of it.
const FALLBACK: &str =
    concat!(include_str!("../../LICENSE-APACHE"), include_str!("../../LICENSE-MIT"));

pub(crate) struct Text {
    source: String,
    prose: String,
}

impl Text {
    /// Reads `file` if there is one, or else the system's licences, or else koel's own.
    pub(crate) fn read(file: Option<&str>) -> Result<Self, String> {
        let (source, prose) = match file {
            Some(file) => {
                (file, fs::read_to_string(file).map_err(|error| format!("{file}: {error}"))?)
            }
            None => match system_licences() {
                Some(prose) => ("the system's licences", prose),
                None => ("LICENSE-APACHE and LICENSE-MIT", FALLBACK.into()),
            },
        };
        if prose.trim().is_empty() {
            return Err(format!("{source} has no words"));
        }
        Ok(Self { source: source.into(), prose })
    }

    /// About `bytes` of lines drawn at random. Repeating them in order would teach the branch
    /// predictor the whole text.
    pub(crate) fn sample(&self, bytes: usize) -> String {
        let lines = self.prose.lines().map(str::trim).filter(|line| !line.is_empty());
        let (lines, mut random, mut sample) =
            (Vec::from_iter(lines), Random::new(0), String::new());
        while sample.len() < bytes {
            sample.extend([*random.pick(&lines), "\n"]);
        }
        sample
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({} words)", self.source, self.prose.split_whitespace().count())
    }
}

fn system_licences() -> Option<String> {
    let files = fs::read_dir(LICENCES).ok()?.flatten().map(|entry| entry.path());
    let mut files = Vec::from_iter(files.filter(|file| !file.is_symlink()));
    files.sort();
    let prose = String::from_iter(files.iter().flat_map(fs::read_to_string));
    (prose.len() > FALLBACK.len()).then_some(prose)
}
