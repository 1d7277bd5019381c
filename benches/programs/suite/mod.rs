//! The programs. Each has an `input`, which is not timed, and a `run`, whose answer does not depend
//! on the order in which a map iterates.
#![allow(dead_code, reason = "all three builds run on the inputs that one of them makes")]

use super::{Entry, HashMap, HashSet};

pub(crate) mod cache;
pub(crate) mod dedup;
pub(crate) mod few_groups;
pub(crate) mod grid_search;
pub(crate) mod interner;
pub(crate) mod interpreter;
pub(crate) mod inverted_index;
pub(crate) mod join;
pub(crate) mod kmers;
pub(crate) mod life;
pub(crate) mod lookup_table;
pub(crate) mod lzw;
pub(crate) mod many_groups;
pub(crate) mod memo;
pub(crate) mod records;
pub(crate) mod set_algebra;
pub(crate) mod toposort;
pub(crate) mod word_count;
