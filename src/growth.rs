//! The choice between speed and memory.

/// How full a table gets before it grows, and by how much it then grows.
///
/// ```
/// use koel::{Growth, HashMap};
///
/// let mut map = HashMap::new();
/// map.set_growth(Growth::Compact);
/// for key in 0..10_000_u32 {
///     map.insert(key, key);
/// }
/// assert!(map.stats().load() > 0.75);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Growth {
    /// Fills to 92%, or up to 7/8 while it is small, then grows to the next power of two.
    #[default]
    Fast,
    /// Fills to 97%, less twelve slots while it is small, then grows by a quarter. Inserts are
    /// slower, and still take amortised constant time.
    Compact,
}
