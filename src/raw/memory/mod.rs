//! The one allocation behind a table.
//!
//! ```text
//! | padding | entries | tags | zeros | front | header | marks | sweep |
//!                     ^ the origin
//! ```
//!
//! One pointer reaches both tags and entries. The entries come first, so that they stay where they
//! are when the allocation grows. A tiny table has only its entries and sixteen tags.

mod header;
mod plan;
mod storage;

pub(super) use header::Header;
pub(super) use storage::{Parts, PartsMut, Storage};
