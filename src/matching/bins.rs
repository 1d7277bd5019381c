//! Right vertices with capacities.

use alloc::vec;
use alloc::vec::Vec;
use core::cell::Cell;

use super::board::{Board, UNREACHABLE};
use super::rows::{NONE, Rows};
use crate::placement::lsa;
use crate::placement::table::{Bins, Choices, Labels, Outcome};

/// One location's share of the seats.
#[derive(Clone, Copy)]
struct Bin {
    start: u32,
    /// The end of the taken seats.
    filled: u32,
    end: u32,
    /// Where the next search for a resident to displace begins. Going round, rather than starting
    /// afresh, lets all the moves at one label share one scan of a large bin.
    cursor: u32,
}

pub(super) struct BinBoard<'a> {
    choices: &'a Rows,
    labels: Vec<u32>,
    bins: Vec<Bin>,
    seats: Vec<u32>,
    vacancies: u32,
    work: Cell<u64>,
}

impl<'a> BinBoard<'a> {
    #[inline]
    pub(super) fn new(choices: &'a Rows, capacities: &[u32]) -> Self {
        // No location can use more seats than it has edges, so huge capacities cost nothing.
        let mut sizes = vec![0; capacities.len()];
        choices.entries().iter().for_each(|&location| sizes[location as usize] += 1);
        let mut end = 0;
        let bins: Vec<Bin> = (sizes.into_iter().zip(capacities))
            .map(|(degree, &capacity)| {
                let start = end;
                end += capacity.min(degree);
                Bin { start, filled: start, end, cursor: start }
            })
            .collect();
        let labels = bins.iter().map(|bin| if bin.start == bin.end { UNREACHABLE } else { 0 });
        let (labels, seats) = (labels.collect(), vec![NONE; end as usize]);
        Self { choices, labels, bins, seats, vacancies: end, work: Cell::new(0) }
    }
}

impl Board for BinBoard<'_> {
    #[inline]
    fn fill_greedily(&mut self) -> Vec<u32> {
        let items = 0..self.choices.len() as u32;
        items.filter(|&item| lsa::place_in_bins(self, item, 1, &mut 1) != Outcome::Placed).collect()
    }

    #[inline]
    fn step(&mut self, item: u32, ceiling: u32) -> u32 {
        match lsa::place_in_bins(self, item, ceiling, &mut 1) {
            Outcome::OutOfMoves(displaced) => displaced,
            Outcome::Placed | Outcome::Blocked(_) => NONE,
        }
    }

    #[inline]
    fn swap(&mut self, location: u32, leaver: u32, newcomer: u32) {
        let bin = self.bins[location as usize];
        let mut seats = self.seats[bin.start as usize..bin.end as usize].iter_mut();
        *seats.find(|seat| **seat == leaver).expect("the leaver is a resident") = newcomer;
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.vacancies == 0
    }

    #[inline]
    fn work(&self) -> u64 {
        self.work.get()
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
        let bin = self.bins[location as usize];
        &self.seats[bin.start as usize..bin.filled as usize]
    }

    #[inline]
    fn homes(&self) -> Vec<u32> {
        let mut homes = vec![NONE; self.choices.len()];
        for location in 0..self.bins.len() as u32 {
            self.residents_of(location).iter().for_each(|&item| homes[item as usize] = location);
        }
        homes
    }
}

impl Choices for BinBoard<'_> {
    type Item = u32;

    #[inline]
    fn candidates(&self, item: u32) -> impl Iterator<Item = usize> {
        // Charged here, because one move may read the choices of a whole bin of residents.
        let row = self.choices.row(item);
        self.work.update(|work| work + row.len() as u64);
        row.iter().map(|&location| location as usize)
    }
}

impl Labels for BinBoard<'_> {
    const FIRST_FIT: bool = true;

    #[inline]
    fn label(&self, location: usize) -> u32 {
        self.labels[location]
    }

    #[inline]
    fn set_label(&mut self, location: usize, label: u32) {
        self.labels[location] = label;
    }
}

impl Bins for BinBoard<'_> {
    #[inline]
    fn try_add(&mut self, location: usize, item: u32) -> bool {
        let bin = &mut self.bins[location];
        if bin.filled == bin.end {
            return false;
        }
        self.seats[bin.filled as usize] = item;
        bin.filled += 1;
        self.vacancies -= 1;
        self.labels[location] = u32::from(bin.filled == bin.end);
        true
    }

    #[inline]
    fn residents(&self, location: usize) -> impl Iterator<Item = (usize, u32)> {
        let Bin { start, end, cursor, .. } = self.bins[location];
        (cursor..end).chain(start..cursor).map(|seat| (seat as usize, self.seats[seat as usize]))
    }

    #[inline]
    fn exchange(&mut self, location: usize, seat: usize, item: u32) {
        self.seats[seat] = item;
        self.bins[location].cursor = seat as u32 + 1;
    }
}
