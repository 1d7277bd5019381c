//! The part that matchings and assignments share: each left vertex's partner.

use alloc::vec::Vec;

use super::graph::Graph;
use super::numbering::Numbering;
use super::rows::NONE;

#[derive(Clone)]
pub(super) struct Partners {
    pub(super) left: Numbering,
    pub(super) right: Numbering,
    /// The right index for each left index, or `NONE`.
    homes: Vec<u32>,
    len: usize,
}

impl Partners {
    pub(super) fn new(graph: &Graph, homes: Vec<u32>) -> Self {
        let len = homes.iter().filter(|&&home| home != NONE).count();
        Self { left: graph.left.clone(), right: graph.right.clone(), homes, len }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn of_left(&self, left: u32) -> Option<u32> {
        let home = self.homes[self.left.index(left)? as usize];
        (home != NONE).then(|| self.right.vertex(home))
    }

    pub(super) fn pairs(&self) -> impl ExactSizeIterator<Item = (u32, u32)> + Clone {
        // Counting out the pairs, rather than filtering the vertices, gives an exact size.
        let mut next = 0;
        (0..self.len).map(move |_| {
            while self.homes[next] == NONE {
                next += 1;
            }
            next += 1;
            (self.left.vertex(next as u32 - 1), self.right.vertex(self.homes[next - 1]))
        })
    }
}
