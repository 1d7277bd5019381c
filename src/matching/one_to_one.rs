//! Matchings: at most one partner for every vertex.

use alloc::vec::Vec;
use core::fmt;

use super::graph::Graph;
use super::partners::{Pairs, Partners};
use super::rows::NONE;
use super::slots::SlotBoard;
use super::solve::solve;

/// Edges of a [`Graph`] of which no two share a vertex.
///
/// It borrows nothing, and takes 4 bytes for each vertex. Two matchings are equal if they have the
/// same pairs.
#[derive(Clone)]
pub struct Matching {
    partners: Partners,
    /// The left index for each right index, or `NONE`.
    residents: Vec<u32>,
}

impl Graph {
    /// Finds a matching with as many pairs as possible. It is exact on every graph.
    ///
    /// Time is close to linear on most graphs and *O*(*VE*) at worst. Memory is *O*(*E*), and
    /// nothing recurses.
    ///
    /// # Examples
    ///
    /// ```
    /// use koel::matching::Graph;
    ///
    /// let graph = Graph::from_edges(2, 3, [(0, 0), (0, 1), (1, 0)])?;
    /// let matching = graph.maximum_matching();
    /// assert!(matching.pairs().eq([(0, 1), (1, 0)]));
    /// assert_eq!(matching.partner_of_right(0), Some(1));
    /// assert_eq!(matching.partner_of_right(2), None);
    /// # Ok::<(), koel::matching::MatchingError>(())
    /// ```
    #[must_use]
    #[inline]
    pub fn maximum_matching(&self) -> Matching {
        self.matching(None)
    }

    /// Finds a large matching quickly, by giving up on a left vertex after `limit` moves.
    ///
    /// A move puts one left vertex on a right vertex, and may displace another, whose move counts
    /// against the same limit. A limit of 0 matches nothing. A limit of 1 is the greedy algorithm,
    /// and from there on no edge can be added to the result, so it is at least half the maximum. A
    /// higher limit never gives fewer pairs. Takes *O*(`limit` × *E*) time at worst, and stops
    /// early once the matching is known to be maximum.
    ///
    /// # Examples
    ///
    /// ```
    /// use koel::matching::Graph;
    ///
    /// let graph = Graph::from_edges(2, 2, [(0, 0), (0, 1), (1, 0)])?;
    /// assert_eq!(graph.matching_with_move_limit(1).len(), 1);
    /// assert_eq!(graph.matching_with_move_limit(5).len(), 2);
    /// # Ok::<(), koel::matching::MatchingError>(())
    /// ```
    #[must_use]
    #[inline]
    pub fn matching_with_move_limit(&self, limit: u32) -> Matching {
        self.matching(Some(limit))
    }

    #[inline]
    fn matching(&self, move_limit: Option<u32>) -> Matching {
        let mut board = SlotBoard::new(&self.choices, self.right.len());
        solve(&self.choices, &mut board, move_limit);
        let (homes, residents) = board.finish();
        Matching { partners: Partners::new(self, homes), residents }
    }
}

impl Matching {
    /// The number of pairs. *O*(1).
    #[inline]
    pub fn len(&self) -> usize {
        self.partners.len()
    }

    /// Whether there are no pairs. *O*(1).
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The `(left, right)` pairs, in ascending order of `left`. Linear in the left vertices.
    #[inline]
    pub fn pairs(&self) -> Pairs<'_> {
        self.partners.pairs()
    }

    /// The right vertex matched to `left`; `None` if `left` is unmatched or out of range.
    ///
    /// *O*(1), or *O*(log *V*) on a [sparse side](Graph).
    #[inline]
    pub fn partner_of_left(&self, left: u32) -> Option<u32> {
        self.partners.of_left(left)
    }

    /// The left vertex matched to `right`; `None` if `right` is unmatched or out of range.
    ///
    /// *O*(1), or *O*(log *V*) on a [sparse side](Graph).
    #[inline]
    pub fn partner_of_right(&self, right: u32) -> Option<u32> {
        let item = self.residents[self.partners.right.index(right)? as usize];
        (item != NONE).then(|| self.partners.left.vertex(item))
    }
}

impl<'a> IntoIterator for &'a Matching {
    type Item = (u32, u32);
    type IntoIter = Pairs<'a>;

    #[inline]
    fn into_iter(self) -> Pairs<'a> {
        self.pairs()
    }
}

impl PartialEq for Matching {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.pairs().eq(other.pairs())
    }
}

impl Eq for Matching {}

impl fmt::Debug for Matching {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.pairs()).finish()
    }
}
