//! The map under panics, lies and refused allocations, with every drop counted.

use std::collections::BTreeSet;
use std::mem;

use arbitrary::{Arbitrary, Unstructured};
use koel::HashMap;
use koel::hash_map::EntryRef;

use super::hashers::Quality;
use super::tracked::{Audited, Site, Tracked, alive, lie};
use super::{growth, script};

#[derive(Arbitrary, Clone, Copy, Debug)]
pub(crate) enum Op {
    Insert(u8),
    InsertWithinCapacity(u8),
    Extend(u8),
    EntryBatch(u8),
    GetBatch(u8),
    Remove(u8),
    Replace,
    Pop,
    Retain(u8),
    ExtractIf(u8, bool),
    Drain(u8, bool),
    Clear,
    IntoIter(u8),
    Clone,
    CloneFrom(u8),
    TryReserve(u8, bool),
    Shrink(bool),
    SetGrowth(bool),
    ForgetEntry,
    RawInsert(u8),
    RawReplace,
    ReplaceKey,
}

type Map = HashMap<Tracked, Tracked, Quality, Audited>;

pub(crate) struct Subject {
    map: Map,
    alloc: Audited,
    /// Whether no key has lied yet.
    honest: bool,
    /// The tracked values that are alive outside the map.
    elsewhere: usize,
}

pub(crate) fn run(bytes: &[u8]) {
    let mut input = Unstructured::new(bytes);
    let (quality, may_lie): (Quality, bool) = input.arbitrary().unwrap_or_default();
    let mut subject = Subject::new(quality);
    for (op, key, site, calls, lies) in script::<(Op, u16, Site, u8, u8)>(input) {
        let lies = if may_lie && lies > 128 { lies } else { 0 };
        subject.attempt(op, key % quality.keys().min(256), site, calls.into(), lies);
    }
    subject.finish();
}

fn pair(number: u16) -> (Tracked, Tracked) {
    Site::Callback.pass();
    (Tracked::new(number), Tracked::new(number))
}

impl Subject {
    pub(crate) fn new(quality: Quality) -> Self {
        let alloc = Audited::default();
        let map = Map::with_hasher_in(quality, alloc.clone());
        Self { map, alloc, honest: true, elsewhere: alive() }
    }

    fn keys(&self) -> BTreeSet<u16> {
        self.map.keys().map(Tracked::get).collect()
    }

    /// Runs `op` with a panic at `site` after `calls` calls, and checks what is left. Returns
    /// whether the panic came.
    pub(crate) fn attempt(&mut self, op: Op, key: u16, site: Site, calls: usize, lies: u8) -> bool {
        // Lies could pile up duplicate keys without end.
        if self.map.len() > 600 {
            self.map.clear();
        }
        let (before, mut doomed) = (self.keys(), BTreeSet::new());
        self.honest &= lies == 0;
        lie(lies.into());
        let panicked = site.panics(calls, || self.apply(op, key, &mut doomed));
        lie(0);

        self.map.check(self.honest);
        let leaked = alive() - self.elsewhere - 2 * self.map.len();
        // Rust leaks a return value if dropping a local then panics.
        assert!(leaked <= usize::from(panicked && site == Site::Drop), "{op:?} leaks at {site:?}");
        self.elsewhere += leaked;
        assert_eq!(self.alloc.0.blocks.borrow().len(), usize::from(self.map.capacity() > 0));
        if self.honest {
            let after = self.keys();
            assert_eq!(after.len(), self.map.len(), "no key is there twice");
            assert!(
                before.difference(&after).all(|key| doomed.contains(key)),
                "{op:?} loses a key"
            );
            assert!(after.iter().all(|&key| self.map[&Tracked::new(key)].get() == key));
        }
        panicked
    }

    pub(crate) fn finish(self) {
        drop(self.map);
        assert_eq!((alive(), self.alloc.0.blocks.borrow().len()), (self.elsewhere, 0));
    }

    /// Adds each key to `doomed` before it may be removed.
    fn apply(&mut self, op: Op, key: u16, doomed: &mut BTreeSet<u16>) {
        if matches!(op, Op::Drain(..) | Op::Clear | Op::IntoIter(_) | Op::CloneFrom(_)) {
            *doomed = self.keys();
        }
        let (map, audit) = (&mut self.map, &self.alloc.0);
        let run = |count: u8| key..key + u16::from(count) / if cfg!(miri) { 8 } else { 1 };
        let empty = || Map::with_hasher_in(*map.hasher(), self.alloc.clone());
        let mut pick = |key: &Tracked, one_in: u8| {
            Site::Callback.pass();
            key.get().is_multiple_of(one_in.into()) && doomed.insert(key.get())
        };
        match op {
            Op::Insert(count) => run(count).map(pair).for_each(|(k, v)| _ = map.insert(k, v)),
            Op::InsertWithinCapacity(count) => {
                run(count).map(pair).for_each(|(k, v)| _ = map.insert_within_capacity(k, v));
            }
            Op::Extend(count) => map.extend(run(count).map(pair)),
            Op::EntryBatch(count) => map.entry_batch(run(count).map(pair), |entry, value| {
                Site::Callback.pass();
                entry.or_insert(value);
            }),
            Op::GetBatch(count) => {
                let keys = Vec::from_iter(run(count).map(Tracked::new));
                assert_eq!(map.get_batch(&keys).count(), keys.len());
            }
            Op::Remove(count) => {
                for key in run(count) {
                    let entry = map.remove_entry(&Key(key));
                    entry.iter().for_each(|(key, _)| _ = doomed.insert(key.get()));
                }
            }
            Op::Replace => {
                map.entry(Tracked::new(key)).and_replace_entry_with(|key, value| {
                    doomed.insert(key.get());
                    Some(value.clone())
                });
            }
            Op::Pop => map.pop().iter().for_each(|(key, _)| _ = doomed.insert(key.get())),
            Op::Retain(one_in) => map.retain(|key, _| !pick(key, one_in)),
            Op::ExtractIf(one_in, forget) => {
                abandon(map.extract_if(|key, _| pick(key, one_in)), 9, forget)
            }
            Op::Drain(count, forget) => abandon(map.drain(), count, forget),
            Op::Clear => map.clear(),
            Op::IntoIter(count) => {
                let empty = empty();
                abandon(mem::replace(map, empty).into_iter(), count, false);
            }
            Op::Clone => *map = map.clone(),
            Op::CloneFrom(count) => {
                let mut source = empty();
                source.extend(run(count).map(pair));
                map.clone_from(&source);
            }
            Op::TryReserve(additional, refuse) => {
                let (before, needed) = (map.capacity(), map.len() + usize::from(additional));
                audit.refuse.set(refuse.then(|| audit.requests.get()));
                let _reset = ResetRefusal(&self.alloc);
                let requests = audit.requests.get();
                let failed = map.try_reserve(additional.into()).is_err();
                // A block that `clone_from` has kept may have room to grow into.
                assert!(before < needed || audit.requests.get() == requests);
                assert_eq!(failed, refuse && audit.requests.get() > requests);
                assert!(if failed { map.capacity() == before } else { map.capacity() >= needed });
            }
            Op::Shrink(refuse) => {
                audit.refuse.set(refuse.then(|| audit.requests.get()));
                let _reset = ResetRefusal(&self.alloc);
                map.shrink_to_fit();
            }
            Op::SetGrowth(compact) => map.set_growth(growth(compact)),
            Op::RawInsert(count) => {
                for key in run(count) {
                    map.raw_entry_mut().from_key(&Key(key)).or_insert_with(|| pair(key));
                }
            }
            Op::RawReplace => {
                map.raw_entry_mut().from_key(&Key(key)).and_replace_entry_with(|key, value| {
                    doomed.insert(key.get());
                    Some(value.clone())
                });
            }
            // A key that lies would be refused, with a panic.
            Op::ReplaceKey => {
                if self.honest
                    && let EntryRef::Occupied(mut entry) = map.entry_ref(&Key(key))
                {
                    assert_eq!(entry.replace_key(Tracked::new(key)).get(), key);
                }
            }
            Op::ForgetEntry => {
                let key = Key(key);
                #[allow(clippy::forget_non_drop)]
                mem::forget(map.entry_ref(&key));
            }
        }
    }
}

/// Takes up to `count` items, then drops or forgets the iterator.
fn abandon(mut items: impl Iterator, count: u8, forget: bool) {
    items.by_ref().take(count.into()).for_each(drop);
    if forget {
        mem::forget(items);
    }
}

/// A borrowed form of a key, which owns nothing.
struct Key(u16);

impl std::hash::Hash for Key {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        Site::Hash.pass();
        state.write_u64(self.0.into());
    }
}

impl koel::Equivalent<Tracked> for Key {
    fn equivalent(&self, key: &Tracked) -> bool {
        Site::Eq.pass();
        self.0 == key.get()
    }
}

/// Ends a refusal, since one that reached an infallible call would abort the process.
struct ResetRefusal<'a>(&'a Audited);

impl Drop for ResetRefusal<'_> {
    fn drop(&mut self) {
        self.0.0.refuse.set(None);
    }
}
