//! A cache of 10,000 entries under skewed requests, which evicts by second chance.

use std::collections::VecDeque;

use super::HashMap;
use crate::random::Random;
use crate::support::keys::mix;
use crate::text::Text;

const CAPACITY: usize = 10_000;

pub(crate) fn input(_: &Text) -> Vec<u64> {
    let mut random = Random::new(7);
    (0..400_000).map(|_| mix(random.skewed(200_000) as u64)).collect()
}

struct Cached {
    value: u64,
    used: bool,
}

#[derive(Default)]
struct Cache {
    entries: HashMap<u64, Cached>,
    queue: VecDeque<u64>,
}

impl Cache {
    fn get(&mut self, key: u64) -> Option<u64> {
        let cached = self.entries.get_mut(&key)?;
        cached.used = true;
        Some(cached.value)
    }

    fn put(&mut self, key: u64, value: u64) {
        while self.entries.len() >= CAPACITY {
            let oldest = self.queue.pop_front().expect("every key is queued");
            let cached = self.entries.get_mut(&oldest).expect("every queued key is cached");
            if std::mem::take(&mut cached.used) {
                self.queue.push_back(oldest);
            } else {
                self.entries.remove(&oldest);
            }
        }
        self.entries.insert(key, Cached { value, used: false });
        self.queue.push_back(key);
    }
}

#[inline(never)]
pub(crate) fn run(requests: &[u64]) -> u64 {
    let (mut cache, mut served) = (Cache::default(), 0);
    for &key in requests {
        match cache.get(key) {
            Some(value) => served += value,
            None => cache.put(key, key % 1000),
        }
    }
    served
}
