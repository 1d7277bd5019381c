//! A queue of bounded size, whatever its items.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ptr;

/// The most items that any queue holds, and so that a batch has in flight.
pub(crate) const CHUNK: usize = 64;

/// Holds items in a fixed number of bytes, so that large ones make it shorter and not larger. It is
/// filled only when it is empty.
pub(crate) struct Queue<T> {
    bytes: [MaybeUninit<u128>; 256],
    /// The items from `head` to `tail` are initialised.
    head: usize,
    tail: usize,
    items: PhantomData<T>,
}

impl<T> Queue<T> {
    /// The items that fit, which may be none.
    pub(crate) const CAPACITY: usize = match size_of::<[u128; 256]>().checked_div(size_of::<T>()) {
        _ if align_of::<T>() > align_of::<u128>() => 0,
        Some(fit) if fit < CHUNK => fit,
        _ => CHUNK,
    };

    #[inline]
    pub(crate) fn new() -> Self {
        Self { bytes: [const { MaybeUninit::uninit() }; _], head: 0, tail: 0, items: PhantomData }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.tail - self.head
    }

    /// Fills an empty queue until it is full or `next`, which is told each item's index, has no
    /// more. Items that are still there are leaked.
    #[inline]
    pub(crate) fn refill(&mut self, mut next: impl FnMut(usize) -> Option<T>) {
        (self.head, self.tail) = (0, 0);
        while self.tail < Self::CAPACITY
            && let Some(item) = next(self.tail)
        {
            // SAFETY: the bytes have room, and the alignment, for `CAPACITY` items.
            unsafe { self.bytes.as_mut_ptr().cast::<T>().add(self.tail).write(item) };
            self.tail += 1;
        }
    }

    /// The next item, with its index.
    #[inline]
    pub(crate) fn pop(&mut self) -> Option<(usize, T)> {
        let index = self.head;
        if index == self.tail {
            return None;
        }
        self.head += 1;
        // SAFETY: the item was initialised, and no longer counts as such.
        Some((index % CHUNK, unsafe { self.bytes.as_ptr().cast::<T>().add(index).read() }))
    }
}

impl<T> Drop for Queue<T> {
    #[inline]
    fn drop(&mut self) {
        if self.len() > 0 {
            // SAFETY: these items are initialised, and are not used again.
            unsafe {
                let first = self.bytes.as_mut_ptr().cast::<T>().add(self.head);
                ptr::slice_from_raw_parts_mut(first, self.len()).drop_in_place();
            }
        }
    }
}
