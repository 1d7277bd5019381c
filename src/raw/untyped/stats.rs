//! Reading a table's statistics off its tags and marks.

use super::table::Table;
use crate::raw::address::sizing::BUCKET;
use crate::raw::address::tag::Tag;
use crate::raw::memory::Parts;
use crate::raw::place::evict::label;
use crate::raw::place::stash::Stash;
use crate::stats::Stats;

impl Table {
    pub(in crate::raw) fn stats(&self) -> Stats {
        let (parts, buckets) = (self.parts(), self.slots().div_ceil(BUCKET));
        let mut stats = Stats {
            slots: self.slots(),
            entries: self.len(),
            in_first_bucket: 0,
            stashed: self.len(),
            labels: [0; _],
            miss_extra: 0,
            longest_miss_extra: 0,
        };
        for (bucket, tags) in self.block().tags().chunks(BUCKET).enumerate() {
            let (mut stashed, mut full_label, mut extra) = (0, 1, 0);
            if let Some(Parts { header, marks, .. }) = parts {
                (stashed, full_label) = (header.stash.lanes(marks, bucket), label(marks[bucket]));
                extra = Stash::search_length(marks, bucket) + usize::from(header.pending) * buckets;
            }
            for (lane, &tag) in tags.iter().enumerate() {
                let placed = Tag(tag).is_placed() && stashed >> lane & 1 == 0;
                stats.stashed -= usize::from(placed);
                stats.in_first_bucket += usize::from(placed && !Tag(tag).is_away());
            }
            let is_full = tags.iter().all(|&tag| Tag(tag).is_full());
            stats.labels[if is_full { usize::from(full_label) } else { 0 }] += 1;
            stats.miss_extra = stats.miss_extra.saturating_add(extra as u64);
            stats.longest_miss_extra = stats.longest_miss_extra.max(extra);
        }
        stats
    }
}
