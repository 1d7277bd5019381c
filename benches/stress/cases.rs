//! The list of cases: which history meets which hashes, growth mode, start and sizes.

use koel::Growth;

use crate::driver::{Insert, Transfer, Victim};
use crate::hashes::Hashing;
use crate::histories::{Bulk, History, Resize};
use crate::setup::{Setup, Start};
use crate::support::keys::mix;

/// A history that takes minutes, and so runs only when it is named.
pub(crate) const MARATHON: &str = "marathon";

pub(crate) struct Case {
    pub(crate) name: String,
    pub(crate) history: History,
    pub(crate) setup: Setup,
    /// The smaller size. The larger is ten times this.
    pub(crate) size: usize,
}

impl Case {
    /// The names of the history, the hashes, the growth mode and the start.
    pub(crate) fn names(&self) -> [&str; 4] {
        let growth = if self.setup.growth == Growth::Fast { "fast" } else { "compact" };
        let start = if self.setup.start == Start::Empty { "empty" } else { "reserved" };
        [&self.name, self.setup.hashing.name, growth, start]
    }

    /// Seconds after which a run is cut short however the other side has fared.
    pub(crate) fn ceiling(&self, size: usize) -> f64 {
        let laps = match self.history {
            History::Churn { laps, .. } | History::ChurnAtCapacity { laps, .. } => laps,
            _ => 0,
        };
        0.1 + size as f64 * (5e-6 + laps as f64 * 4e-7)
    }
}

pub(crate) fn all() -> Vec<Case> {
    let mut cases = Vec::new();
    let mut add = |name: &str, history, hashing: Hashing, size: Option<usize>| {
        for growth in [Growth::Fast, Growth::Compact] {
            for start in [Start::Empty, Start::Reserved] {
                let name = name.to_string();
                let setup = Setup { hashing, growth, start, seed: 0 };
                let mut case = Case { name, history, setup, size: 0 };
                // From the names, so that a case stays the same when others are added.
                case.setup.seed =
                    case.names().concat().bytes().fold(0, |x, b| mix(x ^ u64::from(b)));
                // Sizes span an octave, so that every load is met.
                case.size = size.unwrap_or(1_200 + case.setup.seed as usize % 1_200);
                cases.push(case);
            }
        }
    };
    for (name, history, hashing, size) in known_cliffs() {
        add(name, history, hashing, Some(size));
    }
    for (name, history) in general() {
        Hashing::ALL.into_iter().for_each(|hashing| add(&name, history, hashing, None));
    }
    cases
}

/// Histories that have been ruinous, with the hashes and at the sizes that showed it.
fn known_cliffs() -> [(&'static str, History, Hashing, usize); 14] {
    use History::{ChurnAtCapacity, CloneFromVaried, Count, Prefix, ReservedTable};
    let full = |insert, laps| ChurnAtCapacity { insert, laps };
    let churn = |victim, laps| History::Churn { victim, insert: Insert::Plain, laps };
    let resize = History::Resize;
    let prefix = Prefix { percent: 90, transfer: Transfer::Collect };
    let good = Hashing::GOOD;
    [
        (MARATHON, full(Insert::Plain, 13_400), good, 6_000),
        ("marathon-within", full(Insert::WithinCapacity, 13_400), good, 6_000),
        ("cliff-ageing", full(Insert::Plain, 1_000), good, 200),
        ("cliff-ageing-within", full(Insert::WithinCapacity, 1_000), good, 200),
        ("cliff-window", churn(Victim::Oldest, 6), Hashing::GROUPS_OF_4, 2_800),
        ("cliff-first-small", churn(Victim::First, 500), good, 20),
        ("cliff-first-large", churn(Victim::First, 1), good, 20_000),
        ("cliff-table", ReservedTable, Hashing::FX2_STRIDED, 1_000),
        ("cliff-shrink-remove", resize(Resize::RemoveAndFit), good, 16_000),
        ("cliff-shrink-double", resize(Resize::RemoveAndShrinkToDouble), good, 16_000),
        ("cliff-shrink-insert", resize(Resize::InsertAndFit), good, 16_000),
        ("cliff-clone-from", CloneFromVaried { calls: 1_000 }, good, 1_000),
        ("cliff-prefix", prefix, Hashing::FX_SERIAL, 80_000),
        ("cliff-count", Count, good, 200_000),
    ]
}

/// Histories that meet every kind of hash.
fn general() -> Vec<(String, History)> {
    use History::{ChurnAtCapacity, Fill, Loop, Tide};
    use Insert::{Plain, WithinCapacity};
    let churn = |victim, insert, laps| History::Churn { victim, insert, laps };
    let resize = History::Resize;
    let named = [
        ("fill", Fill(Plain)),
        ("fill-within", Fill(WithinCapacity)),
        ("churn-oldest", churn(Victim::Oldest, Plain, 6)),
        ("churn-random", churn(Victim::Random, Plain, 4)),
        ("churn-random-within", churn(Victim::Random, WithinCapacity, 4)),
        ("churn-first", churn(Victim::First, Plain, 1)),
        ("churn-first-within", churn(Victim::First, WithinCapacity, 1)),
        ("churn-full", ChurnAtCapacity { insert: Plain, laps: 4 }),
        ("churn-full-within", ChurnAtCapacity { insert: WithinCapacity, laps: 4 }),
        ("tide-oldest", Tide(Victim::Oldest)),
        ("tide-first", Tide(Victim::First)),
        ("retain", Loop(Bulk::Retain)),
        ("extract-if", Loop(Bulk::ExtractIf)),
        ("extract-prefix", Loop(Bulk::ExtractPrefix)),
        ("drain", Loop(Bulk::Drain)),
        ("drain-return", Loop(Bulk::DrainAndReturn)),
        ("clear", Loop(Bulk::Clear)),
        ("extend", Loop(Bulk::Extend)),
        ("extend-small", resize(Resize::ExtendByThree)),
        ("clone", Loop(Bulk::Clone)),
        ("clone-from", Loop(Bulk::CloneFrom)),
        ("clone-from-varied", History::CloneFromVaried { calls: 30 }),
        ("reserve-each", resize(Resize::ReserveAndInsert)),
        ("reserve-shrink", Loop(Bulk::ReserveAndShrink)),
        ("shrink-regrow", Loop(Bulk::Shrink)),
        ("shrink-remove", resize(Resize::RemoveAndFit)),
        ("shrink-double", resize(Resize::RemoveAndShrinkToDouble)),
        ("shrink-insert", resize(Resize::InsertAndFit)),
        ("shrink-steady", resize(Resize::SteadyAndFit)),
        ("table", History::ReservedTable),
        ("mix", History::Mix { by_order: false }),
        ("mix-order", History::Mix { by_order: true }),
    ];
    let mut histories = Vec::from(named.map(|(name, history)| (name.to_string(), history)));
    for (name, transfer) in [("collect", Transfer::Collect), ("insert", Transfer::InsertLoop)] {
        for percent in [1, 10, 30, 60, 90, 100] {
            let history = History::Prefix { percent, transfer };
            histories.push((format!("prefix-{name}-{percent}"), history));
        }
    }
    histories
}
