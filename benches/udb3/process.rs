//! Starts a contestant's process and talks to it.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

/// Builds the driver for `boost::unordered_flat_map`, if there is a compiler and Boost 1.81.
pub(crate) fn build_boost() -> Option<PathBuf> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("udb3/boost.cpp");
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("udb3-boost");
    let built = Command::new("c++")
        .args(["-std=c++17", "-O3", "-DNDEBUG", "-o"])
        .args([&program, &source])
        .output();
    built.ok()?.status.success().then_some(program)
}

/// How a contestant stands after its last slice.
#[derive(Default)]
pub(crate) struct Standing {
    pub(crate) len: u64,
    pub(crate) checksum: u64,
    /// Of all its slices together.
    pub(crate) seconds: f64,
    pub(crate) peak_bytes: u64,
}

pub(crate) struct Process {
    pub(crate) table: &'static str,
    pub(crate) standing: Standing,
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl Process {
    /// Returns once the process is ready, so that its start overlaps no one's slice.
    pub(crate) fn start(program: &Path, table: &'static str, task: usize) -> Self {
        let mut child = Command::new(program)
            .args(["--child", table, &task.to_string()])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("the contestant starts");
        let replies = BufReader::new(child.stdout.take().expect("a pipe"));
        let mut process = Self { table, standing: Standing::default(), child, replies };
        process.advance(0, 1);
        process
    }

    /// Has it go on to `until` inputs, drawn from `distinct` keys, and waits for it.
    pub(crate) fn advance(&mut self, until: u32, distinct: u32) {
        let (requests, mut reply) = (self.child.stdin.as_mut().expect("a pipe"), String::new());
        requests
            .write_all(format!("{until} {distinct}\n").as_bytes())
            .and_then(|()| self.replies.read_line(&mut reply))
            .unwrap_or_else(|error| panic!("{} has stopped: {error}", self.table));
        let [len, checksum, seconds, peak] = Vec::from_iter(reply.split_whitespace())[..] else {
            panic!("{} has stopped, with the reply {reply:?}", self.table);
        };
        let [len, checksum, peak_bytes] =
            [len, checksum, peak].map(|field| field.parse().expect("a whole number"));
        let seconds = self.standing.seconds + seconds.parse::<f64>().expect("a number");
        self.standing = Standing { len, checksum, seconds, peak_bytes };
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Waiting closes its input first, which ends it.
        _ = self.child.wait();
    }
}
