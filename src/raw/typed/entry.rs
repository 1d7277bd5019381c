//! Handles on one slot, which borrow the table so that the slot cannot change under them.

use core::ptr::NonNull;

use allocator_api2::alloc::Allocator;

use super::table::RawTable;
use crate::raw::untyped::{Rehash, Vacancy};

/// A wrapper around a table, which handles can hand back to the wrapper's users.
///
/// Both methods must be plain field accesses.
pub(crate) trait Owner {
    type Item;
    type Alloc: Allocator;

    fn table(&self) -> &RawTable<Self::Item, Self::Alloc>;
    fn table_mut(&mut self) -> &mut RawTable<Self::Item, Self::Alloc>;
}

/// Where an entry is. The borrow that it is kept with decides the variance and the auto traits.
#[derive(Clone, Copy)]
struct Address(NonNull<u8>);

// SAFETY: it is only used together with an exclusive borrow of its table.
unsafe impl Send for Address {}
// SAFETY: as above.
unsafe impl Sync for Address {}

/// A full slot.
pub(crate) struct Occupied<'a, O> {
    owner: &'a mut O,
    slot: usize,
    entry: Address,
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(
        owner: &'a mut O,
        hash: u64,
        eq: impl FnMut(&O::Item) -> bool,
        hasher: impl Fn(&O::Item) -> u64,
        rehash: Rehash,
    ) -> Self {
        match owner.table_mut().find_or_vacancy(hash, eq, hasher, rehash) {
            Ok((slot, at)) => Self::Occupied(Occupied { owner, slot, entry: Address(at.cast()) }),
            Err(vacancy) => Self::Vacant(Vacant { owner, vacancy }),
        }
    }
}

impl<'a, O: Owner> Occupied<'a, O> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn find(
        owner: &'a mut O,
        hash: u64,
        eq: impl FnMut(&O::Item) -> bool,
    ) -> Result<Self, &'a mut O> {
        match owner.table().locate(hash, eq) {
            Some((slot, at)) => Ok(Self { owner, slot, entry: Address(at.cast()) }),
            None => Err(owner),
        }
    }

    /// The entry in a slot, if the slot exists and is full.
    #[inline]
    pub(crate) fn at(owner: &'a mut O, slot: usize) -> Result<Self, &'a mut O> {
        match owner.table().full_at(slot) {
            Some(at) => Ok(Self { owner, slot, entry: Address(at.cast()) }),
            None => Err(owner),
        }
    }

    #[inline]
    pub(crate) fn slot(&self) -> usize {
        self.slot
    }

    /// An entry drawn uniformly. `below(n)` draws a number below `n`.
    #[cfg(feature = "rand")]
    pub(crate) fn random(owner: &'a mut O, below: &mut dyn FnMut(usize) -> usize) -> Option<Self> {
        let slot = owner.table().untyped().random_slot(below)?;
        Self::at(owner, slot).ok()
    }

    #[inline]
    pub(crate) fn get(&self) -> &O::Item {
        // SAFETY: the slot is full.
        unsafe { self.entry.0.cast().as_ref() }
    }

    #[inline]
    pub(crate) fn get_mut(&mut self) -> &mut O::Item {
        self.owner.table_mut().stamp();
        // SAFETY: the slot is full, and the table is borrowed exclusively.
        unsafe { self.entry.0.cast().as_mut() }
    }

    #[inline]
    pub(crate) fn into_mut(self) -> &'a mut O::Item {
        self.owner.table_mut().stamp();
        // SAFETY: the slot is full, and the table is borrowed exclusively for `'a`.
        unsafe { self.entry.0.cast().as_mut() }
    }

    #[inline]
    pub(crate) fn into_owner(self) -> &'a mut O {
        self.owner
    }

    #[inline]
    pub(crate) fn remove(self) -> (O::Item, Vacant<'a, O>) {
        // SAFETY: the slot is full, and is marked empty as its entry is read.
        unsafe {
            let vacancy = self.owner.table_mut().untyped_mut().0.vacate(self.slot);
            (self.entry.0.cast().read(), Vacant { owner: self.owner, vacancy })
        }
    }
}

impl<'a, O: Owner> Vacant<'a, O> {
    /// Makes room for an entry with `hash`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(
        owner: &'a mut O,
        hash: u64,
        hasher: impl Fn(&O::Item) -> u64,
        rehash: Rehash,
    ) -> Self {
        let vacancy = owner.table_mut().vacancy(hash, hasher, rehash);
        Self { owner, vacancy }
    }

    /// Makes room for an entry with `hash`, without allocating or hashing, unless the table is full.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn within_capacity(owner: &'a mut O, hash: u64) -> Option<Self> {
        let vacancy = owner.table_mut().vacancy_within_capacity(hash)?;
        Some(Self { owner, vacancy })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn insert(self, value: O::Item) -> Occupied<'a, O> {
        // SAFETY: the table has been borrowed since it gave out the vacancy, which is filled here.
        unsafe {
            let at = self.owner.table_mut().occupy(self.vacancy);
            at.write(value);
            Occupied { owner: self.owner, slot: self.vacancy.slot(), entry: Address(at.cast()) }
        }
    }

    #[inline]
    pub(crate) fn into_owner(self) -> &'a mut O {
        self.owner
    }
}
