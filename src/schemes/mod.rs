//! The schemes module.
