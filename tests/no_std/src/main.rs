//! A program that uses koel without std. It takes only its allocator and `abort` from the C library.
#![no_std]
#![no_main]

use core::alloc::{GlobalAlloc, Layout};
use core::ffi::c_int;

use koel::frozen::{self, FrozenMap};
use koel::matching::Graph;

#[link(name = "c")]
unsafe extern "C" {
    fn aligned_alloc(align: usize, size: usize) -> *mut u8;
    fn free(block: *mut u8);
    safe fn abort() -> !;
}

struct Malloc;

// SAFETY: the C allocator returns a block of the size and alignment asked for, or null.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the padded size is a multiple of the alignment.
        unsafe { aligned_alloc(layout.align(), layout.pad_to_align().size()) }
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the block is from `alloc`.
        unsafe { free(block) }
    }
}

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    abort()
}

// The precompiled `alloc` names these two. Nothing unwinds, so nothing calls them.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() -> ! {
    abort()
}

#[unsafe(export_name = "_Unwind_Resume")]
extern "C" fn resume_unwinding() -> ! {
    abort()
}

#[unsafe(no_mangle)]
extern "C" fn main() -> c_int {
    let squares: koel::HashMap<u64, u64> = (0..300_000).map(|n| (n, n * n)).collect();
    assert!(squares.get_batch(&[12, 300_000]).eq([Some(&144), None]));

    let bytes = frozen::to_bytes(squares).unwrap();
    assert_eq!(FrozenMap::<u64, u64>::from_bytes(&bytes).unwrap().len(), 300_000);

    let graph = Graph::from_edges(2, 2, [(0, 0), (0, 1), (1, 0)]).unwrap();
    assert_eq!(graph.maximum_matching().len(), 2);
    0
}
