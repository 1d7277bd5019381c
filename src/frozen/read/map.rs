//! The map.

use core::fmt;
use core::ops::Index;

use super::batch::Batch;
use super::iter::{Iter, Keys, Values};
use super::table::Table;
use super::verify::verify;
use crate::frozen::data::{AsData, Data};
use crate::frozen::error::ReadError;

/// A read-only map that lives in borrowed bytes.
///
/// [`to_bytes`](crate::frozen::to_bytes) writes those bytes. The map itself is a few slices, so it
/// is `Copy`, and what it returns borrows from the bytes and not from the map.
///
/// Opening checks the header only. If the rest is damaged, answers may be wrong or missing, but no
/// method panics (except indexing, for a missing key), hangs or reads out of bounds.
/// [`verify`](Self::verify) checks everything.
///
/// ```
/// use koel::frozen::{self, FrozenMap};
///
/// #[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
/// #[repr(C)]
/// struct Place {
///     latitude: f32,
///     longitude: f32,
/// }
///
/// let pune = Place { latitude: 18.5, longitude: 73.9 };
/// let bytes = frozen::to_bytes([("Pune", pune)])?;
/// # let bytes = frozen::AlignedBytes::new(&bytes);
///
/// let places = FrozenMap::<str, Place>::from_bytes(&bytes)?;
/// assert_eq!(places.get("Pune"), Some(&pune));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct FrozenMap<'a, K: ?Sized, V: ?Sized> {
    table: Table<'a, K, V>,
}

impl<'a, K: Data + ?Sized, V: Data + ?Sized> FrozenMap<'a, K, V> {
    /// Opens a map in constant time, reading only its header and copying nothing.
    ///
    /// `bytes` must be the whole map and no more, and aligned as `K` and `V` need. Any address
    /// suits `str`, `[u8]` and arrays of bytes.
    ///
    /// # Errors
    ///
    /// The [`ReadError`] names the cause: the bytes are foreign, cut short, too long or misaligned,
    /// or have a newer version, other types, the other byte order or a damaged header. Structs and
    /// arrays are told apart only by size and alignment.
    ///
    /// ```
    /// use koel::frozen::{self, FrozenMap};
    ///
    /// let bytes = frozen::to_bytes([("one", 1_u32)])?;
    /// let error = FrozenMap::<str, f32>::from_bytes(&bytes).unwrap_err();
    /// assert_eq!(error.to_string(), "wrong value type: the frozen map holds u32, not f32");
    /// # Ok::<(), frozen::BuildError>(())
    /// ```
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self, ReadError> {
        Table::open(bytes).map(|table| Self { table })
    }

    /// Checks the checksum and then every entry, in time linear in the number of bytes.
    ///
    /// Once this has passed, [`iter`](Self::iter) yields [`len`](Self::len) distinct keys and
    /// [`get`](Self::get) finds each, whoever wrote the bytes. The checksum catches accidents. It
    /// is no signature.
    ///
    /// # Errors
    ///
    /// [`ReadError::ChecksumMismatch`] or [`ReadError::InvalidEntries`].
    pub fn verify(&self) -> Result<(), ReadError> {
        verify(&self.table)
    }

    /// Returns the value of `key`.
    ///
    /// This hashes the key, scans eight tags and compares the keys whose tags match: at most eight,
    /// and seldom more than one. A `str` value is also checked to be UTF-8, in time linear in its
    /// length, which a `[u8]` value avoids.
    #[inline]
    pub fn get(&self, key: &K) -> Option<&'a V> {
        self.table.find(K::koel_encode(key), |slot| self.table.value(slot))
    }

    /// Returns the stored key and its value, at the cost of [`get`](Self::get).
    #[inline]
    pub fn get_key_value(&self, key: &K) -> Option<(&'a K, &'a V)> {
        self.table
            .find(K::koel_encode(key), |slot| self.table.key(slot).zip(self.table.value(slot)))
    }

    /// Says whether the map holds `key`, at the cost of a [`get`](Self::get) that reads no value.
    #[inline]
    pub fn contains_key(&self, key: &K) -> bool {
        self.table.find(K::koel_encode(key), Some).is_some()
    }

    /// Looks up many keys, and yields what [`get`](Self::get) would for each, in order.
    ///
    /// In a map too large for the cache, it takes a few dozen keys at a time so that their waits
    /// for memory overlap. In a small one it is a plain loop. It allocates nothing.
    ///
    /// ```
    /// use koel::frozen::{self, FrozenMap};
    ///
    /// let bytes = frozen::to_bytes([("one", 1_u8), ("two", 2)])?;
    /// let numbers = FrozenMap::<str, u8>::from_bytes(&bytes)?;
    ///
    /// let found: Vec<_> = numbers.get_batch(["two", "ten", "one"]).collect();
    /// assert_eq!(found, [Some(&2), None, Some(&1)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn get_batch<'k, Q, I>(&self, keys: I) -> impl Iterator<Item = Option<&'a V>>
    where
        Q: AsData<K> + ?Sized + 'k,
        I: IntoIterator<Item = &'k Q>,
    {
        Batch::new(&self.table, keys.into_iter().map(Q::as_data), true, |slot| {
            self.table.value(slot)
        })
    }

    /// Yields what [`contains_key`](Self::contains_key) would for each key, in order, in the way of
    /// [`get_batch`](Self::get_batch).
    #[inline]
    pub fn contains_batch<'k, Q, I>(&self, keys: I) -> impl Iterator<Item = bool>
    where
        Q: AsData<K> + ?Sized + 'k,
        I: IntoIterator<Item = &'k Q>,
    {
        Batch::new(&self.table, keys.into_iter().map(Q::as_data), false, Some)
            .map(|slot| slot.is_some())
    }

    /// Returns the number of entries, in constant time.
    #[inline]
    pub fn len(&self) -> usize {
        self.table.len
    }

    /// Says whether the map has no entries, in constant time.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.table.len == 0
    }

    /// Returns the bytes that the map was opened from, in constant time.
    #[inline]
    pub fn as_bytes(&self) -> &'a [u8] {
        self.table.file
    }

    /// Iterates over the entries. A whole pass reads the bytes once, front to back.
    pub fn iter(&self) -> Iter<'a, K, V> {
        Iter::new(self.table)
    }

    /// Iterates over the keys, in the order of [`iter`](Self::iter) and at no more cost.
    pub fn keys(&self) -> Keys<'a, K, V> {
        Keys::new(self.table)
    }

    /// Iterates over the values, in the order of [`iter`](Self::iter) and at no more cost.
    pub fn values(&self) -> Values<'a, K, V> {
        Values::new(self.table)
    }
}

impl<K: ?Sized, V: ?Sized> Clone for FrozenMap<'_, K, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K: ?Sized, V: ?Sized> Copy for FrozenMap<'_, K, V> {}

impl<K, V> fmt::Debug for FrozenMap<'_, K, V>
where
    K: Data + fmt::Debug + ?Sized,
    V: Data + fmt::Debug + ?Sized,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

/// Maps are equal if they hold the same keys with equal values. That takes a lookup for each key.
impl<K: Data + ?Sized, V: Data + PartialEq + ?Sized> PartialEq for FrozenMap<'_, K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(key, value)| other.get(key) == Some(value))
    }
}

impl<K: Data + ?Sized, V: Data + Eq + ?Sized> Eq for FrozenMap<'_, K, V> {}

impl<K: Data + ?Sized, V: Data + ?Sized> Index<&K> for FrozenMap<'_, K, V> {
    type Output = V;

    /// Returns the value of `key`, as [`FrozenMap::get`] does.
    ///
    /// # Panics
    ///
    /// If the map does not hold `key`.
    #[inline]
    #[track_caller]
    fn index(&self, key: &K) -> &V {
        self.get(key).expect("no entry found for key")
    }
}

impl<'a, K: Data + ?Sized, V: Data + ?Sized> IntoIterator for FrozenMap<'a, K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = Iter<'a, K, V>;

    fn into_iter(self) -> Iter<'a, K, V> {
        self.iter()
    }
}

impl<'a, K: Data + ?Sized, V: Data + ?Sized> IntoIterator for &FrozenMap<'a, K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = Iter<'a, K, V>;

    fn into_iter(self) -> Iter<'a, K, V> {
        self.iter()
    }
}
