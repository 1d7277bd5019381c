//! Freezes a word list into a file, and answers queries from that file in a later run.
//!
//! ```text
//! cargo run --release --example frozen_words -- build /usr/share/dict/words words.koel
//! cargo run --release --example frozen_words -- query words.koel cuckoo koel
//! cargo run --release --example frozen_words -- verify words.koel
//! ```

#[path = "support/lines.rs"]
mod lines;

use std::error::Error;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::process::{self, ExitCode};

use koel::frozen::{self, FrozenMap, ReadError};
use memmap2::Mmap;

const USAGE: &str = "usage: frozen_words build LIST FILE | query FILE WORD... | verify FILE";

/// From each word to its place in the list, counting from 1.
type Words<'a> = FrozenMap<'a, str, u32>;

type Outcome = Result<(), Box<dyn Error>>;

fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    let (file, outcome) = match &arguments[..] {
        [command, list, file] if command == "build" => match lines::read_lines(list) {
            Ok(lines) => (file, build(&lines, file.as_ref())),
            Err(error) => {
                eprintln!("{error}");
                return ExitCode::FAILURE;
            }
        },
        [command, file, words @ ..] if command == "query" && !words.is_empty() => {
            (file, query(file.as_ref(), words))
        }
        [command, file] if command == "verify" => (file, verify(file.as_ref())),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{}: {error}", file.display());
            ExitCode::FAILURE
        }
    }
}

fn build(lines: &[String], path: &Path) -> Outcome {
    if map(path).is_ok_and(|old| Words::from_bytes(&old) == Err(ReadError::Foreign)) {
        return Err("will not replace a file that is not a frozen map".into());
    }
    // Spaces around a word cannot be seen in an editor, and would make it impossible to find.
    let words = lines.iter().map(|line| line.trim()).filter(|word| !word.is_empty());
    let bytes = frozen::to_bytes(words.zip(1_u32..))?;

    // Another process may have the old file mapped, so it is replaced and not written over.
    let draft = path.with_extension(format!("{}.tmp", process::id()));
    let written = File::create_new(&draft)?.write_all(&bytes);
    written
        .and_then(|()| fs::rename(&draft, path))
        .inspect_err(|_| drop(fs::remove_file(&draft)))?;

    writeln!(io::stdout(), "{} words in {} bytes", Words::from_bytes(&bytes)?.len(), bytes.len())?;
    Ok(())
}

fn query(path: &Path, queries: &[OsString]) -> Outcome {
    let bytes = map(path)?;
    let words = Words::from_bytes(&bytes)?;
    let queries: Vec<_> = queries.iter().map(|query| query.to_string_lossy()).collect();
    let mut out = io::stdout().lock();
    for (query, place) in queries.iter().zip(words.get_batch(&queries)) {
        match place {
            Some(place) => writeln!(out, "{query}: word {place}")?,
            None => writeln!(out, "{query}: not in the list")?,
        }
    }
    Ok(())
}

fn verify(path: &Path) -> Outcome {
    let bytes = map(path)?;
    let words = Words::from_bytes(&bytes)?;
    words.verify()?;
    writeln!(io::stdout(), "{} words, intact", words.len())?;
    Ok(())
}

#[allow(unsafe_code)]
fn map(path: &Path) -> io::Result<Mmap> {
    let file = File::open(path)?;
    if file.metadata()?.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    // SAFETY: the file must not change while it is mapped. `build` never writes to a file that is
    // in place, and other programs are trusted not to.
    unsafe { Mmap::map(&file) }
}
