//! The sections of an open file, and the lookup.

use core::marker::PhantomData;
use core::ops::Range;

use crate::frozen::data::Data;
use crate::frozen::error::ReadError;
use crate::frozen::format::{Header, Schema};
use crate::frozen::layout::{OFFSET_SIZE, Shape};
use crate::frozen::probe::{Matches, WINDOW, Windows, hash};
use crate::hint::cold_path;
use crate::simd::prefetch;

/// Up to this many slots, rows come from the nearest caches and prefetching them only adds work.
const FEW_SLOTS: usize = 1 << 14;
/// Up to this size of row, the cache lines at the two ends of a window hold nearly all of it.
const SHORT_ROW: usize = 32;

/// The bytes of all the `str` or `[u8]` keys, or values, end to end in slot order.
#[derive(Clone, Copy)]
pub(super) struct Heap<'a> {
    pub(super) bytes: &'a [u8],
    /// The high halves of the offsets, or nothing if they are all zero.
    highs: &'a [[u8; OFFSET_SIZE]],
}

impl<'a> Heap<'a> {
    /// The bytes of `slot`, which begin where those of the slot before end.
    #[inline(always)]
    fn get(&self, slot: usize, cell: impl Fn(usize) -> Option<&'a [u8]>) -> Option<&'a [u8]> {
        let low = |slot: usize| Some(u32::from_le_bytes(*cell(slot)?.first_chunk()?));
        if slot > 0 && self.highs.is_empty() {
            let end = low(slot)?;
            return self.bytes.get(low(slot - 1)? as usize..end as usize);
        }
        cold_path();
        let end_of = |slot: usize| {
            let high = self.highs.get(slot).map_or(0, |&high| u32::from_le_bytes(high));
            usize::try_from(u64::from(high) << 32 | u64::from(low(slot)?)).ok()
        };
        let end = end_of(slot)?;
        let start = if slot == 0 { 0 } else { end_of(slot - 1)? };
        self.bytes.get(start..end)
    }
}

/// An open file. Methods that take a slot return `None` if it is out of range or damaged.
pub(super) struct Table<'a, K: ?Sized, V: ?Sized> {
    pub(super) file: &'a [u8],
    pub(super) len: usize,
    seed: u64,
    pub(super) tags: &'a [u8],
    rows: &'a [u8],
    /// Empty if the values are in the rows.
    values: &'a [u8],
    pub(super) key_heap: Heap<'a>,
    pub(super) value_heap: Heap<'a>,
    types: PhantomData<(&'a K, &'a V)>,
}

impl<K: ?Sized, V: ?Sized> Clone for Table<'_, K, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K: ?Sized, V: ?Sized> Copy for Table<'_, K, V> {}

impl<'a, K: Data + ?Sized, V: Data + ?Sized> Table<'a, K, V> {
    pub(super) const SHAPE: Shape = Shape::new(K::KOEL_CELL, V::KOEL_CELL);

    pub(super) fn open(file: &'a [u8]) -> Result<Self, ReadError> {
        let (header, sections) = Header::decode(file, &Schema::of::<K, V>())?;
        let required = Self::SHAPE.key.align.max(Self::SHAPE.value.align);
        if !file.as_ptr().addr().is_multiple_of(required) {
            return Err(ReadError::Misaligned { required });
        }
        // The sections add up to the length of the file, so each offset and count fits a `usize`.
        let section = |range: Range<u64>| &file[range.start as usize..range.end as usize];
        let heap =
            |bytes, highs| Heap { bytes: section(bytes), highs: section(highs).as_chunks().0 };
        Ok(Self {
            file,
            len: header.len as usize,
            seed: header.seed,
            tags: section(sections.tags),
            rows: section(sections.rows),
            values: section(sections.values),
            key_heap: heap(sections.key_heap, sections.key_highs),
            value_heap: heap(sections.value_heap, sections.value_highs),
            types: PhantomData,
        })
    }

    /// What `read` makes of the slot that holds `key`.
    #[inline(always)]
    pub(super) fn find<T>(&self, key: &[u8], read: impl Fn(usize) -> Option<T>) -> Option<T> {
        let (hash, windows) = self.locate(key);
        let matches = windows.scan(self.tags, hash);
        if !matches.any() {
            return None;
        }
        if Self::SHAPE.row_size() <= SHORT_ROW && self.tags.len() > FEW_SLOTS {
            // The CPU guesses that a tag matches before the tags arrive. So on a run of hits it
            // fetches rows and tags together, and on a run of misses it wastes nothing.
            for start in [windows.first, windows.second] {
                self.prefetch_row(start);
                self.prefetch_row(start + WINDOW - 1);
            }
        }
        let slot = windows.slot(matches);
        if self.key_bytes(slot) == Some(key) {
            // Reading here, and not after the paths have joined, shares the key's bounds check.
            return read(slot);
        }
        read(self.confirm_rest(key, windows, matches)?)
    }

    /// The hash and the windows of `key`.
    #[inline(always)]
    pub(super) fn locate(&self, key: &[u8]) -> (u64, Windows) {
        let hash = hash(key, self.seed);
        (hash, Windows::new(hash, self.tags.len()))
    }

    /// The slot that holds `key`, given that the lowest of `matches` does not.
    #[inline(always)]
    pub(super) fn confirm_rest(
        &self,
        key: &[u8],
        windows: Windows,
        matches: Matches,
    ) -> Option<usize> {
        cold_path();
        let rest = matches.without_lowest();
        if rest.any() { self.search(key, windows, rest) } else { None }
    }

    /// Out of line, because a loop in `find` would cost every lookup registers and jumps.
    #[cold]
    #[inline(never)]
    fn search(&self, key: &[u8], windows: Windows, mut matches: Matches) -> Option<usize> {
        while matches.any() {
            let slot = windows.slot(matches);
            if self.key_bytes(slot)? == key {
                return Some(slot);
            }
            matches = matches.without_lowest();
        }
        None
    }

    #[inline(always)]
    pub(super) fn key(&self, slot: usize) -> Option<&'a K> {
        K::koel_decode(self.key_bytes(slot)?)
    }

    #[inline(always)]
    pub(super) fn value(&self, slot: usize) -> Option<&'a V> {
        V::koel_decode(self.value_bytes(slot)?)
    }

    #[inline(always)]
    pub(super) fn key_bytes(&self, slot: usize) -> Option<&'a [u8]> {
        let cell = |slot| self.row(slot)?.get(..Self::SHAPE.key.size);
        if Self::SHAPE.key.in_heap { self.key_heap.get(slot, cell) } else { cell(slot) }
    }

    #[inline(always)]
    pub(super) fn value_bytes(&self, slot: usize) -> Option<&'a [u8]> {
        let cell = |slot| match Self::SHAPE.paired {
            true => self.row(slot)?.get(Self::SHAPE.key.size..),
            false => nth(self.values, Self::SHAPE.value.size, slot),
        };
        if Self::SHAPE.value.in_heap { self.value_heap.get(slot, cell) } else { cell(slot) }
    }

    #[inline(always)]
    fn row(&self, slot: usize) -> Option<&'a [u8]> {
        nth(self.rows, Self::SHAPE.row_size(), slot)
    }

    /// Starts loading the row of `slot`. Any number will do.
    #[inline(always)]
    fn prefetch_row(&self, slot: usize) {
        prefetch(self.rows.as_ptr().wrapping_add(slot.wrapping_mul(Self::SHAPE.row_size())));
    }

    /// Starts loading the cells that the key in `slot` is read from, and perhaps the value.
    #[inline(always)]
    pub(super) fn prefetch_cells(&self, slot: usize, with_value: bool) {
        let Shape { key, value, paired } = Self::SHAPE;
        self.prefetch_row(slot);
        if key.in_heap || (value.in_heap && paired) {
            // Bytes in a heap begin where those of the slot before end.
            self.prefetch_row(slot.wrapping_sub(1));
        }
        if with_value && !paired {
            prefetch(self.values.as_ptr().wrapping_add(slot.wrapping_mul(value.size)));
        }
    }
}

/// Piece `index` of a section made of pieces of `size` bytes, a constant that may be zero.
#[inline(always)]
fn nth(section: &[u8], size: usize, index: usize) -> Option<&[u8]> {
    // Indexing arrays takes one bounds check where slicing takes two, but an array's length cannot
    // be computed from generic types.
    macro_rules! with_arrays_of {
        ($($size:literal),*) => {
            match size {
                $($size => Some(section.as_chunks::<$size>().0.get(index)?),)*
                _ => section.get(index.wrapping_mul(size)..)?.get(..size),
            }
        };
    }
    with_arrays_of!(4, 8, 12, 16, 24, 32)
}
