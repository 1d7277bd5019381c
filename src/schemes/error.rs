//! Why a map cannot be built as asked.

use core::fmt;
use core::ops::RangeInclusive;

// An insert reads every candidate slot of every entry it moves, so far larger values would hang.
pub(super) const CHOICES: RangeInclusive<usize> = 2..=64;
pub(super) const BUCKET_SIZES: RangeInclusive<usize> = 1..=1024;

/// A parameter that no [`SchemeMap`](super::SchemeMap) can be built with.
///
/// ```
/// use koel::schemes::{Scheme, SchemeMap};
///
/// let error = SchemeMap::<u32, u32>::with_slots(Scheme::new(2, 0), 100).unwrap_err();
/// assert_eq!(error.to_string(), "`bucket_size` is 0, but must be from 1 to 1024");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SchemeError {
    /// `choices` is not from 2 to 64.
    #[non_exhaustive]
    InvalidChoices {
        /// The value given.
        choices: usize,
    },
    /// `bucket_size` is not from 1 to 1024.
    #[non_exhaustive]
    InvalidBucketSize {
        /// The value given.
        bucket_size: usize,
    },
    /// The move limit is 0, though even taking a free slot is a move.
    ZeroMoveLimit,
    /// `slots` is 0.
    ZeroSlots,
    /// The memory for the slots could not be allocated.
    #[non_exhaustive]
    TooManySlots {
        /// The number of slots asked for.
        slots: usize,
    },
}

impl fmt::Display for SchemeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, value, range) = match *self {
            Self::InvalidChoices { choices } => ("choices", choices, CHOICES),
            Self::InvalidBucketSize { bucket_size } => ("bucket_size", bucket_size, BUCKET_SIZES),
            Self::ZeroMoveLimit => {
                return f.write_str(
                    "`move_limit` is 0, but taking a free slot is a move; 1 forbids displacing",
                );
            }
            Self::ZeroSlots => return f.write_str("`slots` is 0, but must be at least 1"),
            Self::TooManySlots { slots } => {
                return write!(f, "`slots` is {slots}, which is more than can be allocated");
            }
        };
        write!(f, "`{name}` is {value}, but must be from {} to {}", range.start(), range.end())
    }
}

impl core::error::Error for SchemeError {}
