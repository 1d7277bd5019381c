//! Why bytes cannot be read as a frozen map, or pairs not written as one.

use core::error::Error;
use core::fmt;

use super::layout::TypeLayout;

/// Why some bytes are not a sound frozen map of the types asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadError {
    /// The bytes do not begin with the magic number: they are some other kind of file.
    Foreign,
    /// The bytes end too soon.
    #[non_exhaustive]
    Truncated {
        /// The length that the header calls for, or that of a header if even that is cut.
        expected: u64,
        /// The length given.
        actual: u64,
    },
    /// More bytes follow the end of the map.
    #[non_exhaustive]
    TrailingBytes {
        /// The length that the header calls for.
        expected: u64,
        /// The length given.
        actual: u64,
    },
    /// The format's version is newer than this release can read.
    #[non_exhaustive]
    NewerVersion {
        /// The version in the header.
        version: u16,
    },
    /// The map holds plain data written on a machine of the other byte order.
    WrongByteOrder,
    /// The keys are of another type.
    #[non_exhaustive]
    WrongKeyType {
        /// The type in the header.
        stored: TypeLayout,
        /// The type asked for.
        requested: TypeLayout,
    },
    /// The values are of another type. Those of a set are `()`.
    #[non_exhaustive]
    WrongValueType {
        /// The type in the header.
        stored: TypeLayout,
        /// The type asked for.
        requested: TypeLayout,
    },
    /// The bytes are sound, but lie at an address that does not suit the key or value type.
    ///
    /// [`include_aligned!`](super::include_aligned) and [`AlignedBytes`](super::AlignedBytes) both
    /// put that right.
    #[non_exhaustive]
    Misaligned {
        /// What the address of the first byte must be a multiple of.
        required: usize,
    },
    /// The header holds values that no writer produces.
    InvalidHeader,
    /// The bytes have changed since they were written. Only `verify` reports this.
    ChecksumMismatch,
    /// The checksum holds, but the entries break the format's rules, so a faulty writer made them.
    /// Only `verify` reports this.
    InvalidEntries,
}

impl fmt::Display for ReadError {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Foreign => f.write_str("not a frozen map: the magic number is missing"),
            Self::Truncated { expected, actual } => {
                write!(f, "the frozen map is cut short: {actual} bytes where {expected} are needed")
            }
            Self::TrailingBytes { expected, actual } => {
                write!(f, "the frozen map ends after {expected} bytes, but {actual} were given")
            }
            Self::NewerVersion { version } => {
                write!(f, "the frozen map has format version {version}, which needs a newer koel")
            }
            Self::WrongByteOrder => {
                f.write_str("the frozen map was written on a machine of the other byte order")
            }
            Self::WrongKeyType { stored, requested } => {
                write!(f, "wrong key type: the frozen map holds {stored}, not {requested}")
            }
            Self::WrongValueType { stored, requested } => {
                write!(f, "wrong value type: the frozen map holds {stored}, not {requested}")
            }
            Self::Misaligned { required } => write!(
                f,
                "the frozen map must be aligned to {required} bytes: \
                 map the file, embed it with `include_aligned!` or copy it to `AlignedBytes`"
            ),
            Self::InvalidHeader => f.write_str("the frozen map's header is damaged"),
            Self::ChecksumMismatch => {
                f.write_str("the frozen map is damaged: its checksum differs")
            }
            Self::InvalidEntries => {
                f.write_str("the frozen map's entries disagree with its tags, offsets or header")
            }
        }
    }
}

impl Error for ReadError {}

/// Why some pairs could not be written as a frozen map.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BuildError {
    /// The map would not fit in memory, or its key or value type takes 4 GiB or more.
    TooLarge,
    /// The keys' hashes collided under every seed tried. That takes keys crafted against XXH3.
    Unplaceable,
}

impl fmt::Display for BuildError {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooLarge => "the frozen map would be too large",
            Self::Unplaceable => "the keys cannot be placed: their hashes collide under every seed",
        })
    }
}

impl Error for BuildError {}

/// Wraps the error with the kind [`InvalidData`](std::io::ErrorKind::InvalidData).
#[cfg(feature = "std")]
impl From<ReadError> for std::io::Error {
    #[inline]
    fn from(error: ReadError) -> Self {
        Self::new(std::io::ErrorKind::InvalidData, error)
    }
}

/// Wraps the error with the kind [`InvalidInput`](std::io::ErrorKind::InvalidInput).
#[cfg(feature = "std")]
impl From<BuildError> for std::io::Error {
    #[inline]
    fn from(error: BuildError) -> Self {
        Self::new(std::io::ErrorKind::InvalidInput, error)
    }
}
