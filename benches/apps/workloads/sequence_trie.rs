//! A router's paths in a trie with a map at each node: add them, serve requests, retire some.

mod driver;

use driver::Dice;
use foldhash::fast::FixedState;
use sequence_trie::SequenceTrie;

fn main() {
    driver::run(|size| {
        let mut dice = Dice(4);
        let mut path = || Vec::from_iter((0..3 + dice.below(5)).map(|_| dice.skewed(32)));
        let paths = Vec::from_iter((0..40_000).map(|_| path()));
        for _ in 0..size.pick(1, 10) {
            // Half of the paths are routes, so the other requests stop part of the way down.
            let (routes, mut trie) =
                (&paths[..20_000], SequenceTrie::with_hasher(FixedState::default()));
            for (handler, route) in routes.iter().enumerate() {
                trie.insert(route, handler);
            }
            let mut request = || &paths[dice.below(paths.len() as u32) as usize];
            let served: usize = (0..200_000).filter_map(|_| trie.get(request())).sum();
            routes.iter().step_by(3).for_each(|route| trie.remove(route));
            println!("served {served}, kept {}", trie.values().sum::<usize>());
        }
    });
}
