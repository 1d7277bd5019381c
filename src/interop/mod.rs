//! Support for other crates, each behind the feature of its name.

#[cfg(feature = "rand")]
mod rand;
#[cfg(feature = "rayon")]
pub mod rayon;
#[cfg(feature = "serde")]
mod serde;
