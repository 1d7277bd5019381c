//! Decides what about a case is worth listing.

use crate::duel::Duel;
use crate::meter::{End, Run, TIMES};

pub(crate) const TIME_LIMIT: f64 = 3.0;
const MEMORY_LIMIT: f64 = 2.0;
/// A time ratio grows too fast if it rises by this factor from n to 10n...
const RISE_LIMIT: f64 = 2.0;
/// ...and ends above this.
const RISEN_LIMIT: f64 = 1.5;
/// Differences below these are too small to matter.
const LEAST_SECONDS: f64 = 3e-6;
const LEAST_BYTES: usize = 1024;

/// koel's time over hashbrown's, for one of `TIMES`.
pub(crate) fn time_ratio(duel: &Duel, figure: usize) -> f64 {
    duel.koel.times[figure] / duel.hashbrown.times[figure]
}

pub(crate) fn memory_ratio(duel: &Duel) -> f64 {
    duel.koel.peak_bytes as f64 / duel.hashbrown.peak_bytes as f64
}

pub(crate) fn is_large(duel: &Duel) -> bool {
    memory_ratio(duel) > MEMORY_LIMIT
        && duel.koel.peak_bytes > duel.hashbrown.peak_bytes + LEAST_BYTES
}

fn matters(duel: &Duel, figure: usize) -> bool {
    duel.koel.times[figure] >= duel.hashbrown.times[figure] + LEAST_SECONDS
}

/// The greatest ratio of times, among those that differ enough to matter.
pub(crate) fn worst_ratio(duel: &Duel) -> f64 {
    let figures = (0..TIMES.len()).filter(|&figure| matters(duel, figure));
    figures.map(|figure| time_ratio(duel, figure)).fold(0.0, f64::max)
}

/// A panic or a disagreement, which no amount of noise explains.
pub(crate) fn fault(duel: &Duel) -> Option<String> {
    match (&duel.koel.end, &duel.hashbrown.end) {
        (End::Panicked(message), _) => Some(format!("koel panicked: {message}")),
        (_, End::Panicked(message)) => Some(format!("hashbrown panicked: {message}")),
        (End::Finished, End::Finished) if duel.koel.answer != duel.hashbrown.answer => {
            Some("the answers differ".into())
        }
        _ => None,
    }
}

/// What is wrong at the size of `duel`. `smaller` is the same case at a tenth of it.
pub(crate) fn complaints(duel: &Duel, smaller: Option<&Duel>) -> Vec<String> {
    let Duel { koel, hashbrown, .. } = duel;
    if let Some(fault) = fault(duel) {
        return vec![fault];
    }
    let mut complaints = Vec::new();
    if koel.end == End::OutOfTime {
        let pace = |run: &Run| run.steps.max(1) as f64 / run.elapsed;
        if hashbrown.end == End::Finished {
            complaints.push(format!("cut short at {:.0}x", koel.elapsed / hashbrown.elapsed));
        } else if pace(hashbrown) > TIME_LIMIT * pace(koel) {
            complaints.push(format!("both cut short, {:.0}x", pace(hashbrown) / pace(koel)));
        }
    }
    if hashbrown.end == End::Finished && is_large(duel) {
        complaints.push(format!("memory {:.2}x", memory_ratio(duel)));
    }
    if !duel.both_finished() {
        return complaints;
    }
    for (figure, name) in TIMES.into_iter().enumerate() {
        if !matters(duel, figure) {
            continue;
        }
        let ratio = time_ratio(duel, figure);
        let before = smaller.filter(|duel| duel.both_finished()).map(|d| time_ratio(d, figure));
        match before.filter(|before| ratio > RISE_LIMIT * before && ratio > RISEN_LIMIT) {
            Some(before) => complaints.push(format!("{name} rose {before:.1}x to {ratio:.1}x")),
            None if ratio > TIME_LIMIT => complaints.push(format!("{name} {ratio:.1}x")),
            None => {}
        }
    }
    complaints
}
