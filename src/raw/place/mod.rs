//! Deciding where entries go, in safe code. This layer reads tags and keeps its own records, through
//! slices, and moves no entry. Its callers check the slots that it names. They trust it for one thing:
//! that a search of the stash yields no slot twice.
#![forbid(unsafe_code)]

pub(super) mod evict;
pub(super) mod regions;
pub(super) mod stash;
pub(super) mod sweep;

use super::address::sizing::BUCKET;
use super::address::tag::{Room, Tag};
use crate::simd::{BitMask, Lanes};

/// The tags of one bucket.
pub(super) type Tags = [u8; BUCKET];

/// The lanes of a bucket that an entry may take.
#[inline]
fn room_in(tags: Tags, room: Room) -> BitMask {
    Lanes::join(tags, [0xff; BUCKET]).without(room as u8)
}

/// The lanes of a bucket that hold `byte`.
#[inline]
pub(super) fn lanes_with(tags: Tags, byte: u8) -> u8 {
    Lanes::join(tags, [0; BUCKET]).equal_to(byte).0 as u8
}

/// Whether some entry of a bucket is at home there.
#[inline]
pub(super) fn has_own_entry(tags: Tags) -> bool {
    // An away tag is one with the pending tag's bit.
    let not_away = Lanes::join(tags, [0; BUCKET]).without(Tag::PENDING.0).0 as u8;
    not_away != lanes_with(tags, Tag::EMPTY.0)
}
