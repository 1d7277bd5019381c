//! The error of a reservation that cannot be met.

use core::alloc::Layout;
use core::fmt;

/// Why `try_reserve` could not make room. The collection is as it was.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TryReserveError {
    /// The table would take more than `isize::MAX` bytes.
    CapacityOverflow,
    /// The allocator refused a request.
    AllocError {
        /// The size and alignment that were asked for.
        layout: Layout,
    },
}

impl TryReserveError {
    /// Fails as std's collections do: a panic on overflow, the allocation error handler otherwise.
    #[cold]
    pub(crate) fn raise(self) -> ! {
        match self {
            Self::CapacityOverflow => panic!("Hash table capacity overflow"),
            Self::AllocError { layout } => alloc::alloc::handle_alloc_error(layout),
        }
    }
}

impl fmt::Display for TryReserveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CapacityOverflow => f.write_str("the capacity asked for is too large to address"),
            Self::AllocError { layout } => {
                write!(f, "the allocator refused a block of {} bytes", layout.size())
            }
        }
    }
}

impl core::error::Error for TryReserveError {}

/// As with std's error, the result has no payload, since making one would allocate.
#[cfg(feature = "std")]
impl From<TryReserveError> for std::io::Error {
    fn from(_: TryReserveError) -> Self {
        std::io::ErrorKind::OutOfMemory.into()
    }
}
