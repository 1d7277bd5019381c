//! Khosla and Anand's local search allocation.
//!
//! An item takes its candidate with the least label, and the item that it displaces does the same.
//! Both walks take the same two limits:
//!
//! - `ceiling` caps the labels. An item whose candidates have all reached it is
//!   [`Outcome::Blocked`]. If the labels are true lower bounds and `ceiling` is at least the number
//!   of locations, that proves that the items cannot all be placed.
//! - `budget` loses one for each move, the last one into a free location included. Once it is spent
//!   the walk returns without reading the next item's candidates, so a budget of 1 is a cheap step.

use super::table::{Bins, Choices, Labels, Outcome, Slots};

/// The least of some labels, where it was seen, and the least seen anywhere else.
struct Least {
    at: usize,
    label: u32,
    runner_up: u32,
}

impl Least {
    const NONE: Self = Self { at: usize::MAX, label: u32::MAX, runner_up: u32::MAX };

    /// Takes one more label into account. Ties go to the earlier.
    #[inline(always)]
    fn offer(&mut self, at: usize, label: u32) {
        // A repeated candidate is no alternative to itself.
        let loser = if at == self.at { u32::MAX } else { label.max(self.label) };
        self.runner_up = self.runner_up.min(loser);
        self.at = core::hint::select_unpredictable(label < self.label, at, self.at);
        self.label = self.label.min(label);
    }
}

#[inline(always)]
fn least_candidate<T: Choices + Labels>(table: &T, item: T::Item) -> Least {
    let mut least = Least::NONE;
    if T::FIRST_FIT {
        for location in table.candidates(item) {
            let label = table.label(location);
            if label == 0 {
                return Least { at: location, label, runner_up: 0 };
            }
            least.offer(location, label);
        }
    } else {
        // Internal iteration turns chained and flattened ranges into plain loops.
        table.candidates(item).for_each(|location| least.offer(location, table.label(location)));
    }
    least
}

/// The label of a location whose best way out has the label `exit`.
#[inline(always)]
fn one_beyond(exit: u32, ceiling: u32) -> u32 {
    exit.saturating_add(1).min(ceiling)
}

/// Places `item` among locations that hold one item each.
#[inline]
pub(crate) fn place<T: Slots + Labels>(
    table: &mut T,
    mut item: T::Item,
    ceiling: u32,
    budget: &mut u64,
) -> Outcome<T::Item> {
    loop {
        if *budget == 0 {
            return Outcome::OutOfMoves(item);
        }
        let least = least_candidate(table, item);
        if least.label >= ceiling {
            return Outcome::Blocked(item);
        }
        *budget -= 1;
        table.set_label(least.at, one_beyond(least.runner_up, ceiling));
        match table.replace(least.at, item) {
            Some(displaced) => item = displaced,
            None => return Outcome::Placed,
        }
    }
}

/// Places `item` among locations that hold any number of items each.
///
/// A bin keeps label 0 until a walk finds it full. Its label then comes from all its residents:
/// the newcomer's alone, as in the paper, can overshoot the distance. A visit to a bin that holds
/// nothing counts as a move.
#[inline]
pub(crate) fn place_in_bins<T: Bins + Labels>(
    table: &mut T,
    mut item: T::Item,
    ceiling: u32,
    budget: &mut u64,
) -> Outcome<T::Item> {
    loop {
        if *budget == 0 {
            return Outcome::OutOfMoves(item);
        }
        let least = least_candidate(table, item);
        if least.label >= ceiling {
            return Outcome::Blocked(item);
        }
        *budget -= 1;
        if least.label == 0 && table.try_add(least.at, item) {
            return Outcome::Placed;
        }
        match choose_leaver(table, &least) {
            Some(Leaver { seat, resident, exit }) => {
                table.set_label(least.at, one_beyond(exit.min(least.runner_up), ceiling));
                table.exchange(least.at, seat, item);
                item = resident;
            }
            None => table.set_label(least.at, ceiling),
        }
    }
}

/// The resident to displace from a bin.
struct Leaver<I> {
    seat: usize,
    resident: I,
    /// A lower bound on the labels that the residents who stay could move to.
    exit: u32,
}

/// Finds the resident of the full bin `bin.at` that has the least label to move to.
#[inline(always)]
fn choose_leaver<T: Bins + Labels>(table: &T, bin: &Least) -> Option<Leaver<T::Item>> {
    let mut exits = Least::NONE;
    let mut leaver = None;
    for (seat, resident) in table.residents(bin.at) {
        let elsewhere = table.candidates(resident).filter(|&location| location != bin.at);
        let exit = elsewhere.fold(u32::MAX, |exit, location| exit.min(table.label(location)));
        if T::FIRST_FIT && exit < bin.label {
            // The other residents are unread, so the bin's label stays as it is.
            return Some(Leaver { seat, resident, exit: bin.label - 1 });
        }
        if leaver.is_none() || exit < exits.label {
            leaver = Some((seat, resident));
        }
        exits.offer(seat, exit);
    }
    leaver.map(|(seat, resident)| Leaver { seat, resident, exit: exits.runner_up })
}
