//! The modules that every series of hashbrown has, filled with koel's types.
//!
//! The map's names are listed, so that a glob import gains none that hashbrown lacks.
#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

/// The map, with its entries and iterators.
///
/// The entries have no hasher parameter. An alias could add one, but the compiler could not infer
/// it in a pattern such as `Entry::Vacant(_)`, nor import the variants through it.
pub mod hash_map {
    pub use koel::hash_map::{
        Drain, Entry, EntryRef, ExtractIf, HashMap, IntoIter, IntoKeys, IntoValues, Iter, IterMut,
        Keys, OccupiedEntry, OccupiedError, RawEntryBuilder, RawEntryBuilderMut, RawEntryMut,
        RawOccupiedEntryMut, RawVacantEntryMut, VacantEntry, VacantEntryRef, Values, ValuesMut,
    };

    /// The map's parallel iterators.
    #[cfg(feature = "rayon")]
    pub mod rayon {
        pub use koel::rayon::{
            MapDrain as ParDrain, MapIntoIter as IntoParIter, MapIter as ParIter,
            MapIterMut as ParIterMut, MapKeys as ParKeys, MapValues as ParValues,
            MapValuesMut as ParValuesMut,
        };
    }
}

/// The set, with its entries and iterators.
pub mod hash_set {
    pub use koel::hash_set::*;

    /// The set's parallel iterators.
    #[cfg(feature = "rayon")]
    pub mod rayon {
        pub use koel::rayon::{
            SetDifference as ParDifference, SetDrain as ParDrain,
            SetIntersection as ParIntersection, SetIntoIter as IntoParIter, SetIter as ParIter,
            SetSymmetricDifference as ParSymmetricDifference, SetUnion as ParUnion,
        };
    }
}

/// The table that takes hashes from its caller, with its entries and iterators.
pub mod hash_table {
    pub use koel::hash_table::*;

    /// The table's parallel iterators.
    #[cfg(feature = "rayon")]
    pub mod rayon {
        pub use koel::rayon::{
            TableDrain as ParDrain, TableIntoIter as IntoParIter, TableIter as ParIter,
            TableIterMut as ParIterMut,
        };
    }
}
