//! The loops of a rehash that call the user's hasher.

use core::marker::PhantomData;
use core::mem::{MaybeUninit, needs_drop};
use core::ptr::NonNull;

use crate::raw::untyped::{HashSlots, Hashes, Homing};

/// Above this many slots, the keys that entries point to are unlikely to be in the nearer caches.
const HASH_AHEAD_FROM: usize = if cfg!(any(test, fuzzing)) { 64 } else { 1 << 14 };

/// A hasher of `T`s, in the form that the untyped table calls.
pub(super) struct Hashing<T, F>(pub(super) F, pub(super) PhantomData<fn(&T)>);

impl<T, F: Fn(&T) -> u64> HashSlots for Hashing<T, F> {
    #[inline(never)]
    unsafe fn hash(&self, first: NonNull<MaybeUninit<u8>>, mut lanes: u64, hashes: &mut Hashes) {
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize;
            lanes &= lanes - 1;
            // SAFETY: by the contract, the slot holds a `T`.
            hashes[lane].write(self.0(unsafe { first.cast().add(lane).as_ref() }));
        }
    }

    unsafe fn send_home(&self, table: &mut Homing<'_>, base: usize, mut lanes: u64) -> u64 {
        let (mut left, mut hashes, (origin, slots)) =
            (0, [MaybeUninit::uninit(); _], table.extent());
        // Entries that need dropping often have their keys on the heap. In a large table, hashing
        // a strip of them in a loop of its own overlaps those cache misses.
        let ahead = const { needs_drop::<T>() } && slots > HASH_AHEAD_FROM;
        // SAFETY: by the contract, the slots hold `T`s. Each stays where it is until its turn, as
        // entries move only to empty slots, and then follows its tag at once.
        unsafe {
            let entries = origin.cast::<T>().sub(slots);
            if ahead {
                self.hash(entries.add(base).cast(), lanes, &mut hashes);
            }
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize;
                lanes &= lanes - 1;
                let entry = entries.add(base + lane);
                let hash = if ahead { hashes[lane].assume_init() } else { self.0(entry.as_ref()) };
                match table.send(base + lane, hash) {
                    Some(to) => entry.copy_to(entries.add(to), 1),
                    None => left |= 1 << lane,
                }
            }
        }
        left
    }
}
