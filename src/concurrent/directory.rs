//! The tree of segments, and how a hash or a scan finds its way through it.
//!
//! 1. On the path of any hash, the segments are split down to one that is live, and unborn below
//!    it. The exception is a segment in mid-split, whose children open before it closes. Its write
//!    lock is held throughout, so whoever holds a lock and sees its segment live has the only one.
//! 2. A split segment stays split. So a scan, which visits a segment or else both its children,
//!    covers each hash exactly once.

use core::hash::BuildHasher;
use core::sync::atomic::Ordering::Relaxed;

use super::hints;
use super::levels::Levels;
use super::place::{Mixer, Place};
use super::policy::{PREFETCH_DEPTH, Policy};
use super::reentry::Call;
use super::segment::{Contents, Segment, State};
use super::sync::{AtomicBool, AtomicU32, AtomicUsize, RwLock};
use crate::{DefaultHashBuilder, Growth, HashTable};

pub(super) struct Directory<T> {
    levels: Levels<T>,
    /// The depth of most live segments. It is where a search starts, and may be out of date.
    usual_depth: AtomicU32,
    live: AtomicUsize,
    compact: AtomicBool,
    seed: u64,
    policy: Policy,
}

impl<T> Directory<T> {
    pub(super) fn new() -> Self {
        Self::with_policy(Policy::for_entries::<T>(), DefaultHashBuilder::new().hash_one(0_u64))
    }

    pub(super) fn with_policy(policy: Policy, seed: u64) -> Self {
        Self {
            levels: Levels::new(),
            usual_depth: AtomicU32::new(0),
            live: AtomicUsize::new(1),
            compact: AtomicBool::new(false),
            seed,
            policy,
        }
    }

    pub(super) fn with_capacity(capacity: usize) -> Self {
        let fits = capacity.checked_mul(size_of::<T>() + 1).map(isize::try_from);
        assert!(matches!(fits, Some(Ok(_))), "capacity overflow");
        let mut directory = Self::new();
        if capacity > 0 {
            let (depth, each) = directory.policy.layout(capacity);
            for place in Place::level(depth) {
                let mut table = HashTable::with_capacity(each);
                hints::trust_hashes(&mut table);
                directory.plant(place, table);
            }
        }
        directory
    }

    /// Makes `place` live and its ancestors split. The places planted in a new directory must
    /// cover each hash once.
    fn plant(&mut self, mut place: Place, table: HashTable<T>) {
        self.levels.make(place).open(table);
        while let Some(parent) = place.parent() {
            let segment = self.levels.make(parent);
            if segment.state() == State::Split {
                break;
            }
            segment.close(segment.lock.write());
            self.count_split();
            place = parent;
        }
    }

    /// Marks the thread as inside a call. Whoever takes a lock must have done this first.
    #[inline(always)]
    pub(super) fn enter(&self) -> Call {
        Call::enter(&self.seed)
    }

    #[inline(always)]
    pub(super) fn mixer(&self) -> Mixer {
        Mixer { seed: self.seed }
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

    pub(super) fn live_segments(&self) -> usize {
        self.live.load(Relaxed)
    }

    pub(super) fn count_split(&self) {
        let live = self.live.fetch_add(1, Relaxed) + 1;
        // This goes up by one when half of a level has split.
        self.usual_depth.fetch_max((live + live / 3).ilog2(), Relaxed);
    }

    /// The segment that most likely has `hash`. It may be in any state.
    #[inline(always)]
    pub(super) fn guess(&self, hash: u64) -> Option<&Segment<T>> {
        self.levels.on_path(hash, self.usual_depth.load(Relaxed))
    }

    /// In a large map, starts to load the entry of `hash` while its tags are loaded. Each table is
    /// too small to do so itself.
    #[inline(always)]
    pub(super) fn prefetch(&self, table: &HashTable<T>, hash: u64) {
        if self.usual_depth.load(Relaxed) >= PREFETCH_DEPTH {
            hints::prefetch_entries(table, hash);
        }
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

    /// Locks each live segment under `top`, which is live or split. The caller must drop each guard
    /// before it asks for the next.
    pub(super) fn scan<'a, G>(
        &'a self,
        top: Place,
        lock: impl Fn(&'a RwLock<Contents<T>>) -> G,
    ) -> impl Iterator<Item = (Place, G)> {
        let mut next = Some(top);
        core::iter::from_fn(move || {
            loop {
                let place = next?;
                let segment = self.levels.get(place)?;
                if segment.state() == State::Live {
                    let guard = lock(&segment.lock);
                    if segment.is_live() {
                        next = place.next_under(top);
                        return Some((place, guard));
                    }
                }
                next = Some(place.children()[0]);
            }
        })
    }

    /// Every table that has entries.
    pub(super) fn tables_mut(&mut self) -> impl Iterator<Item = &mut HashTable<T>> {
        let tables = self.levels.iter_mut().map(|segment| &mut segment.lock.get_mut().table);
        tables.filter(|table| !table.is_empty())
    }
}

impl<T: Clone> Clone for Directory<T> {
    fn clone(&self) -> Self {
        let _call = self.enter();
        let mut copy = Self::with_policy(self.policy, self.seed);
        copy.set_growth(self.growth());
        for (place, contents) in self.scan(Place::ROOT, RwLock::read) {
            let table = contents.table.clone();
            drop(contents);
            copy.plant(place, table);
        }
        copy
    }
}
