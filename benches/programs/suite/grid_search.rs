//! Dijkstra's algorithm on a grid with walls, keyed by coordinates.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::HashMap;
use crate::random::Random;
use crate::text::Text;

const SIDE: i32 = 250;
const START: (i32, i32) = (SIDE / 2, SIDE / 2);

/// The open cells, each with the cost of entering it.
pub(crate) fn input(_: &Text) -> Vec<((i32, i32), u32)> {
    let mut random = Random::new(5);
    let cells = (0..SIDE).flat_map(|y| (0..SIDE).map(move |x| (x, y)));
    cells.map(|cell| (cell, random.below(8) as u32)).filter(|&(_, cost)| cost > 0).collect()
}

#[inline(never)]
pub(crate) fn run(cells: &[((i32, i32), u32)]) -> u64 {
    let grid: HashMap<(i32, i32), u32> = cells.iter().copied().collect();
    let mut distances = HashMap::new();
    distances.insert(START, 0);
    let mut queue = BinaryHeap::from([Reverse((0, START))]);
    while let Some(Reverse((distance, (x, y)))) = queue.pop() {
        if distance > distances[&(x, y)] {
            continue;
        }
        for next in [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)] {
            let Some(cost) = grid.get(&next) else { continue };
            if distances.get(&next).is_none_or(|&known| distance + cost < known) {
                distances.insert(next, distance + cost);
                queue.push(Reverse((distance + cost, next)));
            }
        }
    }
    distances.values().map(|&distance| u64::from(distance)).sum()
}
