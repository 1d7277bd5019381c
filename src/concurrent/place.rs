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
/// A writer that needs two locks claims the lesser place first, so no cycle can form.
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

    /// The places under this one at `depth`.
    pub(super) fn level(self, depth: u32) -> impl Iterator<Item = Self> {
        (0..1 << (depth - self.depth))
            .map(move |i| Self { depth, index: self.index | i << self.depth })
    }

    /// The place at `depth` that this one is under.
    #[inline]
    pub(super) fn ancestor(self, depth: u32) -> Self {
        Self { depth, index: self.index & ((1 << depth) - 1) }
    }

    #[inline]
    pub(super) fn parent(self) -> Option<Self> {
        Some(self.ancestor(self.depth.checked_sub(1)?))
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

    /// The place's share of all hashes, in units of the deepest places.
    #[inline]
    pub(super) fn span(self) -> u32 {
        1 << (MAX_DEPTH - self.depth)
    }

    /// Where the place begins, on a line on which the places under it lie side by side.
    #[inline]
    pub(super) fn start(self) -> u32 {
        (self.index as u32).reverse_bits() >> (u32::BITS - MAX_DEPTH)
    }
}

/// A hash at `position` on the line of [`Place::start`], which is taken to be a ring.
#[inline]
pub(super) fn hash_at(position: u32) -> u64 {
    u64::from((position << (u32::BITS - MAX_DEPTH)).reverse_bits()) << FIRST_BIT
}
