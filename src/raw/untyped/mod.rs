//! A table whose entries are plain bytes. Nothing here is generic, so users' builds do not compile
//! it again for each entry type.

mod claim;
mod entries;
mod fetch;
mod grow;
mod health;
mod homing;
mod limit;
mod pick;
mod rehash;
mod scan;
mod search;
mod shrink;
mod stats;
mod table;
mod vacancy;

pub(super) use entries::{Entries, HashSlots, Hashes};
pub(crate) use health::Rehash;
pub(super) use homing::Homing;
pub(super) use scan::Scan;
pub(super) use search::{Candidates, Pair};
pub(super) use table::Table;
pub(super) use vacancy::{Outcome, Vacancy};
