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
//! - A closure that only reads may read the same map again. Any other call back into the map panics.
//!   It may use other maps, which all threads must then nest in one order, as with any locks.
//! - If it waits on rayon, its thread may steal a task that uses the map, which counts as such a call.
//! - If it panics, the map keeps every entry, with the changes made so far, and stays usable.

// Each module imports only from the groups above its own.
mod hints;
mod sync;

#[allow(unsafe_code)]
mod lock;
mod place;

mod census;
mod policy;
mod reentry;
mod segment;

mod cut;
mod levels;

mod directory;

mod walk;

mod split;

mod locking;

mod map;

mod capacity;
mod iter;
mod lookup;

mod entry;
mod scan;

#[cfg(any(test, fuzzing))]
mod check;
mod convert;
mod entry_ref;

mod set;

#[cfg(feature = "rayon")]
mod rayon;
#[cfg(feature = "serde")]
mod serde;

#[cfg(feature = "rayon")]
pub use self::rayon::{IntoParIter, SetIntoParIter};
pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use entry_ref::{EntryRef, VacantEntryRef};
pub use iter::{IntoIter, IterMut};
pub use map::HashMap;
pub use set::{HashSet, SetIntoIter};
