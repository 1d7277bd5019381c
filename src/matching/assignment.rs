//! Assignments: matchings in which a right vertex may take several partners.

use core::fmt;
use core::iter::FusedIterator;

use super::bins::BinBoard;
use super::board::Board;
use super::error::MatchingError;
use super::graph::Graph;
use super::partners::{Pairs, Partners};
use super::rows::Rows;
use super::solve::solve;

/// Edges of a [`Graph`] that use each left vertex at most once, and each right vertex at most as
/// often as its capacity allows: jobs on machines.
///
/// It borrows nothing, and takes 4 bytes for each vertex and each pair. Two assignments are equal
/// if they have the same pairs.
#[derive(Clone)]
pub struct Assignment {
    partners: Partners,
    /// The left indices for each right index, ascending.
    residents: Rows,
}

impl Graph {
    /// Assigns as many left vertices as possible, at most `capacities[r]` to right vertex `r`.
    ///
    /// It is exact on every graph, within the cost bounds of [`maximum_matching`], however large
    /// the capacities. A capacity may be 0. It makes no attempt to even out the loads.
    ///
    /// # Errors
    ///
    /// [`MatchingError::CapacityCount`] unless there is one capacity for each right vertex.
    ///
    /// # Examples
    ///
    /// ```
    /// use koel::matching::Graph;
    ///
    /// // Job 0 runs on either machine; jobs 1 and 2 need machine 0.
    /// let graph = Graph::from_edges(3, 2, [(0, 0), (0, 1), (1, 0), (2, 0)])?;
    /// let assignment = graph.maximum_assignment(&[2, 1])?;
    /// assert_eq!(assignment.partner_of_left(0), Some(1));
    /// assert!(assignment.partners_of_right(0).eq([1, 2]));
    /// # Ok::<(), koel::matching::MatchingError>(())
    /// ```
    ///
    /// [`maximum_matching`]: Self::maximum_matching
    #[inline]
    pub fn maximum_assignment(&self, capacities: &[u32]) -> Result<Assignment, MatchingError> {
        self.assignment(capacities, None)
    }

    /// Like [`maximum_assignment`], but gives up on a left vertex after `limit` moves.
    ///
    /// The limit means what it does in [`matching_with_move_limit`], with the same promises about
    /// the result.
    ///
    /// # Errors
    ///
    /// [`MatchingError::CapacityCount`] unless there is one capacity for each right vertex.
    ///
    /// [`maximum_assignment`]: Self::maximum_assignment
    /// [`matching_with_move_limit`]: Self::matching_with_move_limit
    #[inline]
    pub fn assignment_with_move_limit(
        &self,
        capacities: &[u32],
        limit: u32,
    ) -> Result<Assignment, MatchingError> {
        self.assignment(capacities, Some(limit))
    }

    #[inline]
    fn assignment(
        &self,
        capacities: &[u32],
        move_limit: Option<u32>,
    ) -> Result<Assignment, MatchingError> {
        let mut board = BinBoard::new(&self.choices, &self.capacities_by_index(capacities)?);
        solve(&self.choices, &mut board, move_limit);
        let homes = board.homes();
        let residents = Rows::positions(self.right.len(), &homes);
        Ok(Assignment { partners: Partners::new(self, homes), residents })
    }
}

impl Assignment {
    /// The number of pairs, which is the number of left vertices assigned. *O*(1).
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

    /// The right vertex that `left` is assigned to; `None` if it is unassigned or out of range.
    ///
    /// *O*(1), or *O*(log *V*) on a [sparse side](Graph).
    #[inline]
    pub fn partner_of_left(&self, left: u32) -> Option<u32> {
        self.partners.of_left(left)
    }

    /// The left vertices assigned to `right`, ascending; none if `right` is out of range.
    ///
    /// *O*(1), or *O*(log *V*) on a [sparse side](Graph), then *O*(1) for each partner. The
    /// iterator's `len` is the vertex's load.
    #[inline]
    pub fn partners_of_right(
        &self,
        right: u32,
    ) -> impl ExactSizeIterator<Item = u32> + FusedIterator + Clone {
        let items = self.partners.right.index(right).map(|location| self.residents.row(location));
        items.unwrap_or_default().iter().map(|&item| self.partners.left.vertex(item))
    }
}

impl<'a> IntoIterator for &'a Assignment {
    type Item = (u32, u32);
    type IntoIter = Pairs<'a>;

    #[inline]
    fn into_iter(self) -> Pairs<'a> {
        self.pairs()
    }
}

impl PartialEq for Assignment {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.pairs().eq(other.pairs())
    }
}

impl Eq for Assignment {}

impl fmt::Debug for Assignment {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.pairs()).finish()
    }
}
