//! Finding or making a slot for a new entry.

use core::hint::{cold_path, select_unpredictable};

use allocator_api2::alloc::Allocator;

use super::directory::Vacancy;
use super::geometry::Probe;
use super::table::RawTable;
use super::tag::Tag;
use crate::simd::{BitMask, Lanes};

/// The empty lanes of both buckets that a new entry should choose from, the lowest first.
///
/// The last slots of the home bucket are taken only when the other bucket is as full. That evens
/// the load out, and so saves evictions, while most entries still go home.
#[inline(always)]
pub(super) fn best_empty(tags: Lanes) -> BitMask {
    let empty = tags.equal_to(Tag::EMPTY.0).0;
    let early = empty & 0x3f3f;
    BitMask(select_unpredictable(early != 0, early, empty))
}

impl Probe {
    #[inline(always)]
    pub(super) fn vacancy(self, lane: usize) -> Vacancy {
        Vacancy { slot: self.slot(lane), tag: self.row.tag(lane) }
    }
}

impl<T, A: Allocator> RawTable<T, A> {
    /// The vacancy for a new entry, if getting it takes no growth, eviction or book-keeping.
    #[inline(always)]
    fn easy_vacancy(&self, probe: Probe, tags: Lanes) -> Option<Vacancy> {
        let lanes = best_empty(tags);
        let lane = lanes.lowest()?;
        (self.directory.len < self.directory.limit)
            .then(|| Vacancy { slot: probe.first_slot(lanes, 1), tag: probe.row.tag(lane) })
    }

    /// The slot of an entry that has `hash` and passes `eq`, or else a vacancy for one. The table
    /// grows only if it is full and has no such entry.
    #[inline(always)]
    pub(super) fn find_or_vacancy(
        &mut self,
        hash: u64,
        mut eq: impl FnMut(&T) -> bool,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<usize, Vacancy> {
        let (probe, tags) = self.directory.load(hash);
        self.prefetch_bucket(probe.home);
        let mut matches = tags.matching(*probe.row.pattern());
        while matches.any() {
            let slot = probe.first_slot(matches, 1);
            // SAFETY: a pattern holds no empty tag, so the slot is full (invariant 1).
            if unsafe { self.test(slot, &mut eq) } {
                return Ok(slot);
            }
            cold_path();
            matches = matches.rest();
        }
        // Where there are strays, no vacancy is easy (invariant 7).
        if let Some(vacancy) = self.easy_vacancy(probe, tags) {
            return Err(vacancy);
        }
        cold_path();
        self.stray_or_room(hash, eq, hasher)
    }

    /// The rest of `find_or_vacancy`, once the entry is known not to be in its buckets.
    #[inline(never)]
    fn stray_or_room(
        &mut self,
        hash: u64,
        eq: impl FnMut(&T) -> bool,
        hasher: impl Fn(&T) -> u64,
    ) -> Result<usize, Vacancy> {
        let Probe { home, row, .. } = self.directory.geometry.probe(hash);
        if self.has_strays()
            && let Some(slot) = self.find_stray(home, row, eq)
        {
            return Ok(slot);
        }
        Err(self.make_room(hash, hasher))
    }

    /// A vacancy for an entry with `hash`, for which the table grows if it is full.
    #[inline(always)]
    pub(super) fn vacancy(&mut self, hash: u64, hasher: impl Fn(&T) -> u64) -> Vacancy {
        let (probe, tags) = self.directory.load(hash);
        self.easy_vacancy(probe, tags).unwrap_or_else(|| self.make_room(hash, hasher))
    }

    /// A vacancy for an entry with `hash`, unless the table is full. Never allocates or hashes.
    #[inline(always)]
    pub(super) fn vacancy_within_capacity(&mut self, hash: u64) -> Option<Vacancy> {
        let (probe, tags) = self.directory.load(hash);
        self.easy_vacancy(probe, tags).or_else(|| {
            self.directory.forget_old_trails();
            self.directory.refresh_limit();
            (self.len() < self.capacity()).then(|| self.mover().claim(hash))
        })
    }

    #[inline]
    fn make_room(&mut self, hash: u64, hasher: impl Fn(&T) -> u64) -> Vacancy {
        if self.directory.len >= self.directory.limit {
            self.maintain(&hasher);
        }
        self.mover().claim(hash)
    }
}
