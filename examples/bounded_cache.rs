//! A cache of fixed size that evicts at random, and never allocates after it is made.

use std::hash::Hash;

use koel::HashMap;
use rand::RngExt;
use rand::rngs::SmallRng;

struct Cache<K, V> {
    map: HashMap<K, V>,
    rng: SmallRng,
}

impl<K: Hash + Eq, V> Cache<K, V> {
    fn new(capacity: usize) -> Self {
        Self { map: HashMap::with_capacity(capacity.max(1)), rng: rand::make_rng() }
    }

    fn put(&mut self, key: K, value: V) {
        if let Err((key, value)) = self.map.insert_within_capacity(key, value) {
            self.map.remove_random(&mut self.rng);
            self.put(key, value);
        }
    }
}

fn main() {
    let (mut cache, mut rng) = (Cache::new(10_000), rand::rng());
    let bytes = cache.map.allocation_size();
    let mut hits = 0;
    for _ in 0..1_000_000 {
        // Low page numbers are far more popular than high ones.
        let page = rng.random_range(0.0..14.0_f64).exp() as u64;
        match cache.map.get(&page) {
            Some(_) => hits += 1,
            None => cache.put(page, page * page),
        }
    }
    println!("{hits} hits in a million requests");
    println!("{bytes} bytes at the start, {} at the end", cache.map.allocation_size());
}
