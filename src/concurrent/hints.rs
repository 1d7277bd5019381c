//! What the map asks of its tables beyond their public API. Neither call changes an answer, so the
//! model checks, which cannot reach the core, compile the map against plainer versions.

use std::vec::Vec;

use allocator_api2::alloc::Global;

use crate::HashTable;

/// Tells a new table that its hashes will be well mixed.
pub(super) fn trust_hashes<T>(table: &mut HashTable<T>) {
    table.raw.trust_hashes();
}

/// Clones a table. If a `Clone` panics, those before it are left in `staged`, which starts empty, for
/// the caller to drop once it holds no lock.
pub(super) fn clone_staged<T: Clone>(table: &HashTable<T>, staged: &mut Vec<T>) -> HashTable<T> {
    if !core::mem::needs_drop::<T>() {
        return table.clone();
    }
    staged.reserve(table.len());
    table.iter().for_each(|entry| staged.push(entry.clone()));
    let mut clones = staged.drain(..);
    HashTable { raw: table.raw.clone_with(Global, |_| clones.next().expect("one for each entry")) }
}
