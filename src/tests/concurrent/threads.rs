//! Real threads on maps whose segments split all the time.

use std::cell::Cell;
use std::hash::BuildHasher;
use std::sync::Barrier;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::Duration;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::{HashMap, Quality, history};
use crate::tests::models::hashers::OneInteger;
use crate::tests::models::sorted;
use crate::tests::scaled;

/// Sleeps now and then, also in mid-split, so that threads overlap even on one core.
#[derive(Clone)]
struct Drowsy;

impl BuildHasher for Drowsy {
    type Hasher = OneInteger;

    fn build_hasher(&self) -> OneInteger {
        thread_local!(static CALLS: Cell<u32> = const { Cell::new(1) });
        if CALLS.replace(CALLS.get() + 1).is_multiple_of(37) {
            thread::sleep(Duration::from_micros(1));
        }
        Quality::Good.build_hasher()
    }
}

/// Runs `job` on four threads that start together, each with its number and a generator.
fn on_threads<R: Send>(seed: u64, job: impl Fn(u64, &mut SmallRng) -> R + Sync) -> Vec<R> {
    let barrier = Barrier::new(4);
    let run = |thread| {
        barrier.wait();
        job(thread, &mut SmallRng::seed_from_u64(4 * seed + thread))
    };
    thread::scope(|scope| {
        let threads = [0, 1, 2, 3].map(|thread| scope.spawn(move || run(thread)));
        threads.map(|thread| thread.join().unwrap()).into()
    })
}

#[test]
fn histories_are_linearizable() {
    let mut segments = 0;
    for seed in 0..scaled(100) as u64 {
        let map = HashMap::with_tiny_segments(Drowsy);
        // The keys in use slide upwards, so that threads share them and the map never stops growing.
        let events = on_threads(seed, |_, rng| {
            let keys = (0..600).map(|step| step + rng.next_u64() % 24).collect::<Vec<_>>();
            keys.into_iter().map(|key| history::record(&map, key, rng.next_u64())).collect()
        });
        history::check(&map, &events);
        map.check();
        segments += map.segments();
    }
    // One map's count depends on the schedule, and is now and then far below the mean.
    assert!(segments > 40 * scaled(100), "{segments} segments in all");
}

#[test]
fn a_scan_sees_each_lasting_entry_once() {
    for seed in 0..scaled(20) as u64 {
        let mut map = HashMap::with_tiny_segments(Drowsy);
        map.extend((0..50).map(|key| (key, 0)));
        on_threads(seed, |thread, _| {
            for step in 0..20 {
                let mut seen = Vec::new();
                match thread {
                    0 => map.for_each(|&key, _| seen.push(key)),
                    1 => map.retain(|&key, visits| {
                        *visits += 1;
                        seen.push(key);
                        true
                    }),
                    _ => {
                        (&map).extend((0..20).map(|i| (1000 * thread + 20 * step + i, 0)));
                        map.clone().into_iter().for_each(|(key, _)| seen.push(key));
                    }
                }
                let seen = sorted(seen);
                assert!(seen.is_sorted_by(|a, b| a < b) && seen.starts_with(&sorted(0..50)));
                thread::sleep(Duration::from_micros(1));
            }
        });
        assert!((0..50).all(|key| map.get_cloned(&key) == Some(20)));
    }
}

#[test]
fn transfers_keep_the_total_while_segments_split() {
    for seed in 0..scaled(20) as u64 {
        let mut map = HashMap::with_tiny_segments(Drowsy);
        map.extend((0..8).map(|key| (key, 0_i64)));
        let gains = on_threads(seed, |thread, rng| {
            let mut gains = [0; 8];
            for step in 0..300 {
                map.insert(1000 * (thread + 1) + step, 0);
                let [a, b] = [(); 2].map(|()| rng.next_u64() % 8);
                let paid = map.update_pair(&a, &b, |from, to| (*from, *to) = (*from - 1, *to + 1));
                assert_eq!(paid.is_some(), a != b);
                gains[a as usize] -= 1;
                gains[b as usize] += 1;
            }
            gains
        });
        for key in 0..8 {
            let expected = gains.iter().map(|gains| gains[key as usize]).sum();
            assert_eq!(map.get_cloned(&key), Some(expected));
        }
    }
}

#[test]
fn a_small_map_spreads_over_many_locks_once_threads_wait() {
    let map = HashMap::<u64, u64>::from_iter((0..10).zip(0..));
    assert_eq!(map.segments(), 1);
    on_threads(0, |_, rng| {
        for _ in 0..20_000 {
            if map.segments() >= 16 {
                return;
            }
            map.update(&(rng.next_u64() % 10), |_| thread::sleep(Duration::from_micros(1)));
        }
    });
    assert!((16..=1024).contains(&map.segments()));
    map.check();

    // With one key's lock held, other keys can be written.
    let (held, passed) = (Barrier::new(2), AtomicBool::new(false));
    thread::scope(|scope| {
        let holder = scope.spawn(|| {
            map.update(&0, |_| {
                held.wait();
                (0..10_000).any(|_| {
                    thread::sleep(Duration::from_millis(1));
                    passed.load(Relaxed)
                })
            })
        });
        held.wait();
        for key in 1..10 {
            let (map, passed) = (&map, &passed);
            scope.spawn(move || map.update(&key, |_| passed.store(true, Relaxed)));
        }
        assert_eq!(holder.join().unwrap(), Some(true));
    });
}
