//! Turns placed keys into the bytes of a file, front to back.

use alloc::vec::Vec;
use core::convert::Infallible;

use xxhash_rust::xxh3::Xxh3Default;

use super::input::{Column, Input, Item};
use super::memory;
use super::place::place;
use crate::frozen::error::BuildError;
use crate::frozen::format::{HEADER_SIZE, Header, HeapSize, Sections};
use crate::frozen::probe::{self, EMPTY};

/// Bytes gathered before they are hashed and passed on.
const CHUNK: usize = 1 << 16;
/// Bytes of the checksum, which join the last chunk.
const CHECKSUM: usize = size_of::<u64>();
/// Slots between asking for a pair and copying it. In slot order, the input is read at random.
const AHEAD: usize = 16;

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
    pub(super) fn new(input: Input) -> Result<Self, BuildError> {
        let placement = place(&input, probe::hash)?;
        let heap_size = |column: &Column| {
            let items = placement.slots.iter().filter(|item| item.is_some());
            let total = || items.map(|item| column.get(item.index).len() as u64).sum();
            HeapSize::new(column.cell.in_heap.then(total).unwrap_or(0))
        };
        let header = Header {
            len: placement.len as u64,
            slots: placement.slots.len() as u64,
            seed: placement.seed,
            key_heap: heap_size(&input.keys),
            value_heap: heap_size(&input.values),
        };
        let sections = header.sections(input.schema.shape).ok_or(BuildError::TooLarge)?;
        let longest_chunk = sections.checksum.start.min(CHUNK as u64) as usize;
        Ok(Self {
            header: header.encode(&input.schema).ok_or(BuildError::TooLarge)?,
            sections,
            buffer: memory::with_capacity(longest_chunk + CHECKSUM)?,
            slots: placement.slots,
            input,
        })
    }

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
        let Input { keys, values, schema, .. } = &self.input;
        let sections = &self.sections;
        let out = &mut Output { sink, buffer, passed_on: 0, hasher: Xxh3Default::new() };

        out.put(&self.header)?;
        out.pad_to(sections.rows.start)?;
        if schema.shape.paired {
            self.cells(out, [keys, values])?;
        } else {
            self.cells(out, [keys])?;
            out.pad_to(sections.values.start)?;
            self.cells(out, [values])?;
        }
        for item in &self.slots {
            out.put(&[if item.is_some() { probe::tag(item.hash) } else { EMPTY }])?;
        }
        for (column, highs) in [(keys, &sections.key_highs), (values, &sections.value_highs)] {
            if !highs.is_empty() {
                let mut end = 0;
                for piece in self.pieces(column) {
                    end += piece.len() as u64;
                    out.put(&((end >> 32) as u32).to_le_bytes())?;
                }
            }
        }
        for column in [keys, values].into_iter().filter(|column| column.cell.in_heap) {
            self.pieces(column).try_for_each(|piece| out.put(piece))?;
        }
        debug_assert_eq!(out.position(), sections.checksum.start);
        out.finish()
    }

    /// Writes, for each slot, a cell from each of `columns`.
    fn cells<E, const N: usize>(
        &self,
        out: &mut Output<'_, E>,
        columns: [&Column; N],
    ) -> Result<(), E> {
        let mut ends = [0_u32; N];
        for (slot, item) in self.slots.iter().enumerate() {
            for (column, end) in columns.iter().zip(&mut ends) {
                let piece = self.piece(column, slot);
                if column.cell.in_heap {
                    // The cell holds the low half of the offset.
                    *end = end.wrapping_add(piece.len() as u32);
                    out.put(&end.to_le_bytes())?;
                } else if item.is_some() {
                    out.put(piece)?;
                } else {
                    out.pad_to(out.position() + column.cell.size as u64)?;
                }
            }
        }
        Ok(())
    }

    fn pieces<'c>(&self, column: &'c Column) -> impl Iterator<Item = &'c [u8]> {
        (0..self.slots.len()).map(|slot| self.piece(column, slot))
    }

    /// The bytes of the key or value in `slot`, or none if it is empty.
    #[inline]
    fn piece<'c>(&self, column: &'c Column, slot: usize) -> &'c [u8] {
        if let Some(later) = self.slots.get(slot + AHEAD) {
            column.prefetch(later.index);
        }
        let item = self.slots[slot];
        if item.is_some() { column.get(item.index) } else { &[] }
    }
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
