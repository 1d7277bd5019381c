//! Adjacency lists packed into two arrays (compressed sparse rows).

use alloc::collections::TryReserveError;
use alloc::vec::Vec;

use crate::simd::prefetch;

/// Stands for "no vertex". No index reaches it, because a graph has fewer edges than this.
pub(super) const NONE: u32 = u32::MAX;

/// A list of `u32` entries for each row.
#[derive(Clone)]
pub(super) struct Rows {
    /// Row `i` is `entries[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    entries: Vec<u32>,
}

impl Rows {
    /// Groups `(row, entry)` pairs by row, keeping their order.
    #[inline]
    pub(super) fn try_group(rows: usize, pairs: &[(u32, u32)]) -> Result<Self, TryReserveError> {
        let mut starts = try_zeros(rows + 1)?;
        if pairs.is_sorted_by_key(|pair| pair.0) {
            // The usual order needs no counting, in which each step would wait for the last.
            for (at, pair) in pairs.iter().enumerate() {
                starts[pair.0 as usize + 1] = at as u32 + 1;
            }
            let mut end = 0;
            for start in &mut starts {
                end = end.max(*start);
                *start = end;
            }
            let mut entries = Vec::new();
            entries.try_reserve_exact(pairs.len())?;
            entries.extend(pairs.iter().map(|pair| pair.1));
            return Ok(Self { starts, entries });
        }
        let mut grouper = Grouper::new(starts, pairs.iter().map(|pair| pair.0));
        grouper.0.entries = try_zeros(pairs.len())?;
        pairs.iter().for_each(|&(row, entry)| grouper.push(row, entry));
        Ok(grouper.0)
    }

    /// For each value below `rows`, the positions at which `values` has it. Skips [`NONE`].
    #[inline]
    pub(super) fn positions(rows: usize, values: &[u32]) -> Self {
        let present = || values.iter().zip(0..).filter(|&(&value, _)| value != NONE);
        let mut grouper = Grouper::new(alloc::vec![0; rows + 1], present().map(|(&row, _)| row));
        grouper.0.entries = alloc::vec![0; present().count()];
        present().for_each(|(&row, position)| grouper.push(row, position));
        grouper.0
    }

    /// For each entry value below `columns`, the rows that hold it.
    #[inline]
    pub(super) fn transposed(&self, columns: usize) -> Self {
        let mut grouper = Grouper::new(alloc::vec![0; columns + 1], self.entries.iter().copied());
        grouper.0.entries = alloc::vec![0; self.entries.len()];
        for (row, index) in self.iter().zip(0..) {
            row.iter().for_each(|&column| grouper.push(column, index));
        }
        grouper.0
    }

    /// Sorts each row and drops its repeats.
    #[inline]
    pub(super) fn sort_and_dedup(&mut self) {
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.starts[1..] {
            let row = start..*end as usize;
            start = row.end;
            self.entries[row.clone()].sort_unstable();
            let mut previous = NONE;
            for at in row {
                let entry = self.entries[at];
                self.entries[kept] = entry;
                kept += usize::from(entry != previous);
                previous = entry;
            }
            *end = kept as u32;
        }
        self.entries.truncate(kept);
        // `shrink_to_fit` would abort if refused. Without a smaller block, the larger will do.
        let mut fitted = Vec::new();
        if kept < self.entries.capacity() && fitted.try_reserve_exact(kept).is_ok() {
            fitted.extend_from_slice(&self.entries);
            self.entries = fitted;
        }
    }

    /// The number of rows.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The entries of all rows, one row after another.
    #[inline]
    pub(super) fn entries(&self) -> &[u32] {
        &self.entries
    }

    #[inline]
    pub(super) fn row(&self, row: u32) -> &[u32] {
        let row = row as usize;
        &self.entries[self.starts[row] as usize..self.starts[row + 1] as usize]
    }

    #[inline]
    pub(super) fn iter(&self) -> impl Iterator<Item = &[u32]> + Clone {
        self.starts.windows(2).map(|ends| &self.entries[ends[0] as usize..ends[1] as usize])
    }

    /// The four entries from the start of a row on, whichever rows they belong to.
    #[inline]
    pub(super) fn four_from(&self, row: u32) -> Option<&[u32; 4]> {
        self.entries[self.starts[row as usize] as usize..].first_chunk()
    }

    /// The first of two steps that bring a row into the cache.
    #[inline]
    pub(super) fn prefetch_start(&self, row: u32) {
        prefetch(self.starts.as_ptr().wrapping_add(row as usize));
    }

    /// The second step, which reads what the first fetched.
    #[inline]
    pub(super) fn prefetch_entries(&self, row: u32) {
        prefetch(self.entries.as_ptr().wrapping_add(self.starts[row as usize] as usize));
    }
}

/// A counting sort under way: `starts[i + 1]` is where row `i` takes its next entry, so it ends up
/// at the start of row `i + 1`.
struct Grouper(Rows);

impl Grouper {
    /// `starts` is all zeros; `rows` gives the row of every entry to come.
    fn new(mut starts: Vec<u32>, rows: impl Iterator<Item = u32>) -> Self {
        rows.for_each(|row| starts[row as usize + 1] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += core::mem::replace(start, total);
        }
        Self(Rows { starts, entries: Vec::new() })
    }

    #[inline]
    fn push(&mut self, row: u32, entry: u32) {
        let next = &mut self.0.starts[row as usize + 1];
        self.0.entries[*next as usize] = entry;
        *next += 1;
    }
}

#[inline]
fn try_zeros(len: usize) -> Result<Vec<u32>, TryReserveError> {
    let mut zeros = Vec::new();
    zeros.try_reserve_exact(len)?;
    zeros.resize(len, 0);
    Ok(zeros)
}
