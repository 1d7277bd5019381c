//! Where a new table's memory comes from.
//!
//! Left alone, glibc moves its thresholds for mapping and returning memory as blocks are freed, so
//! one side's table may land on pages that the process has while the other's faults on every one.

use std::hint::black_box;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pages {
    /// Freed memory stays in the process, so no side pays for page faults.
    Warm,
    /// Freed memory goes back to the system, so each side pays for every page that it touches.
    Fresh,
}

impl Pages {
    /// Sets the allocator's policy for the whole process. Returns how to describe the conditions.
    pub(crate) fn impose(self) -> &'static str {
        match (allocator::keep_freed_memory(self == Self::Warm), self) {
            (false, _) => "as the allocator chooses",
            (true, Self::Warm) => "warm",
            (true, Self::Fresh) => "fresh",
        }
    }

    /// Makes sure that the heap has so many free bytes of warm pages, if they are to be warm.
    pub(crate) fn provide(self, bytes: usize) {
        if self == Self::Warm {
            black_box(vec![1_u8; bytes]);
        }
    }

    /// Clears up after the last pass, which may have been another side's.
    pub(crate) fn settle(self) {
        match self {
            // glibc merges small freed blocks at the next large request, which must not be timed.
            Self::Warm => drop(black_box(Vec::<u8>::with_capacity(4096))),
            Self::Fresh => allocator::return_freed_memory(),
        }
    }
}

/// The minor page faults of this process so far, where Linux's `/proc` tells.
pub(crate) fn faults() -> Option<u64> {
    let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
    stat.rsplit_once(')')?.1.split_whitespace().nth(7)?.parse().ok()
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code, reason = "glibc's settings have no safe interface")]
mod allocator {
    use libc::{M_MMAP_MAX, M_MMAP_THRESHOLD, M_TRIM_THRESHOLD};

    /// What both thresholds start at. Setting either stops glibc from moving them.
    const THRESHOLD: i32 = 128 << 10;

    /// Returns whether the allocator obeyed.
    pub(super) fn keep_freed_memory(keep: bool) -> bool {
        let (mappings, trim) = if keep { (0, -1) } else { (1 << 16, THRESHOLD) };
        [(M_MMAP_THRESHOLD, THRESHOLD), (M_MMAP_MAX, mappings), (M_TRIM_THRESHOLD, trim)]
            .into_iter()
            // SAFETY: these are documented values, and the benchmark has no other thread.
            .all(|(setting, value)| unsafe { libc::mallopt(setting, value) } == 1)
    }

    pub(super) fn return_freed_memory() {
        // SAFETY: it touches only memory that has been freed.
        unsafe { libc::malloc_trim(0) };
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod allocator {
    pub(super) fn keep_freed_memory(_: bool) -> bool {
        false
    }

    pub(super) fn return_freed_memory() {}
}
