//! A SIMD cuckoo hash table.
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod error;
pub mod frozen;
mod hasher;
pub mod matching;
mod placement;
#[cfg(feature = "schemes")]
pub mod schemes;
#[allow(unsafe_code)]
mod simd;

pub use equivalent::Equivalent;

pub use error::TryReserveError;
pub use hasher::{DefaultHashBuilder, DefaultHasher};
