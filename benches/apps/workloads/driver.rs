//! What the workloads share. Each prints answers that no order of iteration can change.
#![allow(dead_code, reason = "no workload uses all of it")]

/// Runs `workload` on the input that the argument names, and writes the peak resident memory to
/// stderr, in KB.
pub fn run(workload: impl FnOnce(Size)) {
    workload(match std::env::args().nth(1).as_deref() {
        Some("small") => Size::Small,
        Some("full") => Size::Full,
        _ => {
            eprintln!("give the size of the input: small or full");
            std::process::exit(2);
        }
    });
    let status = std::fs::read_to_string("/proc/self/status").expect("Linux's /proc");
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    eprintln!("{}", peak.expect("a peak of resident memory").trim());
}

/// The small input is counted, and the full one is timed.
#[derive(Clone, Copy)]
pub enum Size {
    Small,
    Full,
}

impl Size {
    /// The figure for this size.
    pub fn pick<T>(self, small: T, full: T) -> T {
        match self {
            Self::Small => small,
            Self::Full => full,
        }
    }
}

/// Spreads the bits of `x`, for checksums and for terrain.
pub fn scatter(x: u64) -> u64 {
    let product = u128::from(x ^ 0x6b6f_656c_6170_7073) * 0xd6e8_feb8_6659_fd93;
    (product >> 64) as u64 ^ product as u64
}

/// A linear congruential generator, of which only the high bits are used.
pub struct Dice(pub u64);

impl Dice {
    /// Any number below `n`.
    pub fn below(&mut self, n: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (((self.0 >> 32) * u64::from(n)) >> 32) as u32
    }

    /// A number below `n`, mostly a low one, as the ranks of words in a text are.
    pub fn skewed(&mut self, n: u32) -> u32 {
        let halvings = self.below(n.ilog2());
        self.below(n >> halvings)
    }
}
