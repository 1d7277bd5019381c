//! Finds a seed and a size at which every key gets a slot in one of its windows.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use wide::{i16x8, u8x16, u32x4};
use xxhash_rust::xxh3::Xxh3;

use super::distinct::keep_distinct;
use super::input::{Input, Item};
use super::memory;
use crate::frozen::error::BuildError;
use crate::frozen::probe::{WINDOW, Windows};
use crate::hint::cold_path;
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

/// How many moves ahead a walk asks for its labels, and how many later it makes the move that it
/// has chosen. Both loads miss the cache in a large table, and this lets those of many walks overlap.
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
    let keys = input.keys();
    let mut seed = 0;
    let item = |index| Item { hash: hash(keys.get(index), 0), index };
    let mut items = memory::collect((0..input.len).map(item))?;
    // The sort borrows the memory of the slots, since fresh pages cost more than a pass over them.
    let mut slots = memory::filled(Item::NONE, slots_for(input.len))?;
    keep_distinct(&mut items, &mut slots, keys)?;
    let len = items.len();
    slots.truncate(slots_for(len));

    for _ in 0..ATTEMPTS {
        if attempt(&mut items, &mut slots)? {
            return Ok(Placement { len, seed, slots });
        }
        // The next seed depends on every key. Against a fixed list of seeds, nine colliding keys
        // for each would defeat the writer.
        let mut digest = Xxh3::with_seed(seed);
        items.iter().for_each(|item| digest.update(keys.get(item.index)));
        seed = digest.digest();
        items.iter_mut().for_each(|item| item.hash = hash(keys.get(item.index), seed));
        keep_distinct(&mut items, &mut slots, keys)?;
    }
    Err(BuildError::Unplaceable)
}

#[inline]
fn slots_for(len: usize) -> usize {
    WINDOW.max(len.saturating_add(len / KEYS_PER_SPARE_SLOT))
}

/// Moves `items`, which are in order of hash, into `slots`, whatever those held. If some item finds
/// no room, this returns `false` with all of them back in `items`.
#[inline]
fn attempt(items: &mut Vec<Item>, slots: &mut [Item]) -> Result<bool, BuildError> {
    let taken = sweep(items, slots)?;
    let mut labels = first_labels(slots, &taken)?;
    drop(taken);
    let placed = walk(items, slots, &mut labels);
    if !placed {
        // They all came from this vector, so it has the room.
        items.extend(slots.iter().filter(|item| item.is_some()));
    }
    Ok(placed)
}

/// Gives each item the next free slot of its first window, and leaves in `items` those that find
/// none: about one in nine. The order of the hashes is that of the first windows, so this runs
/// through memory front to back. Returns a byte for each slot: 1 if it is taken, or else 0.
#[inline(never)]
fn sweep(items: &mut Vec<Item>, slots: &mut [Item]) -> Result<Vec<u8>, BuildError> {
    let size = slots.len();
    let mut taken = memory::filled(0, size)?;
    slots.fill(Item::NONE);
    let (all, mut next, mut left_over) = (&mut items[..], 0, 0);
    for at in 0..all.len() {
        let item = all[at];
        let first = Windows::new(item.hash, size).first;
        let slot = next.max(first);
        let fits = slot < first + WINDOW;
        // A branch on `fits` would often be mispredicted, so every item is written to both places.
        // One that does not fit displaces the item before it, from the end of its window.
        let slot = slot.min(first + WINDOW - 1);
        all[left_over] = core::mem::replace(&mut slots[slot], item);
        taken[slot] = 1;
        left_over += usize::from(!fits);
        next = slot + 1;
    }
    items.truncate(left_over);
    Ok(taken)
}

/// Labels a free slot 0, a slot whose item could move to a free one 1, and any other 2. LSA would
/// take a move for each of those to learn as much.
#[inline(never)]
fn first_labels(slots: &[Item], taken: &[u8]) -> Result<Vec<u8>, BuildError> {
    let window = |at: usize| -> u32 { bytemuck::pod_read_unaligned(&taken[at..at + WINDOW]) };
    memory::collect(slots.iter().zip(taken).map(|(item, &is_taken)| {
        let Windows { first, second } = Windows::new(item.hash, taken.len());
        let hemmed_in = window(first) & window(second) == u32::from_ne_bytes([1; WINDOW]);
        is_taken << u8::from(hemmed_in)
    }))
}

/// Runs LSA until `in_hand` is empty, and says whether it got there. No item is lost either way.
#[inline(never)]
fn walk(in_hand: &mut Vec<Item>, slots: &mut [Item], labels: &mut [u8]) -> bool {
    let mut targets = [0; WALKS];
    while !in_hand.is_empty() {
        // Each item makes one move, and those that they displace make up the next round.
        let (round, mut displaced) = (&mut in_hand[..], 0);
        for start in (0..round.len()).step_by(WALKS) {
            let end = round.len().min(start + WALKS);
            for (at, target) in (start..end).zip(&mut targets) {
                if let Some(later) = round.get(at + WALKS) {
                    let windows = Windows::new(later.hash, labels.len());
                    prefetch(labels.as_ptr().wrapping_add(windows.first));
                    prefetch(labels.as_ptr().wrapping_add(windows.second));
                }
                let mut choice = Choice { labels, slot: target };
                if lsa::place(&mut choice, round[at], CEILING, &mut 1) != Outcome::Placed {
                    in_hand.drain(displaced..start);
                    return false;
                }
                prefetch(slots.as_ptr().wrapping_add(*target));
            }
            // In order, so that of two items sent to one slot, the later displaces the earlier.
            for (at, &target) in (start..end).zip(&targets) {
                let resident = core::mem::replace(&mut slots[target], round[at]);
                round[displaced] = resident;
                displaced += usize::from(resident.is_some());
            }
        }
        in_hand.truncate(displaced);
    }
    true
}

/// One move of a walk. The engine chooses a slot by the labels alone, so the move is only noted
/// here, and made once the slot has had time to load.
struct Choice<'a> {
    labels: &'a mut [u8],
    slot: &'a mut usize,
}

impl Choices for Choice<'_> {
    type Item = Item;

    /// Only the two slots with the least labels, ties going to the earlier. The engine would make
    /// the same move from all eight, but would compare them one at a time.
    #[inline(always)]
    fn candidates(&self, item: Item) -> impl Iterator<Item = usize> {
        let Windows { first, second } = Windows::new(item.hash, self.labels.len());
        let load = |at: usize| {
            let window: [u8; WINDOW] = bytemuck::pod_read_unaligned(&self.labels[at..at + WINDOW]);
            u32x4::from_array([u32::from_ne_bytes(window), 0, 0, 0])
        };
        let labels: u8x16 = bytemuck::cast(load(first).interleave_low(load(second)));
        // A label above the number of its lane, so that the least of these also says where it is.
        let mut ranks =
            i16x8::from_u8x16_low(labels) << 3_u32 | i16x8::from_array([0, 1, 2, 3, 4, 5, 6, 7]);
        if first.abs_diff(second) < WINDOW {
            // A slot that is in both windows must not come out as its own alternative.
            cold_path();
            let repeats = |lane| {
                lane >= WINDOW && (first..first + WINDOW).contains(&(second + lane - WINDOW))
            };
            ranks |=
                i16x8::from_array(core::array::from_fn(|lane| i16::MAX * i16::from(repeats(lane))));
        }
        let least = ranks.reduce_min();
        let others = ranks | (ranks.simd_eq(i16x8::splat(least)) & i16x8::splat(i16::MAX));
        let slot = |rank: i16| {
            let lane = rank as usize % (2 * WINDOW);
            select_unpredictable(lane < WINDOW, first, second) + lane % WINDOW
        };
        [slot(least), slot(others.reduce_min())].into_iter()
    }
}

impl Slots for Choice<'_> {
    #[inline]
    fn replace(&mut self, slot: usize, _: Item) -> Option<Item> {
        *self.slot = slot;
        None
    }
}

impl Labels for Choice<'_> {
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
        let mut slots = [Item::NONE; 100];
        assert_eq!(attempt(&mut items[..8].to_vec(), &mut slots), Ok(true));
        assert_eq!(slots.iter().filter(|item| item.is_some()).count(), 8);
        assert_eq!(attempt(&mut items.clone(), &mut slots), Ok(false));
    }

    #[test]
    fn the_candidates_are_the_two_least_labelled_slots() {
        for round in 0..if cfg!(miri) { 50 } else { 20_000_u64 } {
            let random = |salt: u64| hash(&round.to_le_bytes(), salt);
            // Few slots make the windows overlap, and few labels make ties.
            let label = |slot| [0, 1, 2, CEILING as u8][random(slot) as usize % 4];
            let mut labels: Vec<u8> = (0..4 + round % 13).map(label).collect();
            let item = Item { hash: random(99), index: 0 };

            let Windows { first, second } = Windows::new(item.hash, labels.len());
            let mut expected: Vec<usize> = (first..first + WINDOW).collect();
            expected.extend(
                (second..second + WINDOW).filter(|&slot| slot.wrapping_sub(first) >= WINDOW),
            );
            expected.sort_by_key(|&slot| labels[slot]);
            let choice = Choice { labels: &mut labels, slot: &mut 0 };
            assert_eq!(Vec::from_iter(choice.candidates(item)), expected[..2]);
        }
    }

    #[test]
    fn a_failed_attempt_gives_every_item_back() {
        // Enough for several blocks of walks, with too few slots.
        let len = if cfg!(miri) { 20 } else { 3000 };
        let item = |index: usize| Item { hash: hash(&index.to_le_bytes(), 0), index };
        let mut items: Vec<Item> = (0..len).map(item).collect();
        items.sort_unstable_by_key(|item| item.hash);
        assert_eq!(attempt(&mut items, &mut alloc::vec![Item::NONE; len * 4 / 5]), Ok(false));
        items.sort_unstable_by_key(|item| item.index);
        assert!(items.into_iter().eq((0..len).map(item)));
    }

    #[test]
    fn the_sweep_fills_first_windows_and_the_labels_count_moves() {
        // Nineteen slots make sixteen windows, so a hash's top hexadecimal digits name its two.
        let hashes = [0x00, 0x01, 0x02, 0x08, 0x09, 0x20, 0xf0].map(|top: u64| top << 56);
        let mut items: Vec<Item> =
            (0..7).map(|index| Item { hash: hashes[index], index }).collect();
        let mut slots = [items[0]; 19];
        let taken = sweep(&mut items, &mut slots).unwrap();
        assert_eq!(items, [Item { hash: hashes[3], index: 3 }]);
        let filled = slots.iter().enumerate().filter(|(_, item)| item.is_some());
        let filled: Vec<_> = filled.map(|(slot, item)| (slot, item.index)).collect();
        assert_eq!(filled, [(0, 0), (1, 1), (2, 2), (3, 4), (4, 5), (15, 6)]);
        let labels = first_labels(&slots, &taken).unwrap();
        assert_eq!(labels, [2, 2, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0]);
    }
}
