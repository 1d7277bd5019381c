//! A table's own process, which runs the slices of a task that it is sent.
//!
//! A request is a line with the number of inputs to reach and the number of distinct keys to draw
//! from. The reply has the length, the checksum, the slice's seconds and the peak resident bytes.

use std::hash::{BuildHasherDefault, Hasher};
use std::hint::black_box;
use std::io;
use std::ops::Range;

use koel::Growth;

use crate::mode::{Mode, SLICE};
use crate::support::keys::{GOLDEN, mix};
use crate::support::time;

#[derive(Default)]
struct Mix(u64);

impl Hasher for Mix {
    fn write(&mut self, _: &[u8]) {
        unreachable!("the keys are u32");
    }

    #[inline]
    fn write_u32(&mut self, key: u32) {
        self.0 = key.into();
    }

    #[inline]
    fn finish(&self) -> u64 {
        mix(self.0)
    }
}

type State = BuildHasherDefault<Mix>;

fn peak_bytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("Linux's /proc");
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).expect("a peak");
    1024 * line.trim_end_matches("kB").trim().parse::<u64>().expect("a number")
}

/// The key of an input. The generator is splitmix64, whose state starts at 1.
#[inline]
fn key(index: u32, distinct: u32) -> u32 {
    let random = mix(GOLDEN.wrapping_mul(u64::from(index) + 1).wrapping_add(1));
    ((random % u64::from(distinct)) as u32).wrapping_mul(0x45d_9f3b)
}

/// The inputs of one request.
struct Slice<'a> {
    indices: Range<u32>,
    distinct: u32,
    /// Their keys, if those are made beforehand.
    keys: Option<&'a [u32]>,
}

/// Replies until the input ends. `run` returns the map's length and the slice's share of the
/// checksum.
fn reply(mode: Mode, mut run: impl FnMut(Slice) -> (usize, u64)) {
    // Written to now, so that it does not count as the table's memory.
    let mut keys = black_box(vec![1; SLICE as usize]);
    let (requests, baseline) = (io::stdin().lines(), peak_bytes());
    let (mut done, mut checksum) = (0, 0);
    for request in requests {
        let request = request.expect("a request");
        let fields = request.split_once(' ').expect("two fields");
        let [until, distinct] = [fields.0, fields.1].map(|field| field.parse().expect("a number"));
        let keys = (mode == Mode::Turns).then(|| {
            keys.clear();
            keys.extend((done..until).map(|index| key(index, distinct)));
            &keys[..]
        });
        let (seconds, (len, sum)) = time(|| run(Slice { indices: done..until, distinct, keys }));
        (done, checksum) = (until, checksum + sum);
        println!("{len} {checksum} {seconds} {}", peak_bytes().saturating_sub(baseline));
    }
}

macro_rules! serve_with {
    ($($module:ident)::+, $task:expr, $mode:expr, $prepare:expr) => {{
        use $($module)::+::{Entry, HashMap};
        type Map = HashMap<u32, u32, State>;

        // Each loop is compiled alone, so that no table's code depends on what is around it.
        #[inline(never)]
        fn count(map: &mut Map, inputs: impl Iterator<Item = (u32, u32)>) -> u64 {
            let mut checksum = 0;
            for (key, _) in inputs {
                let count = map.entry(key).or_insert(0);
                *count += 1;
                checksum += u64::from(*count);
            }
            checksum
        }

        #[inline(never)]
        fn toggle(map: &mut Map, inputs: impl Iterator<Item = (u32, u32)>) -> u64 {
            let mut checksum = 0;
            for (key, index) in inputs {
                match map.entry(key) {
                    Entry::Occupied(entry) => _ = entry.remove(),
                    Entry::Vacant(entry) => {
                        entry.insert(index);
                        checksum += 1;
                    }
                }
            }
            checksum
        }

        fn run(map: &mut Map, task: &str, inputs: impl Iterator<Item = (u32, u32)>) -> u64 {
            if task == "1" { count(map, inputs) } else { toggle(map, inputs) }
        }

        let mut map = Map::default();
        $prepare(&mut map);
        reply($mode, |Slice { indices, distinct, keys }| {
            let checksum = match keys {
                Some(keys) => run(&mut map, $task, keys.iter().copied().zip(indices)),
                None => run(&mut map, $task, indices.map(move |i| (key(i, distinct), i))),
            };
            (map.len(), checksum)
        })
    }};
}

pub(crate) fn serve(table: &str, task: &str, mode: Mode) {
    match table {
        "koel" | "compact" => {
            let growth = if table == "koel" { Growth::Fast } else { Growth::Compact };
            serve_with!(koel::hash_map, task, mode, |map: &mut koel::HashMap<_, _, _>| {
                map.set_growth(growth);
            })
        }
        "hashbrown" => serve_with!(hashbrown::hash_map, task, mode, |_| ()),
        _ => panic!("no table is called {table}"),
    }
}
