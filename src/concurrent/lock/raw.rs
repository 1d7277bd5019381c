//! The lock's protocol, without its data.
//!
//! A reader adds itself to the count in the lock's word. Once the word's cache line has passed
//! between readers often enough to pay for a search of the seats, with no write in between, the
//! lock is *biased*: a reader takes a seat instead, and then checks that the bias still stands.
//!
//! A writer that cannot have the lock at once first *claims* it, which keeps other writers out and
//! ends the bias. It then waits for the readers to leave, behind a gate that keeps new ones out. If
//! that takes long it opens the gate, and shuts it again now and then, each time for longer. So
//! readers mostly get by, and the writer in the end outlasts any that overlap.
//!
//! A writer unlocks with a plain store, as nobody else sets a bit of an owned word. Every other
//! change is a read-modify-write, so whoever acquires the word sees every release.

use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::time::Duration;

use super::super::sync::{self, AtomicU8, AtomicU16, AtomicU32, Timer};
use super::seats::{self, Search, Seat};
use super::waiting::{self, Wait};

/// A writer has the lock.
const OWNED: u32 = 1;
/// A writer waits for the readers to leave.
const CLAIMED: u32 = 1 << 1;
/// That writer's gate is shut.
const SHUT: u32 = 1 << 2;
/// That writer has waited long.
const STALLED: u32 = 1 << 3;
/// That writer sleeps until the count of readers is zero.
const DRAINING: u32 = 1 << 4;
/// Readers may take seats. Never with `OWNED` or `CLAIMED`.
const BIASED: u32 = 1 << 5;
/// A thread keeps losing the lock to writers that come later. They wait until it has had it.
const HUNGRY: u32 = 1 << 6;
/// One in the count of readers, which has the remaining bits.
const READER: u32 = 1 << 7;
/// The count has no room for more.
const FULL: u32 = 1 << 31;

/// Among a lock's waiters, some sleep until a writer leaves or opens its gate.
const ASLEEP: u8 = 1;
/// One of them asks the next writer that leaves to set `HUNGRY`.
const STARVING: u8 = HUNGRY as u8;

/// A writer can miss a thread that falls asleep just as it leaves, so that one soon looks again.
const FIRST_NAP: Duration = Duration::from_micros(250);
const LATER_NAP: Duration = Duration::from_millis(100);

/// How long a gate is shut at first.
const FIRST_SHUT: Duration = Duration::from_micros(250);
/// How many times as long it then stays open.
const OPEN_FOR: u32 = 8;

/// How far a reader gives way to a writer that is waiting.
#[derive(Clone, Copy, PartialEq)]
pub(in super::super) enum Rank {
    /// It may hold a lock that the writer needs, so it passes the gate, unless the writer has
    /// stalled. Then it waits, but only until the gate opens again.
    Nested,
    /// It waits while the gate is shut.
    Plain,
    /// It waits until the writer is done. It must hold no lock.
    #[cfg_attr(not(feature = "serde"), allow(dead_code, reason = "only snapshots have this rank"))]
    Last,
}

impl Rank {
    #[inline]
    fn must_wait(self, word: u32) -> bool {
        word & OWNED != 0
            || match self {
                Self::Nested => word & (SHUT | STALLED) == SHUT | STALLED,
                Self::Plain => word & SHUT != 0,
                Self::Last => word & CLAIMED != 0,
            }
    }
}

#[repr(C)]
pub(super) struct RawLock {
    word: AtomicU32,
    /// The name of the last thread to read by the count. This and `handovers` only steer the bias.
    last_reader: AtomicU16,
    /// How often that has changed since the last write.
    handovers: AtomicU8,
    waiters: AtomicU8,
}

/// A reader's hold on a lock, until it is passed to that lock's [`RawLock::unshare`].
#[derive(Clone, Copy)]
pub(super) struct Shared {
    /// Without one, the reader is in the count.
    seat: Option<&'static Seat>,
}

impl RawLock {
    pub(super) fn new() -> Self {
        Self {
            word: AtomicU32::new(0),
            last_reader: AtomicU16::new(seats::NOBODY),
            handovers: AtomicU8::new(0),
            waiters: AtomicU8::new(0),
        }
    }

    #[inline(always)]
    fn address(&self) -> usize {
        core::ptr::from_ref(self).addr()
    }

    #[inline(always)]
    pub(super) fn try_share(&self) -> Option<Shared> {
        let word = self.word.load(Relaxed);
        if word & (BIASED | OWNED | SHUT | FULL) == 0 {
            self.word.compare_exchange(word, word + READER, Acquire, Relaxed).ok()?;
            return Some(self.counted());
        }
        if word & BIASED != 0
            && let Some(seat) = seats::usual()
            && seat.take(self.address())
        {
            return self.confirm(seat);
        }
        None
    }

    /// Takes the thread's seat for a reader of this rank, if the lock is biased.
    pub(super) fn share_from_seat(&self, rank: Rank) -> Option<Shared> {
        if self.word.load(Relaxed) & BIASED == 0 {
            return None;
        }
        let seat = seats::own(rank == Rank::Nested);
        if seat.take(self.address()) {
            return self.confirm(seat);
        }
        if rank != Rank::Nested {
            seats::change_row();
        }
        None
    }

    /// For a reader that has just sat down. A writer that has missed it has ended the bias before.
    #[inline(always)]
    fn confirm(&self, seat: &'static Seat) -> Option<Shared> {
        if self.word.load(Acquire) & BIASED != 0 {
            return Some(Shared { seat: Some(seat) });
        }
        seat.leave();
        None
    }

    /// Joins the count of readers.
    pub(super) fn share(&self, rank: Rank, wait: &mut Wait) -> Shared {
        let join = |word| {
            assert!(word & FULL == 0, "a lock has too many readers");
            word + READER
        };
        self.change_when(wait, |word, _| rank.must_wait(word), join);
        self.counted()
    }

    /// For a reader that has just joined the count.
    #[inline(always)]
    fn counted(&self) -> Shared {
        if self.last_reader.load(Relaxed) != seats::name() {
            self.count_handover();
        }
        Shared { seat: None }
    }

    #[inline(always)]
    pub(super) fn unshare(&self, shared: Shared) {
        if let Some(seat) = shared.seat {
            return seat.leave();
        }
        let old = self.word.fetch_sub(READER, Release);
        if old & DRAINING != 0 && old < 2 * READER {
            self.wake_drainer();
        }
    }

    /// The caller is in the count, so no writer has the lock.
    #[cold]
    fn count_handover(&self) {
        if seats::usual().is_none() {
            seats::change_row();
        }
        self.last_reader.store(seats::name(), Relaxed);
        let handovers = self.handovers.load(Relaxed);
        // A handover costs about what a search spends on each row.
        if usize::from(handovers) < seats::rows().min(u8::MAX.into()) {
            return self.handovers.store(handovers + 1, Relaxed);
        }
        let word = self.word.load(Relaxed);
        if word & (CLAIMED | BIASED) == 0 {
            _ = self.word.compare_exchange(word, word | BIASED, Relaxed, Relaxed);
        }
    }

    #[inline(always)]
    pub(super) fn try_own(&self) -> bool {
        let is_owned = self.word.compare_exchange(0, OWNED, Acquire, Relaxed).is_ok();
        if is_owned {
            self.count_write();
        }
        is_owned
    }

    pub(super) fn own_if_idle(&self) -> bool {
        let word = self.word.load(Relaxed);
        word & (OWNED | CLAIMED) == 0
            && self.word.compare_exchange(word, claimed(word), Relaxed, Relaxed).is_ok()
            && try_enter(&mut [Claim::new(self, word)])
    }

    pub(super) fn own(&self, wait: &mut Wait) {
        let is_idle = |word| word < READER && word & BIASED == 0;
        let take = |word| if is_idle(word) { word | OWNED } else { claimed(word) };
        match self.change_when(wait, writer_must_wait, take) {
            old if is_idle(old) => self.count_write(),
            old => enter(&mut [Claim::new(self, old)], wait),
        }
    }

    /// Owns both locks, or neither.
    pub(super) fn own_both(
        locks: [&Self; 2],
        is_wanted: impl Fn(usize) -> bool,
        wait: &mut Wait,
    ) -> bool {
        let mut claim = |which: usize| {
            let old = locks[which].change_when(wait, writer_must_wait, claimed);
            Some(Claim::new(locks[which], old)).filter(|_| is_wanted(which))
        };
        let Some(first) = claim(0) else { return false };
        let Some(second) = claim(1) else { return false };
        enter(&mut [first, second], wait);
        true
    }

    #[inline(always)]
    pub(super) fn disown(&self) {
        self.word.store(u32::from(self.waiters.load(Relaxed) & STARVING), Release);
        self.wake_sleepers();
    }

    #[inline(always)]
    fn count_write(&self) {
        self.handovers.store(0, Relaxed);
    }

    /// Waits as long as `must_wait(word, is_hungry)`, then changes the word, and returns the old one.
    #[inline]
    fn change_when(
        &self,
        wait: &mut Wait,
        must_wait: impl Fn(u32, bool) -> bool,
        change: impl Fn(u32) -> u32,
    ) -> u32 {
        let mut nap = FIRST_NAP;
        loop {
            let (word, is_hungry) = (self.word.load(Relaxed), wait.is_hungry());
            if !must_wait(word, is_hungry) {
                let new = change(word) & if is_hungry { !HUNGRY } else { !0 };
                if self.word.compare_exchange(word, new, Acquire, Relaxed).is_ok() {
                    if is_hungry {
                        self.waiters.fetch_and(!STARVING, Relaxed);
                        self.wake_sleepers();
                    }
                    return word;
                }
            } else if !wait.spin() {
                let is_over = wait.sleep(self.address(), nap, || {
                    self.waiters.fetch_or(ASLEEP | if is_hungry { STARVING } else { 0 }, Relaxed);
                    sync::fence();
                    must_wait(self.word.load(Relaxed), is_hungry)
                });
                nap = if is_over { LATER_NAP } else { FIRST_NAP };
            }
        }
    }

    /// Clears some bits of the word and sets others, and returns the old one.
    fn replace(&self, clear: u32, set: u32) -> u32 {
        let mut word = self.word.load(Relaxed);
        while let Err(now) = self.word.compare_exchange(word, word & !clear | set, Relaxed, Relaxed)
        {
            word = now;
        }
        word
    }

    /// For a thread that has changed the word in a way that may let others in.
    #[inline(always)]
    fn wake_sleepers(&self) {
        sync::light_fence();
        if self.waiters.load(Relaxed) & ASLEEP != 0 {
            self.wake_all();
        }
    }

    #[cold]
    fn wake_all(&self) {
        self.waiters.fetch_and(!ASLEEP, Relaxed);
        waiting::wake(self.address());
    }

    #[cold]
    fn wake_drainer(&self) {
        self.word.fetch_and(!DRAINING, Relaxed);
        waiting::wake(self.address());
    }
}

#[cfg(test)]
impl RawLock {
    pub(super) fn is_biased(&self) -> bool {
        self.word.load(Relaxed) & BIASED != 0
    }

    pub(super) fn has_sleeper(&self) -> bool {
        self.waiters.load(Relaxed) & ASLEEP != 0
    }

    pub(super) fn is_claimed(&self) -> bool {
        self.word.load(Relaxed) & CLAIMED != 0
    }
}

fn writer_must_wait(word: u32, is_hungry: bool) -> bool {
    word & (OWNED | CLAIMED) != 0 || word & HUNGRY != 0 && !is_hungry
}

fn claimed(word: u32) -> u32 {
    word & !BIASED | CLAIMED
}

/// The right to be the next writer.
struct Claim<'a> {
    lock: &'a RawLock,
    seated: Search,
    /// The bias that the claim has ended. If it is given up, that comes back, or the next writer
    /// would not look for the readers that are still seated.
    bias: u32,
}

impl<'a> Claim<'a> {
    /// For a writer that has just set `CLAIMED` in the word `old`.
    fn new(lock: &'a RawLock, old: u32) -> Self {
        let bias = old & BIASED;
        Self { lock, seated: if bias == 0 { Search::DONE } else { Search::new() }, bias }
    }

    fn has_readers(&mut self) -> bool {
        self.seated.finds(self.lock.address(), false) || self.lock.word.load(Relaxed) >= READER
    }

    fn sleep_until_left(&mut self, wait: &mut Wait, span: Duration) {
        let Self { lock, seated, .. } = self;
        wait.sleep(lock.address(), span, || {
            seated.finds(lock.address(), true) || lock.word.fetch_or(DRAINING, Relaxed) >= READER
        });
    }

    /// Sets `OWNED`, unless the count has readers.
    fn try_take(&self) -> bool {
        let word = self.lock.word.load(Relaxed);
        word < READER
            && self.lock.word.compare_exchange(word, word | OWNED, Acquire, Relaxed).is_ok()
    }

    fn set_gate(&self, gate: u32) {
        self.lock.replace(SHUT | STALLED, gate);
        if gate & SHUT == 0 {
            self.lock.wake_sleepers();
        }
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        let old = self.lock.replace(CLAIMED | SHUT | STALLED | DRAINING, self.bias);
        if old & OWNED == 0 {
            self.lock.wake_sleepers();
        }
    }
}

/// Takes all of the claimed locks, or none.
fn try_enter(claims: &mut [Claim<'_>]) -> bool {
    if claims.iter_mut().any(Claim::has_readers) {
        return false;
    }
    let taken = claims.iter().take_while(|claim| claim.try_take()).count();
    if taken < claims.len() {
        for claim in &claims[..taken] {
            claim.lock.replace(OWNED, 0);
            claim.lock.wake_sleepers();
        }
        return false;
    }
    for claim in claims {
        claim.bias = 0;
        claim.lock.count_write();
    }
    true
}

/// Waits until none of the claimed locks has a reader, and takes them.
fn enter(claims: &mut [Claim<'_>], wait: &mut Wait) {
    if try_enter(claims) {
        return;
    }
    let (mut gate, mut shut_for) = (SHUT, FIRST_SHUT);
    loop {
        claims.iter().for_each(|claim| claim.set_gate(gate));
        let timer = Timer::start(if gate & SHUT == 0 { OPEN_FOR * shut_for } else { shut_for });
        loop {
            if try_enter(claims) {
                return;
            }
            if wait.spin() {
                continue;
            }
            let Some(left) = timer.left() else { break };
            if let Some(busy) = claims.iter_mut().position(Claim::has_readers) {
                claims[busy].sleep_until_left(wait, left);
            }
        }
        if gate & SHUT == 0 {
            shut_for += shut_for / 2;
        }
        gate = (gate ^ SHUT) | STALLED;
    }
}
