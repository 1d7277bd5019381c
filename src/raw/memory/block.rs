//! Allocating a block, and reaching its parts.

use core::alloc::Layout;
use core::ptr::NonNull;
use core::{mem, slice};

use allocator_api2::alloc::Allocator;

use super::header::Header;
use super::plan::{LINE, Plan, Trailer, block_align, tiny_layout};
use crate::error::TryReserveError::{self, AllocError, CapacityOverflow};
use crate::growth::Growth;
use crate::raw::address::geometry::Geometry;
use crate::raw::address::sizing::{BUCKET, TINY};
use crate::raw::guard::Guard;
use crate::raw::place::Tags;
use crate::raw::place::regions::{REGION, Region};
use crate::raw::place::stash::Marks;
use crate::raw::place::sweep::sweep_words;

/// Up to this many slots a block grows by copying, as allocators hand out small blocks faster than
/// they grow them.
const COPY_UP_TO: usize = 64;

/// A table's memory, and the geometry that it is laid out for. It frees nothing by itself, and
/// does not know which slots are full.
///
/// Its unsafe methods say "the block is `entry`'s" to mean that it has no slots or was made for
/// that layout, and "`alloc`'s" to mean that it has none or came from that allocator.
pub(in crate::raw) struct Block {
    tags: NonNull<u8>,
    geometry: Geometry,
}

// SAFETY: a block owns its plain bytes, as a `Box<[u8]>` does. Whatever reaches the entries through
// it carries a marker of the entry type.
unsafe impl Send for Block {}
// SAFETY: as above, and no safe method writes through `&Block`.
unsafe impl Sync for Block {}

/// The tags of a table without slots, so that a lookup need not check for one.
static NO_TAGS: [u64; 2] = [0; 2];

/// The parts of a table that is not tiny, but for its entries.
pub(in crate::raw) struct Parts<'a> {
    pub(in crate::raw) tags: &'a [Tags],
    pub(in crate::raw) header: &'a Header,
    pub(in crate::raw) sweep: &'a [usize],
    #[cfg(any(test, fuzzing))]
    pub(in crate::raw) regions: &'a [Region],
    pub(in crate::raw) marks: &'a [Marks],
}

/// The same, with all but the tags to change.
pub(in crate::raw) struct PartsMut<'a> {
    pub(in crate::raw) tags: &'a [Tags],
    pub(in crate::raw) header: &'a mut Header,
    pub(in crate::raw) sweep: &'a mut [usize],
    pub(in crate::raw) regions: &'a mut [Region],
    pub(in crate::raw) marks: &'a mut [Marks],
}

impl Block {
    #[inline]
    pub(in crate::raw) const fn empty(growth: Growth) -> Self {
        Self { tags: NonNull::from_ref(&NO_TAGS).cast(), geometry: Geometry::empty(growth) }
    }

    #[inline]
    pub(in crate::raw) fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    #[inline]
    pub(in crate::raw) fn slots(&self) -> usize {
        self.geometry.slots()
    }

    /// If the table `is_empty`, its distances can follow the new growth at once.
    #[inline]
    pub(in crate::raw) fn set_growth(&mut self, growth: Growth, is_empty: bool) {
        self.geometry = self.geometry.with_growth(growth);
        if is_empty {
            self.geometry = self.geometry.resized(self.slots());
        }
    }

    /// Sends every hash to other buckets. The table is not tiny.
    pub(in crate::raw) fn resalt(&mut self, entropy: u64) {
        self.geometry = self.geometry.resalted(entropy);
    }

    /// The address of the first tag, which is also the end of the last slot. Sixteen bytes can be
    /// read from the start of any home bucket, and eight from that of any bucket.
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
                tags: self.slice(0, slots / BUCKET).as_ref(),
                header: self.tags.add(at.header).cast().as_ref(),
                sweep: self.slice(at.sweep, sweep_words(slots)).as_ref(),
                #[cfg(any(test, fuzzing))]
                regions: self.slice(at.regions, slots.div_ceil(REGION)).as_ref(),
                marks: self.slice(at.marks, slots / BUCKET).as_ref(),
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
                tags: self.slice(0, slots / BUCKET).as_ref(),
                header: self.tags.add(at.header).cast().as_mut(),
                sweep: self.slice(at.sweep, sweep_words(slots)).as_mut(),
                regions: self.slice(at.regions, slots.div_ceil(REGION)).as_mut(),
                marks: self.slice(at.marks, slots / BUCKET).as_mut(),
            }
        })
    }

    /// The region of a slot.
    ///
    /// # Safety
    ///
    /// The table is not tiny, and has the slot.
    #[inline]
    pub(in crate::raw) unsafe fn region(&self, slot: usize) -> Region {
        debug_assert!(!self.geometry.is_tiny() && slot < self.slots());
        // SAFETY: by the contract, the block has this region, initialised (invariant 2).
        unsafe { self.tags.add(Trailer::regions(self.slots())).cast().add(slot / REGION).read() }
    }

    /// # Safety
    ///
    /// `offset` bytes from the tags is within the block.
    #[inline]
    unsafe fn slice<T>(&self, offset: usize, len: usize) -> NonNull<[T]> {
        // SAFETY: by the contract.
        NonNull::slice_from_raw_parts(unsafe { self.tags.add(offset) }.cast(), len)
    }

    /// Where the allocation starts, and its layout.
    ///
    /// # Safety
    ///
    /// The block has slots, and is `entry`'s.
    #[inline]
    unsafe fn allocation(&self, entry: Layout) -> (NonNull<u8>, Layout) {
        let entries = self.slots() * entry.size();
        // SAFETY: `lay_out` recorded the extent of a block that is not tiny. A tiny one has
        // just its entries and its tags.
        unsafe {
            let (size, padding) = if self.geometry.is_tiny() {
                (entries + TINY, 0)
            } else {
                Extent::unpack(self.tags.add(Trailer::new(self.slots()).extent).cast().read())
            };
            let layout = Layout::from_size_align_unchecked(size, block_align(entry));
            (self.tags.sub(entries + padding), layout)
        }
    }

    /// The bytes allocated, and how many of them this geometry has no use for.
    ///
    /// # Safety
    ///
    /// The block is `entry`'s.
    pub(in crate::raw) unsafe fn size_and_spare(&self, entry: Layout) -> (usize, usize) {
        // SAFETY: by the contract, and there are slots.
        let size = if self.slots() == 0 { 0 } else { unsafe { self.allocation(entry) }.1.size() };
        let plan = Plan::new(entry, self.slots()).filter(|_| !self.geometry.is_tiny());
        (size, plan.map_or(0, |plan| size - plan.layout.size()))
    }

    /// A block in the allocation at `start`. Only its extent is initialised.
    ///
    /// # Safety
    ///
    /// `plan` is for the geometry's slots, which are not tiny. The allocation has `size` bytes: at
    /// least the plan's, and a multiple of 8.
    #[inline]
    unsafe fn lay_out(start: NonNull<u8>, size: usize, plan: Plan, geometry: Geometry) -> Self {
        let padding = plan.padding(start);
        // SAFETY: the plan leaves room for the padding, the entries and the trailer. The entries of
        // whole buckets end at a multiple of 8.
        unsafe {
            let tags = start.add(padding + plan.entries);
            tags.add(Trailer::new(geometry.slots()).extent)
                .cast()
                .write(Extent::pack(size, padding));
            Self { tags, geometry }
        }
    }

    /// Resets all but the tags and the entries.
    #[inline]
    pub(in crate::raw) fn reset_trailer(&mut self, header: Header) {
        let at = Trailer::new(self.slots());
        if !self.geometry.is_tiny() {
            // SAFETY: these parts are in the block, and zeros are valid regions, marks and words.
            unsafe {
                self.tags.add(self.slots()).cast().write([0_u8; BUCKET]);
                self.tags.add(at.header).cast().write(header);
                self.tags.add(at.regions).write_bytes(0, at.end - at.regions);
            }
        }
    }

    /// A block that is not tiny, whose slots are all empty. `like` supplies the growth and the salt.
    pub(in crate::raw) fn allocate(
        entry: Layout,
        like: Geometry,
        slots: usize,
        header: Header,
        alloc: &dyn Allocator,
    ) -> Result<Self, TryReserveError> {
        assert!(slots > TINY);
        let plan = Plan::new(entry, slots).ok_or(CapacityOverflow)?;
        let (geometry, layout) = (like.resized(slots), plan.layout);
        let start = alloc.allocate(layout).map_err(|_| AllocError { layout })?.cast();
        // SAFETY: the allocation is as planned, and the rest of its tail is initialised here.
        unsafe {
            let mut block = Self::lay_out(start, layout.size(), plan, geometry);
            block.tags.write_bytes(0, slots);
            block.reset_trailer(header);
            Ok(block)
        }
    }

    /// Enlarges a tiny block to a size that is still tiny. Every entry and tag keeps its slot.
    /// After an error, nothing has changed.
    ///
    /// Programs make many tiny tables, so this is inlined where the layout is a constant.
    ///
    /// # Safety
    ///
    /// The block is `entry`'s and `alloc`'s. `slots` is more than it has, and is 4, 8 or 16.
    #[inline]
    pub(in crate::raw) unsafe fn widen<A: Allocator + ?Sized>(
        &mut self,
        entry: Layout,
        slots: usize,
        alloc: &A,
    ) -> Result<(), TryReserveError> {
        let layout = tiny_layout(entry, slots).ok_or(CapacityOverflow)?;
        let start = alloc.allocate(layout).map_err(|_| AllocError { layout })?.cast::<u8>();
        // SAFETY: both blocks have the old entries and sixteen tags. The rest is the contract.
        unsafe {
            let tags = start.add(slots * entry.size());
            tags.cast().write(self.tags.cast::<[u8; TINY]>().read());
            let geometry = Geometry::tiny(slots, self.geometry.growth());
            let old = mem::replace(self, Self { tags, geometry });
            if old.slots() > 0 {
                let bytes = old.slots() * entry.size();
                let layout = Layout::from_size_align_unchecked(bytes + TINY, layout.align());
                old.tags.sub(bytes).copy_to_nonoverlapping(start, bytes);
                let abort = abort_on_panic();
                alloc.deallocate(old.tags.sub(bytes), layout);
                mem::forget(abort);
            }
        }
        Ok(())
    }

    /// Enlarges the block to `slots`, in place if the allocator can. Every entry and tag keeps
    /// its slot, and the new slots are empty. After an error, nothing has
    /// changed.
    ///
    /// # Safety
    ///
    /// The block has slots, and is `entry`'s and `alloc`'s. `slots` is more than it has, and than
    /// `TINY`.
    pub(in crate::raw) unsafe fn enlarge(
        &mut self,
        entry: Layout,
        slots: usize,
        header: Header,
        alloc: &dyn Allocator,
    ) -> Result<(), TryReserveError> {
        let plan = Plan::new(entry, slots).ok_or(CapacityOverflow)?;
        let (geometry, mut layout) = (self.geometry.resized(slots), plan.layout);
        let (old_slots, old_entries) = (self.slots(), self.slots() * entry.size());
        // SAFETY: by the contract. The new allocation starts with the bytes of the old, and has
        // room for the plan. Both copies allow overlap, and the tags move before `lay_out` writes
        // where they may have been.
        unsafe {
            let (mut start, old) = self.allocation(entry);
            let old_padding = self.tags.offset_from_unsigned(start) - old_entries;
            if layout.size() <= old.size() {
                layout = old;
            } else {
                start = reallocate(start, old, layout, slots <= COPY_UP_TO, alloc)?;
            }
            let entries = start.add(plan.padding(start));
            if entries != start.add(old_padding) {
                start.add(old_padding).copy_to(entries, old_entries + old_slots);
            }
            let tags = entries.add(plan.entries);
            entries.add(old_entries).copy_to(tags, old_slots);
            tags.add(old_slots).write_bytes(0, slots - old_slots);
            *self = Self::lay_out(start, layout.size(), plan, geometry);
        }
        self.reset_trailer(header);
        Ok(())
    }

    /// Takes on the geometry of `source`, which is not tiny, and all its contents but the entries.
    /// The allocation is kept if it is large enough, and not far too large. After an error there
    /// are no slots.
    ///
    /// # Safety
    ///
    /// Both blocks are `entry`'s, and this one is `alloc`'s.
    pub(in crate::raw) unsafe fn mirror(
        &mut self,
        source: &Self,
        entry: Layout,
        alloc: &dyn Allocator,
    ) -> Result<(), TryReserveError> {
        assert!(!source.geometry.is_tiny());
        let plan = Plan::new(entry, source.slots()).ok_or(CapacityOverflow)?;
        let (mut layout, mut kept) = (plan.layout, None);
        // SAFETY: by the contract. Either allocation has room for the plan. The extent is written
        // after the copy that would overwrite it.
        unsafe {
            if self.slots() > 0 {
                let (start, old) = self.allocation(entry);
                if !self.geometry.is_tiny()
                    && (old.size() / 3..=old.size()).contains(&layout.size())
                {
                    (kept, layout) = (Some(start), old);
                } else {
                    // With some room to spare, sources that rise in size do not each need a block.
                    if let Ok(ample) = Layout::from_size_align(old.size() / 4 * 5, old.align())
                        && (old.size()..ample.size()).contains(&layout.size())
                    {
                        layout = ample.pad_to_align();
                    }
                    self.free(entry, alloc);
                }
            }
            let start = match kept {
                Some(start) => start,
                None => alloc.allocate(layout).map_err(|_| AllocError { layout })?.cast(),
            };
            let tags = start.add(plan.padding(start) + plan.entries);
            source.tags.copy_to_nonoverlapping(tags, Trailer::new(source.slots()).end);
            *self = Self::lay_out(start, layout.size(), plan, source.geometry);
        }
        Ok(())
    }

    /// Frees the memory, and leaves a block without slots.
    ///
    /// # Safety
    ///
    /// The block has slots, and is `entry`'s and `alloc`'s.
    #[inline]
    pub(in crate::raw) unsafe fn free<A: Allocator + ?Sized>(&mut self, entry: Layout, alloc: &A) {
        // SAFETY: by the contract, and this is the layout that it was allocated with.
        unsafe {
            let (start, layout) = self.allocation(entry);
            *self = Self::empty(self.geometry.growth());
            alloc.deallocate(start, layout);
        }
    }
}

/// A block's size and its padding, in one word. Both are multiples of 8, and the padding is less
/// than a cache line.
struct Extent;

impl Extent {
    #[inline]
    fn pack(size: usize, padding: usize) -> usize {
        debug_assert!(size.is_multiple_of(8) && padding.is_multiple_of(8) && padding < LINE);
        size | (padding / 8)
    }

    #[inline]
    fn unpack(word: usize) -> (usize, usize) {
        (word & !7, (word & 7) * 8)
    }
}

/// If an allocator unwound while it moved a block, nobody could tell whether the old one was still
/// there. Until this guard is forgotten, a second panic turns that into an abort.
#[inline]
fn abort_on_panic() -> Guard<(), impl FnMut(&mut ())> {
    Guard::new((), |()| panic!("an allocator must not panic while it grows a block"))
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
    // A panic in a plain allocation leaves the old block as it was, and so need not abort.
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
