//! A table of `(hash, row)` pairs, driven in the best way that each crate offers.

use std::mem::replace;

use crate::support::meter::Meter;

/// A key's hash, and where the key is in its column.
type Pair = (u64, usize);

/// No row.
pub(crate) const NONE: usize = usize::MAX;

pub(crate) trait Index<'m> {
    fn new(capacity: usize, meter: &'m Meter) -> Self;

    /// Appends each row's group to `groups`, and each key that is new to `column`.
    fn intern(
        &mut self,
        keys: &[u64],
        hashes: &[u64],
        column: &mut Vec<u64>,
        groups: &mut Vec<usize>,
    );

    /// Makes each row the last of its hash, and appends the row that was so to `chain`.
    fn link(&mut self, hashes: &[u64], chain: &mut Vec<usize>);

    /// Appends the last row of each hash to `rows`.
    fn last_rows(&self, hashes: &[u64], rows: &mut Vec<usize>);
}

pub(crate) type Koel<'m> = koel::HashTable<Pair, &'m Meter>;

impl<'m> Index<'m> for Koel<'m> {
    fn new(capacity: usize, meter: &'m Meter) -> Self {
        Self::with_capacity_in(capacity, meter)
    }

    #[inline(never)]
    fn intern(
        &mut self,
        keys: &[u64],
        hashes: &[u64],
        column: &mut Vec<u64>,
        groups: &mut Vec<usize>,
    ) {
        self.run_batch(hashes, |table, row, hash| {
            let same = |&(stored, group): &Pair| stored == hash && column[group] == keys[row];
            let entry = table.entry(hash, same, |pair| pair.0).or_insert_with(|| {
                column.push(keys[row]);
                (hash, column.len() - 1)
            });
            groups.push(entry.get().1);
        });
    }

    #[inline(never)]
    fn link(&mut self, hashes: &[u64], chain: &mut Vec<usize>) {
        self.run_batch(hashes, |table, _, hash| {
            let entry = table.entry(hash, |pair| pair.0 == hash, |pair| pair.0);
            let (_, last) = entry.or_insert((hash, NONE)).into_mut();
            chain.push(replace(last, chain.len()));
        });
    }

    #[inline(never)]
    fn last_rows(&self, hashes: &[u64], rows: &mut Vec<usize>) {
        let queries = hashes.iter().map(|&hash| (hash, hash));
        let found = self.find_batch(queries, |pair, &hash| pair.0 == hash);
        found.for_each(|pair| rows.push(pair.map_or(NONE, |pair| pair.1)));
    }
}

pub(crate) type Hashbrown<'m> = hashbrown::HashTable<Pair, &'m Meter>;

/// hashbrown is faster with `find` and `insert_unique` than with `entry`.
impl<'m> Index<'m> for Hashbrown<'m> {
    fn new(capacity: usize, meter: &'m Meter) -> Self {
        Self::with_capacity_in(capacity, meter)
    }

    #[inline(never)]
    fn intern(
        &mut self,
        keys: &[u64],
        hashes: &[u64],
        column: &mut Vec<u64>,
        groups: &mut Vec<usize>,
    ) {
        for (row, &hash) in hashes.iter().enumerate() {
            let same = |&(stored, group): &Pair| stored == hash && column[group] == keys[row];
            groups.push(match self.find(hash, same) {
                Some(pair) => pair.1,
                None => {
                    self.insert_unique(hash, (hash, column.len()), |pair| pair.0);
                    column.push(keys[row]);
                    column.len() - 1
                }
            });
        }
    }

    #[inline(never)]
    fn link(&mut self, hashes: &[u64], chain: &mut Vec<usize>) {
        for &hash in hashes {
            chain.push(match self.find_mut(hash, |pair| pair.0 == hash) {
                Some((_, last)) => replace(last, chain.len()),
                None => {
                    self.insert_unique(hash, (hash, chain.len()), |pair| pair.0);
                    NONE
                }
            });
        }
    }

    #[inline(never)]
    fn last_rows(&self, hashes: &[u64], rows: &mut Vec<usize>) {
        for &hash in hashes {
            rows.push(self.find(hash, |pair| pair.0 == hash).map_or(NONE, |pair| pair.1));
        }
    }
}
