//! What the engine needs to know about a table, and how a walk through one ends.

/// Items and the locations that each may take.
pub(crate) trait Choices {
    /// A cheap handle on an item, such as its index or its hash.
    type Item: Copy;

    /// The locations that `item` may take, the preferred first. They may repeat, or be none.
    fn candidates(&self, item: Self::Item) -> impl Iterator<Item = usize>;
}

/// Locations that hold one item each.
pub(crate) trait Slots: Choices {
    /// Puts `item` in `slot` and returns the item that was there.
    fn replace(&mut self, slot: usize, item: Self::Item) -> Option<Self::Item>;
}

/// Slots that can be read as well as written, as the strategies without labels require.
#[cfg(feature = "schemes")]
pub(crate) trait Occupants: Slots {
    /// The item in `slot`.
    fn occupant(&self, slot: usize) -> Option<Self::Item>;

    /// The slots, `slot` among them, that an item has either all or none of as candidates.
    fn bucket_of(&self, slot: usize) -> core::ops::Range<usize>;
}

/// Locations that hold any number of items each, none included.
pub(crate) trait Bins: Choices {
    /// Adds `item` to `bin` if that has room, and says whether it had.
    fn try_add(&mut self, bin: usize, item: Self::Item) -> bool;

    /// The items in a full bin, each after a seat number of the table's choosing.
    ///
    /// A table with large bins should set [`Labels::FIRST_FIT`] and go round from the seat after
    /// the one last exchanged, so that successive visits share one scan of the bin.
    fn residents(&self, bin: usize) -> impl Iterator<Item = (usize, Self::Item)>;

    /// Puts `item` in a seat of `bin` in place of its resident.
    fn exchange(&mut self, bin: usize, seat: usize, item: Self::Item);
}

/// A label on each location: a lower bound on the moves that would make room there.
///
/// Labels start at 0, and a location with room must have label 0. Between walks the owner may
/// overwrite them with any better bounds, such as the true distances.
pub(crate) trait Labels {
    /// Whether a scan stops at the first option that cannot be beaten. That saves reading long
    /// lists of candidates or residents, but leaves lower labels behind, and so more moves.
    const FIRST_FIT: bool = false;

    /// The label of `location`.
    fn label(&self, location: usize) -> u32;

    /// Stores a label, which is never above the ceiling that the walk was given.
    fn set_label(&mut self, location: usize, label: u32);
}

/// How a walk ended.
///
/// An item left in hand is seldom the one that the walk began with: that one is usually in the
/// table by then. Starting a walk with the item in hand resumes the old one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use = "an item left in hand is no longer in the table"]
pub(crate) enum Outcome<I> {
    /// Every item has a location.
    Placed,
    /// The budget of moves ran out with this item in hand.
    OutOfMoves(I),
    /// This item is in hand, and has no candidate worth trying.
    Blocked(I),
}
