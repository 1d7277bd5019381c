//! How many entries and segments there are.
//!
//! A count that every insert wrote to would pass from core to core. Instead, a segment joins a queue
//! before its length first changes, and stays silent until `len` has caught up with it. So `len`
//! visits only the segments that have changed, and a map that is never asked pays nothing.

use std::collections::VecDeque;
use std::vec::Vec;

use super::place::{MAX_DEPTH, Place};

pub(super) struct Census {
    /// The sum of the segments' shares.
    total: usize,
    /// The segments whose share may not be their length, each once.
    changed: VecDeque<Place>,
    /// How many have left that queue.
    served: u64,
    /// The number of live segments at each depth. It is empty until the root first splits.
    live: Vec<u32>,
}

impl Census {
    pub(super) const fn new() -> Self {
        Self { total: 0, changed: VecDeque::new(), served: 0, live: Vec::new() }
    }

    pub(super) fn total(&self) -> usize {
        self.total
    }

    pub(super) fn replace_share(&mut self, old: usize, new: usize) {
        self.total = self.total - old + new;
    }

    pub(super) fn enqueue(&mut self, place: Place) {
        self.changed.push_back(place);
    }

    /// The turn that the next segment to join the queue will have.
    pub(super) fn next_turn(&self) -> u64 {
        self.served + self.changed.len() as u64
    }

    /// The first segment in the queue and its turn, if that is before `end`.
    pub(super) fn first_before(&self, end: u64) -> Option<(Place, u64)> {
        self.changed.front().filter(|_| self.served < end).map(|&place| (place, self.served))
    }

    /// Takes the segment of `turn` from the queue, unless another thread has.
    pub(super) fn serve(&mut self, turn: u64) -> bool {
        let is_first = self.served == turn;
        if is_first {
            self.changed.pop_front();
            self.served += 1;
        }
        is_first
    }

    /// Records that the live segments at `old` make way for ones at `new`.
    pub(super) fn reshape(&mut self, old: &[Place], new: &[Place]) {
        if self.live.is_empty() {
            self.live.resize(MAX_DEPTH as usize + 1, 0);
            self.live[0] = 1;
        }
        old.iter().for_each(|place| self.live[place.depth as usize] -= 1);
        new.iter().for_each(|place| self.live[place.depth as usize] += 1);
    }

    /// The depth whose live segments have the most hashes.
    pub(super) fn usual_depth(&self) -> u32 {
        let depths = self.live.iter().zip(0..);
        depths.max_by_key(|&(live, depth)| live << (MAX_DEPTH - depth)).map_or(0, |most| most.1)
    }

    #[cfg(any(test, fuzzing))]
    pub(super) fn segments(&self) -> usize {
        self.live.iter().sum::<u32>().max(1) as usize
    }

    pub(super) fn allocation_size(&self) -> usize {
        self.changed.capacity() * size_of::<Place>() + self.live.capacity() * size_of::<u32>()
    }
}
