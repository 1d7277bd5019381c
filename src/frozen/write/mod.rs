//! The writer: copy the input, sort it by hash, drop duplicates, give each key a slot, and
//! emit the sections.
//!
//! Only the copying depends on the key and value types.

mod distinct;
mod emit;
mod input;
mod memory;
mod place;

use alloc::vec::Vec;

use super::data::{AsData, Data};
use super::error::BuildError;
use emit::Plan;
use input::Input;

/// Builds the bytes of a [`FrozenMap`](super::FrozenMap).
///
/// Keys and values may be owned or borrowed: a `String` or a `&str` is stored as `str`, a `&u64` as
/// `u64` (see [`AsData`]). For a duplicate key the last value wins. Apart from that, the order of
/// the pairs does not matter: the same entries give the same bytes.
///
/// This takes time linear in the size of the input. Besides the result, it holds a copy of the
/// input and about 34 bytes for each pair, plus a `usize` for each `str` or `[u8]`.
///
/// # Errors
///
/// [`BuildError::TooLarge`] if the result or the working memory cannot be allocated, and
/// [`BuildError::Unplaceable`] for keys crafted to collide under every seed.
///
/// ```
/// use std::collections::HashMap;
/// use koel::frozen::{self, FrozenMap};
///
/// let wings: HashMap<String, u8> = [("koel".into(), 2), ("moth".into(), 4)].into();
/// let bytes = frozen::to_bytes(&wings)?;
/// assert_eq!(FrozenMap::<str, u8>::from_bytes(&bytes)?["moth"], 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn to_bytes<K: Data + ?Sized, V: Data + ?Sized>(
    pairs: impl IntoIterator<Item = (impl AsData<K>, impl AsData<V>)>,
) -> Result<Vec<u8>, BuildError> {
    Plan::new(Input::collect(pairs)?)?.into_bytes()
}

/// Builds the bytes of a [`FrozenSet`](super::FrozenSet), in the way and at the cost of
/// [`to_bytes`].
///
/// # Errors
///
/// Those of [`to_bytes`].
pub fn set_to_bytes<K: Data + ?Sized>(
    keys: impl IntoIterator<Item = impl AsData<K>>,
) -> Result<Vec<u8>, BuildError> {
    to_bytes::<K, ()>(keys.into_iter().map(|key| (key, ())))
}

/// Writes the bytes that [`to_bytes`] would return, at the same cost but without holding them all.
///
/// It writes in large pieces and flushes at the end, so `writer` needs no buffer. To keep a writer,
/// pass `&mut writer`.
///
/// # Errors
///
/// Those of `writer`, or a [`BuildError`] wrapped with the kind `InvalidInput`, in which case
/// nothing has been written.
///
/// ```no_run
/// let file = std::fs::File::create("squares.koel")?;
/// koel::frozen::to_writer(file, (0..1000_u64).map(|n| (n, n * n)))?;
/// # Ok::<(), std::io::Error>(())
/// ```
#[cfg(feature = "std")]
pub fn to_writer<K: Data + ?Sized, V: Data + ?Sized>(
    mut writer: impl std::io::Write,
    pairs: impl IntoIterator<Item = (impl AsData<K>, impl AsData<V>)>,
) -> std::io::Result<()> {
    Plan::new(Input::collect(pairs)?)?.emit(&mut |bytes| writer.write_all(bytes))?;
    writer.flush()
}

/// Writes the bytes that [`set_to_bytes`] would return, in the way and at the cost of
/// [`to_writer`].
///
/// # Errors
///
/// Those of [`to_writer`].
#[cfg(feature = "std")]
pub fn set_to_writer<K: Data + ?Sized>(
    writer: impl std::io::Write,
    keys: impl IntoIterator<Item = impl AsData<K>>,
) -> std::io::Result<()> {
    to_writer::<K, ()>(writer, keys.into_iter().map(|key| (key, ())))
}
