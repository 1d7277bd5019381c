//! Deciding where entries go, in safe code. This layer reads tags and keeps its own records, through
//! slices, and moves no entry. Its callers check the slots that it names. They trust it for one
//! thing: that a search of the stash yields no slot twice.
#![forbid(unsafe_code)]

pub(super) mod audit;
pub(super) mod evict;
pub(super) mod marks;
pub(super) mod stash;
pub(super) mod sweep;

use super::address::sizing::{BLOCK, BUCKET};
use super::address::tag::Tag;
use crate::simd::Lanes;

/// The tags of a table that is not tiny.
#[derive(Clone, Copy)]
pub(super) struct Tags<'a> {
    /// One for each slot, and then empty ones up to a multiple of [`BLOCK`].
    bytes: &'a [u8],
    slots: usize,
}

impl<'a> Tags<'a> {
    #[inline]
    pub(super) fn new(bytes: &'a [u8], slots: usize) -> Self {
        debug_assert_eq!(bytes.len(), slots.next_multiple_of(BLOCK));
        Self { bytes, slots }
    }

    #[inline]
    pub(super) fn at(self, slot: usize) -> Tag {
        Tag(self.bytes[..self.slots][slot])
    }

    /// The sixteen from `slot` on.
    #[inline]
    pub(super) fn block(self, slot: usize) -> Lanes {
        Lanes::new(self.some(slot))
    }

    /// The four from `slot` on.
    #[inline]
    fn bucket(self, slot: usize) -> [u8; BUCKET] {
        self.some(slot)
    }

    /// How many shelves there are: blocks that start at a multiple of their length.
    #[inline]
    pub(super) fn shelves(self) -> usize {
        self.bytes.len() / BLOCK
    }

    #[inline]
    fn some<const N: usize>(self, slot: usize) -> [u8; N] {
        *self.bytes[slot..].first_chunk().expect("tags within the table")
    }
}
