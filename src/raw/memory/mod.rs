//! The one block of memory behind a table.
//!
//! ```text
//! | padding | entries | tags | 8 zeros | extent | header | marks | sweep | spare |
//!                     ^ the block's pointer
//! ```
//!
//! One pointer reaches both tags and entries. The entries come first, so that they stay where they
//! are when the block grows. A tiny table has only its entries and sixteen tags.

mod block;
mod header;
mod plan;

pub(super) use block::{Block, Parts, PartsMut};
pub(super) use header::Header;
pub(super) use plan::LINE;
