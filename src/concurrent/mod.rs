//! A map and a set that threads share, and that grow in short steps.
//!
//! ```
//! use koel::concurrent::HashMap;
//!
//! let counts = HashMap::new();
//! std::thread::scope(|scope| {
//!     for line in ["ko el ko", "el ko"] {
//!         let counts = &counts;
//!         scope.spawn(move || {
//!             for word in line.split(' ') {
//!                 counts.entry(word, |entry| *entry.or_insert(0) += 1);
//!             }
//!         });
//!     }
//! });
//! assert_eq!(counts.get_cloned("ko"), Some(3));
//! ```
//!
//! The entries are in *segments*: small tables with a lock each. A full segment splits in two, so
//! no insert moves more than a few thousand entries, and threads that use other segments carry on.
//!
//! Methods take `&self` and closures, so no lock outlives a call, and none can be held across an
//! `.await`. A closure runs under its segment's lock:
//!
//! - Keep it short, and do not let it wait for another thread that uses the map.
//! - If it calls back into the same map, that call panics. It may use other maps, which all threads
//!   must then nest in one order, as with any locks.
//! - If it panics, the map keeps every entry, with the changes made so far, and stays usable.

// Each module imports only from the groups above its own.
mod hints;
mod sync;

mod place;
mod policy;
mod reentry;

mod segment;

mod levels;

mod directory;

mod split;

mod locking;

mod map;

#[cfg(any(test, fuzzing))]
mod check;
mod iter;
mod lookup;
mod scan;

mod entry;

mod convert;

mod set;

#[cfg(feature = "rayon")]
mod rayon;
#[cfg(feature = "serde")]
mod serde;

#[cfg(feature = "rayon")]
pub use self::rayon::{IntoParIter, SetIntoParIter};
pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use iter::{IntoIter, IterMut};
pub use map::HashMap;
pub use set::{HashSet, SetIntoIter};
