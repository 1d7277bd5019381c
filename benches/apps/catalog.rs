//! The crates, and what it takes to put each on koel.

/// A crate from the registry. Its workload is the file of the same name in `workloads`.
#[derive(Clone, Copy)]
pub(crate) struct App {
    pub(crate) name: &'static str,
    pub(crate) version: &'static str,
    /// What the workload has it keep, for the report. It goes in a CSV file, so it has no comma.
    pub(crate) tables: &'static str,
    /// Its features, in place of the default ones.
    pub(crate) features: &'static [&'static str],
    /// The hasher as published, and on koel.
    pub(crate) hashers: [&'static str; 2],
    /// The exact versions of what hashes or wraps its tables, on both sides.
    pub(crate) pins: &'static [(&'static str, &'static str)],
    /// The hashbrown that it runs as published, if any. koel's side has that series patched.
    pub(crate) hashbrown: Option<&'static str>,
    /// What a patch cannot do. These are made to a copy, on koel's side only.
    pub(crate) edits: &'static [Edit],
}

/// Replaces each `old` with `new`, in a file or in all the files under a folder.
pub(crate) struct Edit {
    pub(crate) path: &'static str,
    pub(crate) old: &'static str,
    pub(crate) new: &'static str,
}

const fn edit(path: &'static str, old: &'static str, new: &'static str) -> Edit {
    Edit { path, old, new }
}

const RUSTC_HASH: (&str, &str) = ("rustc-hash", "2.1.5");
const FOLDHASH: (&str, &str) = ("foldhash", "0.2.0");

pub(crate) const APPS: [App; 6] = [
    App {
        name: "pathfinding",
        version: "4.16.0",
        tables: "indexmaps of search nodes",
        features: &[],
        hashers: ["rustc-hash"; 2],
        pins: &[("indexmap", "2.15.0"), RUSTC_HASH],
        hashbrown: Some("0.17.2"),
        // The searches that the workload calls keep their nodes in indexmaps.
        edits: &[],
    },
    App {
        name: "biodivine-lib-bdd",
        version: "0.6.3",
        tables: "std's maps reserved for each operation",
        features: &[],
        hashers: ["fxhash"; 2],
        pins: &[("fxhash", "0.2.1")],
        hashbrown: None,
        edits: &[edit("src", "use std::collections::", "use koel::")],
    },
    App {
        name: "ascent",
        version: "0.8.1",
        tables: "std's and hashbrown's maps of tuples",
        features: &[],
        hashers: ["rustc-hash"; 2],
        pins: &[("ascent_base", "0.8.1"), ("ascent_macro", "0.8.1"), RUSTC_HASH],
        hashbrown: Some("0.14.5"),
        edits: &[
            // Only its parallel engine, which is switched off, has a use for `raw`.
            edit("Cargo.toml", "features = [\"raw\"]\n", ""),
            edit("src/internal.rs", "std::collections::", "koel::"),
            edit("src/rel_index_read.rs", "std::collections::", "koel::"),
            // It has impls for std's map and for hashbrown's. A second name for the same hasher
            // keeps the two types apart.
            edit(
                "src/internal.rs",
                "hashbrown::HashMap<K, V, BuildHasherDefault<FxHasher>>;",
                "hashbrown::HashMap<K, V, rustc_hash::FxBuildHasher>;",
            ),
        ],
    },
    App {
        name: "string-interner",
        version: "0.20.0",
        tables: "hashbrown's raw entries with string keys",
        features: &["backends", "inline-more", "std"],
        hashers: ["foldhash"; 2],
        pins: &[FOLDHASH],
        hashbrown: Some("0.16.1"),
        edits: &[],
    },
    App {
        name: "sequence_trie",
        version: "0.3.6",
        tables: "many small maps of std's",
        features: &[],
        hashers: ["foldhash"; 2],
        pins: &[FOLDHASH],
        hashbrown: None,
        edits: &[
            edit("src/lib.rs", "std::collections::hash_map::", "koel::hash_map::"),
            // It is written in the edition of 2015.
            edit("src/lib.rs", "use std::mem;", "use std::mem;\nextern crate koel;"),
        ],
    },
    App {
        name: "topological-sort",
        version: "0.3.1",
        tables: "std's map and sets with removals",
        features: &[],
        hashers: ["std's SipHash", "koel's default"],
        pins: &[],
        hashbrown: None,
        edits: &[
            edit("src/lib.rs", "    collections::{HashMap, HashSet, hash_map},\n", ""),
            edit(
                "src/lib.rs",
                "\nuse std::{",
                "\nuse koel::{HashMap, HashSet, hash_map};\nuse std::{",
            ),
        ],
    },
];
