//! An allocator that counts the bytes of one table.

use std::alloc::Layout;
use std::cell::Cell;
use std::ptr::NonNull;

use allocator_api2::alloc::{AllocError, Allocator, Global};

/// Counts live bytes and their peak. A block that grows counts once, at its new size; the udb3
/// benchmark shows what the operating system makes of that.
#[derive(Default)]
pub(crate) struct Meter {
    live: Cell<usize>,
    peak: Cell<usize>,
}

impl Meter {
    pub(crate) fn live(&self) -> usize {
        self.live.get()
    }

    pub(crate) fn peak(&self) -> usize {
        self.peak.get()
    }

    fn change(&self, from: usize, to: usize) {
        self.live.set(self.live.get() - from + to);
        self.peak.set(self.peak.get().max(self.live.get()));
    }
}

// SAFETY: every call goes to `Global` unchanged.
#[allow(unsafe_code)]
unsafe impl Allocator for Meter {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        self.change(0, layout.size());
        Global.allocate(layout)
    }

    unsafe fn deallocate(&self, block: NonNull<u8>, layout: Layout) {
        self.change(layout.size(), 0);
        // SAFETY: the caller's contract.
        unsafe { Global.deallocate(block, layout) }
    }

    unsafe fn grow(
        &self,
        block: NonNull<u8>,
        old: Layout,
        new: Layout,
    ) -> Result<NonNull<[u8]>, AllocError> {
        self.change(old.size(), new.size());
        // SAFETY: the caller's contract.
        unsafe { Global.grow(block, old, new) }
    }
}
