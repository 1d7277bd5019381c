//! The invariant checker, for tests and fuzzers. The numbers are those in the module's overview.

use allocator_api2::alloc::Allocator;

use super::directory::Strays;
use super::lookup::Candidates;
use super::sizing::BUCKET;
use super::table::RawTable;
use super::tag::Tag;

impl<T, A: Allocator> RawTable<T, A> {
    /// Panics if an invariant is broken. Without a `hasher` it skips invariant 5.
    pub(crate) fn check(&self, hasher: Option<&dyn Fn(&T) -> u64>) {
        let directory = &self.directory;
        let (tags, slots, capacity) = (directory.tags(), directory.slots(), directory.capacity());
        let count = |test: fn(Tag) -> bool| tags.iter().filter(|&&tag| test(tag)).count();

        assert_eq!(count(Tag::is_full), directory.len, "1: len counts the full slots");
        assert_eq!(self.iter().count(), directory.len, "1: iteration finds them all");
        assert!(
            slots == 0 || directory.tags.addr().get().is_multiple_of(BUCKET),
            "2: no bucket straddles a line"
        );
        assert!(slots == 0 || directory.entries.cast::<T>().is_aligned(), "2: entries are aligned");
        assert!(directory.len <= capacity && capacity <= slots, "4: the capacity is in range");
        assert!(directory.limit == 0 || directory.limit == capacity, "4: the limit is in range");
        assert!(!tags[slots..].iter().any(|tag| tag.is_full()), "4: missing slots are empty");
        assert!(slots > BUCKET || count(Tag::is_away) == 0, "4: a lone bucket is everybody's home");

        let (stashed, pending) = (count(Tag::is_stashed), count(|tag| tag == Tag::PENDING));
        assert_eq!(stashed, directory.stashed(), "6: the ledger counts the stash");
        if directory.strays != Strays::Pending {
            assert_eq!(pending, 0, "6: pending entries are searched for");
            assert_eq!(directory.strays == Strays::Stashed, stashed > 0, "6: so are stashed ones");
        }
        let tracking = directory.ledger().is_some_and(|ledger| ledger.noted.is_some());
        if tracking || directory.strays != Strays::None {
            assert_eq!(directory.limit, 0, "7: the books are kept");
        }

        for (slot, &tag) in tags.iter().enumerate().filter(|(_, tag)| tag.is_full()) {
            let bucket = slot / BUCKET;
            if tag.is_placed() {
                let other = directory.geometry.other(bucket, tag);
                assert!(other < directory.geometry.buckets(), "3: the other bucket exists");
                assert_eq!(
                    directory.geometry.other(other, tag.moved()),
                    bucket,
                    "3: and leads back"
                );
            }
            let Some(hasher) = hasher else { continue };
            // SAFETY: the slot is full.
            let hash = hasher(unsafe { self.at(slot).as_ref() });
            let probe = directory.geometry.probe(hash);
            if tag.is_placed() {
                let lane = if tag.is_away() { BUCKET } else { 0 } + slot % BUCKET;
                assert_eq!((probe.slot(lane), probe.row.tag(lane)), (slot, tag), "5: placed");
            } else if tag.is_stashed() {
                let found = Candidates::new(directory, hash).any(|found| found == slot);
                assert!(found, "5: the marks lead to a stashed entry");
            }
        }
    }
}
