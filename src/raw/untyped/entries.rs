//! What the untyped table is told about its entries when it must move or hash them.

use core::mem::MaybeUninit;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::homing::Homing;
use super::scan::STRIP;
use crate::raw::memory::Kind;

/// A hash for each slot of a strip that has been asked for one.
pub(in crate::raw) type Hashes = [MaybeUninit<u64>; STRIP];

/// The user's hasher. It takes a strip of slots at a time, which spreads the cost of the indirect
/// call.
pub(in crate::raw) trait HashSlots {
    /// For each bit `i` in `lanes`, writes the hash of the `i`-th slot from `first` to `hashes[i]`.
    ///
    /// # Safety
    ///
    /// `first` is a slot of a table of the hasher's entry type, and those slots are full.
    unsafe fn hash(&self, first: NonNull<MaybeUninit<u8>>, lanes: u64, hashes: &mut Hashes);

    /// For each bit `i` in `lanes`, hashes slot `base + i` and moves its entry home if it can.
    /// Returns the lanes for which it could not.
    ///
    /// # Safety
    ///
    /// The table is of the hasher's entry type, and those slots are full.
    unsafe fn send_home(&self, table: &mut Homing<'_>, base: usize, lanes: u64) -> u64;
}

/// A table's entry type and allocator. A function that takes one is unsafe, and asks that it
/// *describes* the table: the entries are of this kind and this hasher's type, and the storage is
/// from this allocator.
pub(in crate::raw) struct Entries<'a> {
    pub(in crate::raw) kind: &'static Kind,
    pub(in crate::raw) alloc: &'a dyn Allocator,
    pub(in crate::raw) hasher: &'a dyn HashSlots,
}

impl Entries<'_> {
    #[inline]
    pub(super) fn size(&self) -> usize {
        self.kind.layout.size()
    }
}
