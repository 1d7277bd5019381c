//! Entries whose borrows end before their table does. What must still be refused is in
//! `refused_borrows.md`.

use std::any::TypeId;
use std::cell::{Cell, RefCell};

use super::models::tracked::{Site, Tracked, alive};
use crate::{HashMap, HashSet, HashTable};

/// Each variable is dropped before those above it.
#[test]
fn tables_and_their_owning_iterators_outlive_what_they_borrow() {
    {
        let (mut map, mut set, mut table) = (HashMap::new(), HashSet::new(), HashTable::new());
        let mut nested = HashMap::<&str, Vec<HashMap<&str, (HashSet<&str>, Tracked)>>>::new();
        let (mut pairs, mut keys, mut values, mut members, mut entries);
        let text = String::from_iter((0..100).map(|number| format!("w{number} ")));

        for (word, number) in text.split_whitespace().zip(0..) {
            map.insert(word, (word, Tracked::new(number)));
            set.insert((word, Tracked::new(number)));
            table.insert_unique(0, (word, Tracked::new(number)), |_| 0);
            let inner = HashMap::from([(word, (HashSet::from([word]), Tracked::new(number)))]);
            nested.entry(&word[..2]).or_default().push(inner);
        }
        (pairs, keys) = (map.clone().into_iter(), map.clone().into_keys());
        (values, members) = (map.clone().into_values(), set.clone().into_iter());
        entries = table.clone().into_iter();
        drop((pairs.next(), keys.next(), values.next(), members.next(), entries.next()));
        assert_eq!(alive(), 4 * 100 + 5 * 99);
    }
    assert_eq!(alive(), 0);
}

#[test]
fn entries_may_borrow_each_other() {
    struct Node<'a>(Cell<Option<&'a Node<'a>>>, Tracked);
    {
        let map = HashMap::from([1, 2].map(|id| (id, Node(Cell::new(None), Tracked::new(id)))));
        map[&1].0.set(Some(&map[&2]));
        map[&2].0.set(Some(&map[&1]));
        assert_eq!(map[&1].0.get().map(|next| next.1.get()), Some(2));
    }
    assert_eq!(alive(), 0);
}

#[test]
fn an_owning_iterator_drops_its_rest_even_if_one_drop_panics() {
    for (len, taken) in [(3, 1), (100, 0), (100, 60)] {
        let mut rest = HashSet::<_>::from_iter((0..len).map(Tracked::new)).into_iter();
        rest.by_ref().take(taken).for_each(drop);
        assert!(Site::Drop.panics(1, || drop(rest)));
        assert_eq!(alive(), 0);
    }
}

/// A `Drop` that took a `Narrow` for a `Wide` could call it with a borrow that is too short.
#[test]
fn a_value_written_after_a_coercion_is_dropped_as_its_own_type() {
    type Wide = for<'a> fn(&'a u8);
    type Narrow = fn(&'static u8);
    type Table = HashTable<Witness<Narrow>>;
    thread_local!(static SEEN: RefCell<Vec<TypeId>> = const { RefCell::new(Vec::new()) });
    #[derive(Clone)]
    struct Witness<F: 'static>(#[allow(dead_code)] F);
    impl<F> Drop for Witness<F> {
        fn drop(&mut self) {
            SEEN.with_borrow_mut(|seen| seen.push(TypeId::of::<F>()));
        }
    }
    fn narrow() -> Witness<Narrow> {
        Witness(|_| ())
    }
    let writes: [fn(&mut Table); 11] = [
        |table| _ = table.insert_unique(1, narrow(), |_| 0),
        |table| *table.find_mut(0, |_| true).unwrap() = narrow(),
        |table| *table.find_entry(0, |_| true).unwrap().get_mut() = narrow(),
        |table| *table.find_entry(0, |_| true).unwrap().into_mut() = narrow(),
        |table| table.get_disjoint_mut([0], |_, _| true).map(|it| *it.unwrap() = narrow())[0],
        |table| *table.get_bucket_mut(table.iter_buckets().next().unwrap()).unwrap() = narrow(),
        |table| table.iter_mut().for_each(|entry| *entry = narrow()),
        |table| table.iter_hash_mut(0).for_each(|entry| *entry = narrow()),
        |table| {
            table.retain(|entry| {
                *entry = narrow();
                true
            })
        },
        |table| table.clone_from(&table.clone()),
        |table| _ = table.unsafe_iter(),
    ];
    for (index, write) in writes.into_iter().enumerate() {
        for capacity in [4, 100] {
            let mut wide = HashTable::<Witness<Wide>>::with_capacity(capacity);
            wide.insert_unique(0, Witness(|_| ()), |_| 0);
            let mut table: Table = wide;
            write(&mut table);
            drop(table);
            assert!(SEEN.take().iter().all(|&id| id == TypeId::of::<Narrow>()), "write {index}");
        }
    }
    let wide = HashMap::from([(0, Witness::<Wide>(|_| ()))]);
    let mut map: HashMap<u8, Witness<Narrow>> = wide;
    map.values_mut().for_each(|value| *value = narrow());
    drop(map);
    assert_eq!(SEEN.take(), [TypeId::of::<Narrow>(); 2]);
}
