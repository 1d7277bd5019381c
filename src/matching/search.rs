//! Settles one item for good, by a breadth-first search onward from it.
//!
//! Unlike a relabelling, this needs no reversed graph and reads only what the item can reach. It
//! is the cheap way out when a few stubborn items are all that is left.

use alloc::vec::Vec;

use super::board::{Board, UNREACHABLE, look_ahead};
use super::rows::{NONE, Rows};

/// An item that could make way for its parent's item.
#[derive(Clone, Copy)]
struct Node {
    item: u32,
    home: u32,
    /// The label that `home` had before the search.
    label: u32,
    parent: u32,
    depth: u32,
}

#[derive(Default)]
pub(super) struct Search {
    tree: Vec<Node>,
    work: u64,
}

impl Search {
    /// Places `item` by a shortest chain of moves, or else marks all that it can reach
    /// `UNREACHABLE`. No later search enters that, so all failures together take linear time.
    ///
    /// Returns whether the item was placed, and the number of edges read.
    pub(super) fn settle(
        &mut self,
        choices: &Rows,
        board: &mut impl Board,
        item: u32,
    ) -> (bool, u64) {
        self.work = 0;
        self.tree.clear();
        self.tree.push(Node { item, home: NONE, label: 0, parent: 0, depth: 0 });
        let Some(mut node) = self.find_room(choices, board) else { return (false, self.work) };
        // No room lies nearer than the room found, which bounds the distance of every location
        // visited. On the chain itself the bound is exact.
        for visited in &self.tree[1..] {
            let bound = node.depth + 1 - visited.depth;
            board.labels_mut()[visited.home as usize] = visited.label.max(bound);
        }
        // From the far end back, each item finds room in the place that the last one left.
        board.step(node.item, UNREACHABLE);
        while node.home != NONE {
            let (parent, label) =
                (self.tree[node.parent as usize], board.labels()[node.home as usize]);
            board.evict(node.home, node.item);
            board.step(parent.item, UNREACHABLE);
            board.labels_mut()[node.home as usize] = label;
            node = parent;
        }
        (true, self.work)
    }

    /// Returns the first node whose item has a choice with room. `UNREACHABLE` doubles as the mark
    /// of a visited location.
    fn find_room(&mut self, choices: &Rows, board: &mut impl Board) -> Option<Node> {
        let mut at = 0;
        while at < self.tree.len() {
            look_ahead(choices, board.labels(), &self.tree[at..], |node| node.item);
            let node = self.tree[at];
            let row = choices.row(node.item);
            self.work += row.len() as u64;
            for &home in row {
                let label = board.labels()[home as usize];
                if label == UNREACHABLE {
                    continue;
                }
                if label == 0 {
                    return Some(node);
                }
                board.labels_mut()[home as usize] = UNREACHABLE;
                let (parent, depth) = (at as u32, node.depth + 1);
                let residents = board.residents_of(home).iter();
                self.tree.extend(residents.map(|&item| Node { item, home, label, parent, depth }));
            }
            at += 1;
        }
        None
    }
}
