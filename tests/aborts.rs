//! The failures that end the process. Each test runs itself again as a child, and sees that abort.
#![cfg(all(unix, target_arch = "x86_64", not(miri)))]
#![allow(unsafe_code)]

use std::alloc::Layout;
use std::mem::ManuallyDrop;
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

/// Runs `test` again, in which `job` is called if it is the `case` that the parent asks for.
fn aborts(test: &str, case: usize, job: impl FnOnce()) {
    const CASE: &str = "KOEL_TEST_CASE";
    match std::env::var(CASE) {
        // A panic that merely unwinds is no abort.
        Ok(asked) if asked == case.to_string() => drop(catch_unwind(AssertUnwindSafe(job))),
        Ok(_) => {}
        Err(_) => {
            let mut child = Command::new(std::env::current_exe().unwrap());
            let child = child.args(["--exact", test]).env(CASE, case.to_string()).output().unwrap();
            assert_eq!(child.status.signal(), Some(6), "expected SIGABRT in case {case}");
        }
    }
}

/// An allocator that frees the old block and then panics must not leave a map that points into it.
#[test]
fn an_allocator_that_panics_in_growth() {
    for additional in [5, 20, 100] {
        aborts("an_allocator_that_panics_in_growth", additional, || {
            let mut map = ManuallyDrop::new(koel::HashMap::new_in(PanicsAfterFreeing));
            map.insert(0, 0);
            map.reserve(additional);
        });
    }
}

#[test]
fn a_refused_allocation() {
    aborts("a_refused_allocation", 0, || koel::HashSet::<u8>::new().reserve(1 << 58));
}

#[test]
fn a_second_panic_in_drop() {
    struct Panics;
    impl Drop for Panics {
        fn drop(&mut self) {
            panic!("dropped");
        }
    }
    aborts("a_second_panic_in_drop", 0, || koel::HashMap::from([(1, Panics), (2, Panics)]).clear());
}
