//! How a history's map is made, and where its randomness starts.

use koel::Growth;

use crate::hashes::Hashing;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    Empty,
    /// Made by `with_capacity`.
    Reserved,
}

pub(crate) struct Setup {
    pub(crate) hashing: Hashing,
    pub(crate) growth: Growth,
    pub(crate) start: Start,
    pub(crate) seed: u64,
}
