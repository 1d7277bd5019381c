//! Each job as a batch, as koel's plain loop and as hashbrown's.

use std::hint::black_box;
use std::thread;

use crate::support::keys::{Key, mix};
use crate::support::maps::Fold;
use crate::support::{race, time, turns};

type Koel = koel::HashMap<u64, u64, Fold>;
type Brown = hashbrown::HashMap<u64, u64, Fold>;

const OPERATIONS: u64 = 1 << 19;
const SIDES: usize = 3;

/// Maps that have been filled to one size.
pub(crate) struct Subjects {
    len: u64,
    pub(crate) reserved: bool,
    batched: Koel,
    looped: Koel,
    brown: Brown,
}

impl Subjects {
    /// The maps grow from empty, unless they are `reserved`. The sides' memory is allocated in an
    /// order that depends on the `run`.
    pub(crate) fn new(len: u64, reserved: bool, run: usize) -> Self {
        let (fold, capacity) = (Fold::default(), if reserved { len as usize } else { 0 });
        let mut koel = Koel::with_capacity_and_hasher(capacity, fold.clone());
        let mut brown = Brown::with_capacity_and_hasher(capacity, fold);
        thread::scope(|scope| {
            scope.spawn(|| (0..len).for_each(|i| _ = koel.insert(u64::nth(i), i)));
            (0..len).for_each(|i| _ = brown.insert(u64::nth(i), i));
        });
        // A clone's pages may lie better or worse than a grown map's, so every side gets one.
        let (mut batched, mut looped, mut cloned) = Default::default();
        for side in turns(SIDES, run) {
            match side {
                0 => batched = koel.clone(),
                1 => looped = koel.clone(),
                _ => cloned = brown.clone(),
            }
        }
        Self { len, reserved, batched, looped, brown: cloned }
    }

    /// The seconds per key of the batch, koel's loop and hashbrown.
    pub(crate) fn measure(&mut self, job: &str) -> Vec<f64> {
        race(SIDES, 2 * SIDES, |side, round| {
            let first = round as u64 * OPERATIONS;
            let index = |i| if job == "miss" { self.len + i } else { mix(i) % self.len };
            let keys = Vec::from_iter((first..first + OPERATIONS).map(index).map(u64::nth));
            let (seconds, answer) = time(|| self.run(job, side, black_box(&keys)));
            (seconds / OPERATIONS as f64, answer)
        })
    }

    fn run(&mut self, job: &str, side: usize, keys: &[u64]) -> u64 {
        let mut sum = 0;
        let mut count = |count: &mut u64| {
            *count += 1;
            sum += *count;
        };
        match (job, side) {
            ("entry", 0) => alone(|| {
                let items = keys.iter().map(|&key| (key, ()));
                self.batched.entry_batch(items, |entry, ()| count(entry.or_insert(0)));
            }),
            ("entry", 1) => {
                alone(|| keys.iter().for_each(|&key| count(self.looped.entry(key).or_insert(0))));
            }
            ("entry", _) => {
                alone(|| keys.iter().for_each(|&key| count(self.brown.entry(key).or_insert(0))));
            }
            (_, 0) => return alone(|| self.batched.get_batch(keys).flatten().sum()),
            (_, 1) => return alone(|| keys.iter().filter_map(|key| self.looped.get(key)).sum()),
            (_, _) => return alone(|| keys.iter().filter_map(|key| self.brown.get(key)).sum()),
        }
        sum
    }
}

/// Has a loop compiled apart from the others.
#[inline(never)]
fn alone<R>(job: impl FnOnce() -> R) -> R {
    job()
}

/// The seconds per key of koel's `collect`, its loop after `with_capacity`, and hashbrown's `collect`.
pub(crate) fn measure_collect(len: u64, run: usize) -> Vec<f64> {
    fn summed((seconds, map): (f64, impl IntoIterator<Item = (u64, u64)>)) -> (f64, u64) {
        (seconds, map.into_iter().map(|(_, value)| value).sum())
    }
    let pairs = Vec::from_iter((0..len).map(|i| (u64::nth(i), i)));
    let pairs = || pairs.iter().copied();
    let passes = OPERATIONS.div_ceil(len);
    let rounds = if len < 3_000_000 { SIDES } else { 1 };
    // Each run has another side first.
    let mut times = race(SIDES, rounds, |turn, _| {
        let side = (turn + run) % SIDES;
        let (mut seconds, mut sum) = (0.0, 0);
        for _ in 0..passes {
            let (more_seconds, more) = match side {
                0 => summed(time(|| Koel::from_iter(pairs()))),
                1 => summed(time(|| {
                    let mut map = Koel::with_capacity_and_hasher(len as usize, Fold::default());
                    pairs().for_each(|(key, value)| _ = map.insert(key, value));
                    map
                })),
                _ => summed(time(|| Brown::from_iter(pairs()))),
            };
            (seconds, sum) = (seconds + more_seconds, sum + more);
        }
        (seconds / (passes * len) as f64, sum)
    });
    times.rotate_right(run % SIDES);
    times
}
