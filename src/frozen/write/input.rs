//! The writer's copy of the pairs, as bytes.

use alloc::vec::Vec;

use super::memory;
use crate::frozen::data::{AsData, Data};
use crate::frozen::error::BuildError;
use crate::frozen::format::Schema;
use crate::frozen::layout::Cell;
use crate::simd::prefetch;

/// Bytes that a `str` or `[u8]` takes in a record: the offset in its heap at which it ends.
const END: usize = size_of::<usize>();

const fn field_size(cell: Cell) -> usize {
    if cell.in_heap { END } else { cell.size }
}

/// The pairs in the order given.
pub(super) struct Input {
    pub(super) schema: Schema,
    pub(super) len: usize,
    /// For each pair its key and then its value, so that one cache miss fetches both.
    records: Vec<u8>,
    key_heap: Vec<u8>,
    value_heap: Vec<u8>,
}

impl Input {
    pub(super) fn collect<K: Data + ?Sized, V: Data + ?Sized>(
        pairs: impl IntoIterator<Item = (impl AsData<K>, impl AsData<V>)>,
    ) -> Result<Self, BuildError> {
        let pairs = pairs.into_iter();
        let stride = field_size(K::KOEL_CELL) + field_size(V::KOEL_CELL);
        let mut records = memory::with_capacity(pairs.size_hint().0.saturating_mul(stride))?;
        let (mut key_heap, mut value_heap) = (Vec::new(), Vec::new());
        let mut len = 0;
        for (key, value) in pairs {
            push(&mut records, &mut key_heap, key.as_data())?;
            push(&mut records, &mut value_heap, value.as_data())?;
            len += 1;
        }
        Ok(Self { schema: Schema::of::<K, V>(), len, records, key_heap, value_heap })
    }

    #[inline]
    pub(super) fn keys(&self) -> Column<'_> {
        self.column(self.schema.shape.key, 0, &self.key_heap)
    }

    #[inline]
    pub(super) fn values(&self) -> Column<'_> {
        self.column(self.schema.shape.value, field_size(self.schema.shape.key), &self.value_heap)
    }

    /// Each key joined to its value, if both are plain.
    #[inline]
    pub(super) fn whole_pairs(&self) -> Option<Column<'_>> {
        let (keys, value) = (self.keys(), self.schema.shape.value);
        (!keys.in_heap && !value.in_heap).then_some(Column { size: keys.stride, ..keys })
    }

    #[inline]
    fn column<'a>(&'a self, cell: Cell, offset: usize, heap: &'a [u8]) -> Column<'a> {
        let shape = self.schema.shape;
        Column {
            in_heap: cell.in_heap,
            size: field_size(cell),
            stride: field_size(shape.key) + field_size(shape.value),
            fields: self.records.get(offset..).unwrap_or_default(),
            heap,
        }
    }
}

#[inline]
fn push<T: Data + ?Sized>(
    records: &mut Vec<u8>,
    heap: &mut Vec<u8>,
    piece: &T,
) -> Result<(), BuildError> {
    if T::KOEL_CELL.in_heap {
        memory::append(heap, T::koel_encode(piece))?;
        memory::append(records, &heap.len().to_ne_bytes())
    } else {
        memory::append(records, T::koel_encode(piece))
    }
}

/// A view of all the keys, or all the values.
#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub(super) in_heap: bool,
    /// Bytes in the field of each record.
    pub(super) size: usize,
    stride: usize,
    /// The records, from this column's field in the first.
    fields: &'a [u8],
    pub(super) heap: &'a [u8],
}

impl<'a> Column<'a> {
    /// Bytes in each slot of the file.
    #[inline]
    pub(super) fn cell_size(&self) -> usize {
        if self.in_heap { Cell::OFFSET.size } else { self.size }
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> &'a [u8] {
        let (rest, len) = self.get_with_rest(index);
        &rest[..len]
    }

    /// A piece with all the bytes that follow it, and its own length.
    #[inline(always)]
    pub(super) fn get_with_rest(&self, index: usize) -> (&'a [u8], usize) {
        if !self.in_heap {
            return (&self.fields[index * self.stride..], self.size);
        }
        let end_of = |index: usize| -> usize {
            bytemuck::pod_read_unaligned(&self.fields[index * self.stride..][..END])
        };
        let start = if index == 0 { 0 } else { end_of(index - 1) };
        (&self.heap[start..], end_of(index) - start)
    }

    /// Starts loading what `get` reads from the records. Any index will do.
    #[inline(always)]
    pub(super) fn prefetch(&self, index: usize) {
        let field = self.fields.as_ptr().wrapping_add(index.wrapping_mul(self.stride));
        prefetch(if self.in_heap { field.wrapping_sub(self.stride) } else { field });
        prefetch(field.wrapping_add(self.size).wrapping_sub(1));
    }
}

/// A pair on its way to a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Item {
    pub(super) hash: u64,
    /// The pair's place in the input.
    pub(super) index: usize,
}

impl Item {
    /// What an empty slot holds.
    pub(super) const NONE: Self = Self { hash: 0, index: usize::MAX };

    #[inline]
    pub(super) fn is_some(self) -> bool {
        self.index != Self::NONE.index
    }
}
