//! Cuckoo hashing schemes of any shape, for sizing or studying a table.
//!
//! A [`Scheme`] says how many buckets a key may choose from, how many slots each has, how they are
//! laid out and how an insert makes room. A [`SchemeMap`] is a working map that follows one and
//! counts its moves. It is built to be measured: for speed, use the crate's `HashMap`.
//!
//! How full can two overlapping blocks of two slots get?
//!
//! ```
//! use koel::schemes::{Layout, Scheme, SchemeMap};
//!
//! let scheme = Scheme::new(2, 2).with_layout(Layout::Overlapping);
//! let mut map = SchemeMap::with_slots(scheme, 10_000)?;
//! let mut key = 0;
//! while map.insert_within_capacity(key, ()).is_ok() {
//!     key += 1;
//! }
//! assert!((0.955..0.975).contains(&map.stats().load()));
//! println!("{} moves for {} keys", map.stats().moves(), map.len());
//! # Ok::<(), koel::schemes::SchemeError>(())
//! ```
//!
//! # Moves
//!
//! A *move* puts one entry in a slot, whether that was free or held another entry. An insert that
//! finds room at once makes one move, and one that displaces two entries makes three.

mod error;
mod geometry;
mod grid;
mod iter;
mod map;
mod placer;
mod scheme;
mod stash;
mod stats;
mod table;
#[cfg(test)]
mod tests;

pub use error::SchemeError;
pub use iter::{IntoIter, Iter, IterMut, Keys, Values, ValuesMut};
pub use map::SchemeMap;
pub use scheme::{Layout, Scheme, Strategy};
pub use stats::Stats;
