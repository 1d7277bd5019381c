//! Items into locations: the engine behind schemes, matchings and frozen maps.
//!
//! Every item has a few candidate locations. An item that finds them all full displaces another,
//! which moves to a candidate of its own, and so on until one finds room. The strategies differ in
//! how they choose that chain:
//!
//! - [`lsa`] follows a label on each location that estimates its distance from a free one;
//! - `random_walk` displaces at random;
//! - `bfs` searches for the shortest chain before it moves anything.
//!
//! The engine owns no items. A user describes its own storage through the traits in [`table`], so
//! each walk compiles to a loop over that storage, laid out as suits the user.

#[cfg(feature = "schemes")]
pub(crate) mod bfs;
pub(crate) mod lsa;
#[cfg(feature = "schemes")]
pub(crate) mod packed;
#[cfg(feature = "schemes")]
pub(crate) mod random_walk;
pub(crate) mod table;
#[cfg(test)]
mod tests;
