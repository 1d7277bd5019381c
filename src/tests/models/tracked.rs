//! Keys and an allocator that keep count of themselves, and that fail or lie on demand.

use std::alloc::Layout;
use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr::NonNull;
use std::rc::Rc;

use allocator_api2::alloc::{AllocError, Allocator, Global};
use arbitrary::Arbitrary;

/// A place where user code can panic.
#[derive(Arbitrary, Clone, Copy, Debug, PartialEq)]
pub(crate) enum Site {
    Hash,
    Eq,
    Clone,
    Drop,
    /// A closure or an iterator.
    Callback,
    Allocate,
}

thread_local! {
    static FUSE: Cell<Option<(Site, usize)>> = const { Cell::new(None) };
    /// Zero while keys tell the truth, and otherwise the state of the generator behind their lies.
    static LIES: Cell<u64> = const { Cell::new(0) };
    static ALIVE: RefCell<BTreeSet<u64>> = const { RefCell::new(BTreeSet::new()) };
    static SERIAL: Cell<u64> = const { Cell::new(0) };
}

struct Injected;

impl Site {
    pub(crate) fn pass(self) {
        if let Some((site, calls)) = FUSE.get().filter(|&(site, _)| site == self) {
            FUSE.set(calls.checked_sub(1).map(|calls| (site, calls)));
            if calls == 0 {
                // This skips the panic hook, which in a fuzzer aborts.
                resume_unwind(Box::new(Injected));
            }
        }
    }

    /// Runs `job` with a panic at this site after `calls` calls. Returns whether it came to that.
    pub(crate) fn panics(self, calls: usize, job: impl FnOnce()) -> bool {
        FUSE.set(Some((self, calls)));
        let result = catch_unwind(AssertUnwindSafe(job));
        let blown = FUSE.take().is_none();
        match result {
            Ok(()) => assert!(!blown, "a panic was swallowed"),
            Err(panic) if panic.is::<Injected>() => {}
            Err(panic) => resume_unwind(panic),
        }
        blown
    }
}

/// Makes `Hash` and `Eq` lie, or with a zero seed, tell the truth.
pub(crate) fn lie(seed: u64) {
    LIES.set(seed);
}

/// Now and then, while lying, a random number.
fn next_lie() -> Option<u64> {
    let state = LIES.get().wrapping_mul(0xd134_2543_de82_ef95);
    LIES.set(state);
    (state >> 62 == 3).then_some(state >> 32)
}

/// How many [`Tracked`] values exist on this thread.
pub(crate) fn alive() -> usize {
    ALIVE.with_borrow(BTreeSet::len)
}

/// A number that notices being used after its drop, or dropped twice.
#[derive(Debug)]
pub(crate) struct Tracked {
    number: u16,
    serial: u64,
}

impl Tracked {
    pub(crate) fn new(number: u16) -> Self {
        let serial = SERIAL.replace(SERIAL.get() + 1);
        ALIVE.with_borrow_mut(|alive| alive.insert(serial));
        Self { number, serial }
    }

    pub(crate) fn get(&self) -> u16 {
        assert!(ALIVE.with_borrow(|alive| alive.contains(&self.serial)), "used after its drop");
        self.number
    }
}

impl Hash for Tracked {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Site::Hash.pass();
        state.write_u64(next_lie().unwrap_or(self.get().into()));
    }
}

impl PartialEq for Tracked {
    fn eq(&self, other: &Self) -> bool {
        Site::Eq.pass();
        (self.get() == other.get()) != next_lie().is_some()
    }
}

impl Eq for Tracked {}

impl Clone for Tracked {
    fn clone(&self) -> Self {
        Site::Clone.pass();
        Self::new(self.get())
    }
}

impl Drop for Tracked {
    fn drop(&mut self) {
        assert!(ALIVE.with_borrow_mut(|alive| alive.remove(&self.serial)), "dropped twice");
        Site::Drop.pass();
    }
}

/// An allocator that checks each free against its allocation, starts each block at another offset
/// into a cache line, and refuses on demand.
#[derive(Clone, Default)]
pub(crate) struct Audited(pub(crate) Rc<Audit>);

#[derive(Default)]
pub(crate) struct Audit {
    pub(crate) requests: Cell<usize>,
    /// The number of the request to refuse.
    pub(crate) refuse: Cell<Option<usize>>,
    pub(crate) blocks: RefCell<BTreeMap<usize, (Layout, usize)>>,
}

fn padded(layout: Layout, offset: usize) -> Result<Layout, AllocError> {
    Layout::from_size_align(layout.size() + offset, layout.align().max(64)).map_err(|_| AllocError)
}

#[allow(unsafe_code)]
impl Audited {
    fn new_block(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        let request = self.0.requests.replace(self.0.requests.get() + 1);
        if self.0.refuse.get() == Some(request) || layout.size() > 1 << 28 {
            return Err(AllocError);
        }
        let offset = request * 3 % 8 * layout.align();
        let whole = Global.allocate(padded(layout, offset)?)?.cast::<u8>();
        // SAFETY: the whole block has `offset` bytes more than were asked for. The fill makes a
        // read of unwritten tags or counts show.
        let block = unsafe {
            whole.write_bytes(0xa5, layout.size() + offset);
            whole.add(offset)
        };
        self.0.blocks.borrow_mut().insert(block.addr().get(), (layout, offset));
        Ok(NonNull::slice_from_raw_parts(block, layout.size()))
    }
}

// SAFETY: each block is the aligned tail of one from `Global`, and lives until it is freed.
#[allow(unsafe_code)]
unsafe impl Allocator for Audited {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        Site::Allocate.pass();
        self.new_block(layout)
    }

    /// Never panics, since the table would abort.
    unsafe fn grow(
        &self,
        block: NonNull<u8>,
        old: Layout,
        new: Layout,
    ) -> Result<NonNull<[u8]>, AllocError> {
        let grown = self.new_block(new)?;
        // SAFETY: the caller's block holds `old.size()` bytes, and the new one is no smaller.
        unsafe {
            block.copy_to_nonoverlapping(grown.cast(), old.size());
            self.deallocate(block, old);
        }
        Ok(grown)
    }

    unsafe fn deallocate(&self, block: NonNull<u8>, layout: Layout) {
        let known = self.0.blocks.borrow_mut().remove(&block.addr().get());
        let (allocated, offset) = known.expect("a live block");
        assert_eq!(layout, allocated);
        // SAFETY: this undoes `allocate`.
        unsafe { Global.deallocate(block.sub(offset), padded(layout, offset).unwrap()) };
    }
}
