//! Breadth-first search for the shortest chain of moves that makes room for an item.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;
use core::ops::ControlFlow;

use super::packed::Packed;
use super::table::Occupants;

/// The parent of the nodes that are the new item's own candidates.
const ROOT: usize = usize::MAX;

#[derive(Clone, Copy)]
struct Node {
    slot: usize,
    /// The node whose occupant could move to `slot`.
    parent: usize,
}

/// What a search found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    /// A free slot, this many moves away. [`Search::shift`] makes the moves.
    Room(u64),
    /// No free slot within the limit on moves.
    TooFar,
    /// No free slot at any distance: the items cannot all be placed.
    Nothing,
}

/// The tree of the latest search, and the slots that earlier ones proved useless.
///
/// When a search finds [`Found::Nothing`], the slots that it saw are full of items with nowhere
/// else to go. They stay so until one is vacated, and later searches pass over them, so that a run
/// of failures costs one scan of the table in all.
#[derive(Clone)]
pub(crate) struct Search {
    /// Marks the slots in `nodes`.
    seen: Packed<1>,
    /// The dead ends, then the latest tree in order of depth.
    nodes: Vec<Node>,
    dead_ends: usize,
    /// The index in `nodes` of the latest tree's first node.
    tree: usize,
}

impl Search {
    pub(crate) fn new(slots: usize) -> Result<Self, TryReserveError> {
        Ok(Self { seen: Packed::zeros(slots)?, nodes: Vec::new(), dead_ends: 0, tree: 0 })
    }

    /// Looks for room for `item` at most `limit` moves away.
    pub(crate) fn run<T: Occupants>(&mut self, table: &T, item: T::Item, limit: u64) -> Found {
        self.truncate(self.dead_ends);
        self.tree = self.dead_ends;
        let mut level = self.tree..self.tree;
        for depth in 1..=limit {
            let grown = match depth {
                1 => self.branch(table, item, ROOT),
                _ => level.clone().try_for_each(|parent| {
                    let occupant = table.occupant(self.nodes[parent].slot);
                    self.branch(table, occupant.expect("a free slot ends the search"), parent)
                }),
            };
            if grown.is_break() {
                return Found::Room(depth);
            }
            level = level.end..self.nodes.len();
            if level.is_empty() {
                self.dead_ends = self.nodes.len();
                return Found::Nothing;
            }
        }
        Found::TooFar
    }

    /// Adds the unseen candidates of `item` to the tree, and breaks after a free one.
    fn branch<T: Occupants>(&mut self, table: &T, item: T::Item, parent: usize) -> ControlFlow<()> {
        table.candidates(item).try_for_each(|slot| {
            if self.seen.get(slot) == 0 {
                self.nodes.push(Node { slot, parent });
                self.seen.set(slot, 1);
                if table.occupant(slot).is_none() {
                    return ControlFlow::Break(());
                }
            }
            ControlFlow::Continue(())
        })
    }

    /// Makes the moves of a search for `item` that has just found [`Found::Room`], and returns the
    /// slot that was free.
    pub(crate) fn shift<T: Occupants>(&self, table: &mut T, item: T::Item) -> usize {
        let mut node = *self.nodes.last().expect("the search ended on a free slot");
        let filled = node.slot;
        while node.parent != ROOT {
            let parent = self.nodes[node.parent];
            let mover = table.occupant(parent.slot).expect("only the last slot was free");
            table.replace(node.slot, mover);
            node = parent;
        }
        table.replace(node.slot, item);
        filled
    }

    /// The slots that the latest search read.
    pub(crate) fn visited(&self) -> impl ExactSizeIterator<Item = usize> {
        self.nodes[self.tree..].iter().map(|node| node.slot)
    }

    /// Whether a search has proved that no free slot can be reached from `slot`.
    pub(crate) fn is_dead_end(&mut self, slot: usize) -> bool {
        self.truncate(self.dead_ends);
        self.seen.get(slot) != 0
    }

    /// Forgets all dead ends, as is due when one of them is vacated, and passes each to `revive`.
    pub(crate) fn forget(&mut self, revive: impl FnMut(usize)) {
        self.nodes[..self.dead_ends].iter().map(|node| node.slot).for_each(revive);
        (self.dead_ends, self.tree) = (0, 0);
        self.truncate(0);
    }

    fn truncate(&mut self, len: usize) {
        for node in self.nodes.drain(len..) {
            self.seen.set(node.slot, 0);
        }
    }
}

/// The number of new slots at each depth of the search tree for `item`, down to `max_depth` or the
/// tree's end. Unlike a search, it carries on past free slots, which are leaves.
pub(crate) fn widths<T: Occupants>(table: &T, item: T::Item, max_depth: usize) -> Vec<usize> {
    let mut seen = alloc::collections::BTreeSet::new();
    let mut movers = alloc::vec![item];
    let mut widths = Vec::new();
    while widths.len() < max_depth {
        let slots = movers.iter().flat_map(|&mover| table.candidates(mover));
        let level: Vec<usize> = slots.filter(|&slot| seen.insert(slot)).collect();
        if level.is_empty() {
            break;
        }
        widths.push(level.len());
        movers = level.into_iter().filter_map(|slot| table.occupant(slot)).collect();
    }
    widths
}
