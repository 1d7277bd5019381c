//! A table whose entries are plain bytes. Nothing here is generic, so users' builds do not compile
//! it again for each entry type.

mod claim;
mod entries;
mod fetch;
mod grow;
mod homing;
mod pick;
mod rehash;
mod salt;
mod scan;
mod search;
mod shrink;
mod stats;
mod table;

pub(super) use entries::{Entries, HashSlots, Hashes};
pub(super) use homing::Homing;
pub(crate) use salt::Rehash;
pub(super) use scan::Scan;
pub(super) use search::{Candidates, Pair};
pub(super) use table::{Table, Vacancy};
