//! The shapes in which a segment splits.

use std::vec::Vec;

use super::place::{MAX_DEPTH, Place, path};
use super::policy::is_balanced;

/// A subtree that takes the place of the segment at its top.
#[derive(Clone, Copy)]
pub(super) enum Cut {
    /// Every place under `top` at `depth`.
    Even { top: Place, depth: u32 },
    /// The place `end`, and the sibling of each place on the way down to it.
    Chain { top: Place, end: Place },
}

impl Cut {
    /// The least cut that divides `hashes` well, unless most of them are equal.
    ///
    /// That is nearly always into two children. But keys that come in the order of a map with the
    /// same seed share a long path, which the cut follows to where they part.
    pub(super) fn dividing(top: Place, hashes: &[u64]) -> Option<Self> {
        let mut place = top;
        while place.depth < MAX_DEPTH {
            let (mut under, mut second) = (0, 0);
            for &hash in hashes {
                let is_under = usize::from(Place::of(hash, place.depth).index == place.index);
                (under, second) = (under + is_under, second + (is_under & place.side(hash)));
            }
            let lens = [under - second, second];
            place = place.children()[usize::from(lens[1] > lens[0])];
            if is_balanced(lens) {
                return Some(Self::Chain { top, end: place });
            }
        }
        None
    }

    pub(super) fn leaves(self) -> Vec<Place> {
        match self {
            Self::Even { top, depth } => top.level(depth).collect(),
            Self::Chain { top, end } => {
                let sibling = |depth| {
                    let index = end.ancestor(depth).index ^ 1 << (depth - 1);
                    Place { depth, index }
                };
                (top.depth + 1..=end.depth).map(sibling).chain([end]).collect()
            }
        }
    }

    /// Which of the [`leaves`](Self::leaves) has `hash`.
    #[inline]
    pub(super) fn leaf_of(self, hash: u64) -> usize {
        match self {
            Self::Even { top, depth } => Place::of(hash, depth).index >> top.depth,
            Self::Chain { top, end } => {
                let differences = (path(hash) ^ end.index) | 1 << end.depth;
                (differences >> top.depth).trailing_zeros() as usize
            }
        }
    }

    /// The places between the top and the leaves, the deepest first.
    pub(super) fn branches(self) -> Vec<Place> {
        match self {
            Self::Even { top, depth } => {
                (top.depth + 1..depth).rev().flat_map(|depth| top.level(depth)).collect()
            }
            Self::Chain { top, end } => {
                (top.depth + 1..end.depth).rev().map(|depth| end.ancestor(depth)).collect()
            }
        }
    }
}
