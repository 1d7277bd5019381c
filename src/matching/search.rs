//! Settles one item for good, by a breadth-first search onward from it.
//!
//! Unlike a relabelling, this needs no reversed graph and reads only what the item can reach. It
//! is the cheap way out when a few stubborn items are all that is left.

use alloc::vec::Vec;

use super::board::{Board, UNREACHABLE, look_ahead};
use super::rows::{NONE, Rows};

/// A full location that the search has reached.
#[derive(Clone, Copy)]
struct Node {
    location: u32,
    /// Its label before the search.
    label: u32,
    /// The item that would move in.
    suitor: u32,
    /// The node where that item lives, or `NONE` for the item that the search began with.
    parent: u32,
}

pub(super) struct Search<'a> {
    choices: &'a Rows,
    /// In the order found, so each depth follows the one before.
    tree: Vec<Node>,
    work: u64,
}

impl<'a> Search<'a> {
    #[inline]
    pub(super) fn new(choices: &'a Rows) -> Self {
        Self { choices, tree: Vec::new(), work: 0 }
    }

    /// Places `item` by a shortest chain of moves, or else marks all that it can reach
    /// `UNREACHABLE`. No later search enters that, so all failures together take linear time.
    ///
    /// Returns whether the item was placed, and the number of edges read.
    #[inline]
    pub(super) fn settle(&mut self, board: &mut impl Board, item: u32) -> (bool, u64) {
        self.work = 0;
        self.tree.clear();
        let Some((last, mut at)) = self.find_room(board, item) else {
            return (false, self.work);
        };
        let (mut leaver, mut depth) = (last, 0);
        while at != NONE {
            let Node { location, suitor, parent, .. } = self.tree[at as usize];
            board.swap(location, leaver, suitor);
            (leaver, at, depth) = (suitor, parent, depth + 1);
        }
        self.restore_labels(board.labels_mut(), depth);
        board.step(last, UNREACHABLE);
        (true, self.work)
    }

    /// Returns the nearest item that has a choice with room, and the node where it lives.
    #[inline(always)]
    fn find_room(&mut self, board: &mut impl Board, item: u32) -> Option<(u32, u32)> {
        if self.visit(board.labels_mut(), item, NONE) {
            return Some((item, NONE));
        }
        let mut at = 0;
        while let Some(&Node { location, .. }) = self.tree.get(at) {
            let first_resident = |node: &Node| board.residents_of(node.location)[0];
            look_ahead(self.choices, board.labels(), &self.tree[at..], first_resident);
            for seat in 0..board.residents_of(location).len() {
                let resident = board.residents_of(location)[seat];
                if self.visit(board.labels_mut(), resident, at as u32) {
                    return Some((resident, at as u32));
                }
            }
            at += 1;
        }
        None
    }

    /// Adds an item's unvisited choices to the tree, and says whether one has room. `UNREACHABLE`
    /// doubles as the mark of a visited location.
    #[inline(always)]
    fn visit(&mut self, labels: &mut [u32], suitor: u32, parent: u32) -> bool {
        let row = self.choices.row(suitor);
        self.work += row.len() as u64;
        for &location in row {
            match labels[location as usize] {
                UNREACHABLE => {}
                0 => return true,
                label => {
                    labels[location as usize] = UNREACHABLE;
                    self.tree.push(Node { location, label, suitor, parent });
                }
            }
        }
        false
    }

    /// Undoes the marks, and keeps what the search has learnt: if the top of the tree is at least
    /// `distance` moves from room, the next depth is at least one fewer, and so on.
    #[inline]
    fn restore_labels(&self, labels: &mut [u32], mut distance: u32) {
        let mut depth_start = 0;
        for (at, node) in self.tree.iter().enumerate() {
            if node.parent != NONE && node.parent as usize >= depth_start {
                depth_start = at;
                distance -= 1;
            }
            labels[node.location as usize] = node.label.max(distance);
        }
    }
}
