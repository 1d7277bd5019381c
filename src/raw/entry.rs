//! Handles on one slot, which borrow the table so that the slot cannot change under them.

use allocator_api2::alloc::Allocator;

use super::directory::Vacancy;
use super::table::RawTable;

/// A wrapper around a table, which handles can hand back to the wrapper's users.
///
/// Both methods must be plain field accesses.
pub(crate) trait Owner {
    type Item;
    type Alloc: Allocator;

    fn table(&self) -> &RawTable<Self::Item, Self::Alloc>;
    fn table_mut(&mut self) -> &mut RawTable<Self::Item, Self::Alloc>;
}

/// A full slot.
pub(crate) struct Occupied<'a, O> {
    owner: &'a mut O,
    slot: usize,
}

/// An empty slot that suits a given hash, in a table that is below its capacity.
pub(crate) struct Vacant<'a, O> {
    owner: &'a mut O,
    vacancy: Vacancy,
}

pub(crate) enum Entry<'a, O> {
    Occupied(Occupied<'a, O>),
    Vacant(Vacant<'a, O>),
}

impl<'a, O: Owner> Entry<'a, O> {
    /// Finds an entry, or else makes room for it.
    #[inline(always)]
    pub(crate) fn new(
        owner: &'a mut O,
        hash: u64,
        eq: impl FnMut(&O::Item) -> bool,
        hasher: impl Fn(&O::Item) -> u64,
    ) -> Self {
        match owner.table_mut().find_or_vacancy(hash, eq, hasher) {
            Ok(slot) => Self::Occupied(Occupied { owner, slot }),
            Err(vacancy) => Self::Vacant(Vacant { owner, vacancy }),
        }
    }
}

impl<'a, O: Owner> Occupied<'a, O> {
    #[inline(always)]
    pub(crate) fn find(
        owner: &'a mut O,
        hash: u64,
        eq: impl FnMut(&O::Item) -> bool,
    ) -> Result<Self, &'a mut O> {
        match owner.table().look_up(hash, eq) {
            Some(found) => Ok(Self { owner, slot: found.slot() }),
            None => Err(owner),
        }
    }

    /// An entry drawn uniformly. `below(n)` draws a number below `n`.
    #[cfg(feature = "rand")]
    pub(crate) fn random(owner: &'a mut O, below: &mut dyn FnMut(usize) -> usize) -> Option<Self> {
        let slot = owner.table().directory.random_slot(below)?;
        Some(Self { owner, slot })
    }

    #[inline]
    pub(crate) fn get(&self) -> &O::Item {
        // SAFETY: the slot is full.
        unsafe { self.owner.table().at(self.slot).as_ref() }
    }

    #[inline]
    pub(crate) fn get_mut(&mut self) -> &mut O::Item {
        // SAFETY: the slot is full, and the table is borrowed exclusively.
        unsafe { self.owner.table().at(self.slot).as_mut() }
    }

    #[inline]
    pub(crate) fn into_mut(self) -> &'a mut O::Item {
        // SAFETY: the slot is full, and the table is borrowed exclusively for `'a`.
        unsafe { self.owner.table().at(self.slot).as_mut() }
    }

    #[inline]
    pub(crate) fn into_owner(self) -> &'a mut O {
        self.owner
    }

    #[inline]
    pub(crate) fn remove(self) -> (O::Item, Vacant<'a, O>) {
        let table = self.owner.table_mut();
        // SAFETY: the slot is full, and is marked empty as its entry is read.
        let (vacancy, value) =
            unsafe { (table.directory.vacate(self.slot), table.at(self.slot).read()) };
        (value, Vacant { owner: self.owner, vacancy })
    }
}

impl<'a, O: Owner> Vacant<'a, O> {
    /// Makes room for an entry with `hash`.
    #[inline(always)]
    pub(crate) fn new(owner: &'a mut O, hash: u64, hasher: impl Fn(&O::Item) -> u64) -> Self {
        let vacancy = owner.table_mut().vacancy(hash, hasher);
        Self { owner, vacancy }
    }

    /// Makes room for an entry with `hash`, without allocating or hashing, unless the table is full.
    #[inline(always)]
    pub(crate) fn within_capacity(owner: &'a mut O, hash: u64) -> Option<Self> {
        let vacancy = owner.table_mut().vacancy_within_capacity(hash)?;
        Some(Self { owner, vacancy })
    }

    #[inline(always)]
    pub(crate) fn insert(self, value: O::Item) -> Occupied<'a, O> {
        // SAFETY: the table has been borrowed since it gave out the vacancy, so the slot is still
        // empty and the table below its capacity.
        unsafe { self.owner.table_mut().directory.occupy(self.vacancy, value) };
        Occupied { owner: self.owner, slot: self.vacancy.slot }
    }

    #[inline]
    pub(crate) fn into_owner(self) -> &'a mut O {
        self.owner
    }
}
