//! Scripts of operations that run on koel and on a model side by side. The property tests draw
//! them from a seeded generator; the fuzz targets include this module and get them from libFuzzer.

#[cfg(feature = "concurrent")]
pub(crate) mod concurrent;
pub(crate) mod faults;
pub(crate) mod hashers;
pub(crate) mod map;
pub(crate) mod set;
pub(crate) mod table;
pub(crate) mod tracked;

use arbitrary::{Arbitrary, Unstructured};
use koel::Growth;

/// Reads operations off the input until it is used up.
fn script<'a, Op: Arbitrary<'a>>(mut input: Unstructured<'a>) -> impl Iterator<Item = Op> {
    std::iter::from_fn(move || if input.is_empty() { None } else { input.arbitrary().ok() })
}

fn growth(compact: bool) -> Growth {
    if compact { Growth::Compact } else { Growth::Fast }
}

pub(crate) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items
}
