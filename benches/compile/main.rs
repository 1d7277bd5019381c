//! What a map costs a user's build: the crate once, each map type in the program, and each call.
//!
//! It writes a small project for each crate under Cargo's temporary directory, and builds it with
//! one job, from the sources that building this benchmark has already fetched. It needs `nm`.

#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use support::filter::Filter;
use support::results::Results;
use support::{race, root, time};

const MAPS: [&str; 2] = ["koel", "hashbrown"];
const ROUNDS: usize = 3;

/// `calls.rs` has a function for each.
const CALLS: [&str; 3] = ["get", "entry", "insert"];

/// The cost of a type is the difference between programs with this many and with one.
const TYPES: usize = 17;

/// A program that depends on one of the `MAPS`, with its default features.
struct Project {
    map: &'static str,
    folder: PathBuf,
}

impl Project {
    fn new(map: &'static str) -> Self {
        // Symbols are stripped so that their names do not count as code.
        let profile = "dev.incremental = false, dev.strip = true, release.strip = true";
        Self::with(map, map, profile, "foldhash = { version = '0.2', default-features = false }")
    }

    fn with(name: &str, map: &'static str, profile: &str, hasher: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("compile").join(name);
        let source =
            if map == "koel" { format!("{{ path = {:?} }}", root()) } else { "'0.17'".into() };
        let manifest = format!(
            "package = {{ name = 'program', edition = '2024' }}\n\
             workspace = {{}}\n\
             profile = {{ {profile} }}\n\
             [dependencies]\n\
             {hasher}\n\
             {map} = {source}\n"
        );
        fs::create_dir_all(folder.join("src")).expect("a writable folder");
        fs::write(folder.join("Cargo.toml"), manifest).expect("a writable folder");
        fs::write(folder.join("src/main.rs"), "").expect("a writable folder");
        fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock")).expect("a copy");
        Self { map, folder }
    }

    fn cargo(&self, arguments: &[&str]) {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(arguments).args(["--offline", "--quiet", "--target-dir", "target"]);
        assert!(cargo.current_dir(&self.folder).status().expect("cargo runs").success());
    }

    fn binary(&self, profile: &str) -> PathBuf {
        let output = if profile == "dev" { "debug" } else { profile };
        let name = format!("program{}", std::env::consts::EXE_SUFFIX);
        self.folder.join("target").join(output).join(name)
    }

    /// Builds the program with so many map types. Returns the seconds, and what it prints.
    fn build(&self, profile: &str, types: usize) -> (f64, u64) {
        let calls = String::from_iter((1..=types).map(|n| format!(" + exercise::<{n}>()")));
        let source = format!(
            "{}\nuse {}::HashMap;\n\nfn main() {{\n    print!(\"{{}}\", 0{calls});\n}}\n",
            include_str!("program.rs"),
            self.map
        );
        fs::write(self.folder.join("src/main.rs"), source).expect("a writable folder");
        let (seconds, ()) = time(|| self.cargo(&["build", "--jobs", "1", "--profile", profile]));
        let printed = Command::new(self.binary(profile)).output().expect("the program runs").stdout;
        (seconds, String::from_utf8_lossy(&printed).parse().expect("a checksum"))
    }

    fn bytes(&self, profile: &str) -> f64 {
        fs::metadata(self.binary(profile)).expect("a built program").len() as f64
    }
}

/// The bytes of machine code in the function for each of `CALLS`, without what it calls.
fn call_bytes(map: &'static str) -> [u64; 3] {
    let project = Project::with(&format!("{map}-calls"), map, "", "rustc-hash = '2.1'");
    let source = format!("{}\nuse {map}::HashMap;\n", include_str!("calls.rs"));
    fs::write(project.folder.join("src/main.rs"), source).expect("a writable folder");
    project.cargo(&["run", "--release"]);
    let symbols = Command::new("nm").arg("-S").arg(project.binary("release")).output();
    let symbols = String::from_utf8(symbols.expect("nm runs").stdout).expect("text");
    CALLS.map(|call| {
        let line = symbols.lines().find(|line| line.ends_with(&format!(" only_{call}")));
        let size = line.and_then(|line| line.split(' ').nth(1)).expect("a symbol with a size");
        u64::from_str_radix(size, 16).expect("a size")
    })
}

fn report_calls() {
    let mut results = Results::new("calls", "call,map,bytes");
    let [ours, theirs] = MAPS.map(call_bytes);
    println!("bytes of a call    koel  hashbrown  ratio");
    for ((call, ours), theirs) in CALLS.into_iter().zip(ours).zip(theirs) {
        println!("{call:<15}{ours:>8}{theirs:>11}{:>7.2}", ours as f64 / theirs as f64);
        results.add(format!("{call},koel,{ours}"));
        results.add(format!("{call},hashbrown,{theirs}"));
    }
    results.finish();
}

fn main() {
    const PARTS: [&str; 2] = ["calls", "builds"];
    let usage = "usage: cargo bench --bench compile -- [calls] [builds] [--save]";
    for part in Filter::of(&[&PARTS], usage).pick(&PARTS) {
        if part == "calls" { report_calls() } else { report_builds() }
    }
}

fn report_builds() {
    let projects = MAPS.map(Project::new);
    let mut results =
        Results::new("compile", "profile,map,clean_seconds,seconds_per_type,bytes_per_type");
    println!("profile map        clean build, s   per type, ms   per type, bytes");
    for profile in ["release", "dev"] {
        let clean = race(MAPS.len(), 1, |side, _| {
            projects[side].cargo(&["clean"]);
            projects[side].build(profile, 1)
        });
        let [one, many] = [1, TYPES].map(|types| {
            let seconds = race(MAPS.len(), ROUNDS, |side, _| projects[side].build(profile, types));
            (seconds, projects.each_ref().map(|project| project.bytes(profile)))
        });
        for (side, map) in MAPS.into_iter().enumerate() {
            let per_type = |one: f64, many: f64| (many - one) / (TYPES - 1) as f64;
            let (seconds, bytes) =
                (per_type(one.0[side], many.0[side]), per_type(one.1[side], many.1[side]));
            let clean = clean[side];
            println!("{profile:<8}{map:<10}{clean:>15.1}{:>15.0}{bytes:>18.0}", seconds * 1e3);
            results.add(format!("{profile},{map},{clean:.2},{seconds:.4},{bytes:.0}"));
        }
    }
    results.finish();
}
