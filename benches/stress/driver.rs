//! A map under test, and the operations that histories are made of.
//!
//! The driver knows which keys are live, so each side's answers are checked as they come, even
//! where iteration order has made the sides' contents differ.

use std::collections::VecDeque;

use crate::meter::Meter;
use crate::setup::{Setup, Start};
use crate::sides::Side;
use crate::support::keys::{GOLDEN, mix};

/// Hits, and misses, in one probe.
pub(crate) const PROBE: usize = 1024;

/// splitmix64.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    #[inline]
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(GOLDEN);
        ((u128::from(mix(self.0)) * bound as u128) >> 64) as usize
    }

    /// Indices from well beyond `next`, so that none shares a group with a key in use.
    pub(crate) fn unused_index(&mut self, next: u64) -> u64 {
        next + 64 + self.below(1 << 24) as u64
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Victim {
    Oldest,
    Random,
    /// `keys().next()`.
    First,
}

#[derive(Clone, Copy)]
pub(crate) enum Insert {
    Plain,
    WithinCapacity,
}

/// How a new map is filled from an iterator.
#[derive(Clone, Copy)]
pub(crate) enum Transfer {
    /// `extend` on an empty map, which is `collect` with a hasher and a growth mode.
    Collect,
    InsertLoop,
}

pub(crate) struct Driver<'a, M> {
    pub(crate) map: M,
    pub(crate) meter: &'a Meter,
    pub(crate) random: Random,
    pub(crate) insert: Insert,
    setup: &'a Setup,
    /// The keys in the map, oldest first unless random victims have stirred them.
    live: VecDeque<u64>,
    next_index: u64,
    /// Whether iteration order has had a say in the contents.
    diverged: bool,
}

impl<'a, M: Side> Driver<'a, M> {
    pub(crate) fn new(setup: &'a Setup, size: usize, meter: &'a Meter) -> Self {
        let capacity = if setup.start == Start::Reserved { size } else { 0 };
        Self {
            map: M::create(capacity, setup.hashing, setup.growth),
            meter,
            random: Random(setup.seed),
            insert: Insert::Plain,
            setup,
            live: VecDeque::with_capacity(2 * size),
            next_index: 0,
            diverged: false,
        }
    }

    pub(crate) fn empty_map(&self) -> M {
        M::create(0, self.setup.hashing, self.setup.growth)
    }

    /// Follows an operation that may have taken long or changed the allocation.
    pub(crate) fn checkpoint(&self) {
        self.meter.note_bytes(self.map.bytes().expect("both sides tell"));
        self.meter.check_budget();
    }

    #[inline]
    pub(crate) fn insert_new(&mut self) {
        let key = self.setup.hashing.key(self.next_index);
        self.next_index += 1;
        let old = match self.insert {
            Insert::Plain => self.map.insert(key, !key),
            Insert::WithinCapacity => self.map.insert_within_capacity(key, !key),
        };
        assert!(old.is_none(), "a new key was present");
        self.live.push_back(key);
        if self.meter.step() {
            self.meter.note_bytes(self.map.bytes().expect("both sides tell"));
        }
    }

    /// After `Victim::First`, a `resync` is due before any other kind of victim or a probe.
    #[inline]
    pub(crate) fn remove(&mut self, victim: Victim) {
        let key = match victim {
            Victim::Oldest => self.live.pop_front(),
            Victim::Random => self.live.swap_remove_back(self.random.below(self.live.len())),
            Victim::First => {
                self.diverged = true;
                self.map.keys().next().copied()
            }
        };
        if let Some(key) = key {
            assert!(self.map.remove(&key) == Some(!key), "a key was lost");
        }
        self.meter.step();
    }

    pub(crate) fn fill_to(&mut self, len: usize) {
        (self.map.len()..len).for_each(|_| self.insert_new());
        self.checkpoint();
    }

    pub(crate) fn remove_down_to(&mut self, len: usize, victim: Victim) {
        (len..self.map.len()).for_each(|_| self.remove(victim));
        self.resync();
    }

    pub(crate) fn churn(&mut self, steps: usize, victim: Victim) {
        for _ in 0..steps {
            self.remove(victim);
            self.insert_new();
        }
        self.resync();
    }

    pub(crate) fn extend(&mut self, count: usize) {
        let (hashing, meter) = (self.setup.hashing, self.meter);
        let first = self.next_index;
        self.next_index += count as u64;
        let keys = (0..count).map(|offset| hashing.key(first + offset as u64));
        self.live.extend(keys.clone());
        self.map.extend(keys.map(|key| (key, !key)).inspect(|_| _ = meter.step()));
        self.checkpoint();
    }

    /// A test that about `percent` of keys pass, and other keys each time.
    fn choose(&mut self, percent: u64) -> impl Fn(u64) -> bool + use<M> {
        let salt = self.random.below(1 << 30) as u64;
        move |key| mix(key ^ salt) % 100 < percent
    }

    pub(crate) fn retain(&mut self, percent: u64) {
        let chosen = self.choose(percent);
        self.map.retain(|&key, _| chosen(key));
        self.meter.aside(|| self.live.retain(|&key| chosen(key)));
        self.checkpoint();
    }

    pub(crate) fn extract(&mut self, percent: u64) {
        let chosen = self.choose(percent);
        let taken = self.map.extract_if(|&key, _| chosen(key)).count();
        let before = self.live.len();
        self.meter.aside(|| self.live.retain(|&key| !chosen(key)));
        assert_eq!(taken, before - self.live.len(), "wrong number of keys extracted");
        self.checkpoint();
    }

    /// Takes out the first `count` entries in iteration order, and abandons the iterator.
    pub(crate) fn extract_prefix(&mut self, count: usize) {
        self.map.extract_if(|_, _| true).take(count).for_each(drop);
        self.diverged = true;
        self.resync();
    }

    pub(crate) fn drain(&mut self) {
        let sum = self.map.drain().fold(0, |sum, (key, _)| key.wrapping_add(sum));
        let live = || self.live.drain(..).fold(0, u64::wrapping_add);
        assert_eq!(sum, self.meter.aside(live), "wrong keys drained");
        self.checkpoint();
    }

    /// Drains the map, and puts the entries back in the order in which they came out.
    pub(crate) fn drain_and_return(&mut self) {
        let entries: Vec<_> = self.map.drain().collect();
        self.map.extend(entries.into_iter().inspect(|_| _ = self.meter.step()));
        self.checkpoint();
    }

    pub(crate) fn clear(&mut self) {
        self.map.clear();
        self.live.clear();
        self.checkpoint();
    }

    /// Replaces the map by a copy of the first `percent` of it in iteration order.
    pub(crate) fn keep_prefix(&mut self, percent: usize, transfer: Transfer) {
        let mut copy = self.empty_map();
        let prefix = self.map.iter().take(self.map.len() * percent / 100);
        let prefix = prefix.map(|(&key, &value)| (key, value)).inspect(|_| _ = self.meter.step());
        match transfer {
            Transfer::Collect => copy.extend(prefix),
            Transfer::InsertLoop => prefix.for_each(|(key, value)| _ = copy.insert(key, value)),
        }
        self.meter.aside(|| self.map = copy);
        self.diverged |= percent < 100;
        self.resync();
    }

    /// Forgets the keys that left in iteration order.
    fn resync(&mut self) {
        if self.diverged && self.live.len() != self.map.len() {
            let present = |key: &u64| {
                self.meter.step();
                self.map.get(key).is_some()
            };
            self.meter.aside(|| self.live.retain(present));
        }
        self.checkpoint();
    }

    /// Times hits and misses as the map now stands.
    pub(crate) fn probe(&mut self) {
        assert_eq!(self.map.len(), self.live.len(), "wrong length");
        let (present, absent) = self.meter.aside(|| {
            let hits = if self.live.is_empty() { 0 } else { PROBE };
            let live = |_| self.live[self.random.below(self.live.len())];
            let present: Vec<u64> = (0..hits).map(live).collect();
            let unused = |_| self.setup.hashing.key(self.random.unused_index(self.next_index));
            (present, (0..PROBE).map(unused).collect::<Vec<_>>())
        });
        self.meter.lookups(&present, &absent, |key| self.map.get(&key).is_some());
    }

    /// Probes once more, and records the contents if the sides can be expected to share them.
    pub(crate) fn finish(mut self) {
        self.checkpoint();
        self.probe();
        self.meter.aside(|| {
            let digest = |sum: u64, key: u64, value: u64| sum.wrapping_add(mix(key) ^ value);
            let held = self.map.iter().fold(0, |sum, (&key, &value)| digest(sum, key, value));
            let live = self.live.iter().fold(0, |sum, &key| digest(sum, key, !key));
            assert_eq!(held, live, "wrong contents");
            self.meter.note_answer(if self.diverged { 0 } else { held });
            drop(self);
        });
    }
}
