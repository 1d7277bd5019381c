//! Runs the `concurrent` model, which the property tests share.
#![no_main]

#[allow(dead_code, reason = "each target runs one of the models")]
#[path = "../../src/tests/models/mod.rs"]
mod models;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| models::concurrent::run(bytes));
