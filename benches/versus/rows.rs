//! The eleven operations, written once for every map.

use std::hint::black_box;
use std::marker::PhantomData;
use std::ops::Range;

use crate::pages;
use crate::support::keys::{Key, Value, mix};
use crate::support::maps::Map;
use crate::support::time;

/// The fewest operations in a round: too many for the branch predictor to learn by heart.
const OPERATIONS: u64 = 1 << 17;

/// Keys from this index up are never inserted.
const ABSENT: u64 = 3 << 30;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Row {
    Hit,
    Miss,
    Half,
    Dependent,
    Entry,
    Iterate,
    Clone,
    Remove,
    Reserved,
    Growing,
    /// Last, since it replaces the keys that the others look for.
    Churn,
}

impl Row {
    pub(crate) const ALL: [Self; 11] = {
        use Row::*;
        [Hit, Miss, Half, Dependent, Entry, Iterate, Clone, Remove, Reserved, Growing, Churn]
    };

    pub(crate) fn name(self) -> &'static str {
        [
            "hit",
            "miss",
            "half",
            "dependent",
            "entry",
            "iterate",
            "clone",
            "remove",
            "reserved",
            "growing",
            "churn",
        ][self as usize]
    }

    /// Whether a round goes over the whole map.
    pub(crate) fn is_linear(self) -> bool {
        !matches!(self, Self::Hit | Self::Miss | Self::Half | Self::Dependent | Self::Entry)
    }
}

/// A map of some size, ready to be timed.
pub(crate) trait Side {
    /// Returns the seconds per operation, and a checksum of the answers.
    fn run(&mut self, row: Row, round: u64) -> (f64, u64);
    fn bytes_per_entry(&self) -> f64;
}

/// A map that has grown from empty to `len` entries.
pub(crate) struct Grown<K, V: 'static, M: Map<K, V>> {
    map: M,
    state: M::State,
    len: u64,
    /// The index of the oldest key.
    oldest: u64,
    types: PhantomData<(K, V)>,
}

fn keys<K: Key>(indices: Range<u64>) -> Vec<K> {
    indices.map(K::nth).collect()
}

impl<K: Key, V: Value, M: Map<K, V, State: Clone>> Grown<K, V, M> {
    pub(crate) fn new(len: u64, state: M::State) -> Self {
        let map = build(0, state.clone(), &mut keys(0..len));
        Self { map, state, len, oldest: 0, types: PhantomData }
    }

    fn lookups(&mut self, row: Row, round: u64) -> (f64, u64) {
        let draw = |i| {
            let random = mix(i + (round << 32) + ((row as u64) << 48));
            let absent = row == Row::Miss || row == Row::Half && random >> 63 == 0;
            K::nth(if absent { ABSENT + random % (1 << 30) } else { random % self.len })
        };
        let mut queries: Vec<K> = (0..OPERATIONS).map(draw).collect();
        let (seconds, sum) = match row {
            Row::Dependent => time(|| chase(&self.map, &queries)),
            Row::Entry => time(|| count(&mut self.map, &mut queries)),
            _ => time(|| look_up(&self.map, &queries)),
        };
        (seconds / OPERATIONS as f64, sum)
    }

    /// Does the row's work on `len` entries. Making keys and dropping maps are not timed.
    fn pass(&mut self, row: Row, pass: u64) -> (f64, u64) {
        let len = self.len;
        let counted = |(seconds, map): (f64, M)| (seconds, map.len() as u64);
        match row {
            Row::Iterate => time(|| iterate(black_box(&self.map))),
            Row::Clone => {
                pages::settle();
                counted(time(|| black_box(&self.map).clone()))
            }
            Row::Remove => {
                // The stride is prime, so each key comes once, and in another order each time.
                let stride = [1_000_003, 2_750_159, 7_368_787, 15_485_863][pass as usize % 4];
                let doomed: Vec<K> =
                    (0..len).map(|i| K::nth((i * stride + mix(pass) % len) % len)).collect();
                let mut copy = self.map.clone();
                time(|| remove(&mut copy, &doomed))
            }
            Row::Reserved | Row::Growing => {
                let first = pass * len % ABSENT;
                let mut keys = keys(first..first + len);
                let capacity = if row == Row::Reserved { len as usize } else { 0 };
                pages::settle();
                counted(time(|| build::<K, V, M>(capacity, self.state.clone(), &mut keys)))
            }
            _ => {
                let (middle, end) = (self.oldest + len, self.oldest + 2 * len);
                let (old, mut new) = (keys(self.oldest..middle), keys(middle..end));
                self.oldest = middle;
                time(|| churn(&mut self.map, &old, &mut new))
            }
        }
    }
}

impl<K: Key, V: Value, M: Map<K, V, State: Clone>> Side for Grown<K, V, M> {
    fn run(&mut self, row: Row, round: u64) -> (f64, u64) {
        if !row.is_linear() {
            return self.lookups(row, round);
        }
        let passes = OPERATIONS.div_ceil(self.len);
        let (mut seconds, mut sum) = (0.0, 0_u64);
        for pass in 0..passes {
            let (more_seconds, more) = self.pass(row, round * passes + pass);
            (seconds, sum) = (seconds + more_seconds, sum.wrapping_add(more));
        }
        (seconds / (passes * self.len) as f64, sum)
    }

    fn bytes_per_entry(&self) -> f64 {
        self.map.bytes().expect("both maps tell their size") as f64 / self.len as f64
    }
}

#[inline(never)]
fn look_up<K, V: Value, M: Map<K, V>>(map: &M, queries: &[K]) -> u64 {
    queries.iter().filter_map(|key| map.get(key)).map(V::number).sum()
}

/// Each lookup waits for the last one's value.
#[inline(never)]
fn chase<K, V: Value, M: Map<K, V>>(map: &M, queries: &[K]) -> u64 {
    let (zero, mut last, mut sum) = (black_box(0), 0, 0);
    for i in 0..queries.len() {
        last = map.get(&queries[i + (last & zero) as usize]).map_or(0, V::number);
        sum += last;
    }
    sum
}

/// The keys are present, so `entry` drops each one, and that is timed.
#[inline(never)]
fn count<K, V: Value, M: Map<K, V>>(map: &mut M, keys: &mut Vec<K>) -> u64 {
    let mut sum = 0;
    for key in keys.drain(..) {
        let value = map.entry_or_insert(key, V::new(0));
        value.increment();
        sum += value.number();
    }
    sum
}

#[inline(never)]
fn iterate<K, V: Value, M: Map<K, V>>(map: &M) -> u64 {
    let mut sum = 0;
    for value in map.values() {
        sum += value.number();
    }
    sum
}

#[inline(never)]
fn build<K, V: Value, M: Map<K, V>>(capacity: usize, state: M::State, keys: &mut Vec<K>) -> M {
    let mut map = M::new(capacity, state);
    for (key, number) in keys.drain(..).zip(1..) {
        map.insert(key, V::new(number));
    }
    map
}

#[inline(never)]
fn remove<K, V: Value, M: Map<K, V>>(map: &mut M, keys: &[K]) -> u64 {
    keys.iter().filter_map(|key| map.remove(key)).map(|value| value.number()).sum()
}

#[inline(never)]
fn churn<K, V: Value, M: Map<K, V>>(map: &mut M, old: &[K], new: &mut Vec<K>) -> u64 {
    let mut sum = 0;
    for (old, new) in old.iter().zip(new.drain(..)) {
        sum += map.remove(old).map_or(0, |value| value.number());
        map.insert(new, V::new(1));
    }
    sum
}
