//! Finds a seed and a size at which every key gets a slot in one of its windows.

use alloc::vec::Vec;

use xxhash_rust::xxh3::Xxh3;

use super::distinct::keep_distinct;
use super::input::{Input, Item};
use super::memory;
use crate::frozen::error::BuildError;
use crate::frozen::probe::{WINDOW, Windows};
use crate::placement::lsa;
use crate::placement::table::{Choices, Labels, Outcome, Slots};
use crate::simd::prefetch;

/// One slot in 200 stays empty. The threshold is near 99.9%, but walks lengthen sharply towards it.
const KEYS_PER_SPARE_SLOT: usize = 199;

/// Seeds to try. A small table fails by chance, up to about half the time, and a large one
/// almost never. So running out is no accident, and more room would not cure colliding keys.
const ATTEMPTS: usize = 128;

/// The label at which an attempt is given up. A walk raises a label with each move, so this also
/// bounds an attempt's moves by a multiple of the slots.
const CEILING: u32 = 100;

/// Walks under way at once. Each move needs two loads that miss the cache in a large table, and
/// moving many items in step lets those overlap.
const WALKS: usize = 64;

pub(super) struct Placement {
    pub(super) len: usize,
    pub(super) seed: u64,
    pub(super) slots: Vec<Item>,
}

/// Gives each distinct key of `input` a slot. `hash` takes a key and a seed.
pub(super) fn place(
    input: &Input,
    hash: impl Fn(&[u8], u64) -> u64,
) -> Result<Placement, BuildError> {
    let key = |index| input.keys.get(index);
    let mut seed = 0;
    let mut items =
        memory::collect((0..input.len).map(|index| Item { hash: hash(key(index), seed), index }))?;
    keep_distinct(&mut items, &input.keys)?;
    let len = items.len();

    for _ in 0..ATTEMPTS {
        if let Some(slots) = attempt(&items, WINDOW.max(len + len / KEYS_PER_SPARE_SLOT))? {
            return Ok(Placement { len, seed, slots });
        }
        // The next seed depends on every key. Against a fixed list of seeds, nine colliding keys
        // for each would defeat the writer.
        let mut digest = Xxh3::with_seed(seed);
        items.iter().for_each(|item| digest.update(key(item.index)));
        seed = digest.digest();
        items.iter_mut().for_each(|item| item.hash = hash(key(item.index), seed));
    }
    Err(BuildError::Unplaceable)
}

/// Runs LSA over a table of `size` slots, and returns them unless some item finds no room.
fn attempt(items: &[Item], size: usize) -> Result<Option<Vec<Item>>, BuildError> {
    let mut slots = memory::filled(Item::NONE, size)?;
    let mut labels = memory::filled(0, size)?;
    let mut waiting = items.iter().copied();
    let mut in_hand: Vec<Item> = memory::with_capacity(WALKS)?;
    let mut moves = memory::with_capacity(WALKS)?;
    loop {
        in_hand.extend(waiting.by_ref().take(WALKS - in_hand.len()));
        if in_hand.is_empty() {
            return Ok(Some(slots));
        }
        for item in &in_hand {
            let windows = Windows::new(item.hash, size);
            prefetch(labels.as_ptr().wrapping_add(windows.first));
            prefetch(labels.as_ptr().wrapping_add(windows.second));
        }
        let mut round = Round { slots: &slots, labels: &mut labels, moves: &mut moves };
        for &item in &in_hand {
            if lsa::place(&mut round, item, CEILING, &mut 1) != Outcome::Placed {
                return Ok(None);
            }
        }
        // In order, so that of two items sent to one slot, the later displaces the earlier.
        in_hand.clear();
        for &(slot, item) in &moves {
            let displaced = core::mem::replace(&mut slots[slot], item);
            if displaced.is_some() {
                in_hand.push(displaced);
            }
        }
        moves.clear();
    }
}

/// One move of each walk. The engine chooses slots by their labels alone, so the moves are only
/// noted here, and made once the slots have had time to load.
struct Round<'a> {
    slots: &'a [Item],
    labels: &'a mut [u8],
    moves: &'a mut Vec<(usize, Item)>,
}

impl Choices for Round<'_> {
    type Item = Item;

    #[inline]
    fn candidates(&self, item: Item) -> impl Iterator<Item = usize> {
        let Windows { first, second } = Windows::new(item.hash, self.labels.len());
        (0..WINDOW).map(move |i| first + i).chain((0..WINDOW).map(move |i| second + i))
    }
}

impl Slots for Round<'_> {
    #[inline]
    fn replace(&mut self, slot: usize, item: Item) -> Option<Item> {
        prefetch(&self.slots[slot]);
        self.moves.push((slot, item));
        None
    }
}

impl Labels for Round<'_> {
    #[inline]
    fn label(&self, slot: usize) -> u32 {
        self.labels[slot].into()
    }

    #[inline]
    fn set_label(&mut self, slot: usize, label: u32) {
        self.labels[slot] = label as u8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frozen::probe::hash;

    fn numbers(len: u32) -> Input {
        Input::collect((0..len).map(|key| (key, ()))).unwrap()
    }

    #[test]
    fn keys_that_collide_under_every_seed_are_refused() {
        assert_eq!(place(&numbers(9), |_, seed| seed).err(), Some(BuildError::Unplaceable));
    }

    #[test]
    fn keys_that_collide_under_one_seed_get_another() {
        let weak = |key: &[u8], seed| if seed == 0 { 0 } else { hash(key, seed) };
        let placement = place(&numbers(50), weak).unwrap();
        assert_ne!(placement.seed, 0);
        let mut placed: Vec<usize> = placement.slots.iter().map(|item| item.index).collect();
        placed.sort_unstable();
        assert!(placed.into_iter().eq(0..50));
    }

    #[test]
    fn two_windows_hold_eight_equal_hashes_but_not_nine() {
        let items: Vec<Item> = (0..9).map(|index| Item { hash: u64::MAX / 7, index }).collect();
        let slots = attempt(&items[..8], 100).unwrap().unwrap();
        assert_eq!(slots.iter().filter(|item| item.is_some()).count(), 8);
        assert_eq!(attempt(&items, 100), Ok(None));
    }
}
