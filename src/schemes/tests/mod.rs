//! Property tests: against std's map, and against a matching found by other means.

mod model;

use alloc::vec;
use alloc::vec::Vec;

use arbitrary::{Arbitrary, Unstructured};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};

use super::grid::Handle;
use super::placer::Placer;
use super::stats::Work;
use super::{Layout, Scheme, SchemeMap, Strategy};
use crate::placement::table::{Choices, Occupants};

const LAYOUTS: [Layout; 3] = [Layout::Disjoint, Layout::Overlapping, Layout::Partitioned];

#[test]
fn every_scheme_behaves_as_stds_map() {
    let (cases, calls) = if cfg!(miri) { (4, 40) } else { (500, 400) };
    for seed in 0..cases {
        let mut bytes = vec![0; 32 + 6 * calls];
        Xoshiro256PlusPlus::seed_from_u64(seed).fill_bytes(&mut bytes);
        let mut input = Unstructured::new(&bytes);
        let mut case = model::Case::arbitrary(&mut input).unwrap();
        case.calls = (0..calls).map(|_| input.arbitrary().unwrap()).collect();
        case.check();
    }
}

/// Whether every list can be given a slot of its own, by Kuhn's depth-first augmentation.
fn placement_exists(lists: &[Vec<usize>], slots: usize) -> bool {
    fn augment(
        lists: &[Vec<usize>],
        item: usize,
        owner: &mut [Option<usize>],
        seen: &mut [bool],
    ) -> bool {
        lists[item].iter().any(|&slot| {
            let won = !core::mem::replace(&mut seen[slot], true)
                && owner[slot].is_none_or(|other| augment(lists, other, owner, seen));
            owner[slot] = if won { Some(item) } else { owner[slot] };
            won
        })
    }
    let mut owner = vec![None; slots];
    (0..lists.len()).all(|item| augment(lists, item, &mut owner, &mut vec![false; slots]))
}

fn contents(placer: &Placer) -> Vec<Option<Handle>> {
    (0..placer.slots()).map(|slot| placer.grid.occupant(slot)).collect()
}

#[test]
fn lsa_and_bfs_fail_only_when_no_placement_exists() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..if cfg!(miri) { 2 } else { 240 } {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let scheme = Scheme::new(rng.random_range(2..4), rng.random_range(1..4))
            .with_layout(LAYOUTS[seed as usize % 3])
            .with_strategy(if seed % 4 == 3 { Strategy::Bfs } else { Strategy::Lsa });
        let slots = scheme.fit(rng.random_range(1..48)).unwrap();
        let mut placer = Placer::new(scheme, slots, seed).unwrap();
        for index in 0..5 * slots {
            let slot = rng.random_range(0..2 * slots);
            if slot < slots && placer.grid.occupant(slot).is_some() {
                placer.vacate(slot);
            }
            let (before, item) = (contents(&placer), Handle { hash: rng.next_u64(), index });
            let items = before.iter().flatten().chain([&item]);
            let lists: Vec<_> = items.map(|&item| placer.grid.candidates(item).collect()).collect();
            let placed = placer.place(item, &mut Work::default());
            assert_eq!(placed, placement_exists(&lists, slots), "seed {seed}");
            assert!(placed || contents(&placer) == before, "a refusal moved an entry");
            *(if placed { &mut accepted } else { &mut refused }) += 1;
        }
    }
    assert!(refused * 20 > accepted, "the tables were seldom full");
}

#[test]
fn a_walk_far_longer_than_the_table_is_undone() {
    let mut placer = Placer::new(Scheme::new(3, 2), 16, 0).unwrap();
    for index in 0..100 {
        placer.place(Handle { hash: index as u64, index }, &mut Work::default());
    }
    let before = contents(&placer);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let item = Handle { hash: 100, index: 100 };
    let _ =
        crate::placement::random_walk::place(&mut placer.grid, item, &mut None, &mut rng, &mut 999);
    assert!(contents(&placer) != before);
    placer.grid.roll_back();
    assert!(contents(&placer) == before);
}

#[test]
fn the_classic_scheme_always_starts_in_the_first_table() {
    let mut placer = Placer::new(Scheme::classic(), 64, 0).unwrap();
    let mut work = Work::default();
    for index in 0..2 {
        assert!(placer.place(Handle { hash: 7, index }, &mut work));
    }
    let slot_of = |index| placer.grid.slot_of(Handle { hash: 7, index }).unwrap();
    assert!(slot_of(1) < 32 && slot_of(0) >= 32);
    assert_eq!(work.moves, 3);
}
