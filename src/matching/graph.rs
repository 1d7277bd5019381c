//! The graph: checked once, then stored as sorted adjacency lists.

use alloc::vec::Vec;
use core::fmt;
use core::iter::FusedIterator;

use super::error::{MatchingError, Side};
use super::numbering::Numbering;
use super::rows::{NONE, Rows};

const MAX_VERTICES: u64 = 1 << 32;
const MAX_EDGES: usize = NONE as usize - 1;

/// An immutable bipartite graph. Each side numbers its vertices from 0.
///
/// It takes 4 bytes for each edge and each left vertex. A side with far more vertices than there
/// are edges stores only those that have an edge, so memory is *O*(*E*) whatever the counts. On
/// such a *sparse side*, finding a vertex takes a binary search.
#[derive(Clone)]
pub struct Graph {
    pub(super) left: Numbering,
    pub(super) right: Numbering,
    /// For each left index, its right indices: ascending, without repeats.
    pub(super) choices: Rows,
}

impl Graph {
    /// Builds a graph of `left` and `right` vertices from `(left, right)` edges.
    ///
    /// Edges may come in any order, and may repeat. Takes *O*(*E* log *E*) time at worst, linear
    /// time when degrees are small, and 8 more bytes for each edge while it runs.
    ///
    /// # Errors
    ///
    /// [`MatchingError::VertexOutOfRange`] names the first bad edge. An impossible size gives
    /// [`MatchingError::TooManyVertices`], [`MatchingError::TooManyEdges`] or
    /// [`MatchingError::OutOfMemory`].
    ///
    /// # Examples
    ///
    /// ```
    /// use koel::matching::Graph;
    ///
    /// let graph = Graph::from_edges(2, 3, [(1, 2), (0, 0), (1, 2)])?;
    /// assert_eq!(graph.edge_count(), 2);
    ///
    /// let error = Graph::from_edges(2, 3, [(0, 0), (1, 3)]).unwrap_err();
    /// assert_eq!(
    ///     error.to_string(),
    ///     "edge (1, 3) at index 1 is out of range: right vertex 3 is not in 0..3",
    /// );
    /// # Ok::<(), koel::matching::MatchingError>(())
    /// ```
    pub fn from_edges<I>(left: usize, right: usize, edges: I) -> Result<Self, MatchingError>
    where
        I: IntoIterator<Item = (u32, u32)>,
    {
        for (side, count) in [(Side::Left, left), (Side::Right, right)] {
            if count as u64 > MAX_VERTICES {
                return Err(MatchingError::TooManyVertices { side, count });
            }
        }
        Self::from_checked(left, right, collect_checked(left, right, edges.into_iter())?)
    }

    #[inline]
    fn from_checked(
        left: usize,
        right: usize,
        mut edges: Vec<(u32, u32)>,
    ) -> Result<Self, MatchingError> {
        let no_memory = MatchingError::out_of_memory;
        let right =
            Numbering::renumber(right, &mut edges, |edge| &mut edge.1).map_err(no_memory)?;
        let left = Numbering::renumber(left, &mut edges, |edge| &mut edge.0).map_err(no_memory)?;
        let mut choices = Rows::try_group(left.len(), &edges).map_err(no_memory)?;
        let tidy = edges.is_sorted_by(|a, b| a < b);
        drop(edges);
        if !tidy {
            choices.sort_and_dedup();
        }
        Ok(Self { left, right, choices })
    }

    /// The number of left vertices, isolated ones included. *O*(1).
    #[inline]
    pub fn left_count(&self) -> usize {
        self.left.count()
    }

    /// The number of right vertices, isolated ones included. *O*(1).
    #[inline]
    pub fn right_count(&self) -> usize {
        self.right.count()
    }

    /// The number of distinct edges. *O*(1).
    #[inline]
    pub fn edge_count(&self) -> usize {
        self.choices.entries().len()
    }

    /// The distinct `(left, right)` edges, in ascending order. *O*(*E*) in all.
    #[inline]
    pub fn edges(&self) -> impl FusedIterator<Item = (u32, u32)> + Clone {
        self.choices.iter().zip(0..).fuse().flat_map(move |(row, item)| {
            let left = self.left.vertex(item);
            row.iter().map(move |&location| (left, self.right.vertex(location)))
        })
    }

    /// Whether an edge joins `left` and `right`; `false` if either is out of range.
    /// *O*(log *E*).
    #[inline]
    pub fn contains_edge(&self, left: u32, right: u32) -> bool {
        self.find_edge(left, right).is_some()
    }

    /// The indices of an edge's ends.
    #[inline]
    pub(super) fn find_edge(&self, left: u32, right: u32) -> Option<(u32, u32)> {
        let (item, location) = (self.left.index(left)?, self.right.index(right)?);
        self.choices.row(item).binary_search(&location).ok().map(|_| (item, location))
    }

    /// Turns a capacity for each right vertex into one for each right index.
    #[inline]
    pub(super) fn capacities_by_index(
        &self,
        capacities: &[u32],
    ) -> Result<Vec<u32>, MatchingError> {
        let (expected, actual) = (self.right_count(), capacities.len());
        if actual != expected {
            return Err(MatchingError::CapacityCount { expected, actual });
        }
        let indices = 0..self.right.len() as u32;
        Ok(indices.map(|location| capacities[self.right.vertex(location) as usize]).collect())
    }
}

fn collect_checked(
    left: usize,
    right: usize,
    edges: impl Iterator<Item = (u32, u32)>,
) -> Result<Vec<(u32, u32)>, MatchingError> {
    let promised = edges.size_hint().0;
    if promised > MAX_EDGES {
        return Err(MatchingError::TooManyEdges);
    }
    let mut list = Vec::new();
    list.try_reserve_exact(promised).map_err(MatchingError::out_of_memory)?;
    for edge in edges {
        let index = list.len();
        for (side, vertex, count) in [(Side::Left, edge.0, left), (Side::Right, edge.1, right)] {
            if vertex as usize >= count {
                return Err(MatchingError::VertexOutOfRange { index, edge, side, count });
            }
        }
        if index == MAX_EDGES {
            return Err(MatchingError::TooManyEdges);
        }
        list.try_reserve(1).map_err(MatchingError::out_of_memory)?;
        list.push(edge);
    }
    Ok(list)
}

/// Graphs are equal if they have the same vertex counts and the same edges.
impl PartialEq for Graph {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        (self.left_count(), self.right_count()) == (other.left_count(), other.right_count())
            && self.edges().eq(other.edges())
    }
}

impl Eq for Graph {}

/// Shows the sizes only: a graph may have billions of edges.
impl fmt::Debug for Graph {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Graph")
            .field("left_count", &self.left_count())
            .field("right_count", &self.right_count())
            .field("edge_count", &self.edge_count())
            .finish_non_exhaustive()
    }
}
