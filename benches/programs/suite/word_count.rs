//! Counts the words of a text, and ranks the commonest.

use super::HashMap;
use crate::text::Text;

pub(crate) fn input(text: &Text) -> String {
    text.sample(1_500_000).to_lowercase()
}

#[inline(never)]
pub(crate) fn run(text: &str) -> u64 {
    let mut counts: HashMap<&str, u64> = HashMap::new();
    for word in text.split_ascii_whitespace() {
        *counts.entry(word).or_insert(0) += 1;
    }
    let mut ranked: Vec<(&str, u64)> = counts.into_iter().collect();
    ranked.sort_unstable_by(|a, b| b.1.cmp(&a.1).then(a.0.cmp(b.0)));
    ranked.iter().zip(1..).map(|((word, count), rank)| rank * count * word.len() as u64).sum()
}
