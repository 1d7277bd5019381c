//! The set, with its entries and iterators.

mod algebra;
mod batch;
mod entry;
mod iter;
mod lookup;
mod set;

pub use algebra::{Difference, Intersection, SymmetricDifference, Union};
pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use iter::{Drain, ExtractIf, IntoIter, Iter};
pub use set::HashSet;
