//! A table's own process, which runs the slices of a task that it is sent.
//!
//! A request is a line with the number of inputs to reach and the number of distinct keys to draw
//! from. The reply has the length, the checksum, the slice's seconds and the peak resident bytes.

use std::hash::{BuildHasherDefault, Hasher};
use std::hint::black_box;
use std::io;

use koel::Growth;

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
fn key(index: u32, distinct: u32) -> u32 {
    let random = mix(GOLDEN.wrapping_mul(u64::from(index) + 1).wrapping_add(1));
    ((random % u64::from(distinct)) as u32).wrapping_mul(0x45d_9f3b)
}

/// Replies until the input ends. `run` takes a slice's keys and the index of the first, and returns
/// the map's length and the slice's share of the checksum.
fn reply(mut run: impl FnMut(&[u32], u32) -> (usize, u64)) {
    // Written to now, so that it does not count as the table's memory.
    let mut keys = black_box(vec![1; crate::SLICE as usize]);
    let (requests, baseline) = (io::stdin().lines(), peak_bytes());
    let (mut done, mut checksum) = (0, 0);
    for request in requests {
        let request = request.expect("a request");
        let fields = request.split_once(' ').expect("two fields");
        let [until, distinct] = [fields.0, fields.1].map(|field| field.parse().expect("a number"));
        // Made in the timed loop, the keys can double a table's time, according to whether the
        // compiler finds a register for the divisor.
        keys.clear();
        keys.extend((done..until).map(|index| key(index, distinct)));
        let (seconds, (len, sum)) = time(|| run(&keys, done));
        (done, checksum) = (until, checksum + sum);
        println!("{len} {checksum} {seconds} {}", peak_bytes().saturating_sub(baseline));
    }
}

macro_rules! serve_with {
    ($($module:ident)::+, $task:expr, $prepare:expr) => {{
        use $($module)::+::{Entry, HashMap};
        type Map = HashMap<u32, u32, State>;

        // Each loop is compiled alone, so that no table's code depends on what is around it.
        #[inline(never)]
        fn count(map: &mut Map, keys: &[u32], _: u32) -> u64 {
            let mut checksum = 0;
            for &key in keys {
                let count = map.entry(key).or_insert(0);
                *count += 1;
                checksum += u64::from(*count);
            }
            checksum
        }

        #[inline(never)]
        fn toggle(map: &mut Map, keys: &[u32], first: u32) -> u64 {
            let mut checksum = 0;
            for (&key, index) in keys.iter().zip(first..) {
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

        let mut map = Map::default();
        $prepare(&mut map);
        let run = if $task == "1" { count } else { toggle };
        reply(|keys, first| {
            let checksum = run(&mut map, keys, first);
            (map.len(), checksum)
        })
    }};
}

pub(crate) fn serve(table: &str, task: &str) {
    match table {
        "koel" | "compact" => {
            let growth = if table == "koel" { Growth::Fast } else { Growth::Compact };
            serve_with!(koel::hash_map, task, |map: &mut koel::HashMap<_, _, _>| {
                map.set_growth(growth);
            })
        }
        "hashbrown" => serve_with!(hashbrown::hash_map, task, |_| ()),
        "std" => serve_with!(std::collections::hash_map, task, |_| ()),
        _ => panic!("no table is called {table}"),
    }
}
