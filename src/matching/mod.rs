//! The matching module.
