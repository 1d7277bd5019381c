//! Reading a table's statistics off its tags and labels.

use allocator_api2::alloc::Allocator;

use super::directory::Directory;
use super::sizing::BUCKET;
use super::table::RawTable;
use crate::stats::Stats;

impl Directory {
    fn stats(&self) -> Stats {
        let tags = &self.tags()[..self.slots()];
        let placed = tags.iter().filter(|tag| tag.is_placed());
        let mut labels = [0; _];
        for (bucket, tags) in tags.chunks(BUCKET).enumerate() {
            let full = tags.iter().all(|tag| tag.is_full());
            labels[if full { usize::from(self.label(bucket)) } else { 0 }] += 1;
        }
        Stats {
            slots: self.slots(),
            entries: self.len,
            in_first_bucket: placed.clone().filter(|tag| !tag.is_away()).count(),
            stashed: self.len - placed.count(),
            labels,
        }
    }
}

impl<T, A: Allocator> RawTable<T, A> {
    pub(crate) fn stats(&self) -> Stats {
        self.directory.stats()
    }
}
