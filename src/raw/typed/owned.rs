//! Dropping a table without naming its entry type.
//!
//! The drop check takes a `Drop` impl to use every type that it names. So the impl here does not name
//! the entries, and finds their [`Kind`] in the storage. Beside a `PhantomData<T>`, a table may then
//! outlive what its entries borrow, unless their own drop could see that.

use core::alloc::Layout;
use core::mem::needs_drop;

use allocator_api2::alloc::Allocator;

use super::cursor::Cursor;
use crate::raw::guard::Guard;
use crate::raw::memory::{Kind, Storage};
use crate::raw::untyped::Table;

/// The kind of `T`s.
pub(super) const fn kind_of<T>() -> Kind {
    /// # Safety
    ///
    /// `len` is 0, or the storage has that many full slots, which hold `T`s that the caller does not
    /// use again.
    unsafe fn drop_entries<T>(storage: &Storage, len: usize) {
        // SAFETY: by the contract.
        unsafe { Cursor::over(storage, len).drop_rest::<T>() };
    }
    let drop_entries = if needs_drop::<T>() { Some(drop_entries::<T> as _) } else { None };
    Kind { layout: Layout::new::<T>(), drop_entries }
}

/// A table whose storage is from `alloc`, and whose entries are of the storage's kind.
pub(super) struct Owned<A: Allocator> {
    pub(super) table: Table,
    pub(super) alloc: A,
}

impl<A: Allocator> Owned<A> {
    #[inline(never)]
    fn dispose(&mut self) {
        let Some(Kind { layout, drop_entries }) = self.table.storage().kind() else { return };
        // SAFETY: the storage is from this allocator, and its kind drops what it holds. It is freed
        // even if a drop panics, and the table is not used again.
        unsafe {
            let free = |this: &mut &mut Self| this.table.storage_mut().free(layout, &this.alloc);
            let Some(drop_entries) = drop_entries else {
                return self.table.storage_mut().free(layout, &self.alloc);
            };
            let this = Guard::new(self, free);
            drop_entries(this.table.storage(), this.table.len());
        }
    }
}

impl<A: Allocator> Drop for Owned<A> {
    #[inline]
    fn drop(&mut self) {
        if self.table.slots() > 0 {
            self.dispose();
        }
    }
}
