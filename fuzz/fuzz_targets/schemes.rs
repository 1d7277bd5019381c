//! Any scheme against std's map, and LSA's refusals against breadth-first search's.
#![no_main]

use koel::schemes::{Layout, Scheme, SchemeMap, Strategy};

#[path = "../../src/schemes/tests/model.rs"]
mod model;

libfuzzer_sys::fuzz_target!(|case: model::Case| case.check());
