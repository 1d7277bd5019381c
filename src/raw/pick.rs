//! Picking an entry without a key: any entry, or a random one.
//!
//! `pop` sweeps the table with a cursor, and the entries that a sweep finds pay for it. A nearly
//! empty table has too few to pay, so from then on it notes where new entries go, and pops those
//! first. It stops when the notes overflow, by which time the inserts have paid for a sweep.

use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::directory::{Directory, Ledger};
use super::scan::Scan;
use super::table::RawTable;

/// How far the cursor jumps after a pop. Emptying one region while inserts fill the others would
/// overload those, so a sweep takes a few entries from everywhere.
const JUMP: usize = 19;

/// A table with fewer entries than one in this many slots is nearly empty.
const SPARSE: usize = 256;

/// How many inserts a table of `lanes` tags can note.
#[inline]
pub(super) fn note_capacity(lanes: usize) -> usize {
    (lanes / 1024).min(u32::MAX as usize)
}

impl Directory {
    /// Where a note is kept: they run down from the ledger.
    fn note(&self, index: u32) -> NonNull<usize> {
        assert!((index as usize) < note_capacity(self.lanes()));
        // SAFETY: the block has that many notes before its ledger (invariant 2).
        unsafe { self.tags.cast::<Ledger>().sub(1).cast::<usize>().sub(1 + index as usize) }
    }

    pub(super) fn note_for_pop(&mut self, slot: usize) {
        let room = note_capacity(self.lanes());
        let Some(ledger) = self.ledger_mut() else { return };
        let Some(index) = ledger.noted.take().filter(|&noted| (noted as usize) < room) else {
            return;
        };
        ledger.noted = Some(index + 1);
        // SAFETY: the note is in the block, which is borrowed exclusively.
        unsafe { self.note(index).write(slot) };
    }

    fn take_note(&mut self) -> Option<usize> {
        let noted = self.ledger_mut()?.noted.as_mut()?;
        *noted = noted.checked_sub(1)?;
        let index = *noted;
        // SAFETY: the notes below the count have been written.
        Some(unsafe { self.note(index).read() })
    }

    /// A full slot, in amortised constant time if the caller then empties it.
    fn slot_to_pop(&mut self) -> Option<usize> {
        if self.len == 0 {
            return None;
        }
        while let Some(slot) = self.take_note() {
            if self.tags()[slot].is_full() {
                return Some(slot);
            }
        }
        let (lanes, sparse) = (self.lanes(), self.len < self.lanes() / SPARSE);
        loop {
            let cursor = self.ledger().map_or(0, |ledger| ledger.cursor);
            // SAFETY: the table does not change during the scan.
            let found = unsafe { Scan::starting_at(self, cursor).next() };
            let Some(ledger) = self.ledger_mut() else { return found };
            if let Some(slot) = found {
                ledger.cursor = slot + if ledger.noted.is_some() { 1 } else { JUMP };
                return found;
            }
            ledger.cursor = if sparse { 0 } else { cursor.saturating_sub(lanes) };
            ledger.noted = sparse.then_some(0);
            self.refresh_limit();
        }
    }

    /// A full slot, each as likely as any other. `below(n)` draws a number below `n`.
    #[cfg(feature = "rand")]
    pub(super) fn random_slot(&self, below: &mut dyn FnMut(usize) -> usize) -> Option<usize> {
        if self.len == 0 {
            return None;
        }
        // Guess until guessing has cost about as much as counting would.
        let mut guesses = (0..8 + self.slots() / 64).map(|_| below(self.slots()));
        guesses.find(|&slot| self.tags()[slot].is_full()).or_else(|| {
            let mut scan = Scan::new(self);
            // SAFETY: the table is borrowed, so its tags do not change.
            core::iter::from_fn(|| unsafe { scan.next() }).nth(below(self.len))
        })
    }
}

impl<T, A: Allocator> RawTable<T, A> {
    #[inline]
    pub(crate) fn pop(&mut self) -> Option<T> {
        // SAFETY: the slot is full.
        self.directory.slot_to_pop().map(|slot| unsafe { self.take(slot) })
    }

    /// An entry drawn uniformly. `below(n)` draws a number below `n`.
    #[cfg(feature = "rand")]
    pub(crate) fn random(&self, below: &mut dyn FnMut(usize) -> usize) -> Option<&T> {
        // SAFETY: the slot is full, and stays so while `self` is borrowed.
        self.directory.random_slot(below).map(|slot| unsafe { self.at(slot).as_ref() })
    }
}
