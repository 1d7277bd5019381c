//! Counts of the work done on this thread, so that tests can bound it without a clock. Outside
//! tests the counting compiles to nothing.

/// A kind of work.
#[derive(Clone, Copy)]
pub(crate) enum Work {
    /// An entry was evicted to its other bucket.
    Move,
    /// A bucket was examined by an eviction or on a stash trail.
    Visit,
    /// A block of tags was scanned or wiped.
    Scan,
    /// A search or a removal had to consult the stash's marks.
    Detour,
}

#[cfg(test)]
std::thread_local! {
    static COUNTS: [core::cell::Cell<usize>; 4] = Default::default();
}

impl Work {
    #[inline]
    pub(in crate::raw) fn add(self, _amount: usize) {
        #[cfg(test)]
        COUNTS.with(|counts| counts[self as usize].update(|count| count + _amount));
    }

    /// How much of this work `job` does.
    #[cfg(test)]
    pub(crate) fn during(self, job: impl FnOnce()) -> usize {
        let read = || COUNTS.with(|counts| counts[self as usize].get());
        let before = read();
        job();
        read() - before
    }
}
