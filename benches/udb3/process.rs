//! Starts a contestant's process and talks to it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::mode::Mode;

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
    pub(crate) fn start(table: &'static str, task: usize, mode: Mode) -> Self {
        let mut child = Command::new(std::env::current_exe().expect("a path"))
            .args(["--child", table, &task.to_string(), mode.name()])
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
