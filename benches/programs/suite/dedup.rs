//! Keeps the first of each URL in a list, in which about half are repeats.

use super::HashSet;
use crate::random::Random;
use crate::support::keys::Key;
use crate::text::Text;

pub(crate) fn input(_: &Text) -> Vec<String> {
    let mut random = Random::new(11);
    let url = |_| {
        let page = random.below(75_000) as u64;
        format!("https://site{}.example/{}?page={}", page % 300, String::nth(page / 8), page % 8)
    };
    (0..120_000).map(url).collect()
}

#[inline(never)]
pub(crate) fn run(urls: &[String]) -> u64 {
    let mut seen = HashSet::new();
    let unique: Vec<&str> =
        urls.iter().map(String::as_str).filter(|&url| seen.insert(url)).collect();
    unique.iter().zip(1..).map(|(url, place)| place * url.len() as u64).sum()
}
