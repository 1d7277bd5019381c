//! What the experiments share: shapes of table, ways to fill one, and averages.

use std::fmt;

use koel::schemes::{Layout, Scheme, SchemeMap};

use crate::report::Result;

pub(crate) type Set = SchemeMap<u64, ()>;

/// A layout, the choices for each key, and the slots in each choice.
#[derive(Clone, Copy)]
pub(crate) struct Shape(pub(crate) Layout, pub(crate) usize, pub(crate) usize);

impl Shape {
    pub(crate) fn scheme(self) -> Scheme {
        Scheme::new(self.1, self.2).with_layout(self.0)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} d={} k={}", format!("{:?}", self.0).to_lowercase(), self.1, self.2)
    }
}

/// Inserts fresh keys until there are `len`, and says whether all were accepted.
pub(crate) fn fill_to(set: &mut Set, len: usize) -> bool {
    (set.len()..len).all(|key| set.insert_within_capacity(key as u64, ()).is_ok())
}

/// Returns a table that has just refused its first key.
pub(crate) fn fill_until_refused(scheme: Scheme, slots: usize) -> Result<Set> {
    let mut set = Set::with_slots(scheme, slots)?;
    fill_to(&mut set, usize::MAX);
    Ok(set)
}

/// The keys that fill `slots` slots to `load`.
pub(crate) fn keys_for(slots: usize, load: f64) -> usize {
    (slots as f64 * load) as usize
}

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, n), value| (sum + value, n + 1.0));
    sum / count
}
