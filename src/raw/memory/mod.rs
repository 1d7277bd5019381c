//! The one allocation behind a table.
//!
//! ```text
//! | padding | entries | tags | zeros | plate | header | marks | sweep |
//!                     ^ the origin
//! ```
//!
//! One pointer reaches both tags and entries. The entries come first, so that they stay where they
//! are when the allocation grows. A tiny table has only its entries, sixteen tags and the
//! plate's first word.

mod header;
mod plan;
mod storage;

pub(super) use header::Header;
pub(super) use storage::{Kind, Parts, PartsMut, Storage};
