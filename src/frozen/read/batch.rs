//! Many lookups at once, overlapped so that their cache misses are.

use core::hint::select_unpredictable;
use core::iter::Fuse;

use super::table::Table;
use crate::frozen::data::Data;
use crate::frozen::probe::{Matches, Windows};
use crate::simd::prefetch;

/// The size of file up to which a plain loop is faster, since there is little wait to hide.
const IN_CACHE: usize = 1 << 21;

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

/// Yields the slot of each key, in order.
pub(super) struct Batch<'t, 'a, 'k, K: ?Sized, V: ?Sized, I> {
    table: &'t Table<'a, K, V>,
    keys: Fuse<I>,
    /// Whether the caller will read the values, which makes them worth prefetching.
    wants_values: bool,
    /// Lookup `n` is at `n % DEPTH`. Its key is `None` past the end of the input.
    ring: [Lookup<'k, K>; DEPTH],
    /// Answers given so far, wrapping.
    turn: usize,
    in_flight: usize,
}

impl<'t, 'a, 'k, K, V, I> Batch<'t, 'a, 'k, K, V, I>
where
    K: Data + ?Sized,
    V: Data + ?Sized,
    I: Iterator<Item = &'k K>,
{
    #[inline]
    pub(super) fn new(table: &'t Table<'a, K, V>, keys: I, wants_values: bool) -> Self {
        let ring = core::array::from_fn(|_| Lookup {
            key: None,
            hash: 0,
            windows: Windows::default(),
            matches: Matches::default(),
        });
        Self { table, keys: keys.fuse(), wants_values, ring, turn: 0, in_flight: 0 }
    }

    /// Hashes the next key into place `at` of the ring, and asks for its tags.
    #[inline(always)]
    fn start(&mut self, at: usize) {
        let lookup = &mut self.ring[at % DEPTH];
        lookup.key = self.keys.next();
        if let Some(key) = lookup.key {
            (lookup.hash, lookup.windows) = self.table.locate(K::koel_encode(key));
            prefetch(self.table.tags.as_ptr().wrapping_add(lookup.windows.first));
            prefetch(self.table.tags.as_ptr().wrapping_add(lookup.windows.second));
            self.in_flight += 1;
        }
    }

    /// Scans the tags, and asks for the row of the first match.
    #[inline(always)]
    fn scan(&mut self, at: usize) {
        let lookup = &mut self.ring[at % DEPTH];
        lookup.matches = lookup.windows.scan(self.table.tags, lookup.hash);
        // A miss asks for slot 0, which stays in cache. That is cheaper than a branch.
        let slot =
            select_unpredictable(lookup.matches.any(), lookup.windows.slot(lookup.matches), 0);
        self.table.prefetch_row(slot);
        if self.wants_values {
            self.table.prefetch_value(slot);
        }
    }

    /// Asks for the bytes in the heaps that the first match points to.
    #[inline(always)]
    fn follow_offsets(&self, at: usize) {
        let shape = Table::<K, V>::SHAPE;
        let Lookup { windows, matches, .. } = self.ring[at % DEPTH];
        if !(shape.key.in_heap || shape.value.in_heap) || !matches.any() {
            return;
        }
        let slot = windows.slot(matches);
        if shape.key.in_heap {
            prefetch(self.table.key_bytes(slot).unwrap_or_default().as_ptr());
        }
        if shape.value.in_heap && self.wants_values {
            prefetch(self.table.value_bytes(slot).unwrap_or_default().as_ptr());
        }
    }

    /// Brings the first lookups to the stages at which `next` expects them.
    #[inline]
    fn fill(&mut self) {
        (0..DEPTH).for_each(|ahead| self.start(self.turn.wrapping_add(ahead)));
        (0..SCAN_AHEAD.min(self.in_flight))
            .for_each(|ahead| self.scan(self.turn.wrapping_add(ahead)));
    }
}

impl<'k, K, V, I> Iterator for Batch<'_, '_, 'k, K, V, I>
where
    K: Data + ?Sized,
    V: Data + ?Sized,
    I: Iterator<Item = &'k K>,
{
    type Item = Option<usize>;

    #[inline(always)]
    fn next(&mut self) -> Option<Option<usize>> {
        if self.table.file.len() <= IN_CACHE {
            return Some(self.table.find(K::koel_encode(self.keys.next()?)));
        }
        if self.in_flight == 0 {
            core::hint::cold_path();
            self.fill();
        }
        let turn = self.turn;
        let Lookup { key, windows, matches, .. } = self.ring[turn % DEPTH];
        let key = K::koel_encode(key?);
        self.in_flight -= 1;
        self.turn = turn.wrapping_add(1);
        self.start(turn);
        self.scan(turn.wrapping_add(SCAN_AHEAD));
        self.follow_offsets(turn.wrapping_add(HEAP_AHEAD));
        Some(self.table.confirm(key, windows, matches))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let (least, most) = self.keys.size_hint();
        (least.saturating_add(self.in_flight), most.and_then(|n| n.checked_add(self.in_flight)))
    }
}
