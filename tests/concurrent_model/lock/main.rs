//! Model checks of the concurrent map's lock. Its source is compiled here against loom, which tries
//! the schedules of each scenario and the stale values that the orderings allow. It reports a race
//! on the data, and a thread that is never woken.
#![cfg(not(miri))]

mod faults;
#[allow(unsafe_code, dead_code, reason = "the scenarios use only a part of the lock")]
#[path = "../../../src/concurrent/lock/mod.rs"]
mod lock;
mod sync;

use std::rc::Rc;

use lock::{Rank, Wait};
use loom::cell::Cell;

type Lock = lock::Lock<Cell<u32>>;
type Job = fn(&[Lock; 2]);

/// Runs each job on a thread, on two locks that are plain and then biased, with each count of
/// `timeouts`. The first lock must end up with `sum`. `KOEL_PREEMPTIONS` can raise `preemptions`.
fn check(preemptions: usize, timeouts: &[u32], sum: u32, jobs: &'static [Job]) {
    let mut model = loom::model::Builder::new();
    let more = std::env::var("KOEL_PREEMPTIONS").map_or(0, |n| n.parse().expect("a number"));
    model.preemption_bound = Some(preemptions.max(more));
    for (&timeouts, is_biased) in timeouts.iter().flat_map(|count| [(count, false), (count, true)])
    {
        model.check(move || {
            sync::TIMEOUTS.set(timeouts);
            let locks = Rc::new([(); 2].map(|()| Lock::new(Cell::new(0))));
            if is_biased {
                locks.iter().for_each(Lock::bias);
                assert!(locks.iter().all(Lock::is_biased));
            }
            let threads = Vec::from_iter(jobs[1..].iter().map(|job| {
                let locks = Rc::clone(&locks);
                loom::thread::spawn(move || job(&locks))
            }));
            jobs[0](&locks);
            threads.into_iter().for_each(|thread| thread.join().unwrap());
            assert_eq!(locks[0].write_if_idle().expect("all have left").get(), sum);
        });
    }
}

fn read_then(lock: &Lock, rank: Rank, inside: impl FnOnce()) {
    let guard = lock.try_read().unwrap_or_else(|| lock.read(rank, &mut Wait::new()));
    let before = guard.get();
    inside();
    assert_eq!(guard.get(), before);
}

fn read([lock, _]: &[Lock; 2]) {
    read_then(lock, Rank::Plain, || ());
}

fn write([lock, _]: &[Lock; 2]) {
    let guard = lock.try_write().unwrap_or_else(|| lock.write(&mut Wait::new()));
    guard.set(guard.get() + 1);
}

fn write_both(locks: &[Lock; 2]) {
    let guards = Lock::write_both(locks.each_ref(), |_| true, &mut Wait::new()).unwrap();
    guards.iter().for_each(|guard| guard.set(guard.get() + 1));
}

#[test]
fn a_reader_and_a_writer_exclude_each_other_by_every_one_of_the_orderings() {
    check(3, &[0], 1, &[read, write]);
    // The reader comes to its seat late, when a new bias has begun.
    check(2, &[0], 1, &[read, |locks| (write(locks), locks[0].bias()).0]);
    faults::assert_each_is_caught(
        "a_reader_and_a_writer_exclude_each_other_by_every_one_of_the_orderings",
    );
}

#[test]
fn writers_take_turns() {
    check(3, &[0], 3, &[write, |locks| (write(locks), write(locks)).0]);
    check(1, &[0], 2, &[write, write, read]);
}

#[test]
fn a_writer_waits_for_every_reader() {
    check(1, &[0], 1, &[read, read, write]);
}

#[test]
fn a_writer_that_opens_its_gate_and_shuts_it_again_loses_no_reader() {
    check(3, &[1, 2], 1, &[|locks| (read(locks), read(locks)).0, write]);
    check(1, &[1], 1, &[|locks| _ = locks[0].read_at_length(Rank::Last).get(), read, write]);
}

#[test]
fn a_nested_read_passes_a_writer_that_waits_for_the_outer_one() {
    const fn nested<const OUTER: usize, const INNER: usize>() -> Job {
        |locks| {
            read_then(&locks[OUTER], Rank::Plain, || read_then(&locks[INNER], Rank::Nested, || ()))
        }
    }
    check(3, &[0, 1], 1, const { &[nested::<0, 0>(), write] });
    check(3, &[0], 1, const { &[nested::<0, 1>(), write_both] });
    check(3, &[0], 1, const { &[nested::<1, 0>(), write_both] });
}

#[test]
fn a_claim_that_is_given_up_leaves_seated_readers_protected() {
    let give_up: Job = |locks| {
        assert!(Lock::write_both(locks.each_ref(), |which| which == 0, &mut Wait::new()).is_none());
        drop(locks[0].write_if_idle().inspect(|guard| guard.set(guard.get())));
        write(locks);
    };
    check(3, &[0], 1, Vec::leak(vec![read, give_up]));
}
