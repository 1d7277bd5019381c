//! Right vertices that take one partner each.

use alloc::vec;
use alloc::vec::Vec;

use super::board::Board;
use super::greedy;
use super::rows::{NONE, Rows};
use crate::placement::lsa;
use crate::placement::table::{Choices, Labels, Outcome, Slots};

pub(super) struct SlotBoard<'a> {
    choices: &'a Rows,
    /// Apart from the residents, since a move reads several labels but only one resident.
    labels: Vec<u32>,
    residents: Vec<u32>,
    vacancies: usize,
    work: u64,
}

impl<'a> SlotBoard<'a> {
    #[inline]
    pub(super) fn new(choices: &'a Rows, locations: usize) -> Self {
        let (labels, residents) = (vec![0; locations], vec![NONE; locations]);
        Self { choices, labels, residents, vacancies: locations, work: 0 }
    }

    /// The location of each item and the item in each location, with `NONE` for the lack of one.
    #[inline]
    pub(super) fn finish(self) -> (Vec<u32>, Vec<u32>) {
        // On an easy graph, fresh pages for one more array would be a good part of the time.
        let mut homes = invert(&self.residents, self.choices.len(), self.labels);
        homes.shrink_to_fit();
        (homes, self.residents)
    }
}

/// Fills `homes` with the location of each item.
#[inline]
fn invert(residents: &[u32], items: usize, mut homes: Vec<u32>) -> Vec<u32> {
    // Empty locations write to a spare last element, which saves an unpredictable branch.
    homes.clear();
    homes.reserve_exact(items + 1);
    homes.resize(items + 1, NONE);
    for (&item, location) in residents.iter().zip(0..) {
        homes[items.min(item as usize)] = location;
    }
    homes.pop();
    homes
}

impl Board for SlotBoard<'_> {
    #[inline]
    fn fill_greedily(&mut self) -> Vec<u32> {
        let (waiting, vacancies) = greedy::fill(self.choices, &mut self.residents);
        for (label, &resident) in self.labels.iter_mut().zip(&self.residents) {
            *label = u32::from(resident != NONE);
        }
        self.vacancies = vacancies;
        waiting
    }

    #[inline(always)]
    fn step(&mut self, item: u32, ceiling: u32) -> u32 {
        let row = self.choices.row(item);
        self.work += row.len() as u64;
        let (labels, residents) = (&mut self.labels[..], &mut self.residents[..]);
        let mut one = Move { row, labels, residents, displaced: NONE };
        let moved = lsa::place(&mut one, item, ceiling, &mut 1) == Outcome::Placed;
        self.vacancies -= usize::from(moved & (one.displaced == NONE));
        one.displaced
    }

    #[inline]
    fn swap(&mut self, location: u32, _: u32, newcomer: u32) {
        self.residents[location as usize] = newcomer;
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.vacancies == 0
    }

    #[inline]
    fn work(&self) -> u64 {
        self.work
    }

    #[inline]
    fn labels(&self) -> &[u32] {
        &self.labels
    }

    #[inline]
    fn labels_mut(&mut self) -> &mut [u32] {
        &mut self.labels
    }

    #[inline]
    fn residents_of(&self, location: u32) -> &[u32] {
        core::slice::from_ref(&self.residents[location as usize])
    }

    #[inline]
    fn homes(&self) -> Vec<u32> {
        invert(&self.residents, self.choices.len(), Vec::new())
    }
}

/// The board as the engine sees it for a single move.
///
/// The displaced item is set aside rather than handed back. That ends the engine's walk without a
/// branch on the resident, so the next move need not wait for that cache miss.
struct Move<'a> {
    row: &'a [u32],
    labels: &'a mut [u32],
    residents: &'a mut [u32],
    displaced: u32,
}

impl Choices for Move<'_> {
    type Item = u32;

    #[inline(always)]
    fn candidates(&self, _: u32) -> impl Iterator<Item = usize> {
        self.row.iter().map(|&location| location as usize)
    }
}

impl Labels for Move<'_> {
    const FIRST_FIT: bool = true;

    #[inline(always)]
    fn label(&self, location: usize) -> u32 {
        self.labels[location]
    }

    #[inline(always)]
    fn set_label(&mut self, location: usize, label: u32) {
        self.labels[location] = label;
    }
}

impl Slots for Move<'_> {
    #[inline(always)]
    fn replace(&mut self, slot: usize, item: u32) -> Option<u32> {
        self.displaced = core::mem::replace(&mut self.residents[slot], item);
        None
    }
}
