//! The reader. It trusts nothing past the header: every offset is checked where it is used.

mod batch;
mod iter;
mod map;
mod set;
mod table;
mod verify;

pub use iter::{Iter, Keys, SetIter, Values};
pub use map::FrozenMap;
pub use set::FrozenSet;
