//! Conway's Game of Life on an unbounded plane.

use super::{HashMap, HashSet};
use crate::random::Random;
use crate::text::Text;

const NEIGHBOURS: [(i32, i32); 8] =
    [(-1, -1), (0, -1), (1, -1), (-1, 0), (1, 0), (-1, 1), (0, 1), (1, 1)];

pub(crate) fn input(_: &Text) -> Vec<(i32, i32)> {
    let mut random = Random::new(6);
    let cells = (-50..50).flat_map(|y| (-50..50).map(move |x| (x, y)));
    cells.filter(|_| random.below(3) == 0).collect()
}

fn step(alive: &HashSet<(i32, i32)>) -> HashSet<(i32, i32)> {
    let mut neighbours: HashMap<(i32, i32), u8> = HashMap::new();
    for &(x, y) in alive {
        for (dx, dy) in NEIGHBOURS {
            *neighbours.entry((x + dx, y + dy)).or_insert(0) += 1;
        }
    }
    neighbours
        .into_iter()
        .filter(|(cell, count)| *count == 3 || *count == 2 && alive.contains(cell))
        .map(|(cell, _)| cell)
        .collect()
}

#[inline(never)]
pub(crate) fn run(soup: &[(i32, i32)]) -> u64 {
    let mut alive: HashSet<(i32, i32)> = soup.iter().copied().collect();
    for _ in 0..40 {
        alive = step(&alive);
    }
    alive.iter().map(|&(x, y)| u64::from((x * 1000 + y).unsigned_abs())).sum()
}
