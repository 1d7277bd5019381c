//! Measures one run of a history, and cuts it short when its time is up.

use std::cell::Cell;
use std::hint::black_box;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Instant;

use crate::support::keys::mix;
use crate::support::time;

/// The times that a run reports. Lookups have their own, or the history's work would hide them.
pub(crate) const TIMES: [&str; 5] = ["work", "hits", "misses", "last-hits", "last-misses"];
const WORK: usize = 0;
const HITS: usize = 1;
const MISSES: usize = 2;
const LAST_HITS: usize = 3;
const LAST_MISSES: usize = 4;

/// Cheap steps between looks at the clock.
const STEPS_PER_CHECK: u64 = 64;

#[derive(Clone, PartialEq)]
pub(crate) enum End {
    Finished,
    OutOfTime,
    Panicked(String),
}

#[derive(Clone)]
pub(crate) struct Run {
    pub(crate) end: End,
    /// Seconds in all, preparation included. The budget applies to this.
    pub(crate) elapsed: f64,
    /// Seconds for each of `TIMES`.
    pub(crate) times: [f64; TIMES.len()],
    pub(crate) peak_bytes: usize,
    pub(crate) steps: u64,
    /// A digest of the answers.
    pub(crate) answer: u64,
}

/// What unwinds out of a history whose time is up.
struct OutOfTime;

pub(crate) struct Meter {
    start: Instant,
    budget: f64,
    /// Seconds that do not count as work.
    aside: Cell<f64>,
    times: [Cell<f64>; TIMES.len()],
    peak_bytes: Cell<usize>,
    steps: Cell<u64>,
    answer: Cell<u64>,
}

impl Meter {
    /// Runs `history` for at most about `budget` seconds.
    pub(crate) fn run(budget: f64, history: &dyn Fn(&Self)) -> Run {
        let meter = Self {
            start: Instant::now(),
            budget,
            aside: Cell::default(),
            times: Default::default(),
            peak_bytes: Cell::default(),
            steps: Cell::default(),
            answer: Cell::default(),
        };
        let end = match catch_unwind(AssertUnwindSafe(|| history(&meter))) {
            Ok(()) => End::Finished,
            Err(cause) if cause.is::<OutOfTime>() => End::OutOfTime,
            Err(cause) => {
                let text = cause.downcast_ref::<&str>().map(|text| text.to_string());
                End::Panicked(text.or(cause.downcast_ref().cloned()).unwrap_or_default())
            }
        };
        let elapsed = meter.start.elapsed().as_secs_f64();
        meter.times[WORK].set(elapsed - meter.aside.get());
        Run {
            end,
            elapsed,
            times: meter.times.map(Cell::into_inner),
            peak_bytes: meter.peak_bytes.get(),
            steps: meter.steps.get(),
            answer: meter.answer.get(),
        }
    }

    /// Counts a cheap step, and returns whether it was this one's turn to check the budget.
    #[inline]
    pub(crate) fn step(&self) -> bool {
        self.steps.set(self.steps.get() + 1);
        let due = self.steps.get().is_multiple_of(STEPS_PER_CHECK);
        if due {
            self.check_budget();
        }
        due
    }

    #[cold]
    pub(crate) fn check_budget(&self) {
        if self.start.elapsed().as_secs_f64() > self.budget {
            resume_unwind(Box::new(OutOfTime));
        }
    }

    pub(crate) fn note_bytes(&self, bytes: usize) {
        self.peak_bytes.set(self.peak_bytes.get().max(bytes));
    }

    pub(crate) fn forget_bytes(&self) {
        self.peak_bytes.set(0);
    }

    /// Records something on which the sides must agree.
    pub(crate) fn note_answer(&self, answer: u64) {
        self.answer.set(mix(self.answer.get() ^ answer));
    }

    /// Runs `job` without counting it as work.
    pub(crate) fn aside<R>(&self, job: impl FnOnce() -> R) -> R {
        let before = self.aside.get();
        let (seconds, result) = time(job);
        self.aside.set(before + seconds);
        result
    }

    /// Times lookups of keys that must be found, and of keys that must not.
    pub(crate) fn lookups(&self, present: &[u64], absent: &[u64], contains: impl Fn(u64) -> bool) {
        for (keys, found, all, last) in
            [(present, present.len(), HITS, LAST_HITS), (absent, 0, MISSES, LAST_MISSES)]
        {
            let count = || black_box(keys).iter().filter(|&&key| contains(key)).count();
            let (seconds, count) = self.aside(|| time(count));
            assert_eq!(count, found, "wrong number of keys found");
            self.times[all].set(self.times[all].get() + seconds);
            self.times[last].set(seconds);
            self.check_budget();
        }
    }
}
