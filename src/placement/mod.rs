//! The placement module.
