//! The byte that describes a slot, and the table that turns a fingerprint into tags.

use super::sizing::BUCKET;
use crate::simd::Lanes;

/// What a slot holds.
///
/// | Byte | Meaning |
/// |---|---|
/// | `0x00` | empty |
/// | `0x80` | an entry that a rehash has yet to place |
/// | `0x01..=0x7f` | a fingerprint, in its home bucket |
/// | `0x81..=0xff` | the same fingerprint, away in its other bucket |
///
/// The stash knows which slots hold its entries, and gives their tags a meaning of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(in crate::raw) struct Tag(pub(in crate::raw) u8);

/// In a table whose distances are less than this many slots, half of them are one bucket.
pub(super) const NEAR_REACH: usize = 1 << 12;

const AWAY: u8 = 0x80;
const FINGERPRINTS: usize = AWAY as usize;

impl Tag {
    pub(in crate::raw) const EMPTY: Self = Self(0);
    pub(in crate::raw) const PENDING: Self = Self(AWAY);

    /// A placed entry without these bits is at home, and within [`NEAR_REACH`] its other bucket is
    /// the next one.
    pub(in crate::raw) const NOT_NEXT_DOOR: u8 = AWAY | 1;

    #[inline]
    pub(in crate::raw) fn is_full(self) -> bool {
        self != Self::EMPTY
    }

    /// Whether the tag is neither empty nor pending.
    #[inline]
    pub(in crate::raw) fn is_placed(self) -> bool {
        self.0 & !AWAY != 0
    }

    /// For a placed entry, whether it is in its second bucket.
    #[inline]
    pub(in crate::raw) fn is_away(self) -> bool {
        self.0 & AWAY != 0
    }

    /// A placed entry's tag once it has moved to its other bucket.
    #[inline]
    pub(in crate::raw) fn moved(self) -> Self {
        Self(self.0 ^ AWAY)
    }

    #[inline]
    pub(in crate::raw) fn fingerprint(self) -> Fingerprint {
        Fingerprint::from_bits(u64::from(self.0) << 1)
    }
}

/// Which slots an entry may take: those whose tag has none of these bits.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(in crate::raw) enum Room {
    Empty = 0xff,
    EmptyOrPending = !AWAY,
}

/// Seven bits of a hash. 0 stands for the same tags as 1.
///
/// It is kept doubled, so that x86's address scales index both tables without a shift.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Fingerprint(usize);

impl Fingerprint {
    /// The fingerprint in bits 1 to 7.
    #[inline]
    pub(super) fn from_bits(bits: u64) -> Self {
        Self(bits as usize & (2 * FINGERPRINTS - 2))
    }

    /// The home tag in the first eight lanes, the away tag in the last eight.
    #[inline]
    pub(in crate::raw) fn pattern(self) -> &'static Lanes {
        // SAFETY: the number is even and below `2 * FINGERPRINTS`, so a pattern starts here.
        unsafe { &*TABLES.patterns.as_ptr().byte_add(self.0 * (size_of::<Lanes>() / 2)) }
    }

    /// The tag that belongs in `lane` of the two buckets.
    #[inline]
    pub(in crate::raw) fn tag(self, lane: usize) -> Tag {
        Tag(self.pattern().bytes()[lane % (2 * BUCKET)])
    }

    /// The slots from the home bucket to the other, in a table without limits: an odd number of
    /// buckets.
    #[inline]
    pub(super) fn distance(self) -> u16 {
        // SAFETY: the number is even and below `2 * FINGERPRINTS`, so a distance starts here.
        unsafe { TABLES.distances.as_ptr().byte_add(self.0).read() }
    }
}

/// Loading what follows from a fingerprint takes fewer instructions than computing it.
#[repr(C, align(64))]
struct Tables {
    patterns: [Lanes; FINGERPRINTS],
    distances: [u16; FINGERPRINTS],
}

static TABLES: Tables = {
    let mut tables =
        Tables { patterns: [Lanes::new([0; 16]); FINGERPRINTS], distances: [0; FINGERPRINTS] };
    let mut row = 0;
    while row < FINGERPRINTS {
        let home = if row == 0 { 1 } else { row as u8 };
        let (mut pattern, mut lane) = ([home; 16], BUCKET);
        while lane < 2 * BUCKET {
            pattern[lane] |= AWAY;
            lane += 1;
        }
        tables.patterns[row] = Lanes::new(pattern);
        // Within `NEAR_REACH`, half of the fingerprints go next door, where a lookup's first load
        // finds them too. The others go far, which evens out the load. Their distances differ in
        // the low bits first, as a small table uses only those.
        let far = (scramble(home as u64) as u16) << 6 | (home / 2) as u16;
        tables.distances[row] = match home & Tag::NOT_NEXT_DOOR {
            0 => ((home / 2) as u16) << NEAR_REACH.ilog2() | BUCKET as u16,
            _ => (far << 1 | 1) << BUCKET.ilog2(),
        };
        row += 1;
    }
    tables
};

/// A bijection that spreads every input bit over the output.
pub(in crate::raw) const fn scramble(mut x: u64) -> u64 {
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}
