//! An allocator that frees the old block and then panics must not leave a map that points into it.
#![cfg(all(unix, target_arch = "x86_64", not(miri)))]
#![allow(unsafe_code)]

use std::alloc::Layout;
use std::os::unix::process::ExitStatusExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::Command;
use std::ptr::NonNull;

use allocator_api2::alloc::{AllocError, Allocator, Global};

struct PanicsAfterFreeing;

// SAFETY: every block is `Global`'s.
unsafe impl Allocator for PanicsAfterFreeing {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        Global.allocate(layout)
    }

    unsafe fn deallocate(&self, block: NonNull<u8>, layout: Layout) {
        // SAFETY: the caller's contract.
        unsafe { Global.deallocate(block, layout) };
        panic!("freed");
    }
}

#[test]
fn growth_aborts() {
    const CHILD: &str = "KOEL_TEST_CHILD";
    if std::env::var_os(CHILD).is_some() {
        let mut map = koel::HashMap::new_in(PanicsAfterFreeing);
        map.insert(0, 0);
        assert!(catch_unwind(AssertUnwindSafe(|| map.reserve(100))).is_err());
        return std::mem::forget(map);
    }
    let child = Command::new(std::env::current_exe().unwrap()).env(CHILD, "1").output().unwrap();
    assert_eq!(child.status.signal(), Some(6), "expected SIGABRT");
}
