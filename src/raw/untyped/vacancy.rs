//! The promise of a slot, between finding room for an entry and writing it.

use crate::raw::address::tag::Tag;
use crate::raw::place::stash::Berth;

/// An empty slot, and how an entry is to be recorded there. It fits in two registers.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Vacancy {
    slot: usize,
    /// From the low end: the tag, `RECORD`, `STASH`, and a berth's hops.
    details: u64,
}

/// There is more to record than the tag.
const RECORD: u64 = 1 << 8;
const STASH: u64 = 1 << 9;
const HOPS_SHIFT: u32 = 10;

impl Vacancy {
    /// In one of its hash's blocks. The header hears of the insert only if it is to `record` it.
    #[inline]
    pub(super) fn new(slot: usize, tag: Tag, record: bool) -> Self {
        Self { slot, details: u64::from(tag.0) | if record { RECORD } else { 0 } }
    }

    #[inline]
    pub(super) fn in_stash(Berth { slot, tag, hops }: Berth) -> Self {
        Self { slot, details: u64::from(tag.0) | RECORD | STASH | (hops as u64) << HOPS_SHIFT }
    }

    #[inline]
    pub(in crate::raw) fn slot(self) -> usize {
        self.slot
    }

    #[inline]
    pub(super) fn tag(self) -> Tag {
        Tag(self.details as u8)
    }

    #[inline]
    pub(super) fn must_be_recorded(self) -> bool {
        self.details & RECORD != 0
    }

    #[inline]
    pub(super) fn berth(self) -> Option<Berth> {
        let hops = (self.details >> HOPS_SHIFT) as usize;
        (self.details & STASH != 0).then_some(Berth { slot: self.slot, tag: self.tag(), hops })
    }
}

/// A full slot or a vacancy. Unlike a `Result` of the two, a call returns it in registers.
pub(in crate::raw) struct Outcome(Vacancy);

impl Outcome {
    #[inline]
    pub(in crate::raw) fn new(outcome: Result<usize, Vacancy>) -> Self {
        Self(outcome.map_or_else(|vacancy| vacancy, |slot| Vacancy { slot, details: 0 }))
    }

    /// No vacancy has the empty tag.
    #[inline]
    pub(in crate::raw) fn get(self) -> Result<usize, Vacancy> {
        if self.0.details == 0 { Ok(self.0.slot) } else { Err(self.0) }
    }
}
