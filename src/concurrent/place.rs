//! From a hash to its positions in the binary tree of segments.

/// The lowest bit of a hash that chooses a segment. Within a segment, the table takes its bucket
/// from the bits below these and its fingerprint from the bits above.
const FIRST_BIT: u32 = 32;

/// How many bits of a hash may choose a segment.
pub(super) const MAX_DEPTH: u32 = 24;

/// Makes the hash that routing and the tables use. They read different bits, and all must be good,
/// even from an identity hasher.
#[derive(Clone, Copy)]
pub(super) struct Mixer {
    /// Keeps one map's order of iteration from being lopsided in another with the same hasher.
    pub(super) seed: u64,
}

impl Mixer {
    /// Odd, with its bits well mixed, and not the default hasher's.
    const MULTIPLIER: u64 = 0xd6e8_feb8_6659_fd93;

    #[inline(always)]
    pub(super) fn mix(self, hash: u64) -> u64 {
        let product = u128::from(hash ^ self.seed) * u128::from(Self::MULTIPLIER);
        product as u64 ^ (product >> 64) as u64
    }
}

/// The bits of `hash` that choose its segment, the root's choice lowest.
#[inline(always)]
pub(super) fn path(hash: u64) -> usize {
    (hash >> FIRST_BIT) as usize
}

/// The hashes whose [`path`] has `index` as its lowest `depth` bits.
///
/// A thread that holds a lock waits only for those of greater places, so no cycle can form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) depth: u32,
    pub(super) index: usize,
}

impl Place {
    pub(super) const ROOT: Self = Self { depth: 0, index: 0 };

    #[inline(always)]
    pub(super) fn of(hash: u64, depth: u32) -> Self {
        Self { depth, index: path(hash) & ((1 << depth) - 1) }
    }

    pub(super) fn level(depth: u32) -> impl Iterator<Item = Self> {
        (0..1 << depth).map(move |index| Self { depth, index })
    }

    #[inline]
    pub(super) fn parent(self) -> Option<Self> {
        let depth = self.depth.checked_sub(1)?;
        Some(Self { depth, index: self.index & !(1 << depth) })
    }

    #[inline]
    pub(super) fn children(self) -> [Self; 2] {
        [0, 1].map(|side| Self { depth: self.depth + 1, index: self.index | side << self.depth })
    }

    /// Which of the children has `hash`.
    #[inline]
    pub(super) fn side(self, hash: u64) -> usize {
        path(hash) >> self.depth & 1
    }

    /// Where a depth-first walk from `top` goes when it is done with all that is under this place.
    pub(super) fn next_under(mut self, top: Self) -> Option<Self> {
        while self != top {
            let parent = self.parent()?;
            let [first, second] = parent.children();
            if self == first {
                return Some(second);
            }
            self = parent;
        }
        None
    }
}
