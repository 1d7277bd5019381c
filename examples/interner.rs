//! A string interner on `HashTable`. All the text lives in one buffer, and the table holds only
//! four bytes for each string.

use std::hash::BuildHasher;
use std::ops::Range;

use koel::{DefaultHashBuilder, HashTable};

#[derive(Clone, Copy, Debug, PartialEq)]
struct Symbol(u32);

#[derive(Default)]
struct Interner {
    text: String,
    spans: Vec<Range<usize>>,
    symbols: HashTable<Symbol>,
    state: DefaultHashBuilder,
}

impl Interner {
    fn intern(&mut self, word: &str) -> Symbol {
        let resolve = |symbol: &Symbol| &self.text[self.spans[symbol.0 as usize].clone()];
        let entry = self.symbols.entry(
            self.state.hash_one(word),
            |symbol| resolve(symbol) == word,
            |symbol| self.state.hash_one(resolve(symbol)),
        );
        let entry = entry.or_insert_with(|| {
            let symbol = Symbol(self.spans.len().try_into().expect("fewer than 2^32 strings"));
            self.spans.push(self.text.len()..self.text.len() + word.len());
            self.text.push_str(word);
            symbol
        });
        *entry.get()
    }

    fn resolve(&self, symbol: Symbol) -> &str {
        &self.text[self.spans[symbol.0 as usize].clone()]
    }
}

fn main() {
    let mut interner = Interner::default();
    for word in "the koel lays in the nest of the crow".split(' ') {
        let symbol = interner.intern(word);
        println!("{symbol:?} is {:?}", interner.resolve(symbol));
    }
}
