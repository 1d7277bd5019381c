//! The solver: a greedy start, then rounds of LSA moves, with help when they stall.
//!
//! LSA follows one item until it is placed, which is one cache miss after another. Here every
//! waiting item makes one move per round, so the misses of different items overlap.
//!
//! The result is maximum because an item is dropped only when all its choices are `UNREACHABLE`,
//! or when no location has room. The schedule below decides nothing but the speed.

use alloc::vec::Vec;

use super::board::{Board, UNREACHABLE, look_ahead};
use super::relabel::Relabeler;
use super::rows::{NONE, Rows};
use super::search::Search;

/// Progress is judged each time that the moves have read this fraction of the graph.
const WINDOWS_PER_PASS: u64 = 8;
/// A window is a stall unless it settles one in this many of the waiting items.
const PROGRESS: usize = 8;
/// A relabelling takes about as long as several windows, so one stall does not justify it.
const STALLS_PER_RELABEL: u64 = 2;
/// With this few items waiting, searching from each usually beats reversing the graph.
const FEW_ITEMS: usize = 16;
/// With more, searches that succeed may read only this fraction of the graph: LSA places items
/// more cheaply. What they are there for is to fail, and so rule out hopeless items.
const PROBES_PER_PASS: u64 = 32;

/// Fills an empty board. Returns the number of edges and locations read after the greedy start.
pub(super) fn solve(choices: &Rows, board: &mut impl Board, move_limit: Option<u32>) -> u64 {
    if move_limit == Some(0) {
        return 0;
    }
    let waiting = Waiting::new(board.fill_greedily());
    if move_limit == Some(1) {
        return 0;
    }
    let size = choices.entries().len() as u64 + board.labels().len() as u64;
    let solver = Solver { choices, board, waiting, size, relabeler: None, stalls: 0, searched: 0 };
    solver.run(move_limit)
}

struct Solver<'a, B> {
    choices: &'a Rows,
    board: &'a mut B,
    waiting: Waiting,
    /// The work in one pass over the graph.
    size: u64,
    /// Made when first needed: on easy graphs it would cost more than all the rest.
    relabeler: Option<Relabeler>,
    stalls: u64,
    /// The work of searches and relabellings.
    searched: u64,
}

impl<B: Board> Solver<'_, B> {
    fn run(mut self, move_limit: Option<u32>) -> u64 {
        let start = self.board.work();
        // The last move may only take room: to displace an item would gain nothing.
        let mut displacing_rounds = move_limit.map_or(u64::MAX, |limit| u64::from(limit) - 1);
        while displacing_rounds > 0 && !self.is_done() {
            let before = self.waiting.len();
            let until = self.board.work() + self.size.div_ceil(WINDOWS_PER_PASS);
            while displacing_rounds > 0 && !self.is_done() && self.board.work() < until {
                let ended = self.waiting.advance(self.choices, self.board, UNREACHABLE, until);
                displacing_rounds -= u64::from(ended);
            }
            let stalled = before - self.waiting.len() < before.div_ceil(PROGRESS);
            if stalled && displacing_rounds > 0 && !self.is_done() {
                self.help(move_limit.is_some());
            }
        }
        if !self.is_done() {
            self.waiting.advance(self.choices, self.board, 1, u64::MAX);
        }
        self.board.work() - start + self.searched
    }

    fn is_done(&self) -> bool {
        self.waiting.len() == 0 || self.board.is_full()
    }

    #[cold]
    fn help(&mut self, limited: bool) {
        self.stalls += 1;
        if self.stalls.is_multiple_of(STALLS_PER_RELABEL) {
            let locations = self.board.labels().len();
            let new = || Relabeler::new(self.choices, locations);
            self.relabeler.get_or_insert_with(new).relabel(self.board);
            self.searched += self.size;
        } else if self.stalls == 1 && !limited {
            // A search makes as many moves as it needs, so a move limit rules it out.
            self.search();
        }
    }

    fn search(&mut self) {
        let items = self.waiting.restart();
        let mut budget = self.size / if items.len() <= FEW_ITEMS { 1 } else { PROBES_PER_PASS };
        let mut search = Search::new(self.choices);
        while budget > 0
            && let Some(item) = items.pop()
        {
            let (placed, work) = search.settle(self.board, item);
            self.searched += work;
            budget = budget.saturating_sub(if placed { work } else { 0 });
        }
    }
}

/// The items without a location. `items[..kept]` wait for the next round, `items[next..]` for
/// their move in this one.
struct Waiting {
    items: Vec<u32>,
    kept: usize,
    next: usize,
}

impl Waiting {
    #[inline]
    fn new(items: Vec<u32>) -> Self {
        Self { items, kept: 0, next: 0 }
    }

    #[inline]
    fn len(&self) -> usize {
        self.items.len() - (self.next - self.kept)
    }

    /// Abandons the round, and lends out the items.
    #[inline]
    fn restart(&mut self) -> &mut Vec<u32> {
        self.items.drain(self.kept..self.next);
        (self.kept, self.next) = (0, 0);
        &mut self.items
    }

    /// Goes on with the round, and says whether it ended. It pauses once the board's work reaches
    /// `until`, since among large bins a single round can take quadratic time.
    #[inline(always)]
    fn advance(
        &mut self,
        choices: &Rows,
        board: &mut impl Board,
        ceiling: u32,
        until: u64,
    ) -> bool {
        let (items, mut kept) = (&mut self.items[..], self.kept);
        for at in self.next..items.len() {
            if board.work() >= until {
                (self.kept, self.next) = (kept, at);
                return false;
            }
            look_ahead(choices, board.labels(), &items[at..], |&item| item);
            let displaced = board.step(items[at], ceiling);
            items[kept] = displaced;
            kept += usize::from(displaced != NONE);
        }
        self.items.truncate(kept);
        (self.kept, self.next) = (0, 0);
        true
    }
}
