//! A SIMD cuckoo hash table.
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod frozen;
pub mod matching;
mod placement;
#[cfg(feature = "schemes")]
pub mod schemes;
#[allow(unsafe_code)]
mod simd;
