//! A map of sets: the documents in which each word appears, and searches for two words.

use super::{HashMap, HashSet};
use crate::random::Random;
use crate::text::Text;

/// The documents and the queries.
type Input = (Vec<String>, Vec<[String; 2]>);

pub(crate) fn input(text: &Text) -> Input {
    let (text, mut random) = (text.sample(700_000).to_lowercase(), Random::new(8));
    let words = Vec::from_iter(text.split_whitespace());
    let queries = (0..2000).map(|_| [(); 2].map(|()| random.pick(&words).to_string())).collect();
    (words.chunks(100).map(|words| words.join(" ")).collect(), queries)
}

#[inline(never)]
pub(crate) fn run((documents, queries): &Input) -> u64 {
    let mut index: HashMap<&str, HashSet<u32>> = HashMap::new();
    for (document, id) in documents.iter().zip(0..) {
        for word in document.split_ascii_whitespace() {
            index.entry(word).or_default().insert(id);
        }
    }
    let mut found = 0;
    for [first, second] in queries {
        if let (Some(a), Some(b)) = (index.get(first.as_str()), index.get(second.as_str())) {
            found += a.intersection(b).map(|&id| u64::from(id)).sum::<u64>();
        }
    }
    found
}
