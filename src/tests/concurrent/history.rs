//! Recording what threads see of a map, and checking that it is linearizable.
//!
//! A map is linearizable if each of its keys is, so each key's calls are checked on their own.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;

use super::HashMap;

/// A call on one key. Each answers with the value that it found.
#[derive(Clone, Copy, Debug)]
enum Call {
    Read,
    Insert(u64),
    Update(u64),
    OrInsert(u64),
    Remove,
    RemoveIfOdd,
}

impl Call {
    fn make<S: BuildHasher>(self, map: &HashMap<u64, u64, S>, key: u64) -> Option<u64> {
        let mut found = None;
        match self {
            Self::Read => found = map.get_cloned(&key),
            Self::Insert(new) => found = map.insert(key, new),
            Self::Update(new) => found = map.update(&key, |old| std::mem::replace(old, new)),
            Self::OrInsert(new) => {
                map.entry(key, |entry| {
                    _ = entry.and_modify(|old| found = Some(*old)).or_insert(new)
                });
            }
            Self::Remove => found = map.remove(&key),
            Self::RemoveIfOdd => _ = map.remove_if(&key, |old| *found.insert(*old) % 2 == 1),
        }
        found
    }

    fn leaves(self, found: Option<u64>) -> Option<u64> {
        match self {
            Self::Read => found,
            Self::Insert(new) => Some(new),
            Self::Update(new) => found.and(Some(new)),
            Self::OrInsert(new) => found.or(Some(new)),
            Self::Remove => None,
            Self::RemoveIfOdd => found.filter(|old| old % 2 == 0),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Event {
    key: u64,
    call: Call,
    found: Option<u64>,
    start: u64,
    end: u64,
}

static CLOCK: AtomicU64 = AtomicU64::new(0);

fn timed<S: BuildHasher>(
    map: &HashMap<u64, u64, S>,
    key: u64,
    call: impl Fn(u64) -> Call,
) -> Event {
    let start = CLOCK.fetch_add(1, SeqCst);
    // The time is a value that no other call writes.
    let call = call(start);
    let found = call.make(map, key);
    Event { key, call, found, start, end: CLOCK.fetch_add(1, SeqCst) }
}

/// Makes the call that `choice` picks.
pub(super) fn record<S: BuildHasher>(map: &HashMap<u64, u64, S>, key: u64, choice: u64) -> Event {
    timed(map, key, |new| match choice % 10 {
        0 | 1 => Call::Read,
        2..=4 => Call::Insert(new),
        5 => Call::Update(new),
        6 | 7 => Call::OrInsert(new),
        8 => Call::Remove,
        _ => Call::RemoveIfOdd,
    })
}

/// Checks each thread's events on a map that began empty, and what the map has been left with.
pub(super) fn check<S: BuildHasher>(map: &HashMap<u64, u64, S>, threads: &[Vec<Event>]) {
    let mut keys = BTreeMap::new();
    for (thread, events) in threads.iter().enumerate() {
        for &event in events {
            keys.entry(event.key).or_insert(vec![Vec::new(); threads.len()])[thread].push(event);
        }
    }
    for (key, mut threads) in keys {
        threads.push(vec![timed(map, key, |_| Call::Read)]);
        assert!(is_linearizable(&threads), "no order explains {threads:?}");
    }
}

/// Searches for an order of the events that agrees with the clock and with every answer.
fn is_linearizable(threads: &[Vec<Event>]) -> bool {
    // A state is how many events of each thread are in the order, and the value after them.
    let mut pending = vec![(vec![0; threads.len()], None)];
    let mut seen = BTreeSet::new();
    while let Some((done, value)) = pending.pop() {
        let next = || (0..threads.len()).filter_map(|t| Some((t, threads[t].get(done[t])?)));
        let Some(deadline) = next().map(|(_, event)| event.end).min() else { return true };
        for (thread, event) in next().filter(|(_, e)| e.start < deadline && e.found == value) {
            let mut state = (done.clone(), event.call.leaves(value));
            state.0[thread] += 1;
            if seen.insert(state.clone()) {
                pending.push(state);
            }
        }
    }
    false
}

#[test]
fn the_checker_tells_overlap_from_staleness() {
    let event = |call, found, start, end| vec![Event { key: 0, call, found, start, end }];
    let insert = event(Call::Insert(7), None, 0, 3);
    assert!(is_linearizable(&[insert.clone(), event(Call::Read, None, 1, 2)]));
    assert!(is_linearizable(&[insert.clone(), event(Call::Read, Some(7), 1, 2)]));
    assert!(!is_linearizable(&[insert.clone(), event(Call::Read, None, 4, 5)]));
    assert!(!is_linearizable(&[insert, event(Call::Insert(8), None, 1, 2)]));
}
