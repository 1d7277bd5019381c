//! Exact labels, by a breadth-first search back from the locations with room.

use alloc::vec;
use alloc::vec::Vec;

use super::board::{Board, UNREACHABLE};
use super::rows::{NONE, Rows};

/// How many queue entries ahead a row is fetched.
const AHEAD: usize = 12;
/// In a longer row most items have been seen, and many share a word. A branch then predicts well,
/// whereas each write would wait for the one before.
const LONG_ROW: usize = 16;

/// Keeps what successive searches share. The queues have a spare element each, so that a push can
/// write first and decide afterwards, without a branch.
pub(super) struct Relabeler {
    /// For each location, the items that may take it.
    suitors: Rows,
    /// The locations at the current distance.
    locations: Vec<u32>,
    /// The items that can move to one of them, and to nothing nearer.
    items: Vec<u32>,
    /// A bit for each item: the one thing read for every edge, and small enough to stay in cache.
    seen: Vec<u32>,
}

impl Relabeler {
    #[inline]
    pub(super) fn new(choices: &Rows, locations: usize) -> Self {
        Self {
            suitors: choices.transposed(locations),
            locations: vec![0; locations + 1],
            items: vec![0; choices.len() + 1],
            seen: vec![0; choices.len().div_ceil(32)],
        }
    }

    /// Sets each label to the number of moves that would make room there, or to `UNREACHABLE`.
    pub(super) fn relabel(&mut self, board: &mut impl Board) {
        let homes = board.homes();
        let labels = board.labels_mut();
        self.seen.fill(0);
        let mut width = 0;
        for (label, location) in labels.iter_mut().zip(0..) {
            self.locations[width] = location;
            width += usize::from(*label == 0);
            *label = if *label == 0 { 0 } else { UNREACHABLE };
        }
        let mut distance = 0;
        while width > 0 {
            distance += 1;
            let found = self.find_suitors(width);
            width = 0;
            for &item in &self.items[..found] {
                let home = homes[item as usize];
                if home != NONE && labels[home as usize] == UNREACHABLE {
                    labels[home as usize] = distance;
                    self.locations[width] = home;
                    width += 1;
                }
            }
        }
    }

    /// Lists the unseen suitors of the first `width` locations, and returns their number.
    #[inline]
    fn find_suitors(&mut self, width: usize) -> usize {
        let (level, items, seen) =
            (&self.locations[..width], &mut self.items[..], &mut self.seen[..]);
        let mut found = 0;
        for (at, &location) in level.iter().enumerate() {
            if at + 2 * AHEAD < width {
                self.suitors.prefetch_start(level[at + 2 * AHEAD]);
                self.suitors.prefetch_entries(level[at + AHEAD]);
            }
            let row = self.suitors.row(location);
            for &item in row {
                let (word, bit) = (&mut seen[item as usize / 32], 1 << (item % 32));
                if row.len() > LONG_ROW && *word & bit != 0 {
                    continue;
                }
                items[found] = item;
                found += usize::from(*word & bit == 0);
                *word |= bit;
            }
        }
        found
    }
}
