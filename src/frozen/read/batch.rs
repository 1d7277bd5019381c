//! Many lookups at once, overlapped so that their cache misses are.

use core::hint::{cold_path, select_unpredictable};
use core::iter::Fuse;

use super::table::Table;
use crate::frozen::data::Data;
use crate::frozen::probe::{Matches, Windows};
use crate::simd::prefetch;

/// The size of file up to which a plain loop is faster, since there is little wait to hide.
/// A fuzzer's files are small, and should reach both paths.
const IN_CACHE: usize = if cfg!(any(fuzzing, miri)) { 256 } else { 1 << 22 };

/// Lookups in flight. A power of two, so that the ring's index is a mask.
const DEPTH: usize = 32;
/// How far ahead of its answer a lookup scans its tags and asks for its row.
const SCAN_AHEAD: usize = 16;
/// How far ahead of its answer a lookup reads its row and asks for bytes in a heap.
const HEAP_AHEAD: usize = 8;

/// A lookup in flight.
struct Lookup<'k, K: ?Sized> {
    key: Option<&'k K>,
    hash: u64,
    windows: Windows,
    matches: Matches,
}

impl<K: ?Sized> Lookup<'_, K> {
    const NONE: Self = Self {
        key: None,
        hash: 0,
        windows: Windows { first: 0, second: 0 },
        matches: Matches::NONE,
    };
}

/// Yields, for each key in order, what `read` makes of its slot.
pub(super) struct Batch<'t, 'a, 'k, K: ?Sized, V: ?Sized, I, F> {
    table: &'t Table<'a, K, V>,
    keys: Fuse<I>,
    read: F,
    /// Whether `read` reads the values, which makes them worth prefetching.
    wants_values: bool,
    /// Absent until a large table needs it, so that a batch in a small one costs nothing to start.
    pipeline: Option<Pipeline<'k, K>>,
}

impl<'t, 'a, K: ?Sized, V: ?Sized, I: Iterator, F> Batch<'t, 'a, '_, K, V, I, F> {
    #[inline]
    pub(super) fn new(table: &'t Table<'a, K, V>, keys: I, wants_values: bool, read: F) -> Self {
        Self { table, keys: keys.fuse(), read, wants_values, pipeline: None }
    }
}

impl<'a, 'k, K, V, I, F, T> Iterator for Batch<'_, 'a, 'k, K, V, I, F>
where
    K: Data + ?Sized,
    V: Data + ?Sized,
    I: Iterator<Item = &'k K>,
    F: Fn(usize) -> Option<T>,
{
    type Item = Option<T>;

    #[inline(always)]
    fn next(&mut self) -> Option<Option<T>> {
        let Self { table, keys, read, wants_values, pipeline } = self;
        if table.file.len() <= IN_CACHE {
            return Some(table.find(K::koel_encode(keys.next()?), &*read));
        }
        let pipeline = match pipeline {
            Some(pipeline) => pipeline,
            None => {
                cold_path();
                pipeline.insert(Pipeline::EMPTY).fill(table, keys, *wants_values)
            }
        };
        let (key, windows, matches) = pipeline.advance(table, keys, *wants_values)?;
        Some(table.confirm(K::koel_encode(key), windows, matches, &*read))
    }

    #[inline]
    fn fold<A, G: FnMut(A, Option<T>) -> A>(mut self, mut total: A, mut step: G) -> A {
        if self.table.file.len() <= IN_CACHE {
            // Apart from the ring, the state of this loop stays in registers.
            let Self { table, keys, read, .. } = self;
            return keys.map(|key| table.find(K::koel_encode(key), &read)).fold(total, step);
        }
        for answer in &mut self {
            total = step(total, answer);
        }
        total
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let in_flight = self.pipeline.as_ref().map_or(0, |pipeline| pipeline.in_flight);
        let (least, most) = self.keys.size_hint();
        (least.saturating_add(in_flight), most.and_then(|most| most.checked_add(in_flight)))
    }
}

/// Lookups at their several stages.
struct Pipeline<'k, K: ?Sized> {
    /// Lookup `n` is at `n % DEPTH`. Its key is `None` past the end of the input.
    ring: [Lookup<'k, K>; DEPTH],
    /// Answers given so far, wrapping.
    turn: usize,
    in_flight: usize,
}

impl<'k, K: Data + ?Sized> Pipeline<'k, K> {
    const EMPTY: Self = Self { ring: [Lookup::NONE; DEPTH], turn: 0, in_flight: 0 };

    /// Brings the first lookups to the stages at which `advance` expects them.
    #[inline(always)]
    fn fill<V: Data + ?Sized>(
        &mut self,
        table: &Table<'_, K, V>,
        keys: &mut impl Iterator<Item = &'k K>,
        wants_values: bool,
    ) -> &mut Self {
        for (at, key) in keys.take(DEPTH).enumerate() {
            self.start(table, at, Some(key));
        }
        for at in 0..SCAN_AHEAD.min(self.in_flight) {
            self.scan(table, at, wants_values);
        }
        self
    }

    /// Moves one lookup through each stage, and returns the oldest, ready to confirm.
    #[inline(always)]
    fn advance<V: Data + ?Sized>(
        &mut self,
        table: &Table<'_, K, V>,
        keys: &mut impl Iterator<Item = &'k K>,
        wants_values: bool,
    ) -> Option<(&'k K, Windows, Matches)> {
        let turn = self.turn;
        let Lookup { key, windows, matches, .. } = self.ring[turn % DEPTH];
        let key = key?;
        self.in_flight -= 1;
        self.turn = turn.wrapping_add(1);
        self.start(table, turn, keys.next());
        self.scan(table, turn.wrapping_add(SCAN_AHEAD), wants_values);
        self.follow_offsets(table, turn.wrapping_add(HEAP_AHEAD), wants_values);
        Some((key, windows, matches))
    }

    /// Hashes `key` into place `at` of the ring, and asks for its tags.
    #[inline(always)]
    fn start<V: Data + ?Sized>(&mut self, table: &Table<'_, K, V>, at: usize, key: Option<&'k K>) {
        let lookup = &mut self.ring[at % DEPTH];
        lookup.key = key;
        if let Some(key) = key {
            (lookup.hash, lookup.windows) = table.locate(K::koel_encode(key));
            prefetch(table.tags.as_ptr().wrapping_add(lookup.windows.first));
            prefetch(table.tags.as_ptr().wrapping_add(lookup.windows.second));
            self.in_flight += 1;
        }
    }

    /// Scans the tags, and asks for the row of the first match.
    #[inline(always)]
    fn scan<V: Data + ?Sized>(&mut self, table: &Table<'_, K, V>, at: usize, wants_values: bool) {
        let lookup = &mut self.ring[at % DEPTH];
        let matches = lookup.windows.scan(table.tags, lookup.hash);
        lookup.matches = matches;
        // A miss asks for slot 0, which stays in cache. That is cheaper than a branch.
        let slot = select_unpredictable(matches.any(), lookup.windows.slot(matches), 0);
        table.prefetch_row(slot);
        if wants_values {
            table.prefetch_value(slot);
        }
    }

    /// Asks for the bytes in the heaps that the first match points to.
    #[inline(always)]
    fn follow_offsets<V: Data + ?Sized>(
        &self,
        table: &Table<'_, K, V>,
        at: usize,
        wants_values: bool,
    ) {
        let shape = Table::<K, V>::SHAPE;
        let Lookup { windows, matches, .. } = self.ring[at % DEPTH];
        if !(shape.key.in_heap || shape.value.in_heap) || !matches.any() {
            return;
        }
        let slot = windows.slot(matches);
        if shape.key.in_heap {
            prefetch(table.key_bytes(slot).unwrap_or_default().as_ptr());
        }
        if shape.value.in_heap && wants_values {
            prefetch(table.value_bytes(slot).unwrap_or_default().as_ptr());
        }
    }
}
