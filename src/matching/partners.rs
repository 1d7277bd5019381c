//! The part that matchings and assignments share: each left vertex's partner.

use alloc::vec::Vec;
use core::fmt;
use core::iter::FusedIterator;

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
    #[inline]
    pub(super) fn new(graph: &Graph, homes: Vec<u32>) -> Self {
        let len = homes.iter().filter(|&&home| home != NONE).count();
        Self { left: graph.left.clone(), right: graph.right.clone(), homes, len }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn of_left(&self, left: u32) -> Option<u32> {
        let home = self.homes[self.left.index(left)? as usize];
        (home != NONE).then(|| self.right.vertex(home))
    }

    #[inline]
    pub(super) fn pairs(&self) -> Pairs<'_> {
        Pairs { partners: self, next: 0, remaining: self.len }
    }
}

/// The `(left, right)` pairs of a [`Matching`](super::Matching) or an
/// [`Assignment`](super::Assignment), in ascending order of `left`.
#[derive(Clone)]
pub struct Pairs<'a> {
    partners: &'a Partners,
    /// The first left index not yet visited.
    next: usize,
    remaining: usize,
}

impl Iterator for Pairs<'_> {
    type Item = (u32, u32);

    #[inline]
    fn next(&mut self) -> Option<(u32, u32)> {
        self.remaining = self.remaining.checked_sub(1)?;
        let Partners { left, right, homes, .. } = self.partners;
        while homes[self.next] == NONE {
            self.next += 1;
        }
        let item = self.next;
        self.next += 1;
        Some((left.vertex(item as u32), right.vertex(homes[item])))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining, Some(self.remaining))
    }
}

impl ExactSizeIterator for Pairs<'_> {}

impl FusedIterator for Pairs<'_> {}

impl fmt::Debug for Pairs<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
