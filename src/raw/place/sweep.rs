//! Where `pop` looks next.
//!
//! `pop` sweeps the table with a cursor, and the entries that a sweep finds pay for it. A nearly
//! empty table has too few to pay, so from then on it logs where new entries go, and pops those
//! first. It stops when the log overflows, by which time the inserts have paid for a sweep.

/// How far the cursor jumps after a pop. Emptying one region while inserts fill the others would
/// overload those, so a sweep takes a few entries from everywhere.
const JUMP: usize = 19;

/// A table with fewer entries than one in this many slots is nearly empty.
const SPARSE: usize = 256;

/// The log has a word for this many slots.
const SLOTS_PER_WORD: usize = 1024;

/// How many words of state a table of `slots` keeps. They start as zeros.
#[inline]
pub(in crate::raw) fn sweep_words(slots: usize) -> usize {
    if slots < SLOTS_PER_WORD { 1 } else { 2 + slots / SLOTS_PER_WORD }
}

/// Whether inserts must be logged.
#[inline]
pub(in crate::raw) fn is_logging(words: &[usize]) -> bool {
    matches!(words, [_, (1..), ..])
}

/// The cursor; then, unless the table is small, 0 or one more than the log's length, and the log.
pub(in crate::raw) struct Sweep<'a>(pub(in crate::raw) &'a mut [usize]);

impl Sweep<'_> {
    /// Logs an insert, if inserts are being logged.
    #[inline]
    pub(in crate::raw) fn log(&mut self, slot: usize) {
        if let [_, next @ (1..), log @ ..] = self.0 {
            match log.get_mut(*next - 1) {
                Some(word) => (*word, *next) = (slot, *next + 1),
                None => *next = 0,
            }
        }
    }

    /// A full slot of a table that has `len` of them, and at least one. `first_full` finds the
    /// first from a slot on.
    pub(in crate::raw) fn next(
        &mut self,
        (len, slots): (usize, usize),
        is_full: impl Fn(usize) -> bool,
        first_full: impl Fn(usize) -> Option<usize>,
    ) -> usize {
        while let [_, next @ (2..), log @ ..] = self.0 {
            *next -= 1;
            if is_full(log[*next - 1]) {
                return log[*next - 1];
            }
        }
        let sparse = len < slots / SPARSE;
        loop {
            let cursor = self.0[0];
            if let Some(slot) = first_full(cursor) {
                self.0[0] = slot + if is_logging(self.0) { 1 } else { JUMP };
                return slot;
            }
            self.0[0] = if sparse { 0 } else { cursor.saturating_sub(slots) };
            if let [_, next, ..] = self.0 {
                *next = usize::from(sparse);
            }
        }
    }
}
