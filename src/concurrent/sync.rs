//! What threads synchronise with. The model checks compile the map against their own version of
//! this module.

pub(super) use core::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, AtomicUsize};
pub(super) use std::thread_local;

pub(super) use parking_lot::{RwLock, RwLockReadGuard, RwLockWriteGuard};
