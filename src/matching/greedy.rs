//! The greedy start for right vertices that take one partner each.
//!
//! It is LSA with labels of one bit, which stay in cache where full labels would not.

use alloc::vec;
use alloc::vec::Vec;

use super::rows::Rows;
use crate::placement::lsa;
use crate::placement::table::{Choices, Labels, Outcome, Slots};

/// Items with more choices than this go last, fewest choices first: they are the easiest to place.
/// After its first choice, each reads on from the location that the one before took, since on a
/// dense graph those before it are full, and every item would read them all again.
const LONG_ROW: usize = 32;

/// Gives each item in turn a free location if it has one. Returns the items left waiting, and the
/// number of locations still free.
#[inline]
pub(super) fn fill(choices: &Rows, residents: &mut [u32]) -> (Vec<u32>, usize) {
    let mut vacancies = residents.len();
    let mut taken = vec![0; residents.len().div_ceil(32)];
    let mut table = Greedy { row: &[], taken: &mut taken, residents, last: 0 };
    let mut waiting = Vec::new();
    let mut long = Vec::new();
    // When the average row is long, sorting the short ones as well costs next to nothing.
    let short = if choices.entries().len() / LONG_ROW > choices.len() { 0 } else { LONG_ROW };
    for (row, item) in choices.iter().zip(0..) {
        if vacancies == 0 {
            break;
        } else if row.len() > short {
            long.push(item);
        } else if table.place(item, row) {
            vacancies -= 1;
        } else if !row.is_empty() {
            waiting.push(item);
        }
    }
    long.sort_unstable_by_key(|&item| (choices.row(item).len(), item));
    table.last = 0;
    for item in long {
        if vacancies == 0 {
            break;
        }
        let row = choices.row(item);
        let (before, after) = row.split_at(row.partition_point(|&at| at < table.last));
        if table.place(item, &row[..1]) || table.place(item, after) || table.place(item, before) {
            vacancies -= 1;
        } else {
            waiting.push(item);
        }
    }
    (waiting, vacancies)
}

struct Greedy<'a> {
    row: &'a [u32],
    taken: &'a mut [u32],
    residents: &'a mut [u32],
    /// The location taken last.
    last: u32,
}

impl<'a> Greedy<'a> {
    #[inline(always)]
    fn place(&mut self, item: u32, row: &'a [u32]) -> bool {
        self.row = row;
        lsa::place(self, item, 1, &mut 1) == Outcome::Placed
    }
}

impl Choices for Greedy<'_> {
    type Item = u32;

    #[inline(always)]
    fn candidates(&self, _: u32) -> impl Iterator<Item = usize> {
        // Dropping the full ones here spares the engine from ranking them.
        self.row.iter().map(|&location| location as usize).filter(|&at| self.label(at) == 0)
    }
}

impl Labels for Greedy<'_> {
    const FIRST_FIT: bool = true;

    #[inline(always)]
    fn label(&self, location: usize) -> u32 {
        self.taken[location / 32] >> (location % 32) & 1
    }

    #[inline(always)]
    fn set_label(&mut self, location: usize, label: u32) {
        self.taken[location / 32] |= label << (location % 32);
    }
}

impl Slots for Greedy<'_> {
    #[inline(always)]
    fn replace(&mut self, slot: usize, item: u32) -> Option<u32> {
        // Under a ceiling of 1 the engine takes only free slots.
        self.residents[slot] = item;
        self.last = slot as u32;
        None
    }
}
