//! What the untyped table is told about its entries when it must move or hash them.

use core::alloc::Layout;
use core::mem::MaybeUninit;
use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::scan::BLOCK;

/// A hash for each slot of a block that has been asked for one.
pub(in crate::raw) type Hashes = [MaybeUninit<u64>; BLOCK];

/// The user's hasher. It takes a block of slots at a time, which spreads the cost of the indirect
/// call, and overlaps the cache misses of keys on the heap.
pub(in crate::raw) trait HashSlots {
    /// For each bit `i` in `lanes`, writes the hash of slot `base + i` to `hashes[i]`.
    ///
    /// # Safety
    ///
    /// `origin` is that of a block of the hasher's entry type, and those slots are full.
    unsafe fn hash(&self, origin: NonNull<u8>, base: usize, lanes: u64, hashes: &mut Hashes);
}

/// A table's entry type and allocator. A function that takes one is unsafe, and asks that it
/// *describes* the table: the entries are of this layout and this hasher's type, and the block is
/// from this allocator.
pub(in crate::raw) struct Entries<'a> {
    pub(in crate::raw) layout: Layout,
    pub(in crate::raw) alloc: &'a dyn Allocator,
    pub(in crate::raw) hasher: &'a dyn HashSlots,
}
