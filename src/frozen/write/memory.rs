//! Vectors that report a lack of memory as an error. The writer allocates in no other way.

use alloc::vec::Vec;

use crate::frozen::error::BuildError;

#[inline]
pub(super) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>, BuildError> {
    let mut vec = Vec::new();
    vec.try_reserve_exact(capacity).or(Err(BuildError::TooLarge))?;
    Ok(vec)
}

#[inline]
pub(super) fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>, BuildError> {
    let mut vec = with_capacity(len)?;
    vec.resize(len, value);
    Ok(vec)
}

#[inline]
pub(super) fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, BuildError> {
    let mut vec = with_capacity(items.len())?;
    vec.extend(items);
    Ok(vec)
}

#[inline]
pub(super) fn append<T: Copy>(vec: &mut Vec<T>, items: &[T]) -> Result<(), BuildError> {
    // `try_reserve` makes the same test, but may do so out of line.
    if vec.capacity() - vec.len() < items.len() {
        crate::hint::cold_path();
        vec.try_reserve(items.len()).or(Err(BuildError::TooLarge))?;
    }
    vec.extend_from_slice(items);
    Ok(())
}
