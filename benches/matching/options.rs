//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use crate::contestant::{NAMES, Result};
use crate::generate::FAMILIES;

pub(crate) const USAGE: &str = "\
usage: cargo bench --bench matching -- [OPTION]... [FILE]...

A FILE has the left and right vertex counts on its first line, then one edge a line, from 0.

  --sizes N,...        edges of the generated graphs (default: 100000,1000000, or none with a FILE)
  --only TEXT          only the generated families whose name contains TEXT
  --peers NAME,...     any of scipy, hopcroft-karp and petgraph, or none (default: all three)
  --limit SECONDS      stop a peer's matching after this long (default 10; petgraph gets a tenth)
  --save               write the raw results to docs/results
  --csv PATH           write them to PATH
  --move-limits N,...  instead of the peers, compare these move limits with the exact method

PYTHON names the interpreter that has SciPy (default python3).";

pub(crate) struct Options {
    pub(crate) files: Vec<PathBuf>,
    pub(crate) sizes: Vec<usize>,
    pub(crate) only: String,
    /// koel, then the peers.
    pub(crate) contestants: Vec<&'static str>,
    pub(crate) csv: Option<PathBuf>,
    pub(crate) move_limits: Vec<u32>,
    limit: Duration,
}

impl Options {
    pub(crate) fn parse(arguments: Vec<String>) -> Result<Self> {
        let mut options = Self {
            files: Vec::new(),
            sizes: Vec::new(),
            only: String::new(),
            contestants: NAMES.to_vec(),
            csv: None,
            move_limits: Vec::new(),
            limit: Duration::from_secs(10),
        };
        // Under `cargo test` the default is a quick check.
        let benchmarking = crate::support::is_benchmarking();
        if !benchmarking {
            options.contestants.retain(|&name| name != "scipy");
        }
        let (mut sizes, mut save) = (None, false);
        let mut arguments = arguments.into_iter();
        while let Some(flag) = arguments.next() {
            let mut value = || arguments.next().ok_or_else(|| format!("{flag} needs a value"));
            match flag.as_str() {
                "--sizes" => sizes = Some(list(&value()?, size)?),
                "--only" => options.only = value()?,
                "--peers" => {
                    options.contestants = [vec![NAMES[0]], list(&value()?, peer)?].concat()
                }
                "--limit" => options.limit = seconds(&value()?)?,
                "--move-limits" => options.move_limits = list(&value()?, move_limit)?,
                "--save" => save = true,
                "--csv" => options.csv = Some(value()?.into()),
                _ if flag.starts_with('-') => Err(format!("unknown option {flag}\n\n{USAGE}"))?,
                _ => options.files.push(flag.into()),
            }
        }
        if (save || options.csv.is_some()) && !options.move_limits.is_empty() {
            Err("--save and --csv do not apply to --move-limits")?;
        }
        let names = FAMILIES.map(|family| family.0);
        if !names.iter().any(|name| name.contains(&options.only)) {
            Err(format!("--only {:?} selects none of {}", options.only, names.join(", ")))?;
        }
        options.sizes = match sizes {
            Some(sizes) => sizes,
            None if !options.files.is_empty() => Vec::new(),
            None if benchmarking => vec![100_000, 1_000_000],
            None => vec![1000],
        };
        Ok(options)
    }

    /// How long one run may take. petgraph is so slow on large graphs that waiting for it
    /// would take up most of the benchmark's time.
    pub(crate) fn limit(&self, contestant: &str) -> Duration {
        match contestant {
            "koel" => Duration::MAX,
            "petgraph" => self.limit / 10,
            _ => self.limit,
        }
    }
}

fn list<T>(text: &str, item: fn(&str) -> Result<T>) -> Result<Vec<T>> {
    if text == "none" { Ok(Vec::new()) } else { text.split(',').map(item).collect() }
}

fn size(text: &str) -> Result<usize> {
    let size = text.parse().ok().filter(|size| (100..=1_000_000_000).contains(size));
    Ok(size.ok_or_else(|| format!("--sizes takes numbers from 100 to 10^9, not {text:?}"))?)
}

fn peer(text: &str) -> Result<&'static str> {
    let peer = NAMES[1..].iter().find(|&&name| name == text);
    Ok(peer.ok_or_else(|| format!("--peers takes {}, not {text:?}", NAMES[1..].join(", ")))?)
}

fn move_limit(text: &str) -> Result<u32> {
    Ok(text.parse().map_err(|_| format!("--move-limits takes whole numbers, not {text:?}"))?)
}

fn seconds(text: &str) -> Result<Duration> {
    let limit = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let limit = limit.filter(|limit| !limit.is_zero());
    Ok(limit.ok_or_else(|| format!("--limit takes a positive number of seconds, not {text:?}"))?)
}
