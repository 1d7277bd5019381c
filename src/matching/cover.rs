//! Vertex covers, which prove that a matching or an assignment is maximum (König's theorem).

use alloc::vec;
use alloc::vec::Vec;

use super::assignment::Assignment;
use super::error::MatchingError;
use super::graph::Graph;
use super::one_to_one::Matching;
use super::rows::{NONE, Rows};

/// Vertices of a [`Graph`] that together touch every edge.
///
/// Each pair of a matching needs a cover vertex of its own. So a cover and a matching of the same
/// size prove each other optimal, and anyone can check that proof in one pass over the edges.
///
/// The covers that a graph returns also explain a shortfall. The left vertices outside the cover
/// have edges only to [`right`](Self::right), and these are all full: they are the bottleneck.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VertexCover {
    left: Vec<u32>,
    right: Vec<u32>,
}

impl Graph {
    /// Finds a smallest vertex cover. It has as many vertices as `matching` has pairs.
    ///
    /// The search shares nothing with the matcher, and checks `matching` rather than trusting it.
    /// Takes *O*(*E*) time and memory, and a binary search for each pair.
    ///
    /// # Errors
    ///
    /// [`MatchingError::NotMaximum`] if a larger matching exists, as it may after a move limit.
    /// [`MatchingError::NotAnEdge`] if `matching` comes from another graph and does not fit this
    /// one.
    ///
    /// # Examples
    ///
    /// ```
    /// use koel::matching::{MatchingError, Graph};
    ///
    /// let graph = Graph::from_edges(3, 2, [(0, 0), (0, 1), (1, 0), (2, 0)])?;
    /// let matching = graph.maximum_matching();
    /// let cover = graph.minimum_vertex_cover(&matching)?;
    /// assert_eq!(cover.len(), matching.len());
    /// assert!(graph.edges().all(|(l, r)| cover.contains_left(l) || cover.contains_right(r)));
    ///
    /// let greedy = graph.matching_with_move_limit(1);
    /// assert_eq!(graph.minimum_vertex_cover(&greedy), Err(MatchingError::NotMaximum));
    /// # Ok::<(), MatchingError>(())
    /// ```
    #[inline]
    pub fn minimum_vertex_cover(&self, matching: &Matching) -> Result<VertexCover, MatchingError> {
        self.cover(matching.pairs(), |_| 1)
    }

    /// Finds a lightest vertex cover, where a left vertex weighs 1 and a right vertex weighs its
    /// capacity. Its weight is the number of pairs in `assignment`, which proves that maximum.
    ///
    /// Costs as [`minimum_vertex_cover`](Self::minimum_vertex_cover) does.
    ///
    /// # Errors
    ///
    /// [`MatchingError::NotMaximum`] if a larger assignment exists.
    /// [`MatchingError::CapacityCount`], [`MatchingError::NotAnEdge`] or
    /// [`MatchingError::OverCapacity`] if the arguments do not fit this graph and each other.
    ///
    /// # Examples
    ///
    /// ```
    /// use koel::matching::Graph;
    ///
    /// let graph = Graph::from_edges(4, 2, [(0, 0), (1, 0), (2, 0), (3, 1)])?;
    /// let capacities = [2, 5];
    /// let assignment = graph.maximum_assignment(&capacities)?;
    /// let cover = graph.minimum_weight_cover(&assignment, &capacities)?;
    /// assert_eq!(assignment.len(), 3);
    /// assert_eq!(cover.left(), [3]);
    /// assert_eq!(cover.right(), [0]); // Only more capacity here would help.
    /// # Ok::<(), koel::matching::MatchingError>(())
    /// ```
    #[inline]
    pub fn minimum_weight_cover(
        &self,
        assignment: &Assignment,
        capacities: &[u32],
    ) -> Result<VertexCover, MatchingError> {
        let capacities = self.capacities_by_index(capacities)?;
        self.cover(assignment.pairs(), |location| capacities[location as usize])
    }

    /// Follows alternating paths from the unmatched left vertices. The cover is the right vertices
    /// that they reach and the left vertices that they miss.
    fn cover(
        &self,
        pairs: impl Iterator<Item = (u32, u32)>,
        capacity: impl Fn(u32) -> u32,
    ) -> Result<VertexCover, MatchingError> {
        let mut homes = vec![NONE; self.left.len()];
        for pair in pairs {
            let (item, home) =
                self.find_edge(pair.0, pair.1).ok_or(MatchingError::NotAnEdge { pair })?;
            homes[item as usize] = home;
        }
        let residents = Rows::positions(self.right.len(), &homes);
        let (items, locations) = (0..self.left.len() as u32, 0..self.right.len() as u32);
        let load = |location| residents.row(location).len() as u32;
        if let Some(over) = locations.clone().find(|&at| load(at) > capacity(at)) {
            let right = self.right.vertex(over);
            return Err(MatchingError::OverCapacity { right, capacity: capacity(over) });
        }

        let mut reached = vec![false; self.right.len()];
        let mut stack: Vec<u32> = items.clone().filter(|&at| homes[at as usize] == NONE).collect();
        while let Some(item) = stack.pop() {
            for &location in self.choices.row(item) {
                if !core::mem::replace(&mut reached[location as usize], true) {
                    if load(location) < capacity(location) {
                        return Err(MatchingError::NotMaximum);
                    }
                    stack.extend(residents.row(location));
                }
            }
        }

        let missed = |home: u32| home != NONE && !reached[home as usize];
        let left = items.filter(|&item| missed(homes[item as usize]));
        let right = locations.filter(|&location| reached[location as usize]);
        Ok(VertexCover {
            left: left.map(|item| self.left.vertex(item)).collect(),
            right: right.map(|location| self.right.vertex(location)).collect(),
        })
    }
}

impl VertexCover {
    /// The number of vertices, on both sides together. *O*(1).
    #[inline]
    pub fn len(&self) -> usize {
        self.left.len() + self.right.len()
    }

    /// Whether the cover has no vertices, which means that the graph has no edges. *O*(1).
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The cover's left vertices, ascending. *O*(1).
    #[inline]
    pub fn left(&self) -> &[u32] {
        &self.left
    }

    /// The cover's right vertices, ascending. *O*(1).
    #[inline]
    pub fn right(&self) -> &[u32] {
        &self.right
    }

    /// Whether the left vertex `left` is in the cover. *O*(log *V*).
    #[inline]
    pub fn contains_left(&self, left: u32) -> bool {
        self.left.binary_search(&left).is_ok()
    }

    /// Whether the right vertex `right` is in the cover. *O*(log *V*).
    #[inline]
    pub fn contains_right(&self, right: u32) -> bool {
        self.right.binary_search(&right).is_ok()
    }
}
