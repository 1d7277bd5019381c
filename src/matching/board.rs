//! What the solver needs from the right vertices, with or without capacities.
//!
//! From here down to the engine, left indices are *items* and right indices are *locations*.

use alloc::vec::Vec;

use super::rows::Rows;
use crate::simd::prefetch;

/// The label of a location from which no chain of moves leads to room. That is for good: no move
/// enters such a location, so its residents never change.
pub(super) const UNREACHABLE: u32 = u32::MAX;

/// Locations with their labels and residents. A label is 0 exactly where there is room.
pub(super) trait Board {
    /// Gives each item in turn a location with room, if it has one, and returns the others. Items
    /// that can never be placed may be left out. The board must be empty.
    fn fill_greedily(&mut self) -> Vec<u32>;

    /// Makes one LSA move, unless all the item's labels have reached `ceiling`. Returns the item
    /// that must move next, or `NONE`.
    fn step(&mut self, item: u32, ceiling: u32) -> u32;

    /// Gives the seat of one resident of a full location to another item.
    fn swap(&mut self, location: u32, leaver: u32, newcomer: u32);

    /// Whether no location has room.
    fn is_full(&self) -> bool;

    /// The edges that moves have been charged for so far.
    fn work(&self) -> u64;

    fn labels(&self) -> &[u32];

    fn labels_mut(&mut self) -> &mut [u32];

    /// The items in a location that has no room.
    fn residents_of(&self, location: u32) -> &[u32];

    /// The location of each item, or `NONE`.
    fn homes(&self) -> Vec<u32>;
}

/// How many queue entries lie between the stages of [`look_ahead`].
const STAGE: usize = 8;
/// A graph with this few locations is likely to be in cache, where looking ahead only costs.
const CACHED: usize = 1 << 14;

/// Hides the three dependent cache misses between a queued row and the `values` that its entries
/// index, by starting each a few queue entries early.
#[inline(always)]
pub(super) fn look_ahead<T>(rows: &Rows, values: &[u32], queue: &[T], row: impl Fn(&T) -> u32) {
    if queue.len() > 3 * STAGE && values.len() > CACHED {
        rows.prefetch_start(row(&queue[3 * STAGE]));
        rows.prefetch_entries(row(&queue[2 * STAGE]));
        // A fixed number, even if that strays into the next row, leaves no branch to mispredict.
        for &entry in rows.four_from(row(&queue[STAGE])).into_iter().flatten() {
            prefetch(values.as_ptr().wrapping_add(entry as usize));
        }
    }
}
