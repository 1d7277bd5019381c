//! Random-walk insertion, as Frieze, Melsted and Mitzenmacher define it.

use rand::{Rng, RngExt};

use super::table::{Occupants, Outcome};

/// Places `item` in a free candidate, or else in a random one outside the bucket it has just left.
///
/// `left` is the slot that the item in hand came from, kept up to date so that a walk can be
/// resumed. `budget` loses one for each move, the last one into a free slot included.
pub(crate) fn place<T: Occupants>(
    table: &mut T,
    mut item: T::Item,
    left: &mut Option<usize>,
    rng: &mut impl Rng,
    budget: &mut u64,
) -> Outcome<T::Item> {
    while *budget > 0 {
        let Some(slot) = next_slot(table, item, *left, rng) else {
            return Outcome::Blocked(item);
        };
        *budget -= 1;
        *left = Some(slot);
        match table.replace(slot, item) {
            Some(displaced) => item = displaced,
            None => return Outcome::Placed,
        }
    }
    Outcome::OutOfMoves(item)
}

fn next_slot<T: Occupants>(
    table: &T,
    item: T::Item,
    left: Option<usize>,
    rng: &mut impl Rng,
) -> Option<usize> {
    let behind = left.map_or(0..0, |slot| table.bucket_of(slot));
    let ahead = || table.candidates(item).filter(|slot| !behind.contains(slot));
    let mut count = 0;
    for slot in ahead() {
        if table.occupant(slot).is_none() {
            return Some(slot);
        }
        count += 1;
    }
    if count > 0 {
        return ahead().nth(rng.random_range(0..count));
    }
    // All the item's choices fell on one bucket, so the only way on is back.
    left.map(|_| rng.random_range(behind))
}
