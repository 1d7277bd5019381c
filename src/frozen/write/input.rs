//! The writer's copy of the pairs, as bytes.

use alloc::vec::Vec;

use super::memory;
use crate::frozen::data::{AsData, Data};
use crate::frozen::error::BuildError;
use crate::frozen::format::Schema;
use crate::frozen::layout::Cell;

/// All the keys, or all the values, end to end in the order given.
pub(super) struct Column {
    pub(super) cell: Cell,
    bytes: Vec<u8>,
    /// Where each piece ends. Empty for plain data, whose pieces have one size.
    ends: Vec<usize>,
}

impl Column {
    fn new(cell: Cell) -> Self {
        Self { cell, bytes: Vec::new(), ends: Vec::new() }
    }

    #[inline]
    fn push<T: Data + ?Sized>(&mut self, piece: &T) -> Result<(), BuildError> {
        memory::append(&mut self.bytes, T::koel_encode(piece))?;
        if T::KOEL_CELL.in_heap {
            memory::append(&mut self.ends, &[self.bytes.len()])?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> &[u8] {
        if self.cell.in_heap {
            let start = if index == 0 { 0 } else { self.ends[index - 1] };
            &self.bytes[start..self.ends[index]]
        } else {
            &self.bytes[index * self.cell.size..][..self.cell.size]
        }
    }

    /// Starts loading what `get` reads first. Any index will do.
    #[inline]
    pub(super) fn prefetch(&self, index: usize) {
        if self.cell.in_heap {
            crate::simd::prefetch(self.ends.as_ptr().wrapping_add(index));
        } else {
            crate::simd::prefetch(
                self.bytes.as_ptr().wrapping_add(index.wrapping_mul(self.cell.size)),
            );
        }
    }
}

pub(super) struct Input {
    pub(super) schema: Schema,
    pub(super) len: usize,
    pub(super) keys: Column,
    pub(super) values: Column,
}

impl Input {
    pub(super) fn collect<K: Data + ?Sized, V: Data + ?Sized>(
        pairs: impl IntoIterator<Item = (impl AsData<K>, impl AsData<V>)>,
    ) -> Result<Self, BuildError> {
        let (mut keys, mut values) = (Column::new(K::KOEL_CELL), Column::new(V::KOEL_CELL));
        let mut len = 0;
        for (key, value) in pairs {
            keys.push(key.as_data())?;
            values.push(value.as_data())?;
            len += 1;
        }
        Ok(Self { schema: Schema::of::<K, V>(), len, keys, values })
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
