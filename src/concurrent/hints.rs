//! What the map asks of its tables beyond their public API. Neither call changes an answer, so the
//! model checks, which cannot reach the core, compile the map against a version that does nothing.

use crate::HashTable;

/// Tells a new table that its hashes will be well mixed.
pub(super) fn trust_hashes<T>(table: &mut HashTable<T>) {
    table.raw.trust_hashes();
}

#[inline(always)]
pub(super) fn prefetch_entries<T>(table: &HashTable<T>, hash: u64) {
    table.raw.prefetch_entries(hash);
}
