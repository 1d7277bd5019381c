//! The byte that describes a slot, and the table that turns a hash into tags.

use super::sizing::BUCKET;
use crate::simd::Lanes;

/// What a slot holds.
///
/// | Byte | Meaning |
/// |---|---|
/// | `0x00` | empty |
/// | `0x80` | an entry that a rehash has yet to place |
/// | `0x01..=0x03`, `0x81..=0x83` | a stashed entry, with a small fingerprint |
/// | `0x04..=0x7f` | a fingerprint, in its home bucket |
/// | `0x84..=0xff` | the same fingerprint, away in its other bucket |
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct Tag(pub(super) u8);

const AWAY: u8 = 0x80;
const FIRST_FINGERPRINT: u8 = 4;
const ROWS: usize = AWAY as usize;

impl Tag {
    pub(super) const EMPTY: Self = Self(0);
    pub(super) const PENDING: Self = Self(AWAY);

    #[inline(always)]
    pub(super) fn is_full(self) -> bool {
        self != Self::EMPTY
    }

    /// Whether the entry is in one of its two buckets, so that the tag tells the other.
    #[inline(always)]
    pub(super) fn is_placed(self) -> bool {
        self.0 & !AWAY >= FIRST_FINGERPRINT
    }

    #[inline(always)]
    pub(super) fn is_stashed(self) -> bool {
        (1..FIRST_FINGERPRINT).contains(&(self.0 & !AWAY))
    }

    /// For a placed entry, whether it is in its second bucket.
    #[inline(always)]
    pub(super) fn is_away(self) -> bool {
        self.0 & AWAY != 0
    }

    /// A placed entry's tag once it has moved to its other bucket.
    #[inline(always)]
    pub(super) fn moved(self) -> Self {
        Self(self.0 ^ AWAY)
    }

    #[inline(always)]
    pub(super) fn row(self) -> Row {
        Row::from_bits(u64::from(self.0) << 1)
    }
}

/// Which slots an entry may take: those whose tag has none of these bits.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Room {
    Empty = 0xff,
    EmptyOrPending = !AWAY,
}

/// A fingerprint, as a row of [`PATTERNS`].
///
/// It is kept doubled, so that the x86 address scale 8 indexes the patterns without a shift.
#[derive(Clone, Copy)]
pub(super) struct Row(u32);

impl Row {
    /// The row named by bits 1 to 7.
    #[inline(always)]
    pub(super) fn from_bits(bits: u64) -> Self {
        Self(bits as u32 & (2 * ROWS as u32 - 2))
    }

    /// The home tag in the first eight lanes, the away tag in the last eight.
    #[inline(always)]
    pub(super) fn pattern(self) -> &'static Lanes {
        // SAFETY: the row is even and below `2 * ROWS`, so this is the start of a pattern.
        unsafe { &*PATTERNS.0.as_ptr().byte_add(self.bits() * (size_of::<Lanes>() / 2)) }
    }

    /// The tag that belongs in `lane` of the two buckets.
    #[inline(always)]
    pub(super) fn tag(self, lane: usize) -> Tag {
        Tag(self.pattern().bytes()[lane % (2 * BUCKET)])
    }

    pub(super) fn stash_tag(self) -> Tag {
        let home = self.tag(0).0;
        Tag((1 + home / 2 % (FIRST_FINGERPRINT - 1)) | (home % 2 * AWAY))
    }

    /// The bits of the row, for [`Geometry`](super::geometry::Geometry) to make a distance from.
    /// Rows that share a pattern agree in all of [`DISTANCE_BITS`].
    #[inline(always)]
    pub(super) fn bits(self) -> usize {
        self.0 as usize
    }
}

/// The rows of the reserved bytes repeat the patterns of the rows that differ from them in this bit.
const TWIN: usize = 8;

/// The bits of a row that its tags determine.
pub(super) const DISTANCE_BITS: usize = 2 * ((ROWS - 1) & !TWIN);

/// Loading a fingerprint's pattern takes fewer instructions than computing it.
#[repr(C, align(64))]
struct Patterns([Lanes; ROWS]);

static PATTERNS: Patterns = {
    let mut patterns = [Lanes::new([0; 16]); ROWS];
    let mut row = 0;
    while row < ROWS {
        let home = if row < FIRST_FINGERPRINT as usize { row | TWIN } else { row } as u8;
        let (mut pattern, mut lane) = ([home; 16], BUCKET);
        while lane < 2 * BUCKET {
            pattern[lane] |= AWAY;
            lane += 1;
        }
        patterns[row] = Lanes::new(pattern);
        row += 1;
    }
    Patterns(patterns)
};

/// A bijection that spreads every input bit over the output.
pub(super) const fn scramble(mut x: u64) -> u64 {
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}
