//! Runs a scheme's strategy on its grid, all or nothing.

use alloc::collections::TryReserveError;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::geometry::Geometry;
use super::grid::{Buckets, CEILING, Grid, Handle};
use super::scheme::{Scheme, Strategy};
use super::stats::Work;
use crate::placement::bfs::{Found, Search};
use crate::placement::table::{Choices, Labels, Outcome};
use crate::placement::{lsa, random_walk};

/// The moves per location for which stale labels are kept. Much less, and walks are always
/// relearning them; much more, and they all drift up to the ceiling.
const LABEL_LIFETIME: u64 = 8;

#[derive(Clone)]
pub(super) struct Placer {
    pub(super) scheme: Scheme,
    pub(super) grid: Grid,
    search: Search,
    rng: Xoshiro256PlusPlus,
    /// The moves made since a removal or an undone walk first left labels that may be too high.
    stale_for: Option<u64>,
}

impl Placer {
    /// Draws hash functions from `seed`. `slots` must have come from [`Scheme::fit`].
    pub(super) fn new(scheme: Scheme, slots: usize, seed: u64) -> Result<Self, TryReserveError> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let geometry = Geometry::new(&scheme, slots, rng.next_u64());
        let grid = Grid::new(geometry, scheme.strategy == Strategy::Lsa)?;
        Ok(Self { scheme, grid, search: Search::new(slots)?, rng, stale_for: None })
    }

    /// An empty placer for the same scheme, with new hash functions.
    pub(super) fn successor(&mut self, slots: usize) -> Result<Self, TryReserveError> {
        Self::new(self.scheme, slots, self.rng.next_u64())
    }

    pub(super) fn slots(&self) -> usize {
        self.grid.geometry.slots
    }

    /// Gives `item` a slot, or returns false with every other item where it was.
    pub(super) fn place(&mut self, item: Handle, work: &mut Work) -> bool {
        let limit = self.scheme.limit_for(self.slots()).unwrap_or(u64::MAX);
        let mut budget = limit;
        let placed = match self.scheme.strategy {
            Strategy::Lsa => self.by_labels(item, &mut budget, work),
            Strategy::RandomWalk => self.by_chance(item, &mut budget, work),
            Strategy::Bfs => matches!(self.by_search(item, &mut budget, work), Found::Room(_)),
        };
        if placed {
            self.grid.commit();
        } else {
            self.grid.roll_back();
        }
        work.moves += limit - budget;
        work.max_moves = work.max_moves.max(limit - budget);
        placed
    }

    pub(super) fn vacate(&mut self, slot: usize) {
        self.grid.vacate(slot);
        self.stale_for.get_or_insert(0);
        if self.search.is_dead_end(slot) {
            self.search.forget(|slot| self.grid.reset_label(slot));
        }
    }

    pub(super) fn clear(&mut self) {
        self.grid.clear();
        self.search.forget(drop);
        self.stale_for = None;
    }

    /// Runs `walk` on as much of `budget` as a search of the whole table would cost.
    fn briefly(
        &mut self,
        budget: &mut u64,
        walk: impl FnOnce(&mut Self, &mut u64) -> Outcome<Handle>,
    ) -> Outcome<Handle> {
        let mut share = (*budget).min(self.slots() as u64);
        *budget -= share;
        let outcome = walk(self, &mut share);
        *budget += share;
        outcome
    }

    fn by_labels(&mut self, item: Handle, budget: &mut u64, work: &mut Work) -> bool {
        // Removals shorten distances, and no walk goes near a label that is too high to correct it.
        // Starting afresh now and then does, at a cost that the moves since have paid for.
        let locations = (self.slots() / self.grid.geometry.stride) as u64;
        if self.stale_for.take_if(|moves| *moves >= LABEL_LIFETIME * locations).is_some() {
            self.grid.reset_labels();
        }
        let before = *budget;
        let outcome = self.briefly(budget, |Self { grid, .. }, share| match grid.geometry.stride {
            1 => lsa::place(grid, item, CEILING, share),
            _ => lsa::place_in_bins(&mut Buckets(grid), item, CEILING, share),
        });
        let placed = outcome == Outcome::Placed || self.settle(item, budget, work);
        if let Some(moves) = &mut self.stale_for {
            *moves += before - *budget;
        }
        placed
    }

    /// Undoes a walk that labels could not finish. They are too narrow, and after removals too
    /// rough, to prove that there is no room, so a search has the last word.
    #[cold]
    fn settle(&mut self, item: Handle, budget: &mut u64, work: &mut Work) -> bool {
        self.grid.roll_back();
        let found = self.by_search(item, budget, work);
        if found == Found::Nothing {
            for slot in self.search.visited() {
                self.grid.set_label(slot / self.grid.geometry.stride, CEILING);
            }
        } else {
            self.stale_for.get_or_insert(0);
        }
        matches!(found, Found::Room(_))
    }

    fn by_chance(&mut self, item: Handle, budget: &mut u64, work: &mut Work) -> bool {
        // The original treats a new key as if it had just been displaced from the second table.
        let mut left = self.scheme.classic.then(|| self.grid.candidates(item).last()).flatten();
        let outcome = self.briefly(budget, |Self { grid, rng, .. }, share| {
            random_walk::place(grid, item, &mut left, rng, share)
        });
        match outcome {
            // Before going on, perhaps under a limit that is as good as none, see that it can end.
            Outcome::OutOfMoves(in_hand) if *budget > 0 => {
                let found = self.search.run(&self.grid, in_hand, u64::MAX);
                work.searched_slots += self.search.visited().len() as u64;
                // A later walk may carry an item with other choices into these slots.
                self.search.forget(drop);
                found != Found::Nothing
                    && random_walk::place(&mut self.grid, in_hand, &mut left, &mut self.rng, budget)
                        == Outcome::Placed
            }
            outcome => outcome == Outcome::Placed,
        }
    }

    fn by_search(&mut self, item: Handle, budget: &mut u64, work: &mut Work) -> Found {
        let found = self.search.run(&self.grid, item, *budget);
        work.searched_slots += self.search.visited().len() as u64;
        if let Found::Room(moves) = found {
            let filled = self.search.shift(&mut self.grid, item);
            self.grid.reset_label(filled);
            *budget -= moves;
        }
        found
    }
}
