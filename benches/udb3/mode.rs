//! The two ways to run the workload.

/// The inputs in one turn. It divides every checkpoint.
pub(crate) const SLICE: u32 = 250_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    /// As its author runs it: one table at a time, with the keys made in the timed loop.
    Alone,
    /// The processes are all alive at once and take turns in short slices, so a slow spell of the
    /// machine falls on them all. A slice's keys are made beforehand, so only the table is timed.
    Turns,
}

impl Mode {
    pub(crate) const ALL: [Self; 2] = [Self::Alone, Self::Turns];

    pub(crate) fn name(self) -> &'static str {
        ["alone", "turns"][self as usize]
    }
}
