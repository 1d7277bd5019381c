//! A fault at every point in turn.

use std::cell::Cell;
use std::mem;
use std::rc::Rc;

use super::models::faults::{Op, Subject};
use super::models::hashers::Quality;
use super::models::tracked::{Audited, Site, Tracked, alive};
use super::scaled;
use crate::{HashMap, TryReserveError};

#[test]
fn the_nth_call_to_user_code_panics_for_every_n() {
    use Op::*;
    let cases: [(Site, &[Op]); 6] = [
        (
            Site::Hash,
            &[Insert(60), Extend(60), EntryBatch(60), GetBatch(60), TryReserve(99, false)],
        ),
        (Site::Eq, &[Insert(4), Extend(4), EntryBatch(4), GetBatch(4), Remove(4)]),
        (Site::Clone, &[Clone, CloneFrom(40), Replace]),
        (
            Site::Drop,
            &[Insert(9), Extend(9), Retain(2), Drain(3, false), Clear, IntoIter(3), CloneFrom(9)],
        ),
        (Site::Callback, &[Extend(60), EntryBatch(60), Retain(2), ExtractIf(2, false)]),
        (Site::Allocate, &[Clone, CloneFrom(200)]),
    ];
    for quality in [Quality::Good, Quality::FourBits, Quality::Zero] {
        for (site, ops) in cases {
            for &op in ops {
                let panics = |&calls: &usize| {
                    let mut subject = Subject::new(quality);
                    subject.attempt(Insert(48), 0, site, usize::MAX, 0);
                    let panicked = subject.attempt(op, 3, site, calls, 0)
                        | subject.attempt(op, 40, site, calls, 0);
                    subject.attempt(Insert(8), 200, site, usize::MAX, 0);
                    subject.finish();
                    panicked
                };
                let count = (0..scaled(10_000)).take_while(panics).count();
                assert!(count > 0 || cfg!(miri), "{op:?} never reaches {site:?}");
            }
        }
    }
}

#[test]
fn a_panic_while_shrinking_leaves_the_map_as_it_was() {
    let mut map = HashMap::with_capacity_and_hasher(500, Quality::Good);
    map.extend((0..40).map(|n| (Tracked::new(n), n)));
    let capacity = map.capacity();
    for calls in 0..40 {
        assert!(Site::Hash.panics(calls, || map.shrink_to_fit()));
        assert_eq!((map.capacity(), map.len(), alive()), (capacity, 40, 40));
        map.check(true);
    }
}

#[test]
fn a_hasher_that_changes_an_entry_while_it_shrinks_changes_the_one_that_is_kept() {
    for calls in 0..80 {
        let mut table = crate::HashTable::with_capacity(1000);
        (0..40).for_each(|_| _ = table.insert_unique(0, Cell::new(0), |_| 0));
        let seen = Cell::new(0);
        let hasher = |entry: &Cell<usize>| {
            [entry, &seen].iter().for_each(|count| count.update(|count| count + 1));
            Site::Hash.pass();
            0
        };
        assert!(Site::Hash.panics(calls, || table.shrink_to_fit(hasher)));
        assert_eq!((table.len(), table.iter().map(Cell::get).sum()), (40, seen.get()));
    }
}

#[test]
fn the_insert_after_an_interrupted_growth_finishes_it() {
    let mut map = HashMap::with_hasher(Quality::Good);
    map.extend((0..100).map(|n| (Tracked::new(n), n)));
    assert!(Site::Hash.panics(30, || map.reserve(1000)));
    assert!(map.stats().stashed() >= 70, "only 30 entries have been hashed");
    map.insert(Tracked::new(100), 100);
    assert_eq!((map.stats().stashed(), map.len()), (0, 101));
}

#[test]
fn reserving_or_emptying_ends_an_interrupted_growth() {
    for emptied in [false, true] {
        let mut map = HashMap::with_hasher(Quality::Good);
        map.extend((0..100).map(|n| (Tracked::new(n), n)));
        assert!(Site::Hash.panics(30, || map.reserve(1000)));
        if emptied {
            map.drain().for_each(drop);
            map.insert_within_capacity(Tracked::new(0), 0).unwrap();
        } else {
            map.reserve(0);
        }
        assert!(!map.table.raw.has_overflow());
    }
}

#[test]
fn an_allocation_that_panics_while_a_small_map_grows_leaves_it_whole() {
    for calls in 0..5 {
        let mut map = HashMap::with_hasher_in(Quality::Good, Audited::default());
        assert!(
            Site::Allocate.panics(calls, || (0..50).for_each(|key: u64| _ = map.insert(key, key)))
        );
        map.check(true);
        assert_eq!(map.len(), [0, 4, 8, 16, 32][calls]);
    }
}

#[test]
fn a_panicking_drop_does_not_stop_the_others() {
    for calls in 0..20 {
        let alloc = Audited::default();
        let mut map = HashMap::new_in(alloc.clone());
        map.extend((0..20).map(|n| (n, Tracked::new(n))));
        assert!(Site::Drop.panics(calls, || drop(map)));
        assert_eq!((alive(), alloc.0.blocks.borrow().len()), (0, 0));
    }
}

#[test]
fn the_nth_allocation_fails_for_every_n() {
    for refused in 0..7 {
        let alloc = Audited::default();
        alloc.0.refuse.set(Some(refused));
        let mut map = HashMap::with_hasher_in(Quality::Good, alloc);
        let mut errors = 0;
        for key in 0..200_u64 {
            while let Err(error) = map.try_reserve(1) {
                assert!(matches!(error, TryReserveError::AllocError { .. }));
                map.check(true);
                errors += 1;
            }
            map.insert(key, key);
        }
        assert_eq!(errors, 1);
        assert!((0..200).all(|key| map[&key] == key));
    }
}

#[test]
fn lying_keys_cause_no_crash_or_hang() {
    for lies in 1..scaled(64) as u8 {
        let mut subject = Subject::new(Quality::Good);
        for op in
            [Op::Insert(200), Op::Extend(250), Op::Remove(99), Op::Shrink(false), Op::Insert(99)]
        {
            assert!(!subject.attempt(op, lies.into(), Site::Hash, usize::MAX, 2 * lies + 1));
        }
        subject.finish();
    }
}

#[test]
#[allow(clippy::forget_non_drop)]
fn a_forgotten_iterator_or_entry_leaves_a_usable_map() {
    let mut map = HashMap::with_hasher(Quality::Zero);
    map.extend((0..40_u64).map(|key| (key, key)));
    let mut drain = map.drain();
    let (first, _) = drain.next().unwrap();
    mem::forget(drain);
    let mut extract = map.extract_if(|_, _| true);
    let (second, _) = extract.next().unwrap();
    mem::forget(extract);
    mem::forget(map.entry(99));

    map.check(true);
    map.extend([(first, first), (second, second)]);
    assert!(map.len() == 40 && (0..40).all(|key| map[&key] == key));
}

#[test]
fn the_allocator_is_dropped_once() {
    for len in [0, 1, 100] {
        let alloc = Audited::default();
        let mut map = HashMap::new_in(alloc.clone());
        map.extend((0..len).map(|key| (key, key)));
        let mut entries = map.into_iter();
        entries.next();
        assert_eq!(Rc::strong_count(&alloc.0), 2);
        drop(entries);
        assert_eq!((Rc::strong_count(&alloc.0), alloc.0.blocks.borrow().len()), (1, 0));
    }
}
