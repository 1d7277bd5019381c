//! Two ways to put a file's bytes at an address that suits its keys and values.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Deref;

/// Embeds a file in the program, as `include_bytes!` does, but aligned for a frozen map.
///
/// The result is a `&'static [u8]` aligned to 64 bytes, and costs nothing at run time. For types
/// that need more, give the alignment as a second argument. The path is relative to the calling
/// file.
///
/// ```standalone_crate
/// use koel::frozen::{FrozenMap, include_aligned};
///
/// let bytes = include_aligned!("../../tests/data/birds.v1.koel");
/// let birds = FrozenMap::<str, str>::from_bytes(bytes)?;
/// assert_eq!(birds.get("koel"), Some("Eudynamys"));
/// # Ok::<(), koel::frozen::ReadError>(())
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __koel_include_aligned {
    ($path:expr $(,)?) => {
        $crate::frozen::include_aligned!($path, 64)
    };
    ($path:expr, $align:literal $(,)?) => {{
        #[repr(C, align($align))]
        struct Aligned<T: ?Sized>(T);
        static FILE: &Aligned<[u8]> = &Aligned(*::core::include_bytes!($path));
        &FILE.0
    }};
}

/// A copy of some bytes, aligned to 4,096 as a memory-mapped file is.
///
/// It is the cure for [`ReadError::Misaligned`](super::ReadError::Misaligned) when the bytes come
/// from inside another file or message. A whole `Vec<u8>` seldom needs it: the usual allocators
/// align one to 8 or 16, though Rust does not promise that.
///
/// ```
/// use koel::frozen::{self, AlignedBytes, FrozenMap};
///
/// let mut message = b"map".to_vec();
/// message.extend(frozen::to_bytes([(1_u64, 2_u64)])?);
///
/// let bytes = AlignedBytes::new(&message[3..]);
/// # assert_eq!(bytes.clone(), bytes);
/// assert_eq!(FrozenMap::<u64, u64>::from_bytes(&bytes)?.get(&1), Some(&2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct AlignedBytes {
    buffer: Vec<u8>,
    start: usize,
}

impl AlignedBytes {
    const ALIGN: usize = 4096;

    /// Copies `bytes` to a new allocation, in time linear in their length.
    #[must_use]
    #[inline]
    pub fn new(bytes: &[u8]) -> Self {
        // With room for any padding reserved, the buffer never moves.
        let mut buffer = Vec::<u8>::with_capacity(bytes.len() + Self::ALIGN - 1);
        let start = buffer.as_ptr().addr().wrapping_neg() % Self::ALIGN;
        buffer.resize(start, 0);
        buffer.extend_from_slice(bytes);
        Self { buffer, start }
    }
}

impl Deref for AlignedBytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.buffer[self.start..]
    }
}

impl AsRef<[u8]> for AlignedBytes {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl Clone for AlignedBytes {
    #[inline]
    fn clone(&self) -> Self {
        // A copy of the buffer would keep the padding, which suits the old address only.
        Self::new(self)
    }
}

impl PartialEq for AlignedBytes {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for AlignedBytes {}

impl fmt::Debug for AlignedBytes {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AlignedBytes").field("len", &self.len()).finish_non_exhaustive()
    }
}
