//! Long random scripts against the models.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::{models, scaled};

fn for_seeds(seeds: u64, bytes: usize, run: fn(&[u8])) {
    for seed in 0..if cfg!(miri) { 3 } else { seeds } {
        let mut input = vec![0; 4 * scaled(bytes / 4)];
        SmallRng::seed_from_u64(seed).fill_bytes(&mut input);
        let passed = std::panic::catch_unwind(|| run(&input)).is_ok();
        assert!(passed, "seed {seed} fails");
    }
}

#[test]
fn the_map_agrees_with_std() {
    for_seeds(64, 8000, models::map::run);
}

#[test]
fn the_set_agrees_with_std() {
    for_seeds(48, 4000, models::set::run);
}

#[test]
fn the_table_agrees_with_a_list() {
    for_seeds(64, 4000, models::table::run);
}

#[cfg(feature = "concurrent")]
#[test]
fn the_concurrent_map_agrees_with_std() {
    for_seeds(64, 8000, models::concurrent::run);
}

#[test]
fn the_map_survives_panics_lies_and_refusals() {
    for_seeds(64, 4000, models::faults::run);
}
