//! Picking an entry without a key: any entry, or a random one.

use super::scan::first_full;
use super::table::Table;
#[cfg(feature = "rand")]
use crate::raw::address::tag::Tag;
use crate::raw::memory::PartsMut;
use crate::raw::place::sweep::Sweep;

impl Table {
    /// A full slot, in amortised constant time if the caller then empties it.
    pub(in crate::raw) fn slot_to_pop(&mut self) -> Option<usize> {
        if self.len() == 0 {
            return None;
        }
        let (len, slots, origin) = (self.len(), self.slots(), self.storage().origin());
        let Some(PartsMut { tags, sweep, .. }) = self.parts_mut() else {
            // SAFETY: the table is borrowed.
            return unsafe { first_full(origin, 0, slots) };
        };
        let slot = Sweep(sweep).next(
            (len, slots),
            |slot| tags.at(slot).is_full(),
            // SAFETY: the table is borrowed, and only its tags are read.
            |slot| unsafe { first_full(origin, slot, slots) },
        );
        assert!(tags.at(slot).is_full());
        self.refresh();
        Some(slot)
    }

    /// A full slot, each as likely as any other. `below(n)` draws a number below `n`.
    #[cfg(feature = "rand")]
    pub(in crate::raw) fn random_slot(
        &self,
        below: &mut dyn FnMut(usize) -> usize,
    ) -> Option<usize> {
        if self.len() == 0 {
            return None;
        }
        // Guess until guessing has cost about as much as counting would.
        let mut guesses = (0..8 + self.slots() / 64).map(|_| below(self.slots()));
        guesses.find(|&slot| Tag(self.storage().tags()[slot]).is_full()).or_else(|| {
            let mut scan = super::scan::Scan::new(self.storage(), self.len());
            // SAFETY: the table is borrowed, so its tags do not change.
            core::iter::from_fn(|| unsafe { scan.take_strip() })
                .flat_map(|(base, full)| super::scan::bits(full).map(move |lane| base + lane))
                .nth(below(self.len()))
        })
    }
}
