//! What the threads do. Each workload has an answer that does not depend on how they interleave.

use std::hint::black_box;
use std::ops::Range;
use std::sync::Barrier;
use std::time::Instant;

use crate::cores;
use crate::maps::Shared;
use crate::support::keys::{GOLDEN, Key, mix};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Workload {
    /// 98% reads that hit, 1% inserts and 1% removes.
    Read,
    /// 10% reads, 40% inserts, 40% removes and 10% updates.
    Exchange,
    /// Inserts into an empty map.
    Growth,
    /// `entry` on keys of which the n-th comes up in proportion to 1 / n.
    Count,
    /// Reads of `HOT_KEYS` keys.
    Hot,
    /// The same, and one call in a thousand updates one of them.
    HotWrites,
}

const HOT_KEYS: u64 = 8;

impl Workload {
    pub(crate) const ALL: [Self; 6] =
        [Self::Read, Self::Exchange, Self::Growth, Self::Count, Self::Hot, Self::HotWrites];

    pub(crate) fn name(self) -> &'static str {
        ["read", "exchange", "growth", "count", "hot", "hot-writes"][self as usize]
    }

    pub(crate) fn is_hot(self) -> bool {
        matches!(self, Self::Hot | Self::HotWrites)
    }
}

/// Runs `job(thread)` on each thread. Returns the seconds from the first start to the last end, and
/// the sum of the answers.
fn together(threads: u64, job: impl Fn(u64) -> u64 + Sync) -> (f64, u64) {
    let barrier = Barrier::new(threads as usize);
    let run = |thread| {
        cores::settle(thread as usize, threads as usize);
        barrier.wait();
        (Instant::now(), job(thread), Instant::now())
    };
    let runs = std::thread::scope(|scope| {
        let handles = Vec::from_iter((0..threads).map(|thread| scope.spawn(move || run(thread))));
        Vec::from_iter(handles.into_iter().map(|handle| handle.join().expect("no panic")))
    });
    let start = runs.iter().map(|run| run.0).min().expect("a thread");
    let end = runs.iter().map(|run| run.2).max().expect("a thread");
    ((end - start).as_secs_f64(), runs.iter().fold(0, |sum, run| sum.wrapping_add(run.1)))
}

fn share(total: u64, thread: u64, threads: u64) -> Range<u64> {
    total * thread / threads..total * (thread + 1) / threads
}

/// A number below `bound`, from the top half of `random`.
#[inline(always)]
fn below(bound: u64, random: u64) -> u64 {
    ((random >> 32) * bound) >> 32
}

/// One map of some size, whichever its type, on which workloads take turns.
pub(crate) trait Bench {
    /// Does about `operations` in all. Returns the seconds for each, and the answer.
    fn run(&mut self, workload: Workload, threads: u64, operations: u64) -> (f64, u64);
}

pub(crate) struct Filled<M> {
    map: M,
    /// The indices of the keys that the map has between runs.
    keys: Range<u64>,
    runs: u64,
}

impl<M: Shared> Filled<M> {
    pub(crate) fn new(len: u64) -> Self {
        let map = M::empty();
        (0..len).for_each(|index| _ = map.insert(u64::nth(index), index));
        Self { map, keys: 0..len, runs: 0 }
    }

    fn len(&self) -> u64 {
        self.keys.end - self.keys.start
    }

    fn stream(&self, thread: u64) -> impl FnMut() -> u64 + use<M> {
        let mut state = mix(self.runs << 16 | thread);
        move || {
            state = state.wrapping_add(GOLDEN);
            mix(state)
        }
    }

    #[inline(never)]
    fn read(&self, thread: u64, hundreds: u64) -> u64 {
        let (mut random, mut answer) = (self.stream(thread), 0_u64);
        let (map, first, len) = (&self.map, self.keys.start, self.len());
        for step in 0..hundreds {
            let own = u64::nth((thread + 1) << 40 | step);
            answer += u64::from(map.insert(own, step));
            for _ in 0..98 {
                answer += map.get(u64::nth(first + below(len, random()))).expect("a hit");
            }
            answer += u64::from(map.remove(own));
        }
        answer
    }

    /// Replaces the oldest keys. Each thread has those whose index leaves it as the remainder.
    #[inline(never)]
    fn exchange(&self, thread: u64, threads: u64, tens: u64) -> u64 {
        let (mut random, mut answer) = (self.stream(thread), 0);
        let (map, each) = (&self.map, (self.len() - thread).div_ceil(threads));
        let key = |nth: u64| u64::nth(self.keys.start + nth * threads + thread);
        for oldest in (0..tens).map(|step| 4 * step) {
            answer += u64::from(map.get(key(oldest + below(each, random()))).is_some());
            answer += u64::from(map.update(key(oldest + below(each, random()))));
            for old in oldest..oldest + 4 {
                answer += u64::from(map.insert(key(old + each), old));
                answer += u64::from(map.remove(key(old)));
            }
        }
        answer
    }

    #[inline(never)]
    fn count(&self, thread: u64, operations: u64) -> u64 {
        let (mut random, mut answer) = (self.stream(thread), 0_u64);
        let (map, first, doublings) = (&self.map, self.keys.start, self.len().ilog2().into());
        for _ in 0..operations {
            // Each doubling of the rank is as likely as any other.
            let random = random();
            let least = 1 << below(doublings, random);
            answer += map.count(u64::nth(first + least - 1 + (random & (least - 1))));
        }
        answer
    }

    #[inline(never)]
    fn hot(&self, thread: u64, thousands: u64, writes: u64) -> u64 {
        let (mut random, mut answer) = (self.stream(thread), 0);
        let (map, first) = (&self.map, self.keys.start);
        let mut key = || u64::nth(first + below(HOT_KEYS, random()));
        for _ in 0..thousands {
            for _ in 0..writes {
                answer += u64::from(map.update(key()));
            }
            for _ in writes..1000 {
                // The values depend on how the threads interleave.
                answer += u64::from(black_box(map.get(key())).is_some());
            }
        }
        answer
    }

    #[inline(never)]
    fn fill(map: &M, indices: Range<u64>) -> u64 {
        indices.map(|index| u64::from(map.insert(u64::nth(index), index))).sum()
    }
}

impl<M: Shared> Bench for Filled<M> {
    fn run(&mut self, workload: Workload, threads: u64, operations: u64) -> (f64, u64) {
        self.runs += 1;
        let (len, each) = (self.len(), operations / threads);
        let ((seconds, answer), done) = match workload {
            Workload::Read => {
                (together(threads, |t| self.read(t, each / 100)), each / 100 * 100 * threads)
            }
            Workload::Exchange => {
                let run = together(threads, |t| self.exchange(t, threads, each / 10));
                let replaced = each / 10 * 4 * threads;
                self.keys = self.keys.start + replaced..self.keys.end + replaced;
                (run, each / 10 * 10 * threads)
            }
            Workload::Count => (together(threads, |t| self.count(t, each)), each * threads),
            Workload::Hot | Workload::HotWrites => {
                let writes = u64::from(workload == Workload::HotWrites);
                (
                    together(threads, |t| self.hot(t, each / 1000, writes)),
                    each / 1000 * 1000 * threads,
                )
            }
            Workload::Growth => {
                // Small maps are filled one after another, each by all the threads.
                let maps = Vec::from_iter((0..operations.div_ceil(len)).map(|_| M::empty()));
                let fill = |t| maps.iter().map(|map| Self::fill(map, share(len, t, threads))).sum();
                (together(threads, fill), maps.len() as u64 * len)
            }
        };
        (seconds / done as f64, answer)
    }
}
