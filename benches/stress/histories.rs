//! The histories: what is done to a map of a given size.

use std::hint::black_box;

use crate::driver::{Driver, Insert, PROBE, Random, Transfer, Victim};
use crate::hashes::Hashing;
use crate::meter::Meter;
use crate::setup::{Setup, Start};
use crate::sides::{Koel, Side, Table};

/// Stretches of a history, each followed by a probe.
const STAGES: usize = 4;

#[derive(Clone, Copy)]
pub(crate) enum History {
    Fill(Insert),
    /// Removes one and inserts one, `laps` times the size.
    Churn {
        victim: Victim,
        insert: Insert,
        laps: usize,
    },
    /// The same by age, in a map first filled to its capacity. koel alone decides how many keys
    /// that takes, and hashbrown gets as many.
    ChurnAtCapacity {
        insert: Insert,
        laps: usize,
    },
    /// Empties the map key by key and fills it again.
    Tide(Victim),
    /// An operation on the whole map, then inserts up to the size, over and over.
    Loop(Bulk),
    /// A small change, then a call to the sizing method, for every key.
    Resize(Resize),
    /// `clone_from` sources of up to 1.7 times the size.
    CloneFromVaried {
        calls: usize,
    },
    Prefix {
        percent: usize,
        transfer: Transfer,
    },
    /// Iterator methods that need not iterate.
    Count,
    /// A `HashTable` that is given room before each run of inserts.
    ReservedTable,
    /// Operations drawn at random. `by_order` admits those that pick keys in iteration order.
    Mix {
        by_order: bool,
    },
}

#[derive(Clone, Copy)]
pub(crate) enum Bulk {
    Retain,
    ExtractIf,
    ExtractPrefix,
    Drain,
    DrainAndReturn,
    Clear,
    Extend,
    Clone,
    CloneFrom,
    /// Keeps a tenth, and shrinks.
    Shrink,
    /// Reserves four times the length, and shrinks again.
    ReserveAndShrink,
}

#[derive(Clone, Copy)]
pub(crate) enum Resize {
    RemoveAndFit,
    RemoveAndShrinkToDouble,
    InsertAndFit,
    /// Churns, and shrinks to fit at every 64th step.
    SteadyAndFit,
    ReserveAndInsert,
    ExtendByThree,
}

/// Plays `history` on the side `M`.
pub(crate) fn play<M: Side>(history: History, setup: &Setup, size: usize, meter: &Meter) {
    let mut driver = Driver::<M>::new(setup, size, meter);
    let d = &mut driver;
    let prepare = |d: &mut Driver<M>| meter.aside(|| d.fill_to(size));
    match history {
        History::Fill(insert) => {
            d.insert = insert;
            in_stages(d, |d, stage| d.fill_to(size * (stage + 1) / STAGES));
        }
        History::Churn { victim, insert, laps } => {
            d.insert = insert;
            prepare(d);
            in_stages(d, |d, _| d.churn(size * laps / STAGES, victim));
        }
        History::ChurnAtCapacity { insert, laps } => {
            d.insert = insert;
            meter.aside(|| d.fill_to(koel_capacity(setup, size)));
            in_stages(d, |d, _| d.churn(size * laps / STAGES, Victim::Oldest));
        }
        History::Tide(victim) => {
            prepare(d);
            in_stages(d, |d, stage| match stage % 2 {
                0 => d.remove_down_to(size / 100, victim),
                _ => d.fill_to(size),
            });
        }
        History::Loop(bulk) => {
            prepare(d);
            let mut spare = d.empty_map();
            in_stages(d, |d, _| {
                apply(d, bulk, &mut spare);
                d.fill_to(size);
            });
        }
        History::Resize(resize) => {
            if let Resize::RemoveAndFit | Resize::RemoveAndShrinkToDouble | Resize::SteadyAndFit =
                resize
            {
                prepare(d);
            }
            in_stages(d, |d, _| resize_as_you_go(d, resize, size / STAGES - 1));
        }
        History::CloneFromVaried { calls } => clone_from_varied(d, size, calls),
        History::Prefix { percent, transfer } => {
            prepare(d);
            meter.forget_bytes();
            d.keep_prefix(percent, transfer);
        }
        History::Count => {
            prepare(d);
            for _ in 0..20 {
                meter.note_answer(black_box(&d.map).counts() as u64);
                meter.check_budget();
            }
        }
        History::ReservedTable => return reserved_table::<M::Table>(setup, size, meter),
        History::Mix { by_order } => {
            prepare(d);
            let mut spare = d.empty_map();
            // Its own stream, so that both sides draw the same operations whatever they hold.
            let mut script = Random(!setup.seed);
            in_stages(d, |d, _| {
                (0..5).for_each(|_| random_operation(d, size, by_order, &mut script, &mut spare));
            });
        }
    }
    driver.finish();
}

fn in_stages<M: Side>(d: &mut Driver<M>, mut stretch: impl FnMut(&mut Driver<M>, usize)) {
    for stage in 0..STAGES {
        stretch(d, stage);
        d.probe();
    }
}

/// The capacity of a koel map that was made for `size` keys, or grew to hold them.
fn koel_capacity(setup: &Setup, size: usize) -> usize {
    let capacity = if setup.start == Start::Reserved { size } else { 0 };
    let mut map = Koel::create(capacity, Hashing::GOOD, setup.growth);
    if capacity == 0 {
        (0..size as u64).for_each(|key| _ = map.insert(key, 0));
    }
    Side::capacity(&map)
}

fn apply<M: Side>(d: &mut Driver<M>, bulk: Bulk, spare: &mut M) {
    let len = d.map.len();
    match bulk {
        Bulk::Retain => d.retain(50),
        Bulk::ExtractIf => d.extract(50),
        Bulk::ExtractPrefix => d.extract_prefix(len / 2),
        Bulk::Drain => d.drain(),
        Bulk::DrainAndReturn => d.drain_and_return(),
        Bulk::Clear => d.clear(),
        Bulk::Extend => {
            d.remove_down_to(len / 2, Victim::Oldest);
            d.extend(len - len / 2);
        }
        Bulk::Clone => {
            d.map = d.map.clone();
            d.remove_down_to(len - len / 16, Victim::Random);
        }
        Bulk::CloneFrom => {
            spare.clone_from(&d.map);
            std::mem::swap(spare, &mut d.map);
            d.remove_down_to(len - len / 16, Victim::Random);
        }
        Bulk::Shrink => {
            d.retain(10);
            d.map.shrink_to_fit();
        }
        Bulk::ReserveAndShrink => {
            d.map.reserve(4 * len);
            d.checkpoint();
            d.map.shrink_to_fit();
        }
    }
    d.checkpoint();
}

fn resize_as_you_go<M: Side>(d: &mut Driver<M>, resize: Resize, steps: usize) {
    for step in 0..steps {
        match resize {
            Resize::RemoveAndFit => {
                d.remove(Victim::Oldest);
                d.map.shrink_to_fit();
            }
            Resize::RemoveAndShrinkToDouble => {
                d.remove(Victim::Oldest);
                d.map.shrink_to(2 * d.map.len());
            }
            Resize::InsertAndFit => {
                d.insert_new();
                d.map.shrink_to_fit();
            }
            Resize::SteadyAndFit => {
                d.remove(Victim::Random);
                // Shrinking after the removal, and at other times after the insert, makes the
                // length wobble as a real map's does.
                if step % 128 == 0 {
                    d.map.shrink_to_fit();
                }
                d.insert_new();
                if step % 128 == 64 {
                    d.map.shrink_to_fit();
                }
            }
            Resize::ReserveAndInsert => {
                d.map.reserve(1 + step % 8);
                d.insert_new();
            }
            Resize::ExtendByThree if step % 3 == 0 => d.extend(3),
            Resize::ExtendByThree => {}
        }
    }
}

fn clone_from_varied<M: Side>(d: &mut Driver<M>, size: usize, calls: usize) {
    let meter = d.meter;
    let sources: Vec<M> = meter.aside(|| {
        let source = |tenths| {
            d.fill_to(size * tenths / 10);
            let mut source = d.map.clone();
            source.shrink_to_fit();
            source
        };
        (10..=17).map(source).collect()
    });
    meter.forget_bytes();
    for _ in 0..calls {
        d.map.clone_from(&sources[d.random.below(sources.len())]);
        d.checkpoint();
    }
    d.map.clone_from(sources.last().expect("eight sources"));
    meter.aside(|| drop(sources));
}

fn reserved_table<T: Table>(setup: &Setup, size: usize, meter: &Meter) {
    let (hashing, mut random) = (setup.hashing, Random(setup.seed));
    let mut table = T::create(if setup.start == Start::Reserved { size } else { 0 }, setup.growth);
    let mut live = 0..0;
    for stage in 0..STAGES {
        let missing = size - (live.end - live.start) as usize;
        if stage > 0 || setup.start == Start::Empty {
            table.reserve(missing, hashing);
        }
        for key in (live.end..).take(missing).map(|index| hashing.key(index)) {
            table.insert_reserved(hashing.hash(key), key);
            meter.step();
        }
        live.end += missing as u64;
        meter.note_bytes(table.bytes());

        let (present, absent) = meter.aside(|| {
            let pair = |_| (live.start + random.below(size) as u64, random.unused_index(live.end));
            let keys = (0..PROBE).map(pair).map(|(a, b)| (hashing.key(a), hashing.key(b)));
            keys.unzip::<_, _, Vec<_>, Vec<_>>()
        });
        meter.lookups(&present, &absent, |key| table.contains(hashing.hash(key), key));

        for key in live.by_ref().take(size / 2).map(|index| hashing.key(index)) {
            assert!(table.remove(hashing.hash(key), key), "a key was lost");
            meter.step();
        }
    }
}

fn random_operation<M: Side>(
    d: &mut Driver<M>,
    size: usize,
    by_order: bool,
    script: &mut Random,
    spare: &mut M,
) {
    const BULKS: [Bulk; 10] = [
        Bulk::Retain,
        Bulk::ExtractIf,
        Bulk::Drain,
        Bulk::DrainAndReturn,
        Bulk::Clear,
        Bulk::Extend,
        Bulk::Clone,
        Bulk::CloneFrom,
        Bulk::Shrink,
        Bulk::ReserveAndShrink,
    ];
    const RESIZES: [Resize; 4] = [
        Resize::RemoveAndFit,
        Resize::RemoveAndShrinkToDouble,
        Resize::InsertAndFit,
        Resize::SteadyAndFit,
    ];
    // Draws are shares of the size, so that both sizes play the same history.
    let percent = 1 + script.below(100);
    let amount = size * percent / 100;
    let victim = [Victim::Oldest, Victim::Random][script.below(2)];
    let transfer = [Transfer::Collect, Transfer::InsertLoop][script.below(2)];
    d.insert = [Insert::Plain, Insert::WithinCapacity][script.below(2)];
    match script.below(if by_order { 15 } else { 12 }) {
        0 | 1 => d.fill_to(size / 2 + amount),
        2 | 3 => d.churn(amount, victim),
        4 => d.remove_down_to(amount, victim),
        5 => d.extend(amount / 2),
        6 => d.map.reserve(amount),
        7 => d.map.shrink_to(amount),
        8 => resize_as_you_go(d, RESIZES[script.below(RESIZES.len())], amount / 8),
        9 => d.keep_prefix(100, transfer),
        10 | 11 => apply(d, BULKS[script.below(BULKS.len())], spare),
        12 => d.churn(amount / 8, Victim::First),
        13 => d.keep_prefix(percent, transfer),
        _ => d.extract_prefix(amount / 2),
    }
    d.checkpoint();
    d.fill_to(size / 8);
}
