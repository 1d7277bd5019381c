//! The default hasher: folded multiplies for integers and short strings, XXH3 for longer ones.

use core::fmt;
use core::hash::{BuildHasher, Hash, Hasher};

use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The multiplier is fixed, and the seed goes into the other operand, because a random multiplier
/// is now and then a bad one. This one was picked from random candidates for how evenly it spreads
/// serial, strided and shifted integers, and floats, over a table's buckets and fingerprints.
const MULTIPLIER: u64 = 0x976b_6b47_bdc4_fc6f;

/// The bytes of integers that share one multiply.
const WORD: u32 = 8;

/// The longest input that is hashed inline.
const SHORT: usize = 16;

/// The longest input that is hashed as two short ones.
const MEDIUM: usize = 2 * SHORT;

/// The longest input that XXH3 takes with a seed as it is. For more it first derives a secret.
const XXH3_STEP: usize = 240;

/// From this length, deriving the secret costs less than it saves.
const XXH3_LONG: usize = 1024;

/// Multiplies to 128 bits and XORs the halves, so that every input bit reaches every output bit.
#[inline]
const fn fold(a: u64, b: u64) -> u64 {
    let product = a as u128 * b as u128;
    product as u64 ^ (product >> 64) as u64
}

/// Takes in up to [`SHORT`] bytes with one fold. `turn` varies the result as another seed would.
#[cfg_attr(not(debug_assertions), inline(always))]
fn hash_short(bytes: &[u8], seed: u64, turn: u32) -> u64 {
    let len = bytes.len();
    // The pieces overlap as far as the length makes them. From 4 bytes up no branch depends on the
    // length, which varies too much from key to key to be predicted.
    let (front, back) = if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk())
    {
        let (second, third) = match (bytes.first_chunk::<8>(), bytes.last_chunk::<8>()) {
            (Some(front), Some(back)) => (&front.as_chunks().0[1], &back.as_chunks().0[0]),
            _ => (first, last),
        };
        let word = |low: &[u8; 4], high: &[u8; 4]| {
            u64::from(u32::from_le_bytes(*low)) | u64::from(u32::from_le_bytes(*high)) << 32
        };
        (word(first, second), word(last, third))
    } else if len > 0 {
        (u64::from(bytes[0]) | u64::from(bytes[len / 2]) << 8, u64::from(bytes[len - 1]))
    } else {
        (0, 0)
    };
    // Both operands are secret, so that no input zeroes one, and differ by a secret, so that no two
    // inputs swap them. A mere rotation would pass through the fold; the sum's carries do not. It
    // also parts inputs of different lengths, which may have the same pieces.
    let offset = MULTIPLIER.wrapping_mul(len as u64 + 32 * u64::from(turn) + 1);
    fold(front ^ seed, back ^ seed.rotate_left(32).wrapping_add(offset))
}

/// Hashes more than [`SHORT`] bytes.
#[inline(never)]
fn hash_long(bytes: &[u8], seed: u64) -> u64 {
    match bytes.len() {
        // The halves overlap, so the length has its say through the turn.
        len @ ..=MEDIUM => {
            hash_short(&bytes[..SHORT], seed, len as u32)
                ^ hash_short(&bytes[len - SHORT..], seed.rotate_left(16), 0)
        }
        len if len <= XXH3_STEP => xxh3_64_with_seed(bytes, seed),
        _ => hash_very_long(bytes, seed),
    }
}

#[inline(never)]
fn hash_very_long(bytes: &[u8], seed: u64) -> u64 {
    let step = if bytes.len() < XXH3_LONG { XXH3_STEP } else { bytes.len() };
    bytes.chunks(step).fold(seed, |seed, chunk| xxh3_64_with_seed(chunk, seed))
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
        Self { seed: fresh_seed() }
    }

    /// Returns a builder with a fixed seed, for runs that must repeat exactly.
    #[inline]
    #[must_use]
    pub const fn with_seed(seed: u64) -> Self {
        const PI: u64 = 0x243f_6a88_85a3_08d3;
        // Nearby seeds must not merely swap nearby keys. None may give a state of 0, under which a
        // string that starts with zeros would lose its other bytes.
        let seed = fold(if seed == PI { 1 << 63 } else { seed ^ PI }, MULTIPLIER);
        Self { seed: fold(seed, MULTIPLIER) }
    }
}

/// A thread's seeds step on from a random start, by so much that neighbours are unrelated.
#[cfg(feature = "std")]
#[inline]
fn fresh_seed() -> u64 {
    use core::cell::Cell;
    std::thread_local! {
        static LAST: Cell<u64> = const { Cell::new(0) };
    }
    #[cold]
    fn start() -> u64 {
        std::hash::RandomState::new().hash_one(0_u8)
    }
    LAST.with(|last| {
        let seed = if last.get() == 0 { start() } else { last.get().wrapping_add(MULTIPLIER) };
        last.set(seed);
        seed
    })
}

#[cfg(not(feature = "std"))]
fn fresh_seed() -> u64 {
    use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    // Some targets have no atomic add. A race here only makes two maps share a seed.
    let count = COUNT.load(Relaxed);
    COUNT.store(count.wrapping_add(1), Relaxed);
    let (stack, data) = ((&raw const count).addr() as u64, (&raw const COUNT).addr() as u64);
    let start = fold(stack ^ data.rotate_left(32), MULTIPLIER);
    DefaultHashBuilder::with_seed(start.wrapping_add(count as u64)).seed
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
        DefaultHasher { state: self.seed, word: 0, free: WORD }
    }

    // The trait's own is the same, but is often not inlined.
    #[allow(clippy::manual_hash_one)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn hash_one<T: Hash>(&self, value: T) -> u64 {
        let mut hasher = self.build_hasher();
        value.hash(&mut hasher);
        hasher.finish()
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
    /// The integers that are waiting for their multiply, from the low end.
    word: u64,
    /// The bytes left in the word. Once inlined, this is a constant.
    free: u32,
}

impl DefaultHasher {
    /// Takes in an integer of so many `bytes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put(&mut self, value: u64, bytes: u32) {
        *self = match self.free.checked_sub(bytes) {
            Some(free) => {
                Self { word: self.word | value << (8 * (WORD - self.free)), free, ..*self }
            }
            None => Self { state: self.finish(), word: value, free: WORD - bytes },
        };
    }
}

macro_rules! write_integers {
    ($($method:ident($type:ty)),*) => {$(
        #[inline]
        fn $method(&mut self, value: $type) {
            self.put(value as u64, <$type>::BITS / 8);
        }
    )*};
}

impl Hasher for DefaultHasher {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(&mut self, bytes: &[u8]) {
        // The word goes on waiting, so how full it is tells which integers came first.
        self.state = match bytes.len() {
            ..=SHORT => hash_short(bytes, self.state, self.free),
            _ => hash_long(bytes, self.state.rotate_left(WORD - self.free)),
        };
    }

    write_integers!(
        write_u8(u8),
        write_u16(u16),
        write_u32(u32),
        write_u64(u64),
        write_usize(usize)
    );

    #[inline]
    fn write_u128(&mut self, value: u128) {
        self.write_u64(value as u64);
        self.write_u64((value >> 64) as u64);
    }

    /// Strings need this multiply too: alone, theirs spreads serial ones badly under some seeds.
    #[inline]
    fn finish(&self) -> u64 {
        // The rotation tells zeros in the word from bytes that are free.
        fold(self.state.rotate_left(self.free) ^ self.word, MULTIPLIER)
    }
}

impl fmt::Debug for DefaultHasher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DefaultHasher").finish_non_exhaustive()
    }
}
