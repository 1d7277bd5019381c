//! What can go wrong when a graph is built or queried.

use alloc::collections::TryReserveError;
use core::fmt;

/// One side of a bipartite graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The first vertex of each edge: the items, or jobs.
    Left,
    /// The second vertex of each edge: the locations, or machines.
    Right,
}

impl fmt::Display for Side {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Left => "left",
            Self::Right => "right",
        })
    }
}

/// The reason why a graph, an assignment or a cover could not be made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatchingError {
    /// An edge names a vertex that the graph does not have.
    #[non_exhaustive]
    VertexOutOfRange {
        /// The edge's position in the input, counted from 0.
        index: usize,
        /// The edge, as `(left, right)`.
        edge: (u32, u32),
        /// The side of the offending vertex; the left if both offend.
        side: Side,
        /// The number of vertices on that side.
        count: usize,
    },
    /// A side has more than 2<sup>32</sup> vertices, so a `u32` cannot name them all.
    #[non_exhaustive]
    TooManyVertices {
        /// The side that is too large.
        side: Side,
        /// The number of vertices asked for.
        count: usize,
    },
    /// The input has 2<sup>32</sup> − 1 edges or more, duplicates included.
    TooManyEdges,
    /// The memory for the graph could not be allocated.
    OutOfMemory,
    /// There is not exactly one capacity for each right vertex.
    #[non_exhaustive]
    CapacityCount {
        /// The number of right vertices.
        expected: usize,
        /// The number of capacities given.
        actual: usize,
    },
    /// A pair of the matching or assignment is not an edge of this graph.
    #[non_exhaustive]
    NotAnEdge {
        /// The pair, as `(left, right)`.
        pair: (u32, u32),
    },
    /// The assignment gives a right vertex more partners than its capacity.
    #[non_exhaustive]
    OverCapacity {
        /// The right vertex.
        right: u32,
        /// Its capacity.
        capacity: u32,
    },
    /// A larger matching or assignment exists, so no cover is as small as this one.
    NotMaximum,
}

impl MatchingError {
    // Not a `From` impl, which would be public API.
    #[inline]
    pub(super) fn out_of_memory(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

impl fmt::Display for MatchingError {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::VertexOutOfRange { index, edge, side, count } => {
                let vertex = if side == Side::Left { edge.0 } else { edge.1 };
                write!(
                    f,
                    "edge {edge:?} at index {index} is out of range: \
                     {side} vertex {vertex} is not in 0..{count}"
                )
            }
            Self::TooManyVertices { side, count } => {
                write!(f, "{count} {side} vertices are too many: a side holds at most 2^32")
            }
            Self::TooManyEdges => f.write_str("too many edges: a graph takes at most 2^32 - 2"),
            Self::OutOfMemory => f.write_str("not enough memory for the graph"),
            Self::CapacityCount { expected, actual } => {
                write!(f, "expected {expected} capacities, one per right vertex, but got {actual}")
            }
            Self::NotAnEdge { pair } => write!(f, "the pair {pair:?} is not an edge of this graph"),
            Self::OverCapacity { right, capacity } => {
                write!(f, "right vertex {right} has more partners than its capacity of {capacity}")
            }
            Self::NotMaximum => f.write_str("the matching is not maximum, so no cover proves it"),
        }
    }
}

impl core::error::Error for MatchingError {}
