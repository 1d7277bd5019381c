//! Threads count words in one shared map, while the main thread watches it grow.
//!
//! `cargo run --release --features concurrent --example shared_counts -- FILE...` gives each file a
//! thread. Without files, it counts the words of a few of koel's own sources.

use std::time::Duration;
use std::{env, fs, io, thread};

use koel::concurrent::HashMap;

fn count(text: &str, counts: &HashMap<String, u64>) {
    for word in text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()) {
        // Only a new word is copied to a `String`.
        counts.entry_ref(word, |entry| *entry.or_insert(0) += 1);
    }
}

fn main() -> io::Result<()> {
    let mut texts = env::args().skip(1).map(fs::read_to_string).collect::<io::Result<Vec<_>>>()?;
    if texts.is_empty() {
        texts.extend([include_str!("../README.md"), include_str!("../src/lib.rs")].map(From::from));
    }

    let counts = HashMap::new();
    thread::scope(|scope| {
        let workers = Vec::from_iter(texts.iter().map(|text| scope.spawn(|| count(text, &counts))));
        while !workers.iter().all(|worker| worker.is_finished()) {
            thread::sleep(Duration::from_millis(100));
            println!("{} distinct words so far", counts.len());
        }
    });

    // The threads are done, so the map can be taken apart without locks.
    let mut ranked = Vec::from_iter(counts.into_iter().map(|(word, count)| (count, word)));
    ranked.sort_unstable_by(|a, b| b.cmp(a));
    for (count, word) in ranked.iter().take(10) {
        println!("{count:>8} {word}");
    }
    Ok(())
}
