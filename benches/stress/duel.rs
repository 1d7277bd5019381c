//! Runs a case on both sides at one size, and keeps each side's best.

use crate::cases::Case;
use crate::histories::play;
use crate::meter::{End, Meter, Run};
use crate::sides::{Hashbrown, Koel};

/// How many times hashbrown's time koel may take before it is cut short.
const KOEL_PATIENCE: f64 = 12.0;
/// The reverse. Once hashbrown is this far behind, there is nothing to list.
const HASHBROWN_PATIENCE: f64 = 4.0;
/// Seconds added to a budget, so that losing the CPU for a moment does not end a short run.
const GRACE: f64 = 0.005;

pub(crate) struct Duel {
    pub(crate) size: usize,
    pub(crate) koel: Run,
    pub(crate) hashbrown: Run,
    rounds: usize,
}

impl Duel {
    /// Plays the first round.
    pub(crate) fn new(case: &Case, size: usize, smaller: Option<&Self>) -> Self {
        // The side that was quicker at the smaller size goes first, to set the other's budget.
        let (koel, hashbrown);
        if smaller.is_none_or(|duel| duel.koel.elapsed < duel.hashbrown.elapsed) {
            koel = run_koel(case, size, None);
            hashbrown = run_hashbrown(case, size, Some(&koel));
        } else {
            hashbrown = run_hashbrown(case, size, None);
            koel = run_koel(case, size, Some(&hashbrown));
        }
        Self { size, koel, hashbrown, rounds: 1 }
    }

    /// Plays until there have been `rounds` rounds, with the other side first in each.
    pub(crate) fn play_until(&mut self, case: &Case, rounds: usize) {
        while self.rounds < rounds {
            for turn in [self.rounds, self.rounds + 1] {
                if turn % 2 == 1 {
                    let run = run_koel(case, self.size, Some(&self.hashbrown));
                    keep_best(&mut self.koel, run);
                } else {
                    let run = run_hashbrown(case, self.size, Some(&self.koel));
                    keep_best(&mut self.hashbrown, run);
                }
            }
            self.rounds += 1;
        }
    }

    pub(crate) fn both_finished(&self) -> bool {
        self.koel.end == End::Finished && self.hashbrown.end == End::Finished
    }
}

fn run_koel(case: &Case, size: usize, rival: Option<&Run>) -> Run {
    Meter::run(budget(case, size, rival, KOEL_PATIENCE), &|meter| {
        play::<Koel>(case.history, &case.setup, size, meter)
    })
}

fn run_hashbrown(case: &Case, size: usize, rival: Option<&Run>) -> Run {
    let budget = budget(case, size, rival, HASHBROWN_PATIENCE);
    Meter::run(budget, &|meter| play::<Hashbrown>(case.history, &case.setup, size, meter))
}

fn budget(case: &Case, size: usize, rival: Option<&Run>, patience: f64) -> f64 {
    match rival.filter(|run| run.end == End::Finished) {
        // Even past the ceiling, a side gets long enough to show that it is three times as slow.
        Some(run) => {
            (run.elapsed * patience).min(case.ceiling(size).max(run.elapsed * 4.0)) + GRACE
        }
        None => case.ceiling(size),
    }
}

/// Noise only ever adds time, so the least of each figure is the truest. A panic is never dropped.
fn keep_best(best: &mut Run, run: Run) {
    match (&best.end, &run.end) {
        (End::Finished, End::Finished) => {
            best.elapsed = best.elapsed.min(run.elapsed);
            best.times.iter_mut().zip(run.times).for_each(|(best, time)| *best = best.min(time));
        }
        (End::Panicked(_), _) | (End::Finished, End::OutOfTime) => {}
        (End::OutOfTime, End::OutOfTime) if run.steps <= best.steps => {}
        _ => *best = run,
    }
}
