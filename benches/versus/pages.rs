//! Keeps freed memory in the process, so that no side pays for page faults.
//!
//! Left alone, glibc moves its thresholds for mapping and returning memory as blocks are freed, so
//! one side's table may land on pages that the process has while the other's faults on every one.

use std::hint::black_box;

/// Sets the allocator's policy for the whole process. Returns how to describe the conditions.
pub(crate) fn keep_warm() -> &'static str {
    if keep_freed_memory() { "warm" } else { "as the allocator chooses" }
}

/// Makes sure that the heap has so many free bytes of warm pages.
pub(crate) fn provide(bytes: usize) {
    black_box(vec![1_u8; bytes]);
}

/// glibc merges small freed blocks at the next large request, which must not be a timed one.
pub(crate) fn settle() {
    drop(black_box(Vec::<u8>::with_capacity(4096)));
}

/// The minor page faults of this process so far, where Linux's `/proc` tells.
pub(crate) fn faults() -> Option<u64> {
    let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
    stat.rsplit_once(')')?.1.split_whitespace().nth(7)?.parse().ok()
}

/// Returns whether the allocator obeyed.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code, reason = "glibc's settings have no safe interface")]
fn keep_freed_memory() -> bool {
    [(libc::M_MMAP_MAX, 0), (libc::M_TRIM_THRESHOLD, -1)]
        .into_iter()
        // SAFETY: these are documented values, and the benchmark has no other thread.
        .all(|(setting, value)| unsafe { libc::mallopt(setting, value) } == 1)
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn keep_freed_memory() -> bool {
    false
}
