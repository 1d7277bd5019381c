//! Reading a table's statistics off its tags and marks.

use super::table::Table;
use crate::raw::address::sizing::{BLOCK, BUCKET, SEAM};
use crate::raw::address::tag::Tag;
use crate::raw::memory::Parts;
use crate::raw::place::stash::Stash;
use crate::stats::Stats;

impl Table {
    pub(in crate::raw) fn stats(&self) -> Stats {
        let (parts, slots) = (self.parts(), self.slots());
        let mut stats = Stats {
            slots,
            entries: self.len(),
            in_first_bucket: 0,
            stashed: self.len(),
            labels: [0; _],
            homes: (slots.saturating_sub(SEAM) / BUCKET).max(1),
            miss_extra: 0,
            longest_miss_extra: 0,
        };
        for (bucket, tags) in self.storage().tags().chunks(BUCKET).enumerate() {
            let marks = parts.as_ref().map(|parts| parts.marks[bucket]).unwrap_or_default();
            for (lane, &tag) in tags.iter().enumerate() {
                let placed = Tag(tag).is_placed() && !marks.is_stashed(lane);
                stats.stashed -= usize::from(placed);
                stats.in_first_bucket += usize::from(placed && !Tag(tag).is_away());
            }
            let is_full = tags.iter().all(|&tag| Tag(tag).is_full());
            stats.labels[if is_full { usize::from(marks.label()) } else { 0 }] += 1;
        }
        if let Some(Parts { header, marks, .. }) = parts.filter(|_| self.has_overflow()) {
            let pending = usize::from(header.pending) * slots.div_ceil(BLOCK);
            for home in (0..slots - SEAM).step_by(BUCKET) {
                let extra = Stash::search_length(marks, home) + pending;
                stats.miss_extra = stats.miss_extra.saturating_add(extra as u64);
                stats.longest_miss_extra = stats.longest_miss_extra.max(extra);
            }
        }
        stats
    }
}
