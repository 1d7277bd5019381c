//! Counts of the work done on this thread, so that tests can bound it without a clock. Outside
//! tests the counting compiles to nothing.

/// A kind of work.
#[derive(Clone, Copy)]
pub(crate) enum Work {
    /// An entry was evicted to its other block.
    Move,
    /// A block or a bucket was examined by an eviction, or a shelf on a stash trail.
    Visit,
    /// A strip of 64 tags was scanned or wiped.
    Scan,
}

#[cfg(test)]
std::thread_local! {
    static COUNTS: [core::cell::Cell<usize>; 3] = Default::default();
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
