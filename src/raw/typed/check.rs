//! The invariant checker, for tests and fuzzers. The numbers are those in the core's overview.

use allocator_api2::alloc::Allocator;

use super::table::RawTable;
use crate::raw::address::sizing::{BLOCK, BUCKET};
use crate::raw::address::tag::Tag;
use crate::raw::memory::Parts;
use crate::raw::place::sweep::is_logging;

impl<T, A: Allocator> RawTable<T, A> {
    #[cfg(test)]
    pub(crate) fn is_mixed(&self) -> bool {
        self.untyped().geometry().is_mixed()
    }

    /// Panics if an invariant is broken. Without a `hasher` it skips invariant 5.
    pub(crate) fn check(&self, hasher: Option<&dyn Fn(&T) -> u64>) {
        let (table, geometry) = (self.untyped(), self.untyped().geometry());
        let (tags, slots, origin) =
            (table.storage().tags(), table.slots(), table.storage().origin());
        let count = |test: fn(Tag) -> bool| tags.iter().filter(|&&tag| test(Tag(tag))).count();

        assert_eq!(count(Tag::is_full), self.len(), "1: len counts the full slots");
        assert_eq!(self.iter().fold(0, |n, _| n + 1), self.len(), "1: iteration finds them all");
        for byte in slots..slots.next_multiple_of(BLOCK).max(BLOCK) {
            // SAFETY: the storage has these bytes after its tags.
            assert_eq!(unsafe { origin.add(byte).read() }, 0, "1: the spare tags are empty");
        }
        assert!(origin.addr().get().is_multiple_of(BUCKET), "2: buckets are aligned");
        assert!(slots == 0 || origin.cast::<T>().is_aligned(), "2: entries are aligned");
        assert!(self.len() <= self.capacity() && self.capacity() <= slots, "7: the capacity");

        let pending = count(|tag| tag == Tag::PENDING);
        if let Some(Parts { tags, header, sweep, marks }) = table.parts() {
            header.stash.check(marks, tags);
            assert!(pending == 0 || header.pending, "6: pending entries are searched for");
            assert_eq!(
                self.has_overflow(),
                header.pending || header.stash.len() > 0,
                "6: overflow"
            );
            assert!(!header.unused || self.len() == 0, "5: a salt outlasts its entries");
            assert!(!(is_logging(sweep) && table.has_easy_room()), "6: inserts are logged");
        } else {
            assert!(pending == 0 && !self.has_overflow(), "6: a tiny table has no overflow");
        }

        for (slot, tag) in tags.iter().map(|&tag| Tag(tag)).enumerate() {
            let stashed =
                table.parts().is_some_and(|parts| parts.marks[slot / BUCKET].is_stashed(slot));
            let Some(hasher) = hasher.filter(|_| tag.is_placed()) else { continue };
            // SAFETY: the slot is full.
            let entry = unsafe { self.at(slot).as_ref() };
            let probe = geometry.probe(hasher(entry));
            if stashed {
                let finds =
                    self.iter_hash(hasher(entry)).filter(|&found| core::ptr::eq(found, entry));
                assert!(finds.count() == 1 || size_of::<T>() == 0, "5: the trail leads here, once");
            } else {
                let own = probe.fingerprint.tag();
                let (block, own) = if tag.is_away() {
                    (geometry.away(probe), own.moved())
                } else {
                    (probe.home, own)
                };
                assert!((block..block + BLOCK).contains(&slot) && tag == own, "5: placed");
            }
        }
    }
}
