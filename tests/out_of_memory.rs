//! Where the docs promise an error for a lack of memory, no refused allocation may abort.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use koel::frozen::{self, BuildError};
use koel::matching::{Graph, MatchingError};

thread_local! {
    /// The allocations that this thread may make before one is refused.
    static ALLOWANCE: Cell<Option<usize>> = const { Cell::new(None) };
}

struct Budgeted;

// SAFETY: every block is `System`'s. The provided `realloc` and `alloc_zeroed` go through `alloc`.
unsafe impl GlobalAlloc for Budgeted {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let allowance = ALLOWANCE.get();
        ALLOWANCE.set(allowance.and_then(|left| left.checked_sub(1)));
        if allowance == Some(0) {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Budgeted = Budgeted;

/// Runs `job` with its n-th allocation refused, for every n, and passes each result to `check`.
fn refuse_each<R>(mut job: impl FnMut() -> R, mut check: impl FnMut(R)) {
    for n in 0.. {
        ALLOWANCE.set(Some(n));
        let result = job();
        if ALLOWANCE.take().is_some() {
            return assert!(n > 0, "the job allocated nothing");
        }
        check(result);
    }
}

fn always_too_large(build: impl FnMut() -> Result<Vec<u8>, BuildError>) {
    refuse_each(build, |result| assert_eq!(result, Err(BuildError::TooLarge)));
}

const PAIRS: u32 = if cfg!(miri) { 100 } else { 20_000 };

#[test]
fn a_frozen_map_of_plain_data() {
    always_too_large(|| frozen::to_bytes((0..PAIRS).map(|n| (n, u64::from(n)))));
}

#[test]
fn a_frozen_map_of_strings_with_repeats() {
    let words: Vec<String> = (0..PAIRS / 10).map(|n| (n % 700).to_string()).collect();
    always_too_large(|| frozen::to_bytes(words.iter().map(|word| (word, word.as_bytes()))));
}

/// Small tables often need another seed.
#[test]
fn small_frozen_sets() {
    for len in 0..if cfg!(miri) { 10 } else { 200_u32 } {
        always_too_large(|| frozen::set_to_bytes(0..len));
    }
}

/// An empty slot is padded to the size of a value, which here exceeds the writer's buffer.
#[test]
#[cfg_attr(miri, ignore)]
fn a_frozen_map_of_huge_values() {
    static VALUE: [u8; 150_000] = [7; 150_000];
    let build = || frozen::to_bytes::<u8, [u8; 150_000]>([(1_u8, &VALUE)]);
    always_too_large(build);
    let bytes = build().unwrap();
    let map = frozen::FrozenMap::<u8, [u8; 150_000]>::from_bytes(&bytes).unwrap();
    map.verify().unwrap();
    assert_eq!(map.get(&1), Some(&VALUE));
}

#[test]
#[cfg(feature = "std")]
fn a_refused_writer_writes_nothing() {
    let mut file = vec![0; 20 * PAIRS as usize];
    let write = || {
        let mut rest = &mut file[..];
        let before = rest.len();
        let result = frozen::to_writer(&mut rest, (0..PAIRS).map(|n| (n, n)));
        (result, before - rest.len())
    };
    refuse_each(write, |(result, written)| {
        let error = result.unwrap_err();
        assert_eq!(error.get_ref().unwrap().downcast_ref(), Some(&BuildError::TooLarge));
        assert_eq!(written, 0);
    });
}

#[test]
fn a_graph() {
    for (vertices, repeat) in [(100, 1), (100, 3), (1 << 30, 1), (1 << 30, 3)] {
        // The filter hides the count, so that the list of edges has to grow.
        let edges = || (0..100 * repeat).map(|n| (n % 100, n * 7 % 100)).filter(|_| true);
        let build = || Graph::from_edges(vertices, vertices, edges());
        let whole = build().unwrap();
        refuse_each(build, |result| match result {
            // Giving back the room that repeats took is optional.
            Ok(graph) => assert_eq!(graph, whole),
            Err(error) => assert_eq!(error, MatchingError::OutOfMemory),
        });
    }
}
