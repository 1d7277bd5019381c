//! The frozen module.
