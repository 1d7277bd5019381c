//! The default hasher: a folded multiply for integers, XXH3 for bytes.

use core::fmt;
use core::hash::{BuildHasher, Hasher};

use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The fractional part of the golden ratio. The multiplier is fixed, and the seed goes into the
/// other operand, because a random multiplier is now and then a bad one.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Multiplies to 128 bits and XORs the halves, so that every input bit reaches every output bit.
#[inline(always)]
const fn fold(a: u64, b: u64) -> u64 {
    let product = a as u128 * b as u128;
    product as u64 ^ (product >> 64) as u64
}

/// Builds [`DefaultHasher`]s. Each one made by [`new`](Self::new) has a seed of its own.
///
/// It is fast, and not cryptographic: where an attacker chooses the keys, use
/// `std::hash::RandomState`. Its output may differ between platforms and releases, so do not store
/// it.
///
/// ```
/// use std::hash::BuildHasher;
/// use koel::DefaultHashBuilder;
///
/// let (a, b) = (DefaultHashBuilder::with_seed(7), DefaultHashBuilder::with_seed(7));
/// assert_eq!(a.hash_one("koel"), b.hash_one("koel"));
/// ```
#[derive(Clone)]
pub struct DefaultHashBuilder {
    seed: u64,
}

impl DefaultHashBuilder {
    /// Returns a builder with a random seed.
    ///
    /// With the `std` feature the randomness is the operating system's. Without it, the seed comes
    /// from addresses and a counter, so it is only as random as the address space layout.
    #[inline]
    #[must_use]
    pub fn new() -> Self {
        Self::with_seed(fresh_seed())
    }

    /// Returns a builder with a fixed seed, for runs that must repeat exactly.
    #[inline]
    #[must_use]
    pub const fn with_seed(seed: u64) -> Self {
        // Nearby seeds must not merely swap nearby keys.
        let seed = fold(seed ^ 0x243f_6a88_85a3_08d3, MULTIPLIER);
        Self { seed: fold(seed, MULTIPLIER) }
    }
}

#[cfg(feature = "std")]
fn fresh_seed() -> u64 {
    use core::cell::Cell;
    std::thread_local! {
        static NEXT: Cell<u64> = Cell::new(std::hash::RandomState::new().hash_one(0_u8));
    }
    NEXT.with(|next| next.replace(next.get().wrapping_add(MULTIPLIER)))
}

#[cfg(not(feature = "std"))]
fn fresh_seed() -> u64 {
    use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    // Some targets have no atomic add. A race here only makes two maps share a seed.
    let count = COUNT.load(Relaxed);
    COUNT.store(count.wrapping_add(1), Relaxed);
    let (stack, data) = ((&raw const count).addr() as u64, (&raw const COUNT).addr() as u64);
    fold(stack ^ data.rotate_left(32), MULTIPLIER).wrapping_add(count as u64)
}

impl Default for DefaultHashBuilder {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl BuildHasher for DefaultHashBuilder {
    type Hasher = DefaultHasher;

    #[inline]
    fn build_hasher(&self) -> DefaultHasher {
        DefaultHasher { state: self.seed, after_bytes: false }
    }
}

impl fmt::Debug for DefaultHashBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DefaultHashBuilder").finish_non_exhaustive()
    }
}

/// The hasher that [`DefaultHashBuilder`] builds.
#[derive(Clone)]
pub struct DefaultHasher {
    state: u64,
    /// Whether the state is an output of XXH3. Once inlined, this is a constant.
    after_bytes: bool,
}

macro_rules! write_as_u64 {
    ($($method:ident($type:ty)),*) => {$(
        #[inline]
        fn $method(&mut self, value: $type) {
            self.write_u64(value as u64);
        }
    )*};
}

impl Hasher for DefaultHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        *self = Self { state: xxh3_64_with_seed(bytes, self.state), after_bytes: true };
    }

    #[inline]
    fn write_u8(&mut self, value: u8) {
        // Every string ends with this byte, and XXH3 has already done the mixing.
        if self.after_bytes && value == 0xff {
            *self = Self { state: !self.state, after_bytes: false };
        } else {
            self.write_u64(value.into());
        }
    }

    #[inline]
    fn write_u64(&mut self, value: u64) {
        *self = Self { state: fold(self.state ^ value, MULTIPLIER), after_bytes: false };
    }

    write_as_u64!(write_u16(u16), write_u32(u32), write_usize(usize));

    #[inline]
    fn write_u128(&mut self, value: u128) {
        self.write_u64(value as u64);
        self.write_u64((value >> 64) as u64);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.state
    }
}

impl fmt::Debug for DefaultHasher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DefaultHasher").finish_non_exhaustive()
    }
}
