//! The byte that describes a slot, and the table that turns a fingerprint into tags.

use core::ptr;

use super::sizing::{BLOCK, BUCKET};
use crate::simd::{BitMask, Lanes};

/// What a slot holds.
///
/// | Byte | Meaning |
/// |---|---|
/// | `0x00` | empty |
/// | `0x80` | an entry that a rehash has yet to place |
/// | `0x01..=0x7f` | a fingerprint, in its home block |
/// | `0x81..=0xff` | the same fingerprint, in its away block |
///
/// The stash knows which slots hold its entries, and gives their tags a meaning of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(in crate::raw) struct Tag(pub(in crate::raw) u8);

/// Distances below this many slots take no table to work out, and mostly stay on one page of tags.
pub(super) const NEAR: usize = FINGERPRINTS * BLOCK;

const AWAY: u8 = 0x80;
const FINGERPRINTS: usize = AWAY as usize;

impl Tag {
    pub(in crate::raw) const EMPTY: Self = Self(0);
    pub(in crate::raw) const PENDING: Self = Self(AWAY);

    #[inline]
    pub(in crate::raw) fn is_full(self) -> bool {
        self != Self::EMPTY
    }

    /// Whether the tag is neither empty nor pending.
    #[inline]
    pub(in crate::raw) fn is_placed(self) -> bool {
        self.0 & !AWAY != 0
    }

    /// For a placed entry, whether it is in its away block.
    #[inline]
    pub(in crate::raw) fn is_away(self) -> bool {
        self.0 & AWAY != 0
    }

    /// A placed entry's tag once it has moved to its other block.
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

impl Room {
    /// The lanes of `tags` that are room.
    #[inline]
    pub(in crate::raw) fn among(self, tags: Lanes) -> BitMask {
        tags.without(self as u8)
    }

    /// The first lane of a bucket that is room.
    #[inline]
    pub(in crate::raw) fn first_in(self, tags: [u8; BUCKET]) -> Option<usize> {
        let bits = u32::from_le_bytes(tags) & u32::from_ne_bytes([self as u8; BUCKET]);
        // No borrow reaches the lowest byte that is 0, nor any before it.
        let zeros = bits.wrapping_sub(0x0101_0101) & !bits & 0x8080_8080;
        BitMask(zeros).lowest().map(|bit| bit / 8)
    }
}

/// Seven bits of a hash. 0 stands for the same tags as 1.
///
/// It is kept as the offset of its pattern, which is also nearly its distance under a mask.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Fingerprint(usize);

impl Fingerprint {
    /// The fingerprint in bits 1 to 7.
    #[inline]
    pub(super) fn from_bits(bits: u64) -> Self {
        Self((bits as usize & (2 * FINGERPRINTS - 2)) * (BLOCK / 2))
    }

    /// The home tag in every lane.
    #[inline]
    pub(in crate::raw) fn pattern(self) -> &'static Lanes {
        // SAFETY: the number is a row times `BLOCK`, which is the size of a pattern.
        unsafe { &*TABLES.patterns.as_ptr().byte_add(self.0) }
    }

    /// The away tag in every lane.
    #[inline]
    pub(in crate::raw) fn away_pattern(self) -> Lanes {
        self.pattern().with(AWAY)
    }

    /// The tag at home.
    #[inline]
    pub(in crate::raw) fn tag(self) -> Tag {
        // SAFETY: it is a byte of a static. A plain read would be served from the pattern's register,
        // by way of the stack, and every hit would pay for the store.
        Tag(unsafe { ptr::read_volatile(&self.pattern().bytes()[0]) })
    }

    /// The bits of the [`distance`](Self::distance) that are below [`NEAR`].
    #[inline]
    pub(super) const fn near_distance(self) -> usize {
        self.0 | BLOCK
    }

    /// The slots from the home to the away block, in a table without limits. It is an odd number of
    /// blocks, so the two stay apart in any ring that has room for both.
    #[inline]
    pub(super) fn distance(self) -> u16 {
        // SAFETY: the number is a row times `BLOCK`, and a distance has two bytes.
        unsafe { TABLES.distances.as_ptr().byte_add(self.0 / (BLOCK / 2)).read() }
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
        tables.patterns[row] = Lanes::new([home; BLOCK]);
        let far = (scramble(home as u64) as u16) << NEAR.ilog2();
        tables.distances[row] = far | Fingerprint(row * BLOCK).near_distance() as u16;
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn room_in_a_bucket_agrees_with_room_in_a_block() {
        let values = [0, 1, 0x7f, 0x80, 0x81, 0xff];
        for choice in 0..values.len().pow(4) {
            let bucket = [1, 6, 36, 216].map(|place| values[choice / place % 6]);
            let block = Lanes::new(bytemuck::cast([bucket; 4]));
            for room in [Room::Empty, Room::EmptyOrPending] {
                assert_eq!(room.first_in(bucket), room.among(block).lowest(), "{bucket:?}");
            }
        }
    }
}
