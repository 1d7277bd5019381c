//! Stack use, in bytes, beside std's in the same binary.
//!
//! Frames depend on the optimisation level, so `.ci/run stack` runs this unoptimised and in release.
#![cfg(not(miri))]
#![allow(unsafe_code)]

use std::hash::{Hash, Hasher};
use std::hint::black_box;

const THREAD_STACK: usize = 64 << 20;

fn on_a_large_stack(job: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(THREAD_STACK).spawn(job).unwrap();
    thread.join().unwrap_or_else(|cause| std::panic::resume_unwind(cause));
}

/// An address just below the caller's frame.
#[inline(never)]
fn stack_pointer() -> usize {
    let local = 0_u8;
    black_box(&raw const local).addr()
}

/// Prints a row for each operation, and fails if koel's figure exceeds `limit` of std's in any.
fn compare(
    rows: impl Iterator<Item = (&'static str, usize, usize)>,
    limit: impl Fn(usize) -> usize,
) {
    let mut table = format!("{:24}{:>9}{:>9}{:>9}\n", "bytes", "koel", "std", "limit");
    let mut within = true;
    for (name, koel, std) in rows {
        let limit = limit(std);
        let mark = if koel > limit { "  over" } else { "" };
        table += &format!("{name:24}{koel:9}{std:9}{limit:9}{mark}\n");
        within &= koel <= limit;
    }
    assert!(within, "too much stack\n{table}");
    println!("{table}");
}

// Frames of recursive functions.

const DEPTH: u64 = 200;

/// The stack pointer at the top and the bottom of a recursion.
#[derive(Default)]
struct Span {
    top: usize,
    bottom: usize,
}

impl Span {
    #[inline(never)]
    fn mark(&mut self, level: u64) {
        let here = stack_pointer();
        match level {
            DEPTH => self.top = here,
            0 => self.bottom = here,
            _ => {}
        }
    }

    /// The bytes that each level of `recurse` takes.
    fn frame<C: Default>(recurse: fn(&mut C, u64, &mut Self) -> u64) -> usize {
        let mut span = Self::default();
        black_box(recurse(&mut C::default(), black_box(DEPTH), &mut span));
        span.top.abs_diff(span.bottom) / DEPTH as usize
    }
}

/// No `cfg` tells the optimisation level, but only an unoptimised frame holds a dead array.
fn is_optimised() -> bool {
    #[inline(never)]
    fn below_a_dead_array() -> usize {
        let dead = [0_u8; 4096];
        let _unused = &dead;
        black_box(stack_pointer())
    }
    stack_pointer().abs_diff(below_a_dead_array()) < 4096
}

macro_rules! recursions {
    ($module:ident, $($library:ident)::+) => {
        mod $module {
            use $($library)::+::{HashMap, HashSet, hash_map::Entry};

            use super::Span;

            #[inline(never)]
            fn get_and_insert(memo: &mut HashMap<u64, u64>, n: u64, span: &mut Span) -> u64 {
                span.mark(n);
                if let Some(&known) = memo.get(&n) {
                    return known;
                }
                let value = if n == 0 { 1 } else { get_and_insert(memo, n - 1, span) + n };
                memo.insert(n, value);
                value
            }

            #[inline(never)]
            fn entry(memo: &mut HashMap<u64, u64>, n: u64, span: &mut Span) -> u64 {
                span.mark(n);
                if let Entry::Occupied(known) = memo.entry(n) {
                    return *known.get();
                }
                let value = if n == 0 { 1 } else { entry(memo, n - 1, span) + n };
                *memo.entry(n).or_insert(value)
            }

            #[inline(never)]
            fn visit(path: &mut HashSet<u64>, n: u64, span: &mut Span) -> u64 {
                span.mark(n);
                if path.contains(&n) {
                    return 0;
                }
                path.insert(n);
                let length = if n == 0 { 0 } else { visit(path, n - 1, span) };
                length + u64::from(path.remove(&n))
            }

            #[inline(never)]
            fn iterate(steps: &HashMap<u64, u64>, n: u64, span: &mut Span) -> u64 {
                span.mark(n);
                let mut total = 0;
                for (step, weight) in steps.iter() {
                    if n >= *step {
                        total += weight + iterate(steps, n - step, span);
                    }
                }
                total
            }

            pub(super) fn frames() -> [(&'static str, usize); 4] {
                let one_step = |steps: &mut HashMap<u64, u64>, n, span: &mut Span| {
                    steps.insert(1, 1);
                    iterate(steps, n, span)
                };
                [
                    ("get, insert", Span::frame(get_and_insert)),
                    ("entry", Span::frame(entry)),
                    ("contains, insert, remove", Span::frame(visit)),
                    ("for over iter", Span::frame(one_step)),
                ]
            }
        }
    };
}

recursions!(koel_recursions, koel);
recursions!(std_recursions, std::collections);

#[test]
fn recursive_frames_are_small() {
    on_a_large_stack(|| {
        let factor = if is_optimised() { 4 } else { 2 };
        let pairs = koel_recursions::frames().into_iter().zip(std_recursions::frames());
        compare(pairs.map(|((name, koel), (_, std))| (name, koel, std)), |std| factor * std);
    });
}

// Peak use with large values.

const VALUE: usize = 64 << 10;
/// What ordinary frames may add to two values.
const FRAMES: usize = 8 << 10;
const ENTRIES: u64 = 200;

#[derive(Clone)]
struct Large([u8; VALUE]);

/// Without a destructor, `clear` and `drop` would not touch the values at all.
impl Drop for Large {
    fn drop(&mut self) {
        black_box(&self.0);
    }
}

impl Default for Large {
    fn default() -> Self {
        Self([1; VALUE])
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Key {
    index: u64,
    /// The number of successive indices that share a hash.
    group: u64,
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.index / self.group);
    }
}

fn keys(indices: std::ops::Range<u64>, group: u64) -> impl Iterator<Item = Key> {
    indices.map(move |index| Key { index, group })
}

/// The most stack that `job` uses: the stack is painted first, and searched for damage after.
///
/// Stack probes write to every page of a large frame, so room that is never filled counts too.
#[inline(never)]
fn peak(job: &mut dyn FnMut()) -> usize {
    const WORDS: usize = (4 << 20) / size_of::<u64>();
    const PAINT: u64 = 0xa5c3_96e1_5a3c_691e;

    #[inline(never)]
    fn paint() -> usize {
        let mut area = [PAINT; WORDS];
        black_box(&mut area).as_ptr().expose_provenance()
    }

    let (top, bottom) = (stack_pointer(), paint());
    black_box(job)();
    let intact = |&address: &usize| {
        // SAFETY: the address is aligned, and in this thread's stack, which stays mapped. No Rust
        // object lives there any more, and a volatile read may go outside all allocations.
        unsafe { std::ptr::with_exposed_provenance::<u64>(address).read_volatile() == PAINT }
    };
    let untouched = (bottom..top).step_by(size_of::<u64>()).take_while(intact).count();
    assert!(untouched > 0, "the job went beyond the paint");
    top.saturating_sub(bottom + untouched * size_of::<u64>())
}

macro_rules! operations {
    ($module:ident, $($library:ident)::+) => {
        mod $module {
            use std::hint::black_box;

            use super::{ENTRIES, Key, Large, keys, peak};

            type Map = $($library)::+::HashMap<Key, Large>;
            /// Takes a map of the keys `0..ENTRIES`, and their group size.
            type Operation = fn(&mut Map, u64);

            fn insert(map: &mut Map, indices: std::ops::Range<u64>, group: u64) {
                for key in keys(indices, group) {
                    map.insert(key, Large::default());
                }
            }

            fn remove(map: &mut Map, indices: std::ops::Range<u64>, group: u64) {
                for key in keys(indices, group) {
                    black_box(&map.remove(&key));
                }
            }

            /// Half present and half absent, and enough to make the map grow.
            const MIXED: std::ops::Range<u64> = ENTRIES / 2..ENTRIES * 3 / 2;

            const OPERATIONS: [(&str, Operation); 17] = [
                ("insert, present", |map, group| insert(map, 0..ENTRIES, group)),
                ("insert, growing", |map, group| insert(map, ENTRIES..3 * ENTRIES, group)),
                ("or_insert", |map, group| {
                    for key in keys(MIXED, group) {
                        map.entry(key).or_insert(Large([2; super::VALUE]));
                    }
                }),
                ("or_insert_with", |map, group| {
                    for key in keys(MIXED, group) {
                        map.entry(key).or_insert_with(|| Large([2; super::VALUE]));
                    }
                }),
                ("or_default", |map, group| {
                    for key in keys(MIXED, group) {
                        map.entry(key).or_default();
                    }
                }),
                ("remove", |map, group| remove(map, MIXED, group)),
                ("retain", |map, _| map.retain(|key, _| key.index % 2 == 0)),
                ("reserve", |map, _| map.reserve(2 * ENTRIES as usize)),
                ("shrink_to_fit", |map, _| map.shrink_to_fit()),
                ("clone", |map, _| drop(black_box(map.clone()))),
                ("clone_from", |map, _| {
                    let mut target = Map::default();
                    target.clone_from(map);
                    map.clone_from(black_box(&target));
                }),
                ("extend", |map, group| {
                    map.extend(keys(MIXED, group).map(|key| (key, Large::default())));
                }),
                ("extend, by a few", |map, group| {
                    let few = keys(ENTRIES - 5..ENTRIES + 5, group);
                    map.extend(few.map(|key| (key, Large::default())));
                }),
                ("drain", |map, _| {
                    for pair in map.drain().take(ENTRIES as usize / 2) {
                        black_box(&pair);
                    }
                }),
                ("into_iter", |map, _| {
                    for pair in std::mem::take(map).into_iter().take(ENTRIES as usize / 2) {
                        black_box(&pair);
                    }
                }),
                ("clear", |map, _| map.clear()),
                ("drop", |map, _| drop(std::mem::take(map))),
            ];

            /// Each operation's worst, over distinct hashes and over crowded ones.
            pub(super) fn peaks() -> [(&'static str, usize); OPERATIONS.len()] {
                OPERATIONS.map(|(name, operation)| {
                    let measure = |group| {
                        let mut map = Map::default();
                        insert(&mut map, 0..ENTRIES, group);
                        if name == "shrink_to_fit" {
                            remove(&mut map, 0..ENTRIES * 3 / 4, group);
                        }
                        peak(&mut || black_box(operation)(black_box(&mut map), group))
                    };
                    (name, measure(1).max(measure(50)))
                })
            }
        }
    };
}

operations!(koel_operations, koel);
operations!(std_operations, std::collections);

#[test]
fn large_values_are_seldom_copied_to_the_stack() {
    on_a_large_stack(|| {
        let pairs = koel_operations::peaks().into_iter().zip(std_operations::peaks());
        let limit = |std: usize| (2 * std).max(2 * VALUE + FRAMES);
        compare(pairs.map(|((name, koel), (_, std))| (name, koel, std)), limit);
    });
}

#[test]
fn painting_sees_a_known_frame() {
    on_a_large_stack(|| {
        let bytes = peak(&mut || _ = black_box(&mut [1_u8; VALUE]));
        assert!((VALUE - 256..VALUE + FRAMES).contains(&bytes), "{bytes} bytes");
    });
}
