//! Fetching the memory that a chunk of operations will need, with many misses under way at once.
//!
//! The CPU drops a prefetch when too many misses are under way. So tags are loaded outright, in
//! loops so short that it can run far ahead in them, and are compared afterwards.

use core::hint::{black_box, select_unpredictable};
use core::mem::MaybeUninit;
use core::{ptr, slice};

use super::table::Table;
use crate::raw::address::geometry::Probe;
use crate::raw::queue::CHUNK;
use crate::simd::{BitMask, prefetch};

/// For each hash of a chunk, the address of the first entry whose tag matches, or null.
type Addresses = [*const u8; CHUNK];

/// Room for one value for each hash of a chunk.
struct Scratch<T>([MaybeUninit<T>; CHUNK]);

impl<T: Copy> Scratch<T> {
    #[inline(always)]
    fn new() -> Self {
        Self([const { MaybeUninit::uninit() }; CHUNK])
    }

    /// What `make` returns for each of up to a chunk of `items`.
    #[inline(always)]
    fn fill<I: Copy>(&mut self, items: &[I], mut make: impl FnMut(I) -> T) -> &[T] {
        let made = &mut self.0[..items.len()];
        made.iter_mut().zip(items).for_each(|(to, &item)| _ = to.write(make(item)));
        // SAFETY: each has just been written.
        unsafe { slice::from_raw_parts(made.as_ptr().cast(), made.len()) }
    }
}

/// Each function takes up to a chunk of hashes, and the `size` of an entry.
impl Table {
    /// For hashes that are mostly present: starts to load the first match of each, and notes its
    /// address.
    ///
    /// Those with no match at home have their away blocks fetched together, as each would otherwise stall for two
    /// misses in a row.
    #[inline(never)]
    pub(in crate::raw) fn fetch_present(
        &self,
        hashes: &[u64],
        size: usize,
        addresses: &mut Addresses,
    ) {
        let (geometry, tags) = (*self.geometry(), self.storage().origin().as_ptr().cast_const());
        let (mut probes, mut homes) = (Scratch::new(), Scratch::new());
        let (probes, entry) = (self.probes(hashes, &mut probes), self.addressing(size));
        let homes = homes.fill(probes, |probe| {
            // Even if the entry is on another line, this starts the walk to its page.
            prefetch(entry(probe.home));
            // SAFETY: the probe is this table's.
            unsafe { self.block(probe.home) }
        });

        let (mut unseen, mut count) = ([0; CHUNK], 0);
        for (index, (home, &probe)) in homes.iter().zip(probes).enumerate() {
            let glance = home.matching(*probe.fingerprint.pattern());
            addresses[index] = entry(probe.home + (glance.0 | 1 << 31).trailing_zeros() as usize);
            prefetch(select_unpredictable(glance.any(), addresses[index], tags));
            unseen[count % CHUNK] = index as u8;
            count += usize::from(!glance.any());
        }

        let unseen = unseen[..count].iter().map(|&index| usize::from(index));
        unseen.clone().for_each(|index| prefetch(tags.wrapping_add(geometry.away(probes[index]))));
        for index in unseen {
            // SAFETY: the probe is this table's.
            let pair = unsafe { self.pair(probes[index]) };
            let address = entry(pair.first_slot(BitMask(pair.matches().0 | 1 << 31)));
            // A null address would cost a page walk each time.
            prefetch(select_unpredictable(pair.matches().any(), address, tags));
            addresses[index] = select_unpredictable(pair.matches().any(), address, ptr::null());
        }
    }

    /// For hashes that are mostly about to be inserted: loads the tags of both blocks, and starts
    /// the walk to the page of the home's entries. Nothing waits for a write to one of those.
    #[inline(never)]
    pub(in crate::raw) fn fetch_new(&self, hashes: &[u64], size: usize) {
        let (mut probes, mut tags) = (Scratch::new(), Scratch::new());
        let (probes, entry) = (self.probes(hashes, &mut probes), self.addressing(size));
        black_box(tags.fill(probes, |probe| {
            prefetch(entry(probe.home));
            // SAFETY: the probe is this table's.
            unsafe { [probe.home, self.geometry().away(probe)].map(|block| self.block(block)) }
        }));
    }

    #[inline(always)]
    fn probes<'a>(&self, hashes: &[u64], scratch: &'a mut Scratch<Probe>) -> &'a [Probe] {
        let geometry = *self.geometry();
        scratch.fill(hashes, |hash| geometry.probe(hash))
    }

    /// The function from a slot, which need not exist, to its address.
    #[inline(always)]
    fn addressing(&self, size: usize) -> impl Fn(usize) -> *const u8 + Copy + use<> {
        let first = self.storage().origin().as_ptr().cast_const().wrapping_sub(self.slots() * size);
        move |slot| first.wrapping_add(slot.wrapping_mul(size))
    }
}
