//! Maximum bipartite matching by local search allocation (LSA).
//!
//! Build a [`Graph`] from its edges, then ask it for what you need:
//!
//! | | Exact | With a limit on moves | Proof of optimality |
//! |---|---|---|---|
//! | One partner each: [`Matching`] | [`maximum_matching`] | [`matching_with_move_limit`] | [`minimum_vertex_cover`] |
//! | Capacities on the right: [`Assignment`] | [`maximum_assignment`] | [`assignment_with_move_limit`] | [`minimum_weight_cover`] |
//!
//! ```
//! use koel::matching::Graph;
//!
//! // Three workers on the left, two tasks on the right.
//! let graph = Graph::from_edges(3, 2, [(0, 0), (0, 1), (1, 0), (2, 0)])?;
//! let matching = graph.maximum_matching();
//! assert_eq!(matching.len(), 2);
//! assert_eq!(matching.partner_of_left(0), Some(1));
//!
//! // Two vertices touch every edge, so no matching has three pairs.
//! assert_eq!(graph.minimum_vertex_cover(&matching)?.len(), 2);
//! # Ok::<(), koel::matching::MatchingError>(())
//! ```
//!
//! The method is Khosla and Anand's, from "A faster algorithm for cuckoo insertion and bipartite
//! matching in large graphs". Left vertices are inserted as into a cuckoo table whose slots are the
//! right vertices. Results are deterministic, but which of several maximum matchings you get may
//! change between releases.
//!
//! Costs below are in terms of *E*, the number of edges given, and *V*, the number of vertices that
//! have an edge. Only building a graph reports a lack of memory as an error. The other methods
//! need *O*(*E*) more, and allocate it as `Vec` does.
//!
//! [`maximum_matching`]: Graph::maximum_matching
//! [`matching_with_move_limit`]: Graph::matching_with_move_limit
//! [`minimum_vertex_cover`]: Graph::minimum_vertex_cover
//! [`maximum_assignment`]: Graph::maximum_assignment
//! [`assignment_with_move_limit`]: Graph::assignment_with_move_limit
//! [`minimum_weight_cover`]: Graph::minimum_weight_cover

// Imports point down this list only.
//
// cover                     König's construction
// assignment, one_to_one    the results, and the methods of `Graph` that make them
// partners                  what the two results share
// solve                     rounds of LSA moves, and when to relabel
// relabel, search           breadth-first searches: back from room, on from one item
// bins, slots, board        the right vertices, as the placement engine sees them
// greedy                    the first pass over the slots
// graph                     checks and stores the edges
// numbering, rows, error

mod assignment;
mod bins;
mod board;
mod cover;
mod error;
mod graph;
mod greedy;
mod numbering;
mod one_to_one;
mod partners;
mod relabel;
mod rows;
mod search;
mod slots;
mod solve;
#[cfg(test)]
mod tests;

pub use assignment::Assignment;
pub use cover::VertexCover;
pub use error::{MatchingError, Side};
pub use graph::Graph;
pub use one_to_one::Matching;
pub use partners::Pairs;
