//! Breadth-first searches of the Towers of Hanoi on four pegs, and routes over hilly ground.

mod driver;

use driver::{Dice, scatter};
use pathfinding::prelude::{astar, bfs, dijkstra};

/// For each peg, a bit for each disc on it. The smallest disc has the lowest bit.
type Towers = [u16; 4];
type Place = (i32, i32);

fn moves(&towers: &Towers) -> impl Iterator<Item = Towers> + use<> {
    let tops = towers.map(|peg| 1u16 << (peg | 0x8000).trailing_zeros());
    [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)].into_iter().filter_map(move |(a, b)| {
        // Between two pegs only the smaller top can move, and nothing can if both are bare.
        let (disc, mut next) = (tops[a].min(tops[b]), towers);
        next[a] ^= disc;
        next[b] ^= disc;
        (tops[a] != tops[b]).then_some(next)
    })
}

fn steps(&(x, y): &Place) -> [(Place, u32); 4] {
    let effort = |(x, y): Place| 2 + (scatter((x as u64) << 32 | y as u64) >> 62) as u32;
    [(x, y - 1), (x - 1, y), (x + 1, y), (x, y + 1)].map(|place| (place, effort(place)))
}

fn main() {
    driver::run(|size| {
        for _ in 0..size.pick(1, 2) {
            for discs in 5..=9 {
                let all = (1 << discs) - 1;
                let path = bfs(&[all, 0, 0, 0], moves, |towers| towers[3] == all);
                println!("{discs} discs: {} moves", path.expect("a solution").len() - 1);
            }
        }
        let mut dice = Dice(1);
        for trip in 0..size.pick(10, 100) {
            let span = 16 << (trip % 5);
            let from = (10_000 + dice.below(5000) as i32, 10_000 + dice.below(5000) as i32);
            let to = (from.0 + dice.below(span) as i32, from.1 + dice.below(span) as i32);
            let least = |at: &Place| 2 * (at.0.abs_diff(to.0) + at.1.abs_diff(to.1));
            let route = match trip % 4 {
                0 => dijkstra(&from, steps, |at| *at == to),
                _ => astar(&from, steps, least, |at| *at == to),
            };
            println!("trip {trip}: effort {}", route.expect("a route").1);
        }
    });
}
