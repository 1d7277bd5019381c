//! Unusual entry types, and what the compiler must know of ours.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, RefUnwindSafe, UnwindSafe, catch_unwind};
use std::sync::MutexGuard;

use super::models::sorted;
use super::models::tracked::Audited;
use super::scaled;
use crate::{HashMap, HashSet, HashTable, hash_map, hash_set};

#[test]
fn zero_sized_entries_are_dropped_once_each() {
    thread_local!(static DROPS: Cell<usize> = const { Cell::new(0) });
    #[derive(Clone)]
    struct Unit;
    impl Drop for Unit {
        fn drop(&mut self) {
            DROPS.set(DROPS.get() + 1);
        }
    }
    let mut table = HashTable::new();
    for _ in 0..100 {
        table.insert_unique(0, Unit, |_| 0);
    }
    table.check(Some(&|_| 0));
    let scanned = table.iter().fold(0, |count, _| count + 1);
    assert_eq!((scanned, table.iter_hash(0).count(), DROPS.get()), (100, 100, 0));
    assert_eq!(table.clone().into_iter().take(10).count(), 10);
    assert_eq!(DROPS.get(), 100);
    drop(table);
    assert_eq!(DROPS.get(), 200);
}

#[test]
fn aligned_zero_sized_entries_are_cloned_found_and_removed() {
    #[derive(Clone, Debug, PartialEq)]
    #[repr(align(256))]
    struct Unit;
    let mut table = HashTable::new();
    (0..20).for_each(|_| _ = table.insert_unique(0, Unit, |_| 0));
    let mut copy = table.clone();
    for left in (0..20).rev() {
        assert!(std::ptr::from_ref(copy.find(0, |_| true).unwrap()).is_aligned());
        assert_eq!((copy.find_entry(0, |_| true).unwrap().remove().0, copy.len()), (Unit, left));
    }
    assert_eq!((copy.find(0, |_| true), table.len()), (None, 20));
    let mut set = HashSet::from([()]);
    assert_eq!([set.remove(&()), set.remove(&())], [true, false]);
}

fn round_trip<V: Clone + PartialEq>(value: fn(u8) -> V) {
    let mut map = HashMap::new_in(Audited::default());
    map.extend((0..scaled(250) as u8).map(|key| (key, value(key))).filter(|_| true));
    map.retain(|key, _| key % 3 != 0);
    map.shrink_to_fit();
    for map in [map.clone(), map] {
        map.check(true);
        assert!(map.iter().all(|(&key, v)| *v == value(key) && std::ptr::from_ref(v).is_aligned()));
    }
}

#[test]
fn small_large_and_over_aligned_values_survive() {
    #[derive(Clone, PartialEq)]
    #[repr(align(256))]
    struct Aligned<T>(T);
    round_trip(|_| ());
    round_trip(|key| [key; 2]);
    round_trip(|key| [key; 4096]);
    round_trip(Aligned);
    round_trip(|_| Aligned(()));
}

#[test]
fn small_entries_without_drop_are_cloned_once_each_and_in_place() {
    struct Counted(Cell<u32>);
    impl Clone for Counted {
        fn clone(&self) -> Self {
            Self(Cell::new(self.0.replace(self.0.get() + 1) + 100))
        }
    }
    // The first few are dense enough for the clone to copy the empty slots too.
    for (len, capacity) in [(1, 0), (3, 0), (13, 0), (200, 0), (3, 500), (0, 500)] {
        let mut map = HashMap::with_capacity(capacity);
        map.extend((0..len).map(|key| (key, Counted(Cell::new(key)))));
        let copy = map.clone();
        copy.check(true);
        assert_eq!(copy.len(), len as usize);
        assert!(
            (0..len).all(|key| (map[&key].0.get(), copy[&key].0.get()) == (key + 1, key + 100))
        );
    }
}

#[test]
fn a_panic_in_the_clone_of_a_plain_entry_leaves_the_destination_empty() {
    struct Fragile(u32);
    impl Clone for Fragile {
        fn clone(&self) -> Self {
            assert_ne!(self.0, 13);
            Self(self.0)
        }
    }
    let fill =
        |keys: std::ops::Range<u32>| HashMap::<_, _>::from_iter(keys.map(|n| (n, Fragile(n))));
    let (source, mut copy) = (fill(0..50), fill(50..100));
    assert!(catch_unwind(AssertUnwindSafe(|| copy.clone_from(&source))).is_err());
    copy.check(true);
    assert_eq!((copy.len(), source.len()), (0, 50));
}

#[test]
fn next_and_fold_agree_from_every_point_in_tables_of_every_size() {
    for len in (0..scaled(300)).step_by(7) {
        let mut set = HashSet::with_capacity(len);
        set.extend(0..len);
        let mut iter = set.iter();
        let order = Vec::from_iter(std::iter::from_fn(|| iter.next()));
        assert_eq!(std::collections::BTreeSet::from_iter(&order).len(), len);
        let mut iter = set.iter();
        for done in 0..=len {
            let mut rest = Vec::new();
            iter.clone().for_each(|key| rest.push(key));
            assert_eq!((iter.len(), &rest[..]), (len - done, &order[done..]));
            iter.next();
        }
    }
}

/// Run under AddressSanitizer, this shows that no load reaches past the allocation.
#[test]
fn the_smallest_tables_are_read_within_bounds() {
    for len in 0..=72_u8 {
        let mut set = HashSet::with_capacity(len.into());
        set.extend(0..len);
        assert!((0..=255).all(|key| set.contains(&key) == (key < len)));
        // `count` would read no tag.
        assert_eq!(sorted(set.iter().copied()), Vec::from_iter(0..len));
        assert_eq!(std::iter::from_fn(|| set.pop()).count(), usize::from(len));
    }
}

const _: () = {
    const fn thread_safe<T: Send + Sync + Unpin>() {}
    const fn unwind_safe<T: UnwindSafe + RefUnwindSafe>() {}
    const fn send<T: Send>() {}

    macro_rules! all {
        ($check:ident: $($type:ty),*) => { $($check::<$type>();)* };
    }
    all!(thread_safe: HashMap<u8, u8>, HashSet<u8>, HashTable<u8>, hash_map::Iter<'_, u8, u8>,
        hash_map::IterMut<'_, u8, u8>, hash_map::IntoIter<u8, u8>, hash_map::Drain<'_, u8, u8>,
        hash_map::Entry<'_, u8, u8>, hash_map::ExtractIf<'_, u8, u8, ()>, hash_set::Drain<'_, u8>);
    all!(unwind_safe: HashMap<u8, u8>, HashSet<u8>, hash_map::Iter<'_, u8, u8>,
        hash_map::IntoIter<u8, u8>, hash_map::Drain<'_, u8, u8>, hash_set::Drain<'_, u8>);
    all!(send: HashMap<Cell<u8>, Cell<u8>>, hash_map::IterMut<'_, Cell<u8>, Cell<u8>>,
        hash_map::ValuesMut<'_, Cell<u8>, Cell<u8>>, hash_map::Drain<'_, Cell<u8>, Cell<u8>>,
        hash_map::Entry<'_, Cell<u8>, Cell<u8>>, hash_map::Iter<'_, MutexGuard<'_, u8>, u8>);
};

/// Compiles only if none of the types has the trait: otherwise two impls apply.
macro_rules! none_is {
    ($trait:ident: $($type:ty),*) => {
        const _: fn() = || {
            trait Ambiguous<Which> {
                fn pick() {}
            }
            impl<T> Ambiguous<()> for T {}
            impl<T: $trait> Ambiguous<u8> for T {}
            $(<$type as Ambiguous<_>>::pick();)*
        };
    };
}

type Unsendable = MutexGuard<'static, u8>;
none_is!(Send: HashMap<u8, Unsendable>, HashMap<u8, u8, (), Audited>, HashTable<Unsendable>,
    hash_map::Iter<'_, u8, Cell<u8>>, hash_map::IterMut<'_, u8, Unsendable>,
    hash_map::IntoIter<Unsendable, u8>, hash_map::Drain<'_, u8, Unsendable>,
    hash_map::Entry<'_, u8, Unsendable>, hash_map::ExtractIf<'_, u8, Unsendable, ()>);
none_is!(Sync: HashMap<u8, Cell<u8>>, hash_map::IterMut<'_, Cell<u8>, u8>,
    hash_map::IntoIter<u8, Cell<u8>>, hash_map::Drain<'_, u8, Cell<u8>>);

/// Compiles only if each type is covariant in `T`.
macro_rules! covariant {
    ($($type:ty),*) => {$(
        const _: () = {
            type Of<'a, T> = $type;
            #[allow(dead_code)]
            fn shorten<'a>(long: Of<'a, &'static str>) -> Of<'a, &'a str> {
                long
            }
        };
    )*};
}

covariant!(
    &'a HashMap<T, T>,
    &'a HashSet<T>,
    &'a HashTable<T>,
    hash_map::Iter<'a, T, T>,
    hash_map::Keys<'a, T, T>,
    hash_map::Values<'a, T, T>,
    hash_map::IterMut<'a, T, u8>,
    hash_map::ValuesMut<'a, T, u8>,
    &'a hash_map::IntoIter<T, T>,
    hash_map::Drain<'a, T, T>,
    hash_set::Iter<'a, T>,
    hash_set::Drain<'a, T>,
    hash_set::Union<'a, T, ()>
);
