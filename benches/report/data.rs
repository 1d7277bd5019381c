//! The raw results under `docs/results`.

use std::collections::BTreeMap;
use std::ops::RangeBounds;
use std::path::Path;

use crate::statistics;

pub(crate) fn read(path: &Path) -> Result<String, String> {
    std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))
}

/// Some rows of a CSV file.
#[derive(Clone)]
pub(crate) struct Data {
    /// The `# key: value` lines at the top of the file.
    notes: BTreeMap<String, String>,
    rows: Vec<BTreeMap<String, String>>,
}

impl Data {
    pub(crate) fn read(docs: &Path, name: &str) -> Result<Self, String> {
        let path = docs.join(format!("results/{name}.csv"));
        let text = read(&path)?;
        let notes = text.lines().filter_map(|line| line.strip_prefix("# ")?.split_once(": "));
        let mut lines = text.lines().filter(|line| !line.starts_with('#'));
        let header = lines.next().ok_or(format!("{} is empty", path.display()))?;
        let fields = |line: &str| Vec::from_iter(line.split(',').map(String::from));
        Ok(Self {
            notes: notes.map(|(key, value)| (key.into(), value.into())).collect(),
            rows: lines
                .map(|line| fields(header).into_iter().zip(fields(line)).collect())
                .collect(),
        })
    }

    pub(crate) fn note(&self, key: &str) -> &str {
        &self.notes[key]
    }

    /// The rows that have `value` in `column`.
    pub(crate) fn with(&self, column: &str, value: &str) -> Self {
        self.such_that(column, |field| field == value)
    }

    pub(crate) fn such_that(&self, column: &str, test: impl Fn(&str) -> bool) -> Self {
        let rows = self.rows.iter().filter(|row| test(&row[column])).cloned().collect();
        Self { notes: self.notes.clone(), rows }
    }

    pub(crate) fn sized(&self, entries: impl RangeBounds<u64>) -> Self {
        self.such_that("entries", |field| field.parse().is_ok_and(|n| entries.contains(&n)))
    }

    /// The rows for each value of `column`, in the order in which the values first appear.
    pub(crate) fn by(&self, column: &str) -> Vec<(String, Self)> {
        let mut groups = Vec::new();
        for value in self.fields(column) {
            if groups.iter().all(|(known, _)| known != value) {
                groups.push((value.clone(), self.with(column, value)));
            }
        }
        groups
    }

    pub(crate) fn fields(&self, column: &str) -> impl Iterator<Item = &String> {
        self.rows.iter().map(move |row| &row[column])
    }

    pub(crate) fn numbers(&self, column: &str) -> Vec<f64> {
        self.fields(column).map(|field| field.parse().expect("a number")).collect()
    }

    pub(crate) fn mean(&self, column: &str) -> f64 {
        mean(&self.numbers(column))
    }

    /// The geometric mean, which for one row is its value.
    pub(crate) fn typical(&self, column: &str) -> f64 {
        assert!(!self.rows.is_empty(), "the results lack some rows");
        statistics::geometric_mean(self.numbers(column))
    }

    /// How many times as fast koel is as `peer`, as a geometric mean.
    pub(crate) fn lead_over(&self, peer: &str) -> f64 {
        let time = |map| self.with("map", map).typical("nanoseconds");
        time(peer) / time("koel")
    }
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    assert!(!values.is_empty(), "the results lack some rows");
    statistics::mean(values.iter().copied())
}

pub(crate) fn ratios(over: Vec<f64>, under: Vec<f64>) -> Vec<f64> {
    over.into_iter().zip(under).map(|(over, under)| over / under).collect()
}

/// The least value and the greatest, or one figure if they round alike.
pub(crate) fn range(values: &[f64], digits: usize) -> String {
    let [least, most] = [f64::min, f64::max]
        .map(|pick| format!("{:.digits$}", values.iter().copied().fold(f64::NAN, pick)));
    if least == most { least } else { format!("{least} to {most}") }
}
