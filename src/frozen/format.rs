//! The header of a file, and where its sections lie. `docs/frozen.md` is the specification.

use core::ops::Range;

use super::data::Data;
use super::error::ReadError;
use super::layout::{Cell, OFFSET_SIZE, Shape, TypeLayout};
use super::probe::WINDOW;

/// The first byte is not ASCII and the tail holds a line ending, so a transfer as text shows.
const MAGIC: [u8; 8] = *b"\x89KOEL\r\n\x1a";
const VERSION: u16 = 1;
pub(super) const HEADER_SIZE: usize = 64;
pub(super) const CHECKSUM_SIZE: usize = 8;

// The values of the byte order field.
const ANY_ORDER: u8 = 0;
const LITTLE_ENDIAN: u8 = 1;
const BIG_ENDIAN: u8 = 2;

// The bits of the flags field.
const WIDE_KEYS: u8 = 1;
const WIDE_VALUES: u8 = 2;

/// What the header says about the heap of the keys, or of the values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct HeapSize {
    pub(super) bytes: u64,
    /// Whether a section holds the high halves of the offsets. Only a heap of 4 GiB needs one, and
    /// keeping them apart lets the cells of all other maps stay small.
    pub(super) wide: bool,
}

impl HeapSize {
    #[inline]
    pub(super) fn new(bytes: u64) -> Self {
        Self { bytes, wide: bytes > u64::from(u32::MAX) }
    }

    #[inline]
    fn suits(self, cell: Cell) -> bool {
        if cell.in_heap {
            self.wide || !Self::new(self.bytes).wide
        } else {
            self == Self::default()
        }
    }
}

/// The fields of a header that the key and value types do not settle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub(super) len: u64,
    pub(super) slots: u64,
    pub(super) seed: u64,
    pub(super) key_heap: HeapSize,
    pub(super) value_heap: HeapSize,
}

/// A key type and a value type, reduced to what the format needs, so that little code is generic.
#[derive(Clone, Copy, Debug)]
pub(super) struct Schema {
    key: TypeLayout,
    value: TypeLayout,
    pub(super) shape: Shape,
}

impl Schema {
    pub(super) fn of<K: Data + ?Sized, V: Data + ?Sized>() -> Self {
        let shape = Shape::new(K::KOEL_CELL, V::KOEL_CELL);
        Self { key: K::koel_layout(), value: V::koel_layout(), shape }
    }

    #[inline]
    fn byte_order(&self) -> u8 {
        match self.key.has_byte_order() || self.value.has_byte_order() {
            false => ANY_ORDER,
            true if cfg!(target_endian = "little") => LITTLE_ENDIAN,
            true => BIG_ENDIAN,
        }
    }
}

/// The offsets of a file's sections, in the order in which they lie.
#[derive(Clone, Debug)]
pub(super) struct Sections {
    pub(super) rows: Range<u64>,
    pub(super) values: Range<u64>,
    pub(super) tags: Range<u64>,
    pub(super) key_highs: Range<u64>,
    pub(super) value_highs: Range<u64>,
    pub(super) key_heap: Range<u64>,
    pub(super) value_heap: Range<u64>,
    pub(super) checksum: Range<u64>,
}

impl Header {
    /// Returns `None` if a type is too large to record.
    #[inline]
    pub(super) fn encode(&self, schema: &Schema) -> Option<[u8; HEADER_SIZE]> {
        let Schema { key, value, .. } = schema;
        let flags =
            u8::from(self.key_heap.wide) * WIDE_KEYS + u8::from(self.value_heap.wide) * WIDE_VALUES;
        let mut bytes = [0; HEADER_SIZE];
        let mut put = |at: usize, field: &[u8]| bytes[at..at + field.len()].copy_from_slice(field);
        put(0, &MAGIC);
        put(8, &VERSION.to_le_bytes());
        put(10, &[schema.byte_order(), flags]);
        put(12, &[key.kind, key.align_class, value.kind, value.align_class]);
        put(16, &u32::try_from(key.size).ok()?.to_le_bytes());
        put(20, &u32::try_from(value.size).ok()?.to_le_bytes());
        put(24, &self.len.to_le_bytes());
        put(32, &self.slots.to_le_bytes());
        put(40, &self.seed.to_le_bytes());
        put(48, &self.key_heap.bytes.to_le_bytes());
        put(56, &self.value_heap.bytes.to_le_bytes());
        Some(bytes)
    }

    /// Reads the header of `file` and checks it against the types and the file's length.
    #[inline]
    pub(super) fn decode(file: &[u8], schema: &Schema) -> Result<(Self, Sections), ReadError> {
        let bytes = version_1_header(file)?;
        let u32_at = |at: usize| u32::from_le_bytes(core::array::from_fn(|i| bytes[at + i]));
        let u64_at = |at: usize| u64::from_le_bytes(core::array::from_fn(|i| bytes[at + i]));
        let layout = |kind_at: usize, size_at| TypeLayout {
            kind: bytes[kind_at],
            align_class: bytes[kind_at + 1],
            size: u32_at(size_at).into(),
        };

        let (key, value) = (layout(12, 16), layout(14, 20));
        if !key.is_possible() || !value.is_possible() {
            return Err(ReadError::InvalidHeader);
        }
        if key != schema.key {
            return Err(ReadError::WrongKeyType { stored: key, requested: schema.key });
        }
        if value != schema.value {
            return Err(ReadError::WrongValueType { stored: value, requested: schema.value });
        }
        match (bytes[10], schema.byte_order()) {
            (stored, native) if stored == native => {}
            (LITTLE_ENDIAN, BIG_ENDIAN) | (BIG_ENDIAN, LITTLE_ENDIAN) => {
                return Err(ReadError::WrongByteOrder);
            }
            _ => return Err(ReadError::InvalidHeader),
        }

        let flags = bytes[11];
        let header = Self {
            len: u64_at(24),
            slots: u64_at(32),
            seed: u64_at(40),
            key_heap: HeapSize { bytes: u64_at(48), wide: flags & WIDE_KEYS != 0 },
            value_heap: HeapSize { bytes: u64_at(56), wide: flags & WIDE_VALUES != 0 },
        };
        let sound = flags & !(WIDE_KEYS | WIDE_VALUES) == 0
            && header.slots >= header.len.max(WINDOW as u64)
            && header.key_heap.suits(schema.shape.key)
            && header.value_heap.suits(schema.shape.value);
        let sections =
            header.sections(schema.shape).filter(|_| sound).ok_or(ReadError::InvalidHeader)?;

        match (sections.checksum.end, file.len() as u64) {
            (expected, actual) if actual < expected => {
                Err(ReadError::Truncated { expected, actual })
            }
            (expected, actual) if actual > expected => {
                Err(ReadError::TrailingBytes { expected, actual })
            }
            _ => Ok((header, sections)),
        }
    }

    /// Returns `None` if the file would have 2^64 bytes or more.
    #[inline]
    pub(super) fn sections(&self, shape: Shape) -> Option<Sections> {
        let mut end = HEADER_SIZE as u64;
        let mut next = |align: usize, bytes: u64| {
            let start = end.checked_next_multiple_of(align as u64)?;
            end = start.checked_add(bytes)?;
            Some(start..end)
        };
        let per_slot = |bytes: usize| self.slots.checked_mul(bytes as u64);
        let highs = |heap: HeapSize| per_slot(if heap.wide { OFFSET_SIZE } else { 0 });
        Some(Sections {
            rows: next(shape.section_align(), per_slot(shape.row_size())?)?,
            values: match shape.paired {
                true => next(1, 0)?,
                false => next(shape.section_align(), per_slot(shape.value.size)?)?,
            },
            tags: next(1, self.slots)?,
            key_highs: next(1, highs(self.key_heap)?)?,
            value_highs: next(1, highs(self.value_heap)?)?,
            key_heap: next(1, self.key_heap.bytes)?,
            value_heap: next(1, self.value_heap.bytes)?,
            checksum: next(1, CHECKSUM_SIZE as u64)?,
        })
    }
}

/// Judges the magic number and the version before the length, because a foreign file or a later
/// version may well be shorter than this version's header.
#[inline]
fn version_1_header(file: &[u8]) -> Result<&[u8; HEADER_SIZE], ReadError> {
    if file.iter().zip(&MAGIC).any(|(found, magic)| found != magic) {
        return Err(ReadError::Foreign);
    }
    if let Some(&[low, high]) = file.get(8..10) {
        match u16::from_le_bytes([low, high]) {
            VERSION => {}
            0 => return Err(ReadError::InvalidHeader),
            version => return Err(ReadError::NewerVersion { version }),
        }
    }
    file.first_chunk()
        .ok_or(ReadError::Truncated { expected: HEADER_SIZE as u64, actual: file.len() as u64 })
}
