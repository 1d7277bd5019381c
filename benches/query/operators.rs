//! A group-by and a hash join, as a query engine runs them: on columns, a batch of rows at a time.

use crate::index::{Index, NONE};
use crate::support::meter::Meter;
use crate::support::time;

/// A column of keys, with their hashes.
#[derive(Default)]
pub(crate) struct Batch {
    pub(crate) keys: Vec<u64>,
    pub(crate) hashes: Vec<u64>,
}

/// Each call returns the seconds that it spent on the table, and a checksum of its output.
pub(crate) trait Operator {
    /// Takes in rows: a group-by's input, or a join's build side.
    fn consume(&mut self, batch: &Batch) -> (f64, u64);

    /// Takes in a join's probe side.
    fn probe(&mut self, _: &Batch) -> (f64, u64) {
        unreachable!("only a join is probed")
    }
}

/// Numbers the distinct keys. The table starts empty, as an engine cannot know how many there are.
pub(crate) struct GroupBy<I> {
    index: I,
    column: Vec<u64>,
    groups: Vec<usize>,
}

impl<'m, I: Index<'m>> GroupBy<I> {
    pub(crate) fn new(meter: &'m Meter) -> Self {
        Self { index: I::new(0, meter), column: Vec::new(), groups: Vec::new() }
    }
}

impl<'m, I: Index<'m>> Operator for GroupBy<I> {
    fn consume(&mut self, Batch { keys, hashes }: &Batch) -> (f64, u64) {
        self.groups.clear();
        let (seconds, ()) =
            time(|| self.index.intern(keys, hashes, &mut self.column, &mut self.groups));
        (seconds, self.groups.iter().map(|&group| group as u64).sum())
    }
}

/// Pairs up the rows whose hashes are equal. The table has the last build row of each hash, and a
/// chain leads to the others. It is made for the build side's rows, which an engine has counted.
pub(crate) struct Join<I> {
    index: I,
    chain: Vec<usize>,
    last_rows: Vec<usize>,
    pairs: Vec<(usize, usize)>,
    /// The time that making the table took, until it has been reported.
    setup: f64,
}

impl<'m, I: Index<'m>> Join<I> {
    pub(crate) fn new(rows: usize, meter: &'m Meter) -> Self {
        let (setup, index) = time(|| I::new(rows, meter));
        let chain = Vec::with_capacity(rows);
        Self { index, chain, last_rows: Vec::new(), pairs: Vec::new(), setup }
    }
}

impl<'m, I: Index<'m>> Operator for Join<I> {
    fn consume(&mut self, batch: &Batch) -> (f64, u64) {
        let (seconds, ()) = time(|| self.index.link(&batch.hashes, &mut self.chain));
        (seconds + std::mem::take(&mut self.setup), self.chain.len() as u64)
    }

    fn probe(&mut self, batch: &Batch) -> (f64, u64) {
        self.last_rows.clear();
        self.pairs.clear();
        let (seconds, ()) = time(|| {
            self.index.last_rows(&batch.hashes, &mut self.last_rows);
            follow_chains(&self.last_rows, &self.chain, &mut self.pairs);
        });
        (seconds, self.pairs.iter().map(|&(build, probe)| (build ^ probe) as u64).sum())
    }
}

/// Both sides share this code, so its place in memory favours neither.
#[inline(never)]
fn follow_chains(last_rows: &[usize], chain: &[usize], pairs: &mut Vec<(usize, usize)>) {
    for (probe, &last) in last_rows.iter().enumerate() {
        let mut build = last;
        while build != NONE {
            pairs.push((build, probe));
            build = chain[build];
        }
    }
}
