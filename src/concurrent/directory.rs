//! The tree of segments, and how a hash finds its way through it.
//!
//! On the path of any hash, the segments are split down to one that is live, and unborn below it.
//! The exception is a segment that is splitting or merging, which is live along with some under it.
//! Its write lock is held throughout, so whoever holds a lock and sees its segment live has the only
//! one.

use core::hash::BuildHasher;
use core::sync::atomic::Ordering::Relaxed;

use super::census::Census;
use super::levels::Levels;
use super::lock::{Rank, Wait};
use super::place::{Mixer, Place};
use super::policy::Policy;
use super::reentry::Call;
use super::segment::{Contents, Segment, State, Writing};
use super::sync::{self, AtomicBool, AtomicU32, AtomicUsize, Mutex};
use crate::{DefaultHashBuilder, Growth, HashTable};

/// In this order, the fields that every call reads share no cache line with those that some write.
#[repr(C)]
pub(super) struct Directory<T> {
    /// Zero until the first insert, since a `const` constructor has no randomness.
    seed: AtomicUsize,
    /// The depth whose live segments have the most hashes. It is where a search starts.
    usual_depth: AtomicU32,
    compact: AtomicBool,
    policy: Policy,
    levels: Levels<T>,
    pub(super) goals: Goals,
    pub(super) walks: Walks,
    census: Mutex<Census>,
}

/// What the map has been asked for. These only steer it, so no answer depends on them.
pub(super) struct Goals {
    /// No merge makes a segment above this depth.
    pub(super) min_depth: AtomicU32,
    /// A crowded segment splits down to this depth.
    pub(super) wanted_depth: AtomicU32,
    /// The tables have room for about this many entries.
    pub(super) capacity: AtomicUsize,
}

/// What walks over the segments leave for other threads.
pub(super) struct Walks {
    /// How many are under way. No segments merge meanwhile.
    pub(super) active: AtomicUsize,
    /// Where one last stopped early.
    pub(super) bookmark: AtomicU32,
}

/// A live segment under its write lock.
pub(super) struct Locked<'a, T> {
    pub(super) place: Place,
    pub(super) segment: &'a Segment<T>,
    pub(super) contents: Writing<'a, T>,
}

impl<T> Directory<T> {
    pub(super) const fn new() -> Self {
        Self::with_policy(Policy::for_entries::<T>())
    }

    pub(super) const fn with_policy(policy: Policy) -> Self {
        Self {
            seed: AtomicUsize::new(0),
            usual_depth: AtomicU32::new(0),
            compact: AtomicBool::new(false),
            policy,
            levels: Levels::new(),
            goals: Goals {
                min_depth: AtomicU32::new(0),
                wanted_depth: AtomicU32::new(0),
                capacity: AtomicUsize::new(0),
            },
            walks: Walks { active: AtomicUsize::new(0), bookmark: AtomicU32::new(0) },
            census: Mutex::new(Census::new()),
        }
    }

    /// Makes `place` live and its ancestors split, in a directory that no other thread has. The
    /// places that are planted must in the end cover each hash once.
    pub(super) fn plant(&self, mut place: Place, table: HashTable<T>) {
        let (len, segment) = (table.len(), self.levels.make(place));
        segment.open(&mut segment.lock.write(&mut Wait::new()), table);
        sync::acquire(&self.census).replace_share(0, len);
        let mut ancestors = std::vec::Vec::new();
        while let Some(parent) = place.parent()
            && self.levels.make(parent).state() != State::Split
        {
            ancestors.push(parent);
            place = parent;
        }
        for &place in ancestors.iter().rev() {
            self.record(&[place], &place.children(), 0, 0);
            self.mark_split(place);
        }
    }

    /// Sends all comers on from a segment without entries to its children.
    pub(super) fn mark_split(&self, place: Place) {
        let segment = self.levels.make(place);
        segment.set_state(&mut segment.lock.write(&mut Wait::new()), State::Split);
    }

    /// Marks the thread as inside a call that takes read locks.
    #[inline(always)]
    pub(super) fn enter_to_read(&self) -> Call {
        Call::enter(&self.seed, false)
    }

    #[inline(always)]
    pub(super) fn enter_outermost_read(&self) -> Option<Call> {
        Call::enter_outermost(&self.seed)
    }

    /// Marks the thread as inside a call that takes write locks.
    #[inline(always)]
    pub(super) fn enter_to_write(&self) -> Call {
        Call::enter(&self.seed, true)
    }

    /// The mixer for a call that inserts nothing. If it has no seed yet, then the map was empty
    /// during the call, so it is right to find nothing.
    #[inline(always)]
    pub(super) fn mixer(&self) -> Mixer {
        Mixer { seed: self.seed.load(Relaxed) as u64 }
    }

    #[inline(always)]
    pub(super) fn mixer_to_insert(&self) -> Mixer {
        match self.mixer() {
            Mixer { seed: 0 } => self.seed_at_random(),
            mixer => mixer,
        }
    }

    #[cold]
    fn seed_at_random(&self) -> Mixer {
        self.seed_with(Mixer { seed: DefaultHashBuilder::new().hash_one(0_u64) | 1 })
    }

    /// Takes the seed of `mixer`, unless the map has one, and returns the mixer that holds.
    pub(super) fn seed_with(&self, mixer: Mixer) -> Mixer {
        let seed = mixer.seed as usize;
        let first = self.seed.compare_exchange(0, seed, Relaxed, Relaxed).err();
        Mixer { seed: first.unwrap_or(seed) as u64 }
    }

    pub(super) fn policy(&self) -> Policy {
        self.policy
    }

    pub(super) fn levels(&self) -> &Levels<T> {
        &self.levels
    }

    pub(super) fn growth(&self) -> Growth {
        if self.compact.load(Relaxed) { Growth::Compact } else { Growth::Fast }
    }

    pub(super) fn set_growth(&self, growth: Growth) {
        self.compact.store(growth == Growth::Compact, Relaxed);
    }

    /// The segment that most likely has `hash`. It may be in any state.
    #[inline(always)]
    pub(super) fn guess(&self, hash: u64) -> Option<&Segment<T>> {
        self.levels.on_path(hash, self.usual_depth.load(Relaxed))
    }

    /// A segment for `hash` that was live a moment ago, unless the map has no root yet.
    #[inline]
    pub(super) fn find(&self, hash: u64) -> Option<(Place, &Segment<T>)> {
        let mut depth = self.usual_depth.load(Relaxed);
        loop {
            let place = Place::of(hash, depth);
            match self.levels.get(place).map(|segment| (segment.state(), segment)) {
                Some((State::Live, segment)) => return Some((place, segment)),
                Some((State::Split, _)) => depth += 1,
                Some((State::Unborn, _)) | None => depth = depth.checked_sub(1)?,
            }
        }
    }

    #[inline]
    pub(super) fn find_mut(&mut self, hash: u64) -> Option<&mut Contents<T>> {
        let (place, _) = self.find(hash)?;
        Some(self.levels.get_mut(place)?.lock.get_mut())
    }

    /// Whether the segment of `hash` can take an insert as it is.
    #[inline]
    pub(super) fn is_ready_for(&mut self, hash: u64) -> bool {
        let Some((place, _)) = self.find(hash) else { return false };
        let segment = self.levels.get_mut(place);
        segment.is_some_and(|segment| segment.is_ready(true) && segment.lock.get_mut().has_room())
    }

    /// Every table that has entries. The census does not learn of a change to their lengths.
    pub(super) fn tables_mut(&mut self) -> impl Iterator<Item = &mut HashTable<T>> {
        let tables = self.levels.iter_mut().map(|segment| &mut segment.lock.get_mut().table);
        tables.filter(|table| !table.is_empty())
    }

    /// The bytes of all but the tables.
    pub(super) fn allocation_size(&self) -> usize {
        self.levels.allocation_size() + sync::acquire(&self.census).allocation_size()
    }

    /// Whoever may change the length of a segment must call this first.
    pub(super) fn before_resize(&self, locked: &Locked<'_, T>) {
        if locked.segment.take_counted() {
            sync::acquire(&self.census).enqueue(locked.place);
        }
    }

    /// Tells the census that the segments at `old`, whose shares it has as `shares` in all, make way
    /// for ones at `new` with `len` entries. The former are locked, and the latter not yet open.
    pub(super) fn record(&self, old: &[Place], new: &[Place], shares: usize, len: usize) {
        let mut census = sync::acquire(&self.census);
        census.reshape(old, new);
        census.replace_share(shares, len);
        self.usual_depth.store(census.usual_depth(), Relaxed);
    }

    /// Counts the entries, each segment's as they were at some moment during this call.
    pub(super) fn len(&self, rank: Rank) -> usize {
        let Some(root) = self.levels.get(Place::ROOT) else { return 0 };
        if root.state() == State::Live {
            let contents = root.lock.read(rank, &mut Wait::new());
            if root.is_live() {
                return contents.table.len();
            }
        }
        let mut census = sync::acquire(&self.census);
        let end = census.next_turn();
        while let Some((place, turn)) = census.first_before(end) {
            drop(census);
            count_visit();
            let segment = self.levels.make(place);
            let contents = segment.lock.read(rank, &mut Wait::new());
            census = sync::acquire(&self.census);
            if census.serve(turn) {
                let len = contents.table.len();
                census.replace_share(segment.replace_share(len), len);
                segment.mark_counted();
            }
        }
        census.total()
    }

    #[cfg(any(test, fuzzing))]
    pub(super) fn live_segments(&self) -> usize {
        sync::acquire(&self.census).segments()
    }
}

#[cfg(test)]
std::thread_local! {
    /// How many segments this thread's walks and counts have locked.
    pub(super) static VISITS: core::cell::Cell<usize> = const { core::cell::Cell::new(0) };
}

#[inline(always)]
pub(super) fn count_visit() {
    #[cfg(test)]
    VISITS.set(VISITS.get() + 1);
}
