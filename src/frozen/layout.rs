//! What a file records about its key and value types, and how it arranges their cells.

use core::any::TypeId;
use core::fmt;

/// Bytes in the cell of a `str` or `[u8]`: the low half of the offset at which its bytes end.
pub(super) const OFFSET_SIZE: usize = 4;

// The codes of the kinds, as a header stores them.
const OTHER: u8 = 0;
const UNSIGNED: u8 = 1;
const SIGNED: u8 = 2;
const FLOAT: u8 = 3;
const BYTES: u8 = 4;
const STR: u8 = 5;

/// What a frozen map records about a key or value type: its kind, size and alignment.
///
/// Errors carry it to say what a file holds. `Display` puts it in words, such as `u64` or
/// `plain data (size 12, alignment 2)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeLayout {
    pub(super) kind: u8,
    /// See [`Cell::align_class`].
    pub(super) align_class: u8,
    pub(super) size: u64,
}

impl TypeLayout {
    pub(super) const BYTES: Self = Self { kind: BYTES, align_class: 1, size: 0 };
    pub(super) const STR: Self = Self { kind: STR, align_class: 1, size: 0 };

    pub(super) fn plain<T: 'static>() -> Self {
        macro_rules! is_one_of {
            ($($number:ty),*) => { [$(TypeId::of::<$number>()),*].contains(&TypeId::of::<T>()) };
        }
        let kind = if is_one_of!(u8, u16, u32, u64, u128, usize) {
            UNSIGNED
        } else if is_one_of!(i8, i16, i32, i64, i128, isize) {
            SIGNED
        } else if is_one_of!(f32, f64) {
            FLOAT
        } else {
            OTHER
        };
        let cell = Cell::plain::<T>();
        Self { kind, align_class: cell.align_class, size: cell.size as u64 }
    }

    /// Whether the size and the alignment suit the kind. An unknown kind gets the benefit of the
    /// doubt, since a later release may add one.
    #[inline]
    pub(super) fn is_possible(self) -> bool {
        let Self { kind, align_class, size } = self;
        match kind {
            OTHER if size > 0 => matches!(align_class, 1 | 2 | 4),
            UNSIGNED | SIGNED | FLOAT => size > 0 && u64::from(align_class) == size.min(4),
            OTHER | BYTES | STR => size == 0 && align_class == 1,
            _ => true,
        }
    }

    /// Whether the type may read differently on a machine of the other byte order. Alignment is no
    /// guide, since a packed struct can hold wide integers.
    #[inline]
    pub(super) fn has_byte_order(self) -> bool {
        self.size > 1
    }
}

impl fmt::Display for TypeLayout {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kind, align_class, size } = *self;
        match kind {
            UNSIGNED => write!(f, "u{}", size * 8),
            SIGNED => write!(f, "i{}", size * 8),
            FLOAT => write!(f, "f{}", size * 8),
            BYTES => f.write_str("[u8]"),
            STR => f.write_str("str"),
            OTHER if size == 0 => f.write_str("()"),
            OTHER => {
                let or_more = if align_class == 4 { " or more" } else { "" };
                write!(f, "plain data (size {size}, alignment {align_class}{or_more})")
            }
            _ => write!(f, "unknown kind {kind}"),
        }
    }
}

/// The fixed room that one key, or one value, takes in every slot.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub(super) size: usize,
    /// The type's alignment, with all above 4 counted as 4. Targets disagree about those (`u64`
    /// needs 4 on i686 and 8 on x86-64), and a file must not depend on where it was written.
    align_class: u8,
    /// The alignment that the type needs on this target.
    pub(super) align: usize,
    /// Whether the cell holds an offset into a heap, and not the data itself.
    pub(super) in_heap: bool,
}

impl Cell {
    pub(super) const OFFSET: Self =
        Self { size: OFFSET_SIZE, align_class: 1, align: 1, in_heap: true };

    pub(super) const fn plain<T>() -> Self {
        let size = size_of::<T>();
        let align = if size == 0 { 1 } else { align_of::<T>() };
        let align_class = if align < 4 { align as u8 } else { 4 };
        Self { size, align_class, align, in_heap: false }
    }

    /// The most alignment that any target can ask of the type: alignment always divides size.
    const fn portable_align(self) -> usize {
        if self.align_class < 4 {
            self.align_class as usize
        } else {
            1 << self.size.trailing_zeros()
        }
    }
}

/// How the cells of a key type and a value type share a file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) key: Cell,
    pub(super) value: Cell,
    /// Whether each value follows its key, so that a hit reads one cache line less. Where that
    /// would take padding, values get a section of their own.
    pub(super) paired: bool,
}

impl Shape {
    pub(super) const fn new(key: Cell, value: Cell) -> Self {
        let both = key.size + value.size;
        let paired = both.is_multiple_of(key.portable_align())
            && both.is_multiple_of(value.portable_align());
        Self { key, value, paired }
    }

    /// Bytes for each slot in the section of rows.
    pub(super) const fn row_size(self) -> usize {
        self.key.size + if self.paired { self.value.size } else { 0 }
    }

    /// What the offsets of the rows and of the values are multiples of.
    #[inline]
    pub(super) fn section_align(self) -> usize {
        const CACHE_LINE: usize = 64;
        CACHE_LINE.max(self.key.portable_align()).max(self.value.portable_align())
    }
}
