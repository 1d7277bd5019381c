//! Giving each thread a core. Left alone, Linux often runs the threads of a short job one after
//! another on one core, so that they never meet.
#![allow(unsafe_code)]

/// Binds the calling thread to the core of its number, if all the `threads` can have one.
#[cfg(target_os = "linux")]
pub(crate) fn settle(thread: usize, threads: usize) {
    let size = size_of::<libc::cpu_set_t>();
    // SAFETY: zeroes are an empty set, each call gets a whole set and its size, and the numbers of
    // the cores are below `CPU_SETSIZE`.
    unsafe {
        let mut set = std::mem::zeroed();
        assert_eq!(libc::sched_getaffinity(0, size, &raw mut set), 0);
        let all = 0..libc::CPU_SETSIZE as usize;
        let allowed = Vec::from_iter(all.filter(|&core| libc::CPU_ISSET(core, &set)));
        if (2..=allowed.len()).contains(&threads) {
            libc::CPU_ZERO(&mut set);
            libc::CPU_SET(allowed[thread], &mut set);
            assert_eq!(libc::sched_setaffinity(0, size, &raw const set), 0);
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn settle(_: usize, _: usize) {}
