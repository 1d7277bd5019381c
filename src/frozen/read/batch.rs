//! Many lookups at once, overlapped so that their cache misses are.
//!
//! A lookup is a chain of loads: the query's bytes, the tags, the row, and the bytes in a heap. A
//! block of lookups takes each step together, and each step asks for what the next will read.

use core::iter::Fuse;

use super::table::Table;
use crate::frozen::data::Data;
use crate::frozen::probe::{Matches, Windows};
use crate::simd::prefetch;

/// The size of file up to which a plain loop is faster, since there is little wait to hide.
/// A fuzzer's files are small, and should reach both paths.
const IN_CACHE: usize = if cfg!(any(fuzzing, miri)) { 256 } else { 1 << 22 };

/// Lookups in flight. A power of two, so that an index needs a mask and no bounds check.
const BLOCK: usize = 64;

/// Stands for the slot of a key that the table does not hold.
const ABSENT: usize = usize::MAX;

/// Yields, for each key in order, what `read` makes of its slot.
pub(super) struct Batch<'t, 'a, K: ?Sized, V: ?Sized, I, F> {
    table: &'t Table<'a, K, V>,
    keys: Fuse<I>,
    read: F,
    /// Whether `read` reads the values, which makes them worth prefetching.
    wants_values: bool,
    /// Absent until a large table needs it, so that a batch in a small one costs nothing to start.
    slots: Option<[usize; BLOCK]>,
    /// The answers in `slots` that have been given, and all that it has.
    given: usize,
    found: usize,
    /// Whether the last block had so few hits that it only read tags, and those are in the cache.
    little_to_hide: bool,
}

impl<'t, 'a, K: ?Sized, V: ?Sized, I: Iterator, F> Batch<'t, 'a, K, V, I, F> {
    #[inline]
    pub(super) fn new(table: &'t Table<'a, K, V>, keys: I, wants_values: bool, read: F) -> Self {
        let (keys, slots) = (keys.fuse(), None);
        Self { table, keys, read, wants_values, slots, given: 0, found: 0, little_to_hide: false }
    }
}

impl<'k, K, V, I, F, T> Iterator for Batch<'_, '_, K, V, I, F>
where
    K: Data + ?Sized,
    V: Data + ?Sized,
    I: Iterator<Item = &'k K>,
    F: Fn(usize) -> Option<T>,
{
    type Item = Option<T>;

    #[inline(always)]
    fn next(&mut self) -> Option<Option<T>> {
        let Self { table, keys, read, wants_values, slots, given, found, little_to_hide } = self;
        if table.file.len() <= IN_CACHE {
            return Some(table.find(K::koel_encode(keys.next()?), &*read));
        }
        if given == found {
            let slots = slots.insert([ABSENT; BLOCK]);
            let (len, hits) = match *little_to_hide {
                true => find_each(table, keys, slots),
                false => find_block(table, keys, *wants_values, slots),
            };
            (*given, *found) = (0, len);
            *little_to_hide = hits < BLOCK / 16 && table.tags.len() <= IN_CACHE;
            if *found == 0 {
                return None;
            }
        }
        let slot = slots.as_ref()?[*given % BLOCK];
        *given += 1;
        Some(if slot == ABSENT { None } else { read(slot) })
    }

    #[inline]
    fn fold<A, G: FnMut(A, Option<T>) -> A>(mut self, mut total: A, mut step: G) -> A {
        if self.table.file.len() <= IN_CACHE {
            // Apart from the block, the state of this loop stays in registers.
            let Self { table, keys, read, .. } = self;
            return keys.map(|key| table.find(K::koel_encode(key), &read)).fold(total, step);
        }
        for answer in &mut self {
            total = step(total, answer);
        }
        total
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let waiting = self.found - self.given;
        let (least, most) = self.keys.size_hint();
        (least.saturating_add(waiting), most.and_then(|most| most.checked_add(waiting)))
    }
}

/// As [`find_block`], in a plain loop.
#[inline(never)]
fn find_each<'k, K: Data + ?Sized, V: Data + ?Sized>(
    table: &Table<'_, K, V>,
    keys: &mut impl Iterator<Item = &'k K>,
    slots: &mut [usize; BLOCK],
) -> (usize, usize) {
    let (table, mut len, mut hits) = (&{ *table }, 0, 0);
    for (slot, key) in slots.iter_mut().zip(keys) {
        if let Some(found) = table.find(K::koel_encode(key), Some) {
            (*slot, hits) = (found, hits + 1);
        }
        len += 1;
    }
    (len, hits)
}

/// Looks up a block of `keys`, and returns how many it took and how many of them the table holds.
/// Each of those gets its slot written to its place in `slots`.
#[inline(never)]
fn find_block<'k, K: Data + ?Sized, V: Data + ?Sized>(
    table: &Table<'_, K, V>,
    keys: &mut impl Iterator<Item = &'k K>,
    wants_values: bool,
    slots: &mut [usize; BLOCK],
) -> (usize, usize) {
    // A copy shows the compiler that no store below changes the table.
    let table = &{ *table };
    let shape = Table::<K, V>::SHAPE;

    let Some(first) = keys.next() else { return (0, 0) };
    let mut queries = [first; BLOCK];
    let mut len = 1;
    for (query, key) in queries[1..].iter_mut().zip(keys) {
        if shape.key.in_heap {
            prefetch(K::koel_encode(key).as_ptr());
        }
        *query = key;
        len += 1;
    }
    let query = |at: usize| K::koel_encode(queries[at % BLOCK]);

    let mut places = [(0, Windows { first: 0, second: 0 }); BLOCK];
    for (place, &key) in places.iter_mut().zip(&queries).take(len) {
        *place = table.locate(K::koel_encode(key));
        prefetch(table.tags.as_ptr().wrapping_add(place.1.first));
        prefetch(table.tags.as_ptr().wrapping_add(place.1.second));
    }

    // Only lookups with a matching tag go on. Counting them in takes no branch to mispredict.
    let mut candidates = [(0_u8, Matches::NONE); BLOCK];
    let mut count = 0;
    for (at, &(hash, windows)) in places.iter().enumerate().take(len) {
        let matches = windows.scan(table.tags, hash);
        candidates[count % BLOCK] = (at as u8, matches);
        count += usize::from(matches.any());
    }
    let candidates =
        candidates[..count].iter().map(|&(at, matches)| (at as usize % BLOCK, matches));

    for (at, matches) in candidates.clone() {
        slots[at] = places[at].1.slot(matches);
        table.prefetch_cells(slots[at], wants_values);
    }

    let follows_values = shape.value.in_heap && wants_values;
    let mut stored: [Option<&[u8]>; BLOCK] = [None; BLOCK];
    if shape.key.in_heap || follows_values {
        for (at, _) in candidates.clone() {
            if shape.key.in_heap {
                stored[at] = table.key_bytes(slots[at]).inspect(|bytes| prefetch_ends(bytes));
            }
            if follows_values {
                prefetch_ends(table.value_bytes(slots[at]).unwrap_or_default());
            }
        }
    }

    let mut hits = count;
    for (at, matches) in candidates {
        let stored = if shape.key.in_heap { stored[at] } else { table.key_bytes(slots[at]) };
        if stored != Some(query(at)) {
            slots[at] = table.confirm_rest(query(at), places[at].1, matches).unwrap_or(ABSENT);
            hits -= usize::from(slots[at] == ABSENT);
        }
    }
    (len, hits)
}

/// Even a short string often lies across two cache lines.
#[inline(always)]
fn prefetch_ends(bytes: &[u8]) {
    prefetch(bytes.as_ptr());
    prefetch(bytes.as_ptr_range().end.wrapping_sub(1));
}
