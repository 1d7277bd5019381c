//! Rows of results, printed as they come and saved as CSV.

use crate::support::results::Results;

const COLUMNS: &str = "keys,entries,measure,side,hash,value,unit,over_koel";

/// What was measured, and on which input.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) keys: &'a str,
    /// A number of entries, or a word for a summary of several sizes.
    pub(crate) entries: &'a str,
    pub(crate) measure: &'a str,
    pub(crate) unit: &'a str,
}

/// A contender and its hash function.
pub(crate) type Name = (&'static str, &'static str);

pub(crate) const KOEL: Name = ("koel", "xxh3");

pub(crate) struct Report(Results);

impl Report {
    pub(crate) fn new() -> Self {
        println!("{COLUMNS}");
        Self(Results::new("frozen", COLUMNS))
    }

    /// Adds a row for each side. The first is koel's, and `over_koel` is each value divided by it:
    /// above 1, that side is slower or larger than koel.
    pub(crate) fn add(&mut self, subject: Subject<'_>, sides: &[(Name, f64)]) {
        let Subject { keys, entries, measure, unit } = subject;
        for ((side, hash), value) in sides {
            let ratio = value / sides[0].1;
            let line =
                format!("{keys},{entries},{measure},{side},{hash},{value:.3},{unit},{ratio:.3}");
            println!("{line}");
            self.0.add(line);
        }
    }

    pub(crate) fn finish(&self) {
        self.0.finish();
    }
}
