//! Turns each event of a log into a map of 3 to 12 fields, reads a few, and drops it.

use super::HashMap;
use crate::random::Random;
use crate::text::Text;

const FIELDS: &str = "\
    id time level host method path status bytes user region referrer trace_id duration_ms \
    user_agent content_type x_forwarded_for";

pub(crate) fn input(_: &Text) -> Vec<Vec<(String, u64)>> {
    let (mut random, mut fields) = (Random::new(4), Vec::from_iter(FIELDS.split(' ')));
    let event = |_| {
        random.shuffle(&mut fields);
        let present = fields[..3 + random.below(10)].iter();
        present.map(|&name| (name.into(), random.below(600) as u64)).collect()
    };
    (0..25_000).map(event).collect()
}

#[inline(never)]
pub(crate) fn run(events: &[Vec<(String, u64)>]) -> u64 {
    let mut total = 0;
    for event in events {
        let mut record = HashMap::new();
        for (name, value) in event {
            record.insert(name.as_str(), *value);
        }
        if record.get("status").is_some_and(|&status| status >= 400) {
            total += record.values().sum::<u64>();
        }
        total += record.get("bytes").unwrap_or(&0) + record.get("duration_ms").unwrap_or(&0);
        total += u64::from(record.contains_key("user"));
    }
    total
}
