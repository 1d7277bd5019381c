//! Turns placed keys into the bytes of a file, front to back.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::hint::select_unpredictable;

use xxhash_rust::xxh3::Xxh3Default;

use super::input::{Column, Input, Item};
use super::memory;
use super::place::place;
use crate::frozen::error::BuildError;
use crate::frozen::format::{HEADER_SIZE, Header, HeapSize, Sections};
use crate::frozen::layout::OFFSET_SIZE;
use crate::frozen::probe::{self, EMPTY};
use crate::simd::prefetch;

/// Bytes gathered before they are hashed and passed on.
const CHUNK: usize = 1 << 16;
/// Pieces up to this long are copied by one move of this size. The buffer has as much room to spare,
/// which also serves for the checksum.
const SHORT: usize = 16;
/// Slots between asking for a pair and copying it. In slot order, the input is read at random.
const AHEAD: usize = 32;
/// Slots whose cells are written together, a column at a time.
const BLOCK: usize = 256;

/// Where bytes go.
type Sink<'s, E> = &'s mut dyn FnMut(&[u8]) -> Result<(), E>;

/// A file with everything settled, so that only its sink can still fail.
pub(super) struct Plan {
    input: Input,
    slots: Vec<Item>,
    header: [u8; HEADER_SIZE],
    sections: Sections,
    /// Empty, with all the room that `Output` will need.
    buffer: Vec<u8>,
}

impl Plan {
    #[inline]
    pub(super) fn new(input: Input) -> Result<Self, BuildError> {
        let placement = place(&input, probe::hash)?;
        let heap_size = |column: Column<'_>| {
            if !column.in_heap || placement.len == input.len {
                return HeapSize::new(column.heap.len() as u64);
            }
            // The bytes of the pairs that were dropped do not count.
            let items = placement.slots.iter().filter(|item| item.is_some());
            HeapSize::new(items.map(|item| column.get(item.index).len() as u64).sum())
        };
        let header = Header {
            len: placement.len as u64,
            slots: placement.slots.len() as u64,
            seed: placement.seed,
            key_heap: heap_size(input.keys()),
            value_heap: heap_size(input.values()),
        };
        let sections = header.sections(input.schema.shape).ok_or(BuildError::TooLarge)?;
        let longest_chunk = sections.checksum.start.min(CHUNK as u64) as usize;
        Ok(Self {
            header: header.encode(&input.schema).ok_or(BuildError::TooLarge)?,
            sections,
            buffer: memory::with_capacity(longest_chunk + SHORT)?,
            slots: placement.slots,
            input,
        })
    }

    #[inline]
    pub(super) fn into_bytes(self) -> Result<Vec<u8>, BuildError> {
        let size = usize::try_from(self.sections.checksum.end).map_err(|_| BuildError::TooLarge)?;
        let mut file = memory::with_capacity(size)?;
        let Ok(()) = self.emit::<Infallible>(&mut |bytes| {
            file.extend_from_slice(bytes);
            Ok(())
        });
        Ok(file)
    }

    pub(super) fn emit<E>(mut self, sink: Sink<'_, E>) -> Result<(), E> {
        let buffer = core::mem::take(&mut self.buffer);
        let (keys, values) = (self.input.keys(), self.input.values());
        let sections = &self.sections;
        let out = &mut Output { sink, buffer, passed_on: 0, hasher: Xxh3Default::new() };

        out.put(&self.header)?;
        out.pad_to(sections.rows.start)?;
        if !self.input.schema.shape.paired {
            self.cells(out, &[keys])?;
            out.pad_to(sections.values.start)?;
            self.cells(out, &[values])?;
        } else if let Some(pairs) = self.input.whole_pairs() {
            self.cells(out, &[pairs])?;
        } else {
            self.cells(out, &[keys, values])?;
        }
        for items in self.slots.chunks(CHUNK) {
            for (tag, item) in out.put_zeros(items.len())?.iter_mut().zip(items) {
                *tag = select_unpredictable(item.is_some(), probe::tag(item.hash), EMPTY);
            }
        }
        for (column, highs) in [(keys, &sections.key_highs), (values, &sections.value_highs)] {
            if !highs.is_empty() {
                let mut end = 0;
                for item in &self.slots {
                    if item.is_some() {
                        end += column.get(item.index).len() as u64;
                    }
                    out.put(&((end >> 32) as u32).to_le_bytes())?;
                }
            }
        }
        for column in [keys, values].into_iter().filter(|column| column.in_heap) {
            self.heap(out, column)?;
        }
        debug_assert_eq!(out.position(), sections.checksum.start);
        out.finish()
    }

    /// Writes, for each slot, a cell from each of `columns`.
    fn cells<E>(&self, out: &mut Output<'_, E>, columns: &[Column<'_>]) -> Result<(), E> {
        let row: usize = columns.iter().map(Column::cell_size).sum();
        if row == 0 {
            return Ok(());
        }
        let mut ends = [0; 2];
        if row > CHUNK {
            // Not even one row fits the buffer.
            for item in &self.slots {
                for (column, end) in columns.iter().zip(&mut ends) {
                    if column.in_heap {
                        out.put(&next_end(end, column, *item))?;
                    } else if item.is_some() {
                        out.put(column.get(item.index))?;
                    } else {
                        out.pad_to(out.position() + column.size as u64)?;
                    }
                }
            }
            return Ok(());
        }
        // The records of a block stay in the cache from one column to the next.
        let block = BLOCK.min(CHUNK / row);
        for start in (0..self.slots.len()).step_by(block) {
            let slots = &self.slots[start..];
            let mut rows = out.put_zeros(block.min(slots.len()) * row)?;
            for (column, end) in columns.iter().zip(&mut ends) {
                fill_cells(rows, row, slots, *column, end);
                rows = &mut rows[column.cell_size()..];
            }
        }
        Ok(())
    }

    /// Writes the pieces of `column` end to end. Each takes two dependent loads, so they go in
    /// blocks: one block's bytes are found and asked for while the next block's records load.
    #[inline(never)]
    fn heap<E>(&self, out: &mut Output<'_, E>, column: Column<'_>) -> Result<(), E> {
        let mut pieces: [(&[u8], usize); AHEAD] = [(&[], 0); AHEAD];
        let mut later = self.slots.iter().skip(AHEAD);
        for block in self.slots.chunks(AHEAD) {
            for (item, piece) in block.iter().zip(&mut pieces) {
                if let Some(later) = later.next() {
                    column.prefetch(later.index);
                }
                *piece = if item.is_some() { column.get_with_rest(item.index) } else { (&[], 0) };
                prefetch(piece.0.as_ptr());
                prefetch(piece.0.as_ptr().wrapping_add(SHORT - 1));
            }
            pieces[..block.len()].iter().try_for_each(|&piece| out.put_front(piece))?;
        }
        Ok(())
    }
}

/// Fills the cell at the start of every `row` bytes of `rows`, which hold zeros, from the first of
/// `slots`. `end` is the offset that the heap of `column` has reached.
#[inline(never)]
fn fill_cells(rows: &mut [u8], row: usize, slots: &[Item], column: Column<'_>, end: &mut u32) {
    macro_rules! for_each_cell {
        (|$cell:ident, $item:ident| $fill:expr) => {
            for (slot, ($cell, &$item)) in rows.chunks_mut(row).zip(slots).enumerate() {
                if let Some(later) = slots.get(slot + AHEAD) {
                    column.prefetch(later.index);
                }
                $fill
            }
        };
    }
    // With a constant size, a copy is one move and no call.
    macro_rules! copy {
        ($size:expr) => {
            for_each_cell!(|cell, item| if item.is_some() {
                cell[..$size].copy_from_slice(&column.get_with_rest(item.index).0[..$size]);
            })
        };
    }
    if column.in_heap {
        return for_each_cell!(|cell, item| {
            cell[..OFFSET_SIZE].copy_from_slice(&next_end(end, &column, item));
        });
    }
    match column.size {
        0 => {}
        4 => copy!(4),
        8 => copy!(8),
        16 => copy!(16),
        size => copy!(size),
    }
}

/// Moves `end`, the low half of an offset, past the bytes of `item`, and returns it as a cell.
#[inline(always)]
fn next_end(end: &mut u32, column: &Column<'_>, item: Item) -> [u8; OFFSET_SIZE] {
    if item.is_some() {
        *end = end.wrapping_add(column.get_with_rest(item.index).1 as u32);
    }
    end.to_le_bytes()
}

/// A buffer before a sink that keeps the checksum. The buffer never grows.
struct Output<'s, E> {
    sink: Sink<'s, E>,
    buffer: Vec<u8>,
    passed_on: u64,
    hasher: Xxh3Default,
}

impl<E> Output<'_, E> {
    fn position(&self) -> u64 {
        self.passed_on + self.buffer.len() as u64
    }

    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<(), E> {
        if self.buffer.len() + bytes.len() > CHUNK {
            return self.pass_on(bytes);
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    /// Writes the first `len` of `bytes`. Copying too many and taking some back is cheaper than a
    /// copy of unknown length.
    #[inline(always)]
    fn put_front(&mut self, (bytes, len): (&[u8], usize)) -> Result<(), E> {
        let end = self.buffer.len() + len;
        match bytes.first_chunk::<SHORT>() {
            Some(front) if len <= SHORT && end <= CHUNK => {
                self.buffer.extend_from_slice(front);
                self.buffer.truncate(end);
                Ok(())
            }
            _ => self.put(&bytes[..len]),
        }
    }

    /// Writes at most [`CHUNK`] zeros, and returns them to be filled in.
    fn put_zeros(&mut self, len: usize) -> Result<&mut [u8], E> {
        if self.buffer.len() + len > CHUNK {
            self.pass_on(&[])?;
        }
        let start = self.buffer.len();
        self.buffer.resize(start + len, 0);
        Ok(&mut self.buffer[start..])
    }

    /// Writes zeros up to `position`.
    fn pad_to(&mut self, position: u64) -> Result<(), E> {
        while position - self.passed_on > CHUNK as u64 {
            self.buffer.resize(CHUNK, 0);
            self.pass_on(&[])?;
        }
        self.buffer.resize((position - self.passed_on) as usize, 0);
        Ok(())
    }

    /// Empties the buffer and takes `bytes`, which bypass it if they are long.
    #[cold]
    fn pass_on(&mut self, bytes: &[u8]) -> Result<(), E> {
        let (direct, kept) = bytes.split_at(if bytes.len() < CHUNK { 0 } else { bytes.len() });
        for chunk in [&self.buffer[..], direct] {
            self.hasher.update(chunk);
            self.passed_on += chunk.len() as u64;
            (self.sink)(chunk)?;
        }
        self.buffer.clear();
        self.buffer.extend_from_slice(kept);
        Ok(())
    }

    fn finish(&mut self) -> Result<(), E> {
        self.hasher.update(&self.buffer);
        self.buffer.extend_from_slice(&self.hasher.digest().to_le_bytes());
        (self.sink)(&self.buffer)
    }
}
