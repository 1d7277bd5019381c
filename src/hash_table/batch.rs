//! Batches, which overlap the cache misses of many operations.
//!
//! Items are taken a chunk at a time. One tight loop fetches the chunk's tags and another its
//! slots, so that many misses, and many page walks, are under way at once. For inserts the fetches
//! are only hints, and each item then gets an ordinary `entry`, so nothing that happens to the
//! table in between can change a result.

use core::iter::Fuse;
use core::mem;

use allocator_api2::alloc::Allocator;

use super::{Entry, HashTable};
use crate::raw::{CHUNK, Queue, RawTable};

/// Tables smaller than this stay in the nearer caches, where a plain loop is faster.
const PIPELINE_FROM_BYTES: usize = if cfg!(any(test, fuzzing)) { 1 << 10 } else { 1 << 22 };

/// About the size of the last cache. Below it, a plain loop of inserts is faster too.
const CACHE_BYTES: usize = if cfg!(any(test, fuzzing)) { 1 << 12 } else { 24 << 20 };

/// The items that a plain loop takes before a batch thinks again.
const RUN: usize = if cfg!(any(test, fuzzing)) { CHUNK } else { 16 * CHUNK };

/// Items so large that a chunk has fewer than this cost more to queue than to wait for.
const LEAST_CHUNK: usize = 16;

impl<T, A: Allocator> HashTable<T, A> {
    /// Starts to fetch the memory that an operation on `hash` will most likely need. Call it some
    /// ten operations ahead, on a table that is larger than the cache.
    #[inline]
    pub fn prefetch(&self, hash: u64) {
        self.raw.prefetch(hash);
    }

    /// Does a [`find`](Self::find) for each hash and query, and yields the results in order.
    ///
    /// On a table larger than the cache this is mostly faster than a loop, unless most of the queries
    /// miss. It reads up to 64 queries ahead, and allocates nothing.
    ///
    /// ```
    /// let mut table = koel::HashTable::new();
    /// table.insert_unique(7, 7, |&id| id);
    /// let found = table.find_batch([(7, 7), (8, 8)], |entry, id| entry == id);
    /// assert!(found.eq([Some(&7), None]));
    /// ```
    #[inline]
    pub fn find_batch<Q, I, E>(&self, queries: I, eq: E) -> impl Iterator<Item = Option<&T>>
    where
        I: IntoIterator<Item = (u64, Q)>,
        E: FnMut(&T, &Q) -> bool,
    {
        let ahead = self.pipelines::<Q>().then(|| Ahead {
            chunk: Chunk::new(),
            matches: [None; CHUNK],
            are_current: false,
            plain_left: 0,
            served: 0,
            found: 0,
        });
        Lookups { table: &self.raw, queries: queries.into_iter().fuse(), eq, ahead }
    }

    /// Calls `f` with the [`entry`](Self::entry) for each hash and item, in order.
    ///
    /// The outcome is that of the plain loop, and on a table larger than the cache it is faster. It
    /// reads up to 64 items ahead, and allocates only to grow the table.
    ///
    /// ```
    /// let mut sums = koel::HashTable::<(u64, u32)>::new();
    /// sums.entry_batch(
    ///     [(7, 10), (8, 1), (7, 5)].map(|row| (row.0, row)),
    ///     |sum, row| sum.0 == row.0,
    ///     |sum| sum.0,
    ///     |entry, (id, amount)| entry.or_insert((id, 0)).get_mut().1 += amount,
    /// );
    /// assert_eq!(sums.find(7, |sum| sum.0 == 7), Some(&(7, 15)));
    /// ```
    #[inline]
    pub fn entry_batch<P>(
        &mut self,
        items: impl IntoIterator<Item = (u64, P)>,
        mut eq: impl FnMut(&T, &P) -> bool,
        hasher: impl Fn(&T) -> u64,
        mut f: impl FnMut(Entry<'_, T, A>, P),
    ) {
        self.serve_batch(
            items,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |table, hash, item| f(table.entry(hash, |entry| eq(entry, &item), &hasher), item),
        );
    }

    /// Calls `f(table, index, hash)` for each hash, in order. Where it pays, it first fetches the
    /// memory that a lookup or an insert of that hash will need.
    ///
    /// This is for hashes that are already in a column. The closure is the body of the plain loop:
    /// it may do anything to the table, and to the columns that its tests of equality read. On a
    /// table larger than the cache this is faster than that loop.
    ///
    /// ```
    /// use std::hash::BuildHasher;
    ///
    /// let birds = ["koel", "crow", "koel"];
    /// let state = koel::DefaultHashBuilder::new();
    /// let hashes = birds.map(|bird| state.hash_one(bird));
    ///
    /// // Each entry is a hash, and the number of a group. The groups' keys are in `names`.
    /// let mut table = koel::HashTable::<(u64, usize)>::new();
    /// let (mut names, mut groups) = (Vec::new(), Vec::new());
    /// table.run_batch(&hashes, |table, row, hash| {
    ///     let same = |&(stored, group): &_| stored == hash && names[group] == birds[row];
    ///     let entry = table.entry(hash, same, |entry| entry.0).or_insert_with(|| {
    ///         names.push(birds[row]);
    ///         (hash, names.len() - 1)
    ///     });
    ///     groups.push(entry.get().1);
    /// });
    /// assert_eq!((names, groups), (vec!["koel", "crow"], vec![0, 1, 0]));
    /// ```
    #[inline]
    pub fn run_batch(&mut self, hashes: &[u64], mut f: impl FnMut(&mut Self, usize, u64)) {
        let (mut done, mut len, mut last) = (0, self.len(), 0);
        while done < hashes.len() {
            let are_new = self.len().saturating_sub(len) > last / 2;
            let fetches = self.fetches_entries::<()>(are_new);
            last = if fetches { CHUNK } else { RUN };
            let run = &hashes[done..hashes.len().min(done + last)];
            if fetches {
                self.raw.prefetch_inserts(run, are_new);
            }
            len = self.len();
            for (index, &hash) in (done..).zip(run) {
                f(self, index, hash);
            }
            done += run.len();
        }
    }

    /// Calls `serve` for each hash and item, in order. Where it pays, it first fetches the memory that
    /// an `entry` for that hash will need.
    #[inline]
    pub(crate) fn serve_batch<P>(
        &mut self,
        items: impl IntoIterator<Item = (u64, P)>,
        mut serve: impl FnMut(&mut Self, u64, P),
    ) {
        let mut items = items.into_iter();
        let mut are_new = self.is_empty();
        loop {
            if const { Queue::<P>::CAPACITY >= LEAST_CHUNK } && self.fetches_entries::<P>(are_new) {
                let Some(rest) = self.pipe_entries(items, &mut serve) else { return };
                items = rest;
            }
            let len = self.len();
            // An adapter such as `take` would not be inlined, and in a debug build it would copy
            // each item.
            for _ in 0..RUN {
                let Some((hash, item)) = items.next() else { return };
                serve(self, hash, item);
            }
            are_new = self.len().saturating_sub(len) > RUN / 2;
        }
    }

    /// Returns the items that are left once fetching no longer pays, unless they have run out.
    #[inline(never)]
    fn pipe_entries<P, I: Iterator<Item = (u64, P)>>(
        &mut self,
        mut source: I,
        serve: &mut impl FnMut(&mut Self, u64, P),
    ) -> Option<I> {
        let (mut items, mut chunk, mut are_new) =
            (DeferPanic::new(&mut source), Chunk::new(), false);
        while self.fetches_entries::<P>(are_new) {
            let (hashes, len) = (chunk.refill(&mut items), self.len());
            let count = hashes.len();
            self.raw.prefetch_inserts(hashes, are_new);
            while let Some((_, hash, item)) = chunk.next() {
                serve(self, hash, item);
            }
            if count < Queue::<P>::CAPACITY {
                items.finish();
                return None;
            }
            are_new = self.len().saturating_sub(len) > count / 2;
        }
        Some(source)
    }

    /// Whether fetching ahead pays for `entry`, if the last items mostly `are_new` or mostly not.
    #[inline]
    fn fetches_entries<Item>(&self, are_new: bool) -> bool {
        self.pipelines::<Item>() && (!are_new || self.raw.spans(CACHE_BYTES))
    }

    /// Whether so many `more` entries would leave the table too small for a batch of inserts to pay.
    #[inline]
    pub(crate) fn stays_in_cache(&self, more: usize) -> bool {
        self.len().saturating_add(more) < CACHE_BYTES / 3 * 2 / (size_of::<T>() + 1)
    }

    #[inline]
    fn pipelines<Item>(&self) -> bool {
        Queue::<Item>::CAPACITY >= LEAST_CHUNK && self.raw.spans(PIPELINE_FROM_BYTES)
    }
}

/// The items in flight, with their hashes.
struct Chunk<P> {
    hashes: [u64; CHUNK],
    items: Queue<P>,
}

impl<P> Chunk<P> {
    #[inline]
    fn new() -> Self {
        Self { hashes: [0; CHUNK], items: Queue::new() }
    }

    /// Takes in the next items, and returns their hashes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn refill(&mut self, items: &mut impl Iterator<Item = (u64, P)>) -> &[u64] {
        self.items.refill(|index| {
            let (hash, item) = items.next()?;
            self.hashes[index] = hash;
            Some(item)
        });
        &self.hashes[..self.items.len()]
    }

    /// The next item, with its index in the chunk and its hash.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<(usize, u64, P)> {
        let (index, item) = self.items.pop()?;
        Some((index, self.hashes[index], item))
    }
}

struct Lookups<'a, T, A: Allocator, Q, I, E> {
    table: &'a RawTable<T, A>,
    queries: Fuse<I>,
    eq: E,
    /// A table in the cache has no use for this.
    ahead: Option<Ahead<'a, T, Q>>,
}

/// The queries in flight, and for each the first entry whose tag matches.
struct Ahead<'a, T, Q> {
    chunk: Chunk<Q>,
    matches: [Option<&'a T>; CHUNK],
    /// Whether the matches are this chunk's. A panic in the source comes in between.
    are_current: bool,
    /// How many more queries to serve without reading ahead.
    plain_left: usize,
    /// The length of the present chunk or plain run, and how many of its queries have been found.
    served: usize,
    found: usize,
}

impl<'a, T, A: Allocator, Q, I, E> Iterator for Lookups<'a, T, A, Q, I, E>
where
    I: Iterator<Item = (u64, Q)>,
    E: FnMut(&T, &Q) -> bool,
{
    type Item = Option<&'a T>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<Option<&'a T>> {
        let Self { table, queries, eq, ahead } = self;
        let Some(Ahead { chunk, matches, are_current, plain_left, served, found }) = ahead else {
            return queries.next().map(|(hash, query)| table.find(hash, |entry| eq(entry, &query)));
        };
        if *plain_left == 0 && chunk.items.len() == 0 {
            // Misses read only tags, and the plain loop overlaps those better than a batch does.
            if mem::take(found) < mem::replace(served, CHUNK) / 4 {
                (*plain_left, *served) = (RUN, RUN);
            } else {
                *are_current = false;
                *matches = table.first_matches(chunk.refill(queries));
                *are_current = true;
            }
        }
        let (hash, query) = if *plain_left > 0 {
            *plain_left -= 1;
            queries.next()?
        } else {
            let (index, hash, query) = chunk.next()?;
            match matches[index] {
                Some(entry) if eq(entry, &query) => {
                    *found += 1;
                    return Some(Some(entry));
                }
                None if *are_current && !table.has_overflow() => return Some(None),
                _ => (hash, query),
            }
        };
        let entry = table.find(hash, |entry| eq(entry, &query));
        *found += usize::from(entry.is_some());
        Some(entry)
    }

    #[inline]
    fn fold<B, F: FnMut(B, Option<&'a T>) -> B>(mut self, init: B, mut f: F) -> B {
        if self.ahead.is_none() {
            let Self { table, queries, mut eq, .. } = self;
            return queries
                .fold(init, |sum, (hash, query)| f(sum, table.find(hash, |it| eq(it, &query))));
        }
        let mut sum = init;
        loop {
            // A plain run is quicker with its state in registers.
            let run = self.ahead.as_mut().map_or(0, |it| mem::take(&mut it.plain_left));
            let Self { table, mut queries, mut eq, .. } = self;
            let mut found = 0;
            for _ in 0..run {
                let Some((hash, query)) = queries.next() else { return sum };
                let entry = table.find(hash, |entry| eq(entry, &query));
                found += usize::from(entry.is_some());
                sum = f(sum, entry);
            }
            (self.queries, self.eq) = (queries, eq);
            self.ahead.iter_mut().for_each(|ahead| ahead.found += found);
            while self.ahead.as_ref().is_some_and(|ahead| ahead.plain_left == 0) {
                let Some(entry) = self.next() else { return sum };
                sum = f(sum, entry);
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let queued = self.ahead.as_ref().map_or(0, |ahead| ahead.chunk.items.len());
        let (least, most) = self.queries.size_hint();
        (least.saturating_add(queued), most.and_then(|most| most.checked_add(queued)))
    }
}

/// Ends where its source ends or panics. The panic is held back until the items before it have
/// been dealt with, as they would have been in a plain loop. Without `std` it cannot be held back.
struct DeferPanic<I> {
    source: Fuse<I>,
    #[cfg(feature = "std")]
    panic: Option<alloc::boxed::Box<dyn core::any::Any + Send>>,
}

impl<I: Iterator> DeferPanic<I> {
    #[inline]
    fn new(source: I) -> Self {
        Self {
            source: source.fuse(),
            #[cfg(feature = "std")]
            panic: None,
        }
    }

    #[inline]
    fn finish(self) {
        #[cfg(feature = "std")]
        if let Some(panic) = self.panic {
            std::panic::resume_unwind(panic);
        }
    }
}

impl<I: Iterator> Iterator for DeferPanic<I> {
    type Item = I::Item;

    #[cfg(feature = "std")]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<I::Item> {
        if self.panic.is_some() {
            return None;
        }
        let next = core::panic::AssertUnwindSafe(|| self.source.next());
        std::panic::catch_unwind(next).unwrap_or_else(|panic| {
            self.panic = Some(panic);
            None
        })
    }

    #[cfg(not(feature = "std"))]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<I::Item> {
        self.source.next()
    }
}
