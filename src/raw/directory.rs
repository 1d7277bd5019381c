//! All of a table but its entries: the tags, the counts and the geometry.

use core::ptr::NonNull;
use core::slice;

use super::geometry::{Geometry, Probe};
use super::sizing::{BUCKET, TINY};
use super::tag::{Room, Tag};
use super::work::Work;
use crate::growth::Growth;
use crate::simd::{BitMask, Lanes};

/// Whether some entry is outside its two buckets, where a lookup must go on to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Strays {
    None,
    Stashed,
    /// A rehash is under way, or a panic cut it short. Entries may be stashed as well.
    Pending,
}

/// The counts that only slow paths read. They live in the block, just before the tags, to keep
/// the table's handle small. Tiny tables need none of them, and have no ledger.
#[derive(Clone, Copy)]
pub(super) struct Ledger {
    pub(super) capacity: usize,
    pub(super) stashed: usize,
    /// How many more entries may be stashed before the table is rehashed with a new salt.
    pub(super) patience: usize,
    /// The slot from which `pop` searches on.
    pub(super) cursor: usize,
    /// While `pop` is tracking inserts, how many it has noted.
    pub(super) noted: Option<u32>,
}

/// An empty slot, and the tag that an entry must have there.
#[derive(Clone, Copy)]
pub(super) struct Vacancy {
    pub(super) slot: usize,
    pub(super) tag: Tag,
}

/// The part of a table that does not depend on the entry type. It frees nothing by itself.
pub(super) struct Directory {
    pub(super) entries: NonNull<u8>,
    pub(super) tags: NonNull<u8>,
    pub(super) len: usize,
    /// Inserts take the short path while `len` is below this: the capacity, or 0.
    pub(super) limit: usize,
    pub(super) geometry: Geometry,
    pub(super) strays: Strays,
    pub(super) growth: Growth,
    /// How many tags have no slot behind them: a whole bucket, half of one, or none.
    pub(super) missing: u8,
    /// The bytes between the start of the block and the entries.
    pub(super) padding: u8,
}

// SAFETY: a directory owns its plain bytes, as a `Box<[u8]>` does. Whatever reaches the entries
// through it carries a marker of the entry type.
unsafe impl Send for Directory {}
// SAFETY: as above, and nothing is written through `&Directory`.
unsafe impl Sync for Directory {}

/// The tags of a table without a block, so that a lookup need not check for one.
static NO_TAGS: u64 = 0;

impl Directory {
    pub(super) const fn unallocated(growth: Growth) -> Self {
        Self {
            entries: NonNull::dangling(),
            tags: NonNull::from_ref(&NO_TAGS).cast(),
            len: 0,
            limit: 0,
            geometry: Geometry::ONE_BUCKET,
            strays: Strays::None,
            growth,
            missing: BUCKET as u8,
            padding: 0,
        }
    }

    /// The number of tags, which is a whole number of buckets.
    #[inline(always)]
    pub(super) fn lanes(&self) -> usize {
        self.geometry.buckets() * BUCKET
    }

    #[inline(always)]
    pub(super) fn slots(&self) -> usize {
        self.lanes() - usize::from(self.missing)
    }

    #[inline(always)]
    pub(super) fn is_allocated(&self) -> bool {
        usize::from(self.missing) < BUCKET
    }

    #[inline]
    pub(super) fn capacity(&self) -> usize {
        self.ledger().map_or(self.slots(), |ledger| ledger.capacity)
    }

    #[inline]
    pub(super) fn ledger(&self) -> Option<&Ledger> {
        // SAFETY: a table that is not tiny has an initialised ledger just before its tags.
        (self.lanes() > TINY).then(|| unsafe { self.tags.cast::<Ledger>().sub(1).as_ref() })
    }

    #[inline]
    pub(super) fn ledger_mut(&mut self) -> Option<&mut Ledger> {
        // SAFETY: as in `ledger`, and `self` is borrowed exclusively.
        (self.lanes() > TINY).then(|| unsafe { self.tags.cast::<Ledger>().sub(1).as_mut() })
    }

    #[inline(always)]
    pub(super) fn tags(&self) -> &[Tag] {
        // SAFETY: there are `lanes` initialised tags, also without a block (invariant 2).
        unsafe { slice::from_raw_parts(self.tags.cast().as_ptr(), self.lanes()) }
    }

    /// The tags that have a slot behind them. The caller must keep invariant 1.
    #[inline(always)]
    pub(super) fn tags_mut(&mut self) -> &mut [Tag] {
        // SAFETY: as in `tags`. Without a block there are no slots, so the static is not exposed.
        unsafe { slice::from_raw_parts_mut(self.tags.cast().as_ptr(), self.slots()) }
    }

    /// # Safety
    ///
    /// `slot` is less than `slots()`.
    #[inline(always)]
    pub(super) unsafe fn tag(&self, slot: usize) -> Tag {
        debug_assert!(slot < self.slots());
        // SAFETY: in bounds, by the contract.
        Tag(unsafe { self.tags.add(slot).read() })
    }

    /// # Safety
    ///
    /// `slot` is less than `slots()`, and the caller keeps invariant 1.
    #[inline(always)]
    pub(super) unsafe fn set_tag(&mut self, slot: usize, tag: Tag) {
        debug_assert!(slot < self.slots());
        // SAFETY: in bounds, by the contract, so there is a block.
        unsafe { self.tags.add(slot).write(tag.0) };
    }

    /// The tags of a bucket.
    ///
    /// # Safety
    ///
    /// `bucket` is less than the number of buckets.
    #[inline(always)]
    pub(super) unsafe fn bucket(&self, bucket: usize) -> [u8; BUCKET] {
        debug_assert!(bucket < self.geometry.buckets());
        // SAFETY: in bounds, by the contract. The tags are aligned for a `u64`.
        unsafe { self.tags.cast::<u64>().add(bucket).read().to_ne_bytes() }
    }

    /// The tags of a bucket in the low lanes, and in the high lanes a tag that no search wants.
    #[inline(always)]
    pub(super) fn lone_bucket(&self, bucket: usize) -> Lanes {
        assert!(bucket < self.geometry.buckets());
        // SAFETY: just checked.
        Lanes::join(unsafe { self.bucket(bucket) }, [0xff; BUCKET])
    }

    /// The lanes of `bucket` that an entry may take.
    #[inline(always)]
    pub(super) fn room_in(&self, bucket: usize, room: Room) -> BitMask {
        self.lone_bucket(bucket).without(room as u8)
    }

    /// Finds the two buckets of `hash` and loads their tags into one register.
    #[inline(always)]
    pub(super) fn load(&self, hash: u64) -> (Probe, Lanes) {
        let probe = self.geometry.probe(hash);
        // SAFETY: the probe is from this table.
        (probe, unsafe { self.pair(probe) })
    }

    /// The tags of both buckets.
    ///
    /// # Safety
    ///
    /// `probe` is from this table's present geometry.
    #[inline(always)]
    pub(super) unsafe fn pair(&self, probe: Probe) -> Lanes {
        // SAFETY: the geometry yields buckets in range (invariant 3).
        unsafe { Lanes::join(self.bucket(probe.home), self.bucket(probe.away)) }
    }

    /// Writes back the tags that `load` read.
    ///
    /// The addresses are known before the tags arrive, unlike that of a single tag. The loads of
    /// the next operation may have to wait for them.
    ///
    /// # Safety
    ///
    /// There is a block, `probe` is from its present geometry, and the caller keeps invariant 1.
    /// If both buckets are the same, the home lanes win.
    #[inline(always)]
    pub(super) unsafe fn store(&mut self, probe: Probe, tags: Lanes) {
        let [home, away] = tags.halves();
        // SAFETY: both buckets are in the block (invariant 3).
        unsafe {
            self.tags.cast().add(probe.away).write(away);
            self.tags.cast().add(probe.home).write(home);
        }
    }

    /// Puts `value` in a vacancy. A stash tag is counted only because `limit` is 0 (invariant 7).
    ///
    /// # Safety
    ///
    /// The table holds `T`s. The slot exists and is empty, and `len` is below the capacity.
    #[inline(always)]
    pub(super) unsafe fn occupy<T>(&mut self, Vacancy { slot, tag }: Vacancy, value: T) {
        let (entries, tags, keeps_books) = (self.entries.cast::<T>(), self.tags, self.limit == 0);
        self.len += 1;
        // SAFETY: by the contract.
        unsafe {
            tags.add(slot).write(tag.0);
            entries.add(slot).write(value);
        }
        if keeps_books {
            self.book_insert(slot, tag);
        }
    }

    /// Records that a slot has been emptied.
    ///
    /// # Safety
    ///
    /// The slot is full, and the caller takes over its entry.
    #[inline(always)]
    pub(super) unsafe fn vacate(&mut self, slot: usize) -> Vacancy {
        // SAFETY: a full slot exists.
        let tag = unsafe { self.tag(slot) };
        if self.limit == 0 {
            self.book_remove(slot);
        }
        self.len -= 1;
        // SAFETY: as above, and the caller takes over the entry.
        unsafe { self.set_tag(slot, Tag::EMPTY) };
        Vacancy { slot, tag }
    }

    #[cold]
    fn book_insert(&mut self, slot: usize, tag: Tag) {
        if tag.is_stashed() {
            self.count_stashed();
        }
        self.note_for_pop(slot);
    }

    #[cold]
    fn book_remove(&mut self, slot: usize) {
        if self.tags()[slot].is_stashed() {
            self.uncount_stashed();
        }
    }

    /// Lets inserts take the short path again if no books need keeping (invariant 7).
    #[inline]
    pub(super) fn refresh_limit(&mut self) {
        if self.len == 0 {
            self.strays = Strays::None;
        }
        let tracking = self.ledger().is_some_and(|ledger| ledger.noted.is_some());
        self.limit = if tracking || self.strays != Strays::None { 0 } else { self.capacity() };
    }

    /// Resets the labels, the marks and the books, for a table in which no entry is placed.
    pub(super) fn reset_books(&mut self) {
        self.labels_mut().fill(0);
        let patience = self.short_patience();
        if let Some(ledger) = self.ledger_mut() {
            *ledger = Ledger { stashed: 0, patience, cursor: 0, noted: None, ..*ledger };
        }
    }

    /// Marks every slot as empty. Entries that are still there are leaked.
    pub(super) fn wipe(&mut self) {
        Work::Scan.add(self.slots() / 64);
        self.tags_mut().fill(Tag::EMPTY);
        self.len = 0;
        self.reset_books();
        self.refresh_limit();
    }
}
