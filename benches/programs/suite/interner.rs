//! Numbers the identifiers of a large program, in which a few are common and most are rare.

use super::HashMap;
use crate::random::Random;
use crate::text::Text;

const PARTS: &str = "\
    get set new is to from len buf node item name type value index parse write state error token \
    config result handle context request";

pub(crate) fn input(_: &Text) -> Vec<String> {
    let (mut random, parts) = (Random::new(13), Vec::from_iter(PARTS.split(' ')));
    let name = |_| {
        let len = 1 + random.below(4);
        Vec::from_iter((0..len).map(|_| *random.pick(&parts))).join("_")
    };
    let names = Vec::from_iter((0..40_000).map(name));
    (0..300_000).map(|_| names[random.skewed(names.len())].clone()).collect()
}

#[derive(Default)]
struct Interner {
    ids: HashMap<String, u32>,
    names: Vec<String>,
}

impl Interner {
    fn intern(&mut self, name: &str) -> u32 {
        if let Some(&id) = self.ids.get(name) {
            return id;
        }
        let id = self.names.len() as u32;
        self.ids.insert(name.to_owned(), id);
        self.names.push(name.to_owned());
        id
    }
}

#[inline(never)]
pub(crate) fn run(identifiers: &[String]) -> u64 {
    let mut interner = Interner::default();
    identifiers.iter().map(|name| u64::from(interner.intern(name))).sum()
}
