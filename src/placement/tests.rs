//! LSA against Hall's condition, on instances small enough to try every set of locations.

use alloc::vec;
use alloc::vec::Vec;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::lsa;
use super::table::{Bins, Choices, Labels, Outcome, Slots};

const CASES: u64 = if cfg!(miri) { 10 } else { 2_000 };

#[derive(Clone)]
struct Model<const FIRST_FIT: bool> {
    choices: Vec<Vec<usize>>,
    capacities: Vec<usize>,
    held: Vec<Vec<usize>>,
    labels: Vec<u32>,
}

impl<const F: bool> Model<F> {
    /// Items have up to three candidates, perhaps repeated, perhaps none.
    fn random(seed: u64, capacities: core::ops::RangeInclusive<usize>) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let locations = rng.random_range(1..8);
        let capacities: Vec<_> =
            (0..locations).map(|_| rng.random_range(capacities.clone())).collect();
        let choices = (0..capacities.iter().sum::<usize>() + 3)
            .map(|_| (0..rng.random_range(0..4)).map(|_| rng.random_range(0..locations)).collect())
            .collect();
        Self { choices, capacities, held: vec![vec![]; locations], labels: vec![0; locations] }
    }

    fn placed(&self) -> Vec<usize> {
        let mut placed = self.held.concat();
        placed.sort_unstable();
        placed
    }

    /// Whether no set of locations has more items confined to it than it holds.
    fn fits(&self, items: &[usize]) -> bool {
        (0..1_u32 << self.held.len()).all(|set| {
            let inside = |location: &usize| set >> location & 1 == 1;
            let confined = items.iter().filter(|&&item| self.choices[item].iter().all(inside));
            let room = (0..self.held.len()).filter(inside).map(|at| self.capacities[at]).sum();
            confined.count() <= room
        })
    }
}

impl<const F: bool> Choices for Model<F> {
    type Item = usize;
    fn candidates(&self, item: usize) -> impl Iterator<Item = usize> {
        self.choices[item].iter().copied()
    }
}

impl<const F: bool> Slots for Model<F> {
    fn replace(&mut self, slot: usize, item: usize) -> Option<usize> {
        core::mem::replace(&mut self.held[slot], vec![item]).pop()
    }
}

impl<const F: bool> Bins for Model<F> {
    fn try_add(&mut self, bin: usize, item: usize) -> bool {
        let room = self.held[bin].len() < self.capacities[bin];
        self.held[bin].extend(room.then_some(item));
        room
    }
    fn residents(&self, bin: usize) -> impl Iterator<Item = (usize, usize)> {
        self.held[bin].iter().copied().enumerate()
    }
    fn exchange(&mut self, bin: usize, seat: usize, item: usize) {
        self.held[bin][seat] = item;
    }
}

impl<const F: bool> Labels for Model<F> {
    const FIRST_FIT: bool = F;
    fn label(&self, location: usize) -> u32 {
        self.labels[location]
    }
    fn set_label(&mut self, location: usize, label: u32) {
        self.labels[location] = label;
    }
}

type Walk<const F: bool> = fn(&mut Model<F>, usize, u32, &mut u64) -> Outcome<usize>;

/// Offers every item twice over: in one walk, and in walks of one move each.
fn check<const F: bool>(mut model: Model<F>, walk: Walk<F>) {
    let ceiling = model.held.len() as u32;
    for item in 0..model.choices.len() {
        let mut wanted = model.placed();
        wanted.push(item);

        let mut stepped = model.clone();
        let mut resumed = Outcome::OutOfMoves(item);
        while let Outcome::OutOfMoves(in_hand) = resumed {
            resumed = walk(&mut stepped, in_hand, ceiling, &mut 1);
        }
        let outcome = walk(&mut model, item, ceiling, &mut 10_000);
        assert_eq!((outcome, &model.held), (resumed, &stepped.held));

        assert_eq!(outcome == Outcome::Placed, model.fits(&wanted));
        wanted.retain(|&item| outcome != Outcome::Blocked(item));
        assert_eq!(model.placed(), wanted);
        for (location, held) in model.held.iter().enumerate() {
            assert!(held.iter().all(|&item| model.choices[item].contains(&location)));
            assert!(model.labels[location] <= ceiling);
        }
    }
}

#[test]
fn lsa_on_slots_is_blocked_only_when_nothing_fits() {
    for seed in 0..CASES {
        check::<false>(Model::random(seed, 1..=1), lsa::place);
        check::<true>(Model::random(seed, 1..=1), lsa::place);
    }
}

#[test]
fn lsa_on_bins_is_blocked_only_when_nothing_fits() {
    for seed in 0..CASES {
        check::<false>(Model::random(seed, 0..=3), lsa::place_in_bins);
        check::<true>(Model::random(seed, 0..=3), lsa::place_in_bins);
    }
}

#[cfg(feature = "schemes")]
#[test]
fn packed_values_leave_their_neighbours_alone() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut packed = super::packed::Packed::<6>::zeros(31).unwrap();
    let mut plain = [0; 31];
    for _ in 0..CASES {
        let (index, value) = (rng.random_range(0..31), rng.random_range(0..64));
        packed.set(index, value);
        plain[index] = value;
        assert_eq!(core::array::from_fn(|index| packed.get(index)), plain);
    }
}
