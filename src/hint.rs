//! A hint to the optimiser that older compilers lack.

/// Marks its caller's branch as rare, as `core::hint::cold_path` does from Rust 1.95 on. The compiler
/// weighs a branch by the cold call in it, before it inlines this one to nothing.
#[cold]
#[inline]
pub(crate) const fn cold_path() {}
