//! Weakening one of the lock's orderings at a time, to show that the scenarios would notice.

use std::collections::BTreeSet;
use std::panic::Location;
use std::process::Command;
use std::sync::atomic::Ordering::{self, AcqRel, Acquire, Relaxed, Release};
use std::sync::{LazyLock, Mutex};

/// Names the fault that this process has: a place in the source, and the half that it loses.
const VARIABLE: &str = "KOEL_FAULT";

type Site = (&'static Location<'static>, &'static str);

static FAULT: LazyLock<Option<String>> = LazyLock::new(|| std::env::var(VARIABLE).ok());
/// Each acquire and release that has been run.
static SITES: Mutex<BTreeSet<Site>> = Mutex::new(BTreeSet::new());

fn name((place, half): Site) -> String {
    let file = place.file().rsplit(['/', '\\']).next().unwrap();
    format!("{file}:{}:{half}", place.line())
}

/// The ordering that the access at `place` gets in this process.
pub(crate) fn planted(order: Ordering, place: &'static Location<'static>) -> Ordering {
    let keeps = |half| {
        SITES.lock().unwrap().insert((place, half));
        FAULT.as_ref().is_none_or(|fault| *fault != name((place, half)))
    };
    let acquires = matches!(order, Acquire | AcqRel) && keeps("acquire");
    let releases = matches!(order, Release | AcqRel) && keeps("release");
    [[Relaxed, Release], [Acquire, AcqRel]][usize::from(acquires)][usize::from(releases)]
}

/// How many acquires and releases the lock's source has.
fn sites_in_source() -> usize {
    let files = [
        include_str!("../../../src/concurrent/lock/raw.rs"),
        include_str!("../../../src/concurrent/lock/seats.rs"),
    ];
    let lines = files.into_iter().flat_map(str::lines).filter(|line| !line.starts_with("use "));
    let halves = |word| match word {
        "Acquire" | "Release" => 1,
        "AcqRel" => 2,
        _ => 0,
    };
    lines.flat_map(|line| line.split(|c: char| !c.is_alphabetic())).map(halves).sum()
}

/// Runs the test `test`, which has just passed, once with each fault. A failure under loom may
/// abort, so each run is a process.
pub(crate) fn assert_each_is_caught(test: &str) {
    if FAULT.is_some() {
        return;
    }
    let faults = Vec::from_iter(SITES.lock().unwrap().iter().copied().map(name));
    assert_eq!(faults.len(), sites_in_source(), "the scenarios reach only {faults:?}");
    for fault in faults {
        let mut run = Command::new(std::env::current_exe().unwrap());
        run.args([test, "--exact", "--nocapture"]).env(VARIABLE, &fault).env("RUST_BACKTRACE", "0");
        let output = run.output().unwrap();
        let is_race = String::from_utf8_lossy(&output.stderr).contains("Causality violation");
        assert!(!output.status.success() && is_race, "no scenario notices the loss of {fault}");
        println!("caught: {fault}");
    }
}
