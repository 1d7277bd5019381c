//! Allocating a table's memory, and reaching its parts.

use core::alloc::Layout;
use core::ptr::{self, NonNull};
use core::{mem, slice};

use allocator_api2::alloc::Allocator;

use super::header::Header;
use super::plan::{Plan, TINY_TRAILER, Trailer, alignment, tiny_layout};
use crate::error::TryReserveError::{self, AllocError, CapacityOverflow};
use crate::growth::Growth;
use crate::raw::address::geometry::Geometry;
use crate::raw::address::sizing::{BUCKET, TINY};
use crate::raw::guard::Guard;
use crate::raw::place::Tags;
use crate::raw::place::marks::Marks;
use crate::raw::place::sweep::sweep_words;

/// Up to this many slots a table grows by copying, as allocators hand out a little memory faster
/// than they grow it.
const COPY_UP_TO: usize = 80;

/// A type of entries, for code that may not name it.
#[derive(Clone, Copy)]
pub(in crate::raw) struct Kind {
    pub(in crate::raw) layout: Layout,
    /// Drops the entries of the full slots, given how many those are. `None` if they need no drop.
    pub(in crate::raw) drop_entries: Option<unsafe fn(&Storage, usize)>,
}

/// A kind in one word: its address, or if that will do, its layout with the lowest bit set. An allocation
/// of plain entries then points into no dynamic library, which could be unloaded.
#[derive(Clone, Copy)]
struct Seal(*const Kind);

impl Seal {
    #[inline]
    fn new(kind: &'static Kind) -> Self {
        let (size, shift) = (kind.layout.size(), kind.layout.align().trailing_zeros() as usize);
        let will_do = kind.drop_entries.is_none() && size <= usize::MAX >> 8;
        Self(if will_do { ptr::without_provenance(size << 8 | shift << 1 | 1) } else { kind })
    }

    #[inline]
    fn kind(self) -> Kind {
        let word = self.0.addr();
        // SAFETY: the word is from `new`, and a kind's address is even.
        unsafe {
            if word & 1 == 0 {
                return *self.0;
            }
            let layout = Layout::from_size_align_unchecked(word >> 8, 1 << (word as u8 >> 1));
            Kind { layout, drop_entries: None }
        }
    }
}

/// What it takes to free an allocation.
#[derive(Clone, Copy)]
#[repr(C)]
struct Plate {
    seal: Seal,
    /// The bytes before the origin. A tiny table lacks this word.
    front: usize,
}

/// A table's memory, and the geometry that it is laid out for. It frees nothing by itself, and
/// does not know which slots are full.
///
/// Its unsafe methods say "the storage is `kind`'s" to mean that it has no slots or was made for
/// that layout, and "`alloc`'s" to mean that it has none or came from that allocator.
pub(in crate::raw) struct Storage {
    tags: NonNull<u8>,
    geometry: Geometry,
}

// SAFETY: it owns its plain bytes, as a `Box<[u8]>` does. Whatever reaches the entries through it
// carries a marker of the entry type.
unsafe impl Send for Storage {}
// SAFETY: as above, and no safe method writes through `&Storage`.
unsafe impl Sync for Storage {}

/// The tags of a table without slots, so that a lookup need not check for one.
static NO_TAGS: [u64; 2] = [0; 2];

/// The parts of a table that is not tiny, but for its entries.
pub(in crate::raw) struct Parts<'a> {
    pub(in crate::raw) tags: Tags<'a>,
    pub(in crate::raw) header: &'a Header,
    pub(in crate::raw) sweep: &'a [usize],
    pub(in crate::raw) marks: &'a [Marks],
}

/// The same, with all but the tags to change.
pub(in crate::raw) struct PartsMut<'a> {
    pub(in crate::raw) tags: Tags<'a>,
    pub(in crate::raw) header: &'a mut Header,
    pub(in crate::raw) sweep: &'a mut [usize],
    pub(in crate::raw) marks: &'a mut [Marks],
}

impl Storage {
    #[inline]
    pub(in crate::raw) const fn empty(growth: Growth) -> Self {
        Self { tags: NonNull::from_ref(&NO_TAGS).cast(), geometry: Geometry::tiny(0, growth) }
    }

    #[inline]
    pub(in crate::raw) fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    #[inline]
    pub(in crate::raw) fn slots(&self) -> usize {
        self.geometry.slots()
    }

    #[inline]
    pub(in crate::raw) fn set_growth(&mut self, growth: Growth) {
        self.geometry = self.geometry.with_growth(growth);
    }

    /// Sends every hash to other blocks. The table is not tiny.
    pub(in crate::raw) fn resalt(&mut self, entropy: u64) {
        self.geometry = self.geometry.resalted(entropy);
    }

    /// The address of the first tag, which is also the end of the last slot. Sixteen bytes can be
    /// read from the start of any block or shelf.
    #[inline]
    pub(in crate::raw) fn origin(&self) -> NonNull<u8> {
        self.tags
    }

    #[inline]
    pub(in crate::raw) fn tags(&self) -> &[u8] {
        // SAFETY: each slot has an initialised tag (invariant 2).
        unsafe { slice::from_raw_parts(self.tags.as_ptr(), self.slots()) }
    }

    /// `None` for a tiny table.
    #[inline]
    pub(in crate::raw) fn parts(&self) -> Option<Parts<'_>> {
        let (slots, at) = (self.slots(), Trailer::new(self.slots()));
        // SAFETY: a table that is not tiny has these parts, aligned and initialised (invariant 2).
        (slots > TINY).then(|| unsafe {
            Parts {
                tags: Tags::new(self.slice(0, at.plate).as_ref(), slots),
                header: self.tags.add(at.header).cast().as_ref(),
                sweep: self.slice(at.sweep, sweep_words(slots)).as_ref(),
                marks: self.slice(at.marks, at.plate / BUCKET).as_ref(),
            }
        })
    }

    /// `None` for a tiny table.
    #[inline]
    pub(in crate::raw) fn parts_mut(&mut self) -> Option<PartsMut<'_>> {
        let (slots, at) = (self.slots(), Trailer::new(self.slots()));
        // SAFETY: as in `parts`. They do not overlap, and `self` is borrowed exclusively.
        (slots > TINY).then(|| unsafe {
            PartsMut {
                tags: Tags::new(self.slice(0, at.plate).as_ref(), slots),
                header: self.tags.add(at.header).cast().as_mut(),
                sweep: self.slice(at.sweep, sweep_words(slots)).as_mut(),
                marks: self.slice(at.marks, at.plate / BUCKET).as_mut(),
            }
        })
    }

    /// # Safety
    ///
    /// `offset` bytes from the origin is within the allocation, or is 0.
    #[inline]
    unsafe fn slice<T>(&self, offset: usize, len: usize) -> NonNull<[T]> {
        // SAFETY: by the contract.
        NonNull::slice_from_raw_parts(unsafe { self.tags.add(offset) }.cast(), len)
    }

    /// Only its first word is there in a tiny table, and need not be aligned.
    ///
    /// # Safety
    ///
    /// The storage has slots.
    #[inline]
    unsafe fn plate(&self) -> NonNull<Plate> {
        // SAFETY: by the contract, it is in the allocation.
        unsafe { self.tags.add(Trailer::new(self.slots()).plate) }.cast()
    }

    /// The kind that the storage was made for, or last stamped with, if it has slots.
    #[inline]
    pub(in crate::raw) fn kind(&self) -> Option<Kind> {
        // SAFETY: storage with slots has a kind (invariant 2).
        (self.slots() > 0).then(|| unsafe { self.plate().cast::<Seal>().read_unaligned() }.kind())
    }

    /// # Safety
    ///
    /// The storage has slots, and is `kind`'s.
    #[inline]
    pub(in crate::raw) unsafe fn stamp(&mut self, kind: &'static Kind) {
        // SAFETY: by the contract.
        unsafe { self.plate().cast().write_unaligned(Seal::new(kind)) };
    }

    /// Where the allocation starts, and its layout, if there are slots.
    ///
    /// # Safety
    ///
    /// The storage is that of a kind with the layout `entry`.
    #[inline]
    pub(in crate::raw) unsafe fn allocation(&self, entry: Layout) -> Option<(NonNull<u8>, Layout)> {
        if self.slots() == 0 {
            return None;
        }
        // SAFETY: the storage has slots, and this layout has been made before (invariant 2).
        unsafe {
            if self.geometry.is_tiny() {
                let front = self.slots() * entry.size();
                let layout =
                    Layout::from_size_align_unchecked(front + TINY_TRAILER, alignment(entry));
                return Some((self.tags.sub(front), layout));
            }
            Some((
                self.tags.sub(self.plate().read().front),
                Plan::unchecked(entry, self.slots()).layout,
            ))
        }
    }

    /// Storage in the allocation at `start`. Only its plate is initialised.
    ///
    /// # Safety
    ///
    /// `plan` is for `kind` and the geometry's slots, which are not tiny, and the allocation has its
    /// layout.
    #[inline]
    unsafe fn lay_out(
        start: NonNull<u8>,
        plan: Plan,
        kind: &'static Kind,
        geometry: Geometry,
    ) -> Self {
        let front = plan.front(start);
        // SAFETY: the plan leaves room for the front and the trailer, and aligns the origin.
        unsafe {
            let new = Self { tags: start.add(front), geometry };
            new.plate().write(Plate { seal: Seal::new(kind), front });
            new
        }
    }

    /// Empties the tags from `slot` on, and resets all that follows them.
    ///
    /// # Safety
    ///
    /// `slot` is at most the number of slots.
    #[inline]
    pub(in crate::raw) unsafe fn reset_from(&mut self, slot: usize, header: Header) {
        let at = Trailer::new(self.slots());
        // SAFETY: these parts are in the allocation, and zeros are valid marks and words.
        unsafe {
            if !self.geometry.is_tiny() {
                let plate = self.plate().read();
                self.tags.add(slot).write_bytes(0, at.end - slot);
                self.plate().write(plate);
                self.tags.add(at.header).cast().write(header);
            } else {
                self.tags.add(slot).write_bytes(0, self.slots() - slot);
            }
        }
    }

    /// Storage for a geometry that is not tiny.
    ///
    /// # Safety
    ///
    /// The caller initialises the tags and the trailer, as by `reset_from(0)`, before it is used.
    pub(in crate::raw) unsafe fn uninit(
        kind: &'static Kind,
        geometry: Geometry,
        alloc: &dyn Allocator,
    ) -> Result<Self, TryReserveError> {
        assert!(!geometry.is_tiny());
        let plan @ Plan { layout, .. } =
            Plan::new(kind.layout, geometry.slots()).ok_or(CapacityOverflow)?;
        let start = alloc.allocate(layout).map_err(|_| AllocError { layout })?.cast();
        // SAFETY: the allocation is as planned.
        Ok(unsafe { Self::lay_out(start, plan, kind, geometry) })
    }

    /// Enlarges tiny storage to a size that is still tiny. Every entry and tag keeps its slot.
    /// After an error, nothing has changed.
    ///
    /// Programs make many tiny tables, so this is inlined where the layout is a constant.
    ///
    /// # Safety
    ///
    /// The storage is `kind`'s and `alloc`'s. `slots` is more than it has, and is 4, 8 or 16.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::raw) unsafe fn widen<A: Allocator + ?Sized>(
        &mut self,
        kind: &'static Kind,
        slots: usize,
        alloc: &A,
    ) -> Result<(), TryReserveError> {
        let entry = kind.layout;
        let layout = tiny_layout(entry, slots).ok_or(CapacityOverflow)?;
        let start = alloc.allocate(layout).map_err(|_| AllocError { layout })?.cast::<u8>();
        // SAFETY: both allocations have the old entries and sixteen tags. The rest is the contract.
        unsafe {
            let tags = start.add(slots * entry.size());
            tags.cast().write(self.tags.cast::<[u8; TINY]>().read());
            let geometry = Geometry::tiny(slots, self.geometry.growth());
            let mut old = mem::replace(self, Self { tags, geometry });
            self.stamp(kind);
            if old.slots() > 0 {
                let bytes = old.slots() * entry.size();
                old.tags.sub(bytes).copy_to_nonoverlapping(start, bytes);
                let abort = abort_on_panic();
                old.free(entry, alloc);
                mem::forget(abort);
            }
        }
        Ok(())
    }

    /// Enlarges the storage to `geometry`, in place if the allocator can. Every entry and tag keeps
    /// its slot, and the new slots are empty. After an error, nothing has changed.
    ///
    /// # Safety
    ///
    /// The storage has slots, and is `kind`'s and `alloc`'s. `geometry` has more, and is not tiny.
    pub(in crate::raw) unsafe fn enlarge(
        &mut self,
        kind: &'static Kind,
        geometry: Geometry,
        header: Header,
        alloc: &dyn Allocator,
    ) -> Result<(), TryReserveError> {
        let (old_slots, slots, entry) = (self.slots(), geometry.slots(), kind.layout);
        let plan = Plan::new(entry, slots).ok_or(CapacityOverflow)?;
        let old_entries = old_slots * entry.size();
        // SAFETY: by the contract. The new allocation starts with the bytes of the old, and has
        // room for the plan. Both copies allow overlap, and the tags move before `lay_out` writes
        // where they may have been.
        unsafe {
            let (start, old) = self.allocation(entry).unwrap_unchecked();
            let old_padding = self.tags.offset_from_unsigned(start) - old_entries;
            let start = reallocate(start, old, plan.layout, slots <= COPY_UP_TO, alloc)?;
            let tags = start.add(plan.front(start));
            let entries = tags.sub(slots * entry.size());
            if entries != start.add(old_padding) {
                start.add(old_padding).copy_to(entries, old_entries + old_slots);
            }
            entries.add(old_entries).copy_to(tags, old_slots);
            *self = Self::lay_out(start, plan, kind, geometry);
            self.reset_from(old_slots, header);
        }
        Ok(())
    }

    /// Takes on the geometry of `source`, and all its contents but the entries. The allocation is
    /// kept if it is of the same size. After an error there are no slots.
    ///
    /// # Safety
    ///
    /// Both are `kind`'s, and this one is `alloc`'s.
    #[inline]
    pub(in crate::raw) unsafe fn mirror<A: Allocator>(
        &mut self,
        source: &Self,
        kind: &'static Kind,
        alloc: &A,
    ) -> Result<(), TryReserveError> {
        // SAFETY: by the contract. Storage of one size differs only in what is copied, and in its
        // plate, which is put back.
        unsafe {
            if self.slots() != source.slots() {
                self.free(kind.layout, alloc);
            }
            if !source.geometry.is_tiny() {
                if self.slots() == 0 {
                    *self = Self::uninit(kind, source.geometry, alloc)?;
                }
                let plate = Plate { seal: Seal::new(kind), ..self.plate().read() };
                source.tags.copy_to_nonoverlapping(self.tags, Trailer::new(source.slots()).end);
                self.plate().write(plate);
            } else if source.slots() > 0 {
                if self.slots() == 0 {
                    self.widen(kind, source.slots(), alloc)?;
                }
                source.tags.copy_to_nonoverlapping(self.tags, TINY);
                self.stamp(kind);
            }
        }
        self.geometry = source.geometry;
        Ok(())
    }

    /// Frees the memory, if there is any, and leaves no slots.
    ///
    /// # Safety
    ///
    /// The storage is `alloc`'s, and that of a kind with the layout `entry`.
    #[inline]
    pub(in crate::raw) unsafe fn free<A: Allocator + ?Sized>(&mut self, entry: Layout, alloc: &A) {
        // SAFETY: by the contract, and this is the layout that it was allocated with.
        unsafe {
            if let Some((start, layout)) = self.allocation(entry) {
                *self = Self::empty(self.geometry.growth());
                alloc.deallocate(start, layout);
            }
        }
    }
}

/// If an allocator unwound while it moved memory, nobody could tell whether the old was still
/// there. Until this guard is forgotten, a second panic turns that into an abort.
#[inline]
fn abort_on_panic() -> Guard<(), impl FnMut(&mut ())> {
    Guard::new((), |()| panic!("an allocator must not panic while it grows a table"))
}

/// # Safety
///
/// `start` is from `alloc` with the layout `old`, and `new` is larger with the same alignment.
unsafe fn reallocate(
    start: NonNull<u8>,
    old: Layout,
    new: Layout,
    by_copy: bool,
    alloc: &dyn Allocator,
) -> Result<NonNull<u8>, TryReserveError> {
    let refused = |_| AllocError { layout: new };
    // A panic in a plain allocation leaves the old memory as it was, and so need not abort.
    let fresh = if by_copy { Some(alloc.allocate(new).map_err(refused)?.cast()) } else { None };
    let abort = abort_on_panic();
    // SAFETY: by the contract.
    let moved = unsafe {
        match fresh {
            Some(to) => {
                start.copy_to_nonoverlapping(to, old.size());
                alloc.deallocate(start, old);
                Ok(to)
            }
            None => alloc.grow(start, old, new).map(NonNull::cast),
        }
    };
    mem::forget(abort);
    moved.map_err(refused)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seal_holds_no_address_unless_it_must() {
        const fn plain(size: usize, align: usize) -> Kind {
            let Ok(layout) = Layout::from_size_align(size, align) else { panic!() };
            Kind { layout, drop_entries: None }
        }
        const MOST: usize = usize::MAX >> 8;
        static BY_VALUE: [Kind; 4] = [plain(0, 1), plain(24, 8), plain(0, 1 << 29), plain(MOST, 1)];
        static BY_ADDRESS: [Kind; 2] =
            [plain(MOST + 1, 1), Kind { drop_entries: Some(|_, _| ()), ..plain(24, 8) }];
        for (kinds, by_address) in [(&BY_VALUE[..], false), (&BY_ADDRESS[..], true)] {
            for kind in kinds {
                let (seal, drops) = (Seal::new(kind), kind.drop_entries.is_some());
                assert_eq!(ptr::eq(seal.0, kind), by_address);
                assert_eq!(
                    (seal.kind().layout, seal.kind().drop_entries.is_some()),
                    (kind.layout, drops)
                );
            }
        }
    }
}
