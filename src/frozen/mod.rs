//! Maps that are built once, saved as bytes, and read where they lie.
//!
//! [`to_bytes`] turns pairs into the bytes of a file. [`FrozenMap::from_bytes`] opens those in
//! constant time without copying, whether they are memory-mapped, embedded with
//! [`include_aligned!`] or held in a vector. [`set_to_bytes`] and [`FrozenSet`] do the same for
//! keys alone.
//!
//! ```
//! use koel::frozen::{self, FrozenMap};
//!
//! let bytes = frozen::to_bytes([("koel", "Eudynamys"), ("coucal", "Centropus")])?;
//!
//! let genera = FrozenMap::<str, str>::from_bytes(&bytes)?;
//! assert_eq!(genera.get("koel"), Some("Eudynamys"));
//! assert_eq!(genera.get("crow"), None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Keys and values are `str`, `[u8]` or plain data: see [`Data`]. A key lies in one of two windows
//! of four consecutive slots. Windows overlap, as Lehman and Panigrahy proposed, which lets 99.5%
//! of the slots be used, and one SIMD compare scans the tags of both.
//!
//! The format is stable: later releases open today's files. `docs/frozen.md` in the repository
//! specifies it. The reader is safe code, and no bytes make it panic or hang.

mod aligned;
mod data;
mod error;
mod format;
mod layout;
mod probe;
mod read;
mod write;

#[doc(inline)]
pub use crate::__koel_include_aligned as include_aligned;
pub use aligned::AlignedBytes;
pub use data::{AsData, Data};
pub use error::{BuildError, ReadError};
pub use layout::TypeLayout;
pub use read::{FrozenMap, FrozenSet, Iter, Keys, SetIter, Values};
pub use write::{set_to_bytes, to_bytes};
#[cfg(feature = "std")]
pub use write::{set_to_writer, to_writer};
