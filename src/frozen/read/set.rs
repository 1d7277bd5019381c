//! The set.

use core::fmt;

use super::iter::SetIter;
use super::map::FrozenMap;
use crate::frozen::data::{AsData, Data};
use crate::frozen::error::ReadError;

/// A read-only set that lives in borrowed bytes: a [`FrozenMap`] whose values are `()`.
///
/// [`set_to_bytes`](crate::frozen::set_to_bytes) writes those bytes.
///
/// ```
/// use koel::frozen::{self, FrozenSet};
///
/// let bytes = frozen::set_to_bytes(["a", "an", "the"])?;
///
/// let articles = FrozenSet::<str>::from_bytes(&bytes)?;
/// assert!(articles.contains("an"));
/// assert!(!articles.contains("and"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct FrozenSet<'a, K: ?Sized> {
    map: FrozenMap<'a, K, ()>,
}

impl<'a, K: Data + ?Sized> FrozenSet<'a, K> {
    /// Opens a set in constant time, reading only its header and copying nothing.
    ///
    /// # Errors
    ///
    /// Those of [`FrozenMap::from_bytes`].
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self, ReadError> {
        FrozenMap::from_bytes(bytes).map(|map| Self { map })
    }

    /// Checks the checksum and then every key, in time linear in the number of bytes.
    ///
    /// # Errors
    ///
    /// Those of [`FrozenMap::verify`].
    pub fn verify(&self) -> Result<(), ReadError> {
        self.map.verify()
    }

    /// Says whether the set holds `key`, at the cost of [`FrozenMap::contains_key`].
    #[inline]
    pub fn contains(&self, key: &K) -> bool {
        self.map.contains_key(key)
    }

    /// Returns the set's own copy of `key`, at the cost of [`FrozenMap::get`].
    #[inline]
    pub fn get(&self, key: &K) -> Option<&'a K> {
        self.map.get_key_value(key).map(|(key, ())| key)
    }

    /// Yields what [`contains`](Self::contains) would for each key, in order, in the way of
    /// [`FrozenMap::get_batch`].
    #[inline]
    pub fn contains_batch<'k, Q, I>(&self, keys: I) -> impl Iterator<Item = bool>
    where
        Q: AsData<K> + ?Sized + 'k,
        I: IntoIterator<Item = &'k Q>,
    {
        self.map.contains_batch(keys)
    }

    /// Returns the number of keys, in constant time.
    #[inline]
    pub fn len(&self) -> usize {
        self.map.len()
    }

    /// Says whether the set has no keys, in constant time.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.map.is_empty()
    }

    /// Returns the bytes that the set was opened from, in constant time.
    #[inline]
    pub fn as_bytes(&self) -> &'a [u8] {
        self.map.as_bytes()
    }

    /// Iterates over the keys. A whole pass reads the bytes once, front to back.
    pub fn iter(&self) -> SetIter<'a, K> {
        SetIter(self.map.keys())
    }
}

impl<K: ?Sized> Clone for FrozenSet<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K: ?Sized> Copy for FrozenSet<'_, K> {}

impl<K: Data + fmt::Debug + ?Sized> fmt::Debug for FrozenSet<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

/// Sets are equal if they hold the same keys. That takes a lookup for each key.
impl<K: Data + ?Sized> PartialEq for FrozenSet<'_, K> {
    fn eq(&self, other: &Self) -> bool {
        self.map == other.map
    }
}

impl<K: Data + ?Sized> Eq for FrozenSet<'_, K> {}

impl<'a, K: Data + ?Sized> IntoIterator for FrozenSet<'a, K> {
    type Item = &'a K;
    type IntoIter = SetIter<'a, K>;

    fn into_iter(self) -> SetIter<'a, K> {
        self.iter()
    }
}

impl<'a, K: Data + ?Sized> IntoIterator for &FrozenSet<'a, K> {
    type Item = &'a K;
    type IntoIter = SetIter<'a, K>;

    fn into_iter(self) -> SetIter<'a, K> {
        self.iter()
    }
}
