//! Arithmetic that touches no table: tags, buckets and sizes.

pub(super) mod geometry;
pub(super) mod sizing;
pub(super) mod tag;
