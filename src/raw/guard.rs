//! Clean-up that also runs when user code panics.

use core::ops::{Deref, DerefMut};

/// Owns a value and calls `finish` on it when dropped.
pub(super) struct Guard<T, F: FnMut(&mut T)> {
    value: T,
    finish: F,
}

impl<T, F: FnMut(&mut T)> Guard<T, F> {
    #[inline]
    pub(super) fn new(value: T, finish: F) -> Self {
        Self { value, finish }
    }
}

impl<T, F: FnMut(&mut T)> Deref for Guard<T, F> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T, F: FnMut(&mut T)> DerefMut for Guard<T, F> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T, F: FnMut(&mut T)> Drop for Guard<T, F> {
    #[inline]
    fn drop(&mut self) {
        (self.finish)(&mut self.value);
    }
}
