//! Where the segments are kept: one array for each depth, in which they never move.
//!
//! A segment's address follows from its place by arithmetic, so no load waits for the hash before
//! the lock does.

use std::boxed::Box;
use std::sync::OnceLock;

use super::place::{MAX_DEPTH, Place, path};
use super::segment::Segment;

/// The levels from this depth on are made a page at a time, so that none takes long to make. Tests
/// reach them sooner.
const PAGED: usize = if cfg!(any(test, fuzzing)) { 6 } else { 12 };
const PAGE: usize = if cfg!(any(test, fuzzing)) { 4 } else { 256 };

/// An array that is allocated when it is first needed.
type Lazy<T> = OnceLock<Box<[T]>>;

fn filled<T>(array: &Lazy<T>, len: usize, make: impl Fn() -> T) -> &[T] {
    array.get_or_init(|| (0..len).map(|_| make()).collect())
}

fn items<T>(array: &Lazy<T>) -> &[T] {
    array.get().map_or(&[], |items| items)
}

fn items_mut<T>(array: &mut Lazy<T>) -> &mut [T] {
    array.get_mut().map_or(&mut [], |items| items)
}

pub(super) struct Levels<T> {
    flat: [Lazy<Segment<T>>; PAGED],
    /// By depth, then by page.
    paged: Lazy<Lazy<Lazy<Segment<T>>>>,
}

impl<T> Levels<T> {
    pub(super) const fn new() -> Self {
        Self { flat: [const { OnceLock::new() }; PAGED], paged: OnceLock::new() }
    }

    /// The same as `get(Place::of(hash, depth))`, in fewer instructions.
    #[inline(always)]
    pub(super) fn on_path(&self, hash: u64, depth: u32) -> Option<&Segment<T>> {
        let Some(level) = self.flat.get(depth as usize) else {
            return self.get_paged(Place::of(hash, depth));
        };
        let level = level.get()?;
        level.get(path(hash) & level.len().wrapping_sub(1))
    }

    /// The segment at `place`, if it is allocated. If not, it counts as unborn.
    #[inline]
    pub(super) fn get(&self, place: Place) -> Option<&Segment<T>> {
        match self.flat.get(place.depth as usize) {
            Some(level) => items(level).get(place.index),
            None => self.get_paged(place),
        }
    }

    #[cold]
    #[inline(never)]
    fn get_paged(&self, Place { depth, index }: Place) -> Option<&Segment<T>> {
        let level = items(&self.paged).get(depth as usize - PAGED)?;
        items(items(level).get(index / PAGE)?).get(index % PAGE)
    }

    #[inline]
    pub(super) fn get_mut(&mut self, Place { depth, index }: Place) -> Option<&mut Segment<T>> {
        let Some(below) = (depth as usize).checked_sub(PAGED) else {
            return items_mut(&mut self.flat[depth as usize]).get_mut(index);
        };
        let level = items_mut(&mut self.paged).get_mut(below)?;
        items_mut(items_mut(level).get_mut(index / PAGE)?).get_mut(index % PAGE)
    }

    /// The segment at `place`, allocated if need be. The root starts live, and the others unborn.
    pub(super) fn make(&self, Place { depth, index }: Place) -> &Segment<T> {
        let segment = || if depth == 0 { Segment::root() } else { Segment::unborn() };
        let Some(below) = (depth as usize).checked_sub(PAGED) else {
            return &filled(&self.flat[depth as usize], 1 << depth, segment)[index];
        };
        let levels = filled(&self.paged, MAX_DEPTH as usize + 1 - PAGED, OnceLock::new);
        let pages = filled(&levels[below], (1 << depth) / PAGE, OnceLock::new);
        &filled(&pages[index / PAGE], PAGE, segment)[index % PAGE]
    }

    /// Every allocated segment, whatever its state.
    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Segment<T>> {
        let pages = items_mut(&mut self.paged).iter_mut().flat_map(items_mut);
        self.flat.iter_mut().chain(pages).flat_map(items_mut)
    }

    /// The bytes of the segments and of the arrays that lead to them, without the tables'.
    pub(super) fn allocation_size(&self) -> usize {
        let levels = items(&self.paged);
        let arrays = self.flat.iter().chain(levels.iter().flat_map(items));
        size_of_val(levels)
            + levels.iter().map(|pages| size_of_val(items(pages))).sum::<usize>()
            + arrays.map(|segments| size_of_val(items(segments))).sum::<usize>()
    }
}
