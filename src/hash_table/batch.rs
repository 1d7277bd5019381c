//! Batches, which overlap the cache misses of many operations.
//!
//! Items are taken a chunk at a time. One tight loop fetches the chunk's tags and another its
//! slots, so that many misses, and many page walks, are under way at once. For inserts the fetches
//! are only hints, and each item then gets an ordinary `entry`, so nothing that happens to the
//! table in between can change a result.

use core::iter::Fuse;

use allocator_api2::alloc::Allocator;

use super::{Entry, HashTable};
use crate::raw::{CHUNK, FirstMatches, Queue, RawTable, Rehash};

/// Tables smaller than this stay in the nearer caches, where a plain loop is faster.
const PIPELINE_FROM_BYTES: usize = if cfg!(any(test, fuzzing)) { 1 << 10 } else { 1 << 22 };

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
    /// On a table larger than the cache this is faster than a loop, unless nearly all the queries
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
            matches: FirstMatches::new(),
            are_current: false,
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
        eq: impl FnMut(&T, &P) -> bool,
        hasher: impl Fn(&T) -> u64,
        f: impl FnMut(Entry<'_, T, A>, P),
    ) {
        self.entry_batch_with(items, eq, hasher, Rehash::ToGrow, f);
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
        let (mut done, mut len) = (0, self.len());
        while done < hashes.len() {
            // A small table is left alone for longer, as the end of a run is mispredicted.
            let run = if self.pipelines::<()>() { CHUNK } else { 64 * CHUNK };
            let run = &hashes[done..hashes.len().min(done + run)];
            if self.pipelines::<()>() {
                self.raw.prefetch_inserts(run, self.len().saturating_sub(len));
            }
            len = self.len();
            for (index, &hash) in (done..).zip(run) {
                f(self, index, hash);
            }
            done += run.len();
        }
    }

    /// [`entry_batch`](Self::entry_batch), for a caller that may let the table rehash at other
    /// times than to grow.
    #[inline]
    pub(crate) fn entry_batch_with<P>(
        &mut self,
        items: impl IntoIterator<Item = (u64, P)>,
        mut eq: impl FnMut(&T, &P) -> bool,
        hasher: impl Fn(&T) -> u64,
        rehash: Rehash,
        mut f: impl FnMut(Entry<'_, T, A>, P),
    ) {
        let mut items = items.into_iter();
        // An adapter such as `try_for_each` would not be inlined, and in a debug build it would
        // copy each item.
        while !self.pipelines::<P>() {
            let Some((hash, item)) = items.next() else { return };
            f(self.entry_with(hash, |entry| eq(entry, &item), &hasher, rehash), item);
        }
        if const { Queue::<P>::CAPACITY >= LEAST_CHUNK } {
            self.pipe_entries(items, eq, hasher, rehash, f);
        }
    }

    #[inline(never)]
    fn pipe_entries<P>(
        &mut self,
        items: impl Iterator<Item = (u64, P)>,
        mut eq: impl FnMut(&T, &P) -> bool,
        hasher: impl Fn(&T) -> u64,
        rehash: Rehash,
        mut f: impl FnMut(Entry<'_, T, A>, P),
    ) {
        let (mut items, mut chunk) = (DeferPanic::new(items), Chunk::new());
        let mut len = self.len();
        while let hashes @ [_, ..] = chunk.refill(&mut items) {
            self.raw.prefetch_inserts(hashes, self.len().saturating_sub(len));
            len = self.len();
            while let Some((_, hash, item)) = chunk.next() {
                f(self.entry_with(hash, |entry| eq(entry, &item), &hasher, rehash), item);
            }
        }
        items.finish();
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
    matches: FirstMatches<'a, T>,
    /// Whether the matches are this chunk's. A panic in the source comes in between.
    are_current: bool,
}

impl<'a, T, A: Allocator, Q, I, E> Iterator for Lookups<'a, T, A, Q, I, E>
where
    I: Iterator<Item = (u64, Q)>,
    E: FnMut(&T, &Q) -> bool,
{
    type Item = Option<&'a T>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<Option<&'a T>> {
        let (hash, query) = match &mut self.ahead {
            None => self.queries.next()?,
            Some(Ahead { chunk, matches, are_current }) => {
                if chunk.items.len() == 0 {
                    *are_current = false;
                    self.table.first_matches(chunk.refill(&mut self.queries), matches);
                    *are_current = true;
                }
                let (index, hash, query) = chunk.next()?;
                match matches.get(index) {
                    Some(entry) if (self.eq)(entry, &query) => return Some(Some(entry)),
                    None if *are_current && !self.table.has_overflow() => return Some(None),
                    _ => (hash, query),
                }
            }
        };
        Some(self.table.find(hash, |entry| (self.eq)(entry, &query)))
    }

    #[inline]
    fn fold<B, F: FnMut(B, Option<&'a T>) -> B>(mut self, init: B, mut f: F) -> B {
        if self.ahead.is_some() {
            return core::iter::from_fn(|| self.next()).fold(init, f);
        }
        let Self { table, queries, mut eq, .. } = self;
        queries.fold(init, |sum, (hash, query)| f(sum, table.find(hash, |entry| eq(entry, &query))))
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
