//! Who waits for whom, with real threads.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Barrier, mpsc};
use std::thread;
use std::time::Duration;

use super::{HashMap, Quality, until};

type Map = HashMap<u64, u64, Quality>;
/// Reads the value of key 0, and calls the closure meanwhile.
type SlowRead = fn(&Map, &dyn Fn());

fn one_entry() -> Map {
    Map::from_iter([(0, 0)])
}

#[cfg(feature = "serde")]
fn serialize(map: &Map, meanwhile: &dyn Fn()) {
    struct Sink<'a>(Option<&'a dyn Fn()>);

    impl std::io::Write for Sink<'_> {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            self.0.take().inspect(|meanwhile| meanwhile());
            Ok(bytes.len())
        }

        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    serde_json::to_writer(Sink(Some(meanwhile)), map).unwrap();
}

const SLOW_READS: &[SlowRead] = &[
    |map, meanwhile| map.for_each(|_, _| meanwhile()),
    |map, meanwhile| _ = map.read(&0, |_| meanwhile()),
    |map, meanwhile| (map.bias(&0), _ = map.read(&0, |_| meanwhile())).0,
    #[cfg(feature = "serde")]
    serialize,
];

#[test]
fn reads_go_on_while_a_writer_waits_for_a_slow_one() {
    for slow_read in SLOW_READS {
        let (map, reads) = (one_entry(), AtomicUsize::new(0));
        thread::scope(|scope| {
            slow_read(&map, &|| {
                scope.spawn(|| map.update(&0, |value| *value = 1));
                until(|| map.has_waiting_writer(&0));
                scope.spawn(|| {
                    for _ in 0..50 {
                        assert_eq!((map.get_cloned(&0), map.len()), (Some(0), 1));
                        reads.fetch_add(1, SeqCst);
                        thread::sleep(Duration::from_micros(100));
                    }
                });
                until(|| reads.load(SeqCst) == 50);
            });
        });
        assert_eq!(map.get_cloned(&0), Some(1));
    }
}

#[test]
fn a_writer_outlasts_slow_readers_that_always_overlap() {
    let nested: SlowRead =
        |map, meanwhile| _ = one_entry().read(&0, |_| map.read(&0, |_| meanwhile()));
    for slow_read in SLOW_READS.iter().chain([&nested]) {
        let (map, arrivals, stop) = (one_entry(), AtomicUsize::new(0), AtomicBool::new(false));
        // Each reader stays until the next has come, or until it is clear that none can.
        let hand_over = || {
            let arrived = arrivals.fetch_add(1, SeqCst) + 1;
            let nap = || thread::sleep(Duration::from_micros(100));
            (0..30).take_while(|_| arrivals.load(SeqCst) == arrived).for_each(|_| nap());
        };
        thread::scope(|scope| {
            let readers = [(); 3].map(|()| {
                scope.spawn(|| {
                    (0..100_000).any(|_| (slow_read(&map, &hand_over), stop.load(SeqCst)).1)
                })
            });
            until(|| arrivals.load(SeqCst) > 10);
            map.update(&0, |_| stop.store(true, SeqCst));
            assert!(readers.into_iter().all(|reader| reader.join().unwrap()));
        });
    }
}

#[test]
fn a_thread_that_writes_without_pause_lets_others_in() {
    let others: [fn(&Map) -> Option<()>; 2] = [|m| m.read(&0, |_| ()), |m| m.update(&0, |_| ())];
    for other in others {
        let (map, rounds, done) = (one_entry(), AtomicUsize::new(0), AtomicBool::new(false));
        let slow = |_: &mut u64| {
            rounds.fetch_add(1, SeqCst);
            thread::sleep(Duration::from_millis(1));
            done.load(SeqCst)
        };
        thread::scope(|scope| {
            // The limit only turns a hang into a failure.
            let hog = scope.spawn(|| (0..30_000).any(|_| map.update(&0, slow) == Some(true)));
            until(|| rounds.load(SeqCst) > 0);
            (0..20).for_each(|_| assert_eq!(other(&map), Some(())));
            done.store(true, SeqCst);
            assert!(hog.join().unwrap());
        });
    }
}

/// Linux tells whether a thread is asleep.
#[cfg(all(target_os = "linux", not(miri)))]
#[test]
fn a_writer_sleeps_while_a_reader_is_slow() {
    for slow_read in SLOW_READS {
        let (map, (tell, told)) = (one_entry(), mpsc::channel());
        thread::scope(|scope| {
            slow_read(&map, &|| {
                scope.spawn(|| {
                    tell.send(std::fs::canonicalize("/proc/thread-self/status")).unwrap();
                    map.update(&0, |_| ())
                });
                let Ok(status) = told.recv().unwrap() else { return };
                until(|| map.has_waiting_writer(&0));
                let streak = std::cell::Cell::new(0);
                until(|| {
                    let sleeps = std::fs::read_to_string(&status).unwrap().contains("(sleeping)");
                    streak.replace(if sleeps { streak.get() + 1 } else { 0 }) == 20
                });
            });
        });
    }
}

#[test]
fn threads_that_take_turns_at_reading_bias_a_lock_and_one_thread_never_does() {
    let map = one_entry();
    assert!((0..5000).all(|_| map.contains_key(&0) && !map.is_biased(&0)));
    // There are more of these threads than seats, and each exits.
    for _ in 0..600 {
        assert!(thread::scope(|scope| scope.spawn(|| map.contains_key(&0)).join().unwrap()));
    }
    assert!(map.is_biased(&0));
    map.insert(0, 1);
    assert!(!map.is_biased(&0));
}

#[test]
fn a_writer_waits_for_more_readers_than_there_are_seats() {
    let readers = 4 * thread::available_parallelism().map_or(1, usize::from).min(16) + 2;
    let (map, inside, all_in) = (one_entry(), AtomicUsize::new(0), Barrier::new(readers + 1));
    map.bias(&0);
    thread::scope(|scope| {
        let read = |_: &u64| {
            inside.fetch_add(1, SeqCst);
            all_in.wait();
            until(|| map.has_waiting_writer(&0));
            inside.fetch_sub(1, SeqCst);
        };
        for _ in 0..readers {
            let map = &map;
            scope.spawn(move || map.read(&0, read));
        }
        all_in.wait();
        assert_eq!(map.update(&0, |_| inside.load(SeqCst)), Some(0));
    });
}

#[test]
fn the_destructor_of_a_thread_local_may_use_a_map() {
    static MAP: Map = Map::with_hasher(Quality::Good);
    struct Last;

    impl Drop for Last {
        fn drop(&mut self) {
            MAP.bias(&0);
            let value = MAP.read(&0, |_| MAP.get_cloned(&0)).flatten();
            MAP.insert(0, value.unwrap() + 1);
        }
    }

    thread_local!(static LAST: Last = const { Last });
    MAP.insert(0, 0);
    thread::spawn(|| LAST.with(|_| MAP.bias(&0))).join().unwrap();
    thread::spawn(|| LAST.with(|_| ())).join().unwrap();
    assert_eq!(MAP.get_cloned(&0), Some(2));
}

#[test]
fn one_slow_loader_that_keeps_another_waiting_gives_a_small_map_many_locks() {
    // Each round is a chance for the waiter's first nap to run out before the loader is done.
    let round = |_| {
        let map = one_entry();
        thread::scope(|scope| {
            map.entry(1, |_| {
                scope.spawn(|| map.entry(2, |_| ()));
                until(|| map.has_sleeper(&1));
                thread::sleep(Duration::from_millis(20));
            });
        });
        map
    };
    let map = (0..200).map(round).find(|map| map.segments() >= 64).unwrap();
    map.check();

    // Of fourteen keys, those with a lock of their own can all be loading at once.
    let keys = Vec::from_iter((0..14).filter(|a| (0..*a).all(|b| !map.share_a_lock(a, &b))));
    assert!(keys.len() >= 7, "only {keys:?} have their own locks");
    let loading = AtomicUsize::new(0);
    let load = || (loading.fetch_add(1, SeqCst), until(|| loading.load(SeqCst) == keys.len()));
    thread::scope(|scope| {
        for &key in &keys {
            let map = &map;
            scope.spawn(move || map.entry(key, |_| load()));
        }
    });
}
