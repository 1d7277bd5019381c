//! The types that a frozen map stores, and the types that can stand in for them.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;

use bytemuck::Pod;

use super::layout::{Cell, TypeLayout};

/// A type that a frozen map can store as a key or as a value.
///
/// That is `str`, `[u8]`, or any [`bytemuck::Pod`] type: integers, floats, arrays of them, and
/// your own structs through `#[derive(Pod, Zeroable)]`. The trait is sealed.
///
/// Keys are equal when their bytes are. So `0.0` and `-0.0` are two keys, a NaN can be found again,
/// and a struct's own `Eq` and `Hash` play no part.
pub trait Data: Stored + 'static {}

impl<T: Pod> Data for T {}
impl Data for str {}
impl Data for [u8] {}

/// The workings of [`Data`], which no other crate can name.
pub trait Stored {
    #[doc(hidden)]
    const KOEL_CELL: Cell;

    #[doc(hidden)]
    fn koel_layout() -> TypeLayout;

    #[doc(hidden)]
    fn koel_encode(this: &Self) -> &[u8];

    #[doc(hidden)]
    fn koel_decode(bytes: &[u8]) -> Option<&Self>;
}

impl<T: Pod> Stored for T {
    const KOEL_CELL: Cell = Cell::plain::<T>();

    fn koel_layout() -> TypeLayout {
        TypeLayout::plain::<T>()
    }

    #[inline]
    fn koel_encode(this: &T) -> &[u8] {
        bytemuck::bytes_of(this)
    }

    #[inline]
    fn koel_decode(mut bytes: &[u8]) -> Option<&T> {
        if size_of::<T>() == 0 {
            // The file gives a zero-sized type no alignment, but a reference to one still needs it.
            bytes = bytemuck::cast_slice::<T, u8>(&[]);
        }
        if !bytes.as_ptr().cast::<T>().is_aligned() {
            // Opening the file has ruled this out. Unless told, the compiler expects it.
            crate::hint::cold_path();
            return None;
        }
        bytemuck::try_from_bytes(bytes).ok()
    }
}

impl Stored for str {
    const KOEL_CELL: Cell = Cell::OFFSET;

    #[inline]
    fn koel_layout() -> TypeLayout {
        TypeLayout::STR
    }

    #[inline]
    fn koel_encode(this: &str) -> &[u8] {
        this.as_bytes()
    }

    #[inline]
    fn koel_decode(bytes: &[u8]) -> Option<&str> {
        str::from_utf8(bytes).ok()
    }
}

impl Stored for [u8] {
    const KOEL_CELL: Cell = Cell::OFFSET;

    #[inline]
    fn koel_layout() -> TypeLayout {
        TypeLayout::BYTES
    }

    #[inline]
    fn koel_encode(this: &[u8]) -> &[u8] {
        this
    }

    #[inline]
    fn koel_decode(bytes: &[u8]) -> Option<&[u8]> {
        Some(bytes)
    }
}

/// A value that stands for a stored `T`, as a `String` or a `&str` does for `str`.
///
/// Writers and batch lookups take their input through this trait. Unlike with `Borrow`, each type
/// here stands for one stored type only, so the compiler can infer that from the input.
///
/// A byte-string literal is an array, and stands for an array. To store it as `[u8]`, call
/// `as_slice` on it.
pub trait AsData<T: Data + ?Sized> {
    /// Borrows the value in its stored form, in constant time.
    fn as_data(&self) -> &T;
}

impl<T: Pod> AsData<T> for T {
    #[inline]
    fn as_data(&self) -> &T {
        self
    }
}

impl<T: Pod> AsData<T> for &T {
    #[inline]
    fn as_data(&self) -> &T {
        self
    }
}

macro_rules! stand_for {
    ($stored:ty: $($source:ty),*) => {$(
        impl AsData<$stored> for $source {
            #[inline]
            fn as_data(&self) -> &$stored {
                self
            }
        }

        impl AsData<$stored> for &$source {
            #[inline]
            fn as_data(&self) -> &$stored {
                self
            }
        }
    )*};
}

stand_for!(str: String, Box<str>, Rc<str>, Cow<'_, str>);
stand_for!([u8]: Vec<u8>, Box<[u8]>, Rc<[u8]>, Cow<'_, [u8]>);
#[cfg(target_has_atomic = "ptr")]
stand_for!(str: alloc::sync::Arc<str>);
#[cfg(target_has_atomic = "ptr")]
stand_for!([u8]: alloc::sync::Arc<[u8]>);

macro_rules! stand_for_itself {
    ($($stored:ty),*) => {$(
        impl AsData<$stored> for $stored {
            #[inline]
            fn as_data(&self) -> &$stored {
                self
            }
        }

        stand_for!($stored: &$stored);
    )*};
}

stand_for_itself!(str, [u8]);
