//! The full check of a file.

use xxhash_rust::xxh3::xxh3_64;

use super::table::Table;
use crate::frozen::data::Data;
use crate::frozen::error::ReadError;
use crate::frozen::format::CHECKSUM_SIZE;
use crate::frozen::probe::EMPTY;

pub(super) fn verify<K, V>(table: &Table<'_, K, V>) -> Result<(), ReadError>
where
    K: Data + ?Sized,
    V: Data + ?Sized,
{
    match table.file.split_last_chunk::<CHECKSUM_SIZE>() {
        Some((body, &checksum)) if xxh3_64(body) == u64::from_le_bytes(checksum) => {}
        _ => return Err(ReadError::ChecksumMismatch),
    }
    // Anybody can compute a checksum, so it says nothing about a faulty or hostile writer.
    check_entries(table).ok_or(ReadError::InvalidEntries)
}

/// Checks that `iter` yields `len` entries and that `get` finds each of them.
///
/// This takes linear time on any bytes: it stops at the first offset that runs backwards, so the
/// pieces that it has read up to then do not overlap.
fn check_entries<K, V>(table: &Table<'_, K, V>) -> Option<()>
where
    K: Data + ?Sized,
    V: Data + ?Sized,
{
    let mut len = 0;
    for (slot, &tag) in table.tags.iter().enumerate() {
        let (key, value) = (table.key_bytes(slot)?, table.value_bytes(slot)?);
        if tag == EMPTY {
            continue;
        }
        K::koel_decode(key)?;
        V::koel_decode(value)?;
        // Of two equal keys only one can be found, so this catches duplicates too.
        if table.find(key, Some)? != slot {
            return None;
        }
        len += 1;
    }
    (len == table.len).then_some(())
}
