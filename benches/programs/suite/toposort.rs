//! Orders 30,000 tasks by their dependencies, with Kahn's algorithm.

use super::{Entry, HashMap};
use crate::random::Random;
use crate::text::Text;

/// Pairs of a task and one that must wait for it.
pub(crate) fn input(_: &Text) -> Vec<(u32, u32)> {
    let (mut random, mut tasks) = (Random::new(14), Vec::from_iter(0..30_000));
    random.shuffle(&mut tasks);
    let edge = |_| {
        let later = 1 + random.below(tasks.len() - 1);
        (tasks[random.below(later)], tasks[later])
    };
    (0..120_000).map(edge).collect()
}

#[inline(never)]
pub(crate) fn run(edges: &[(u32, u32)]) -> u64 {
    let mut dependents: HashMap<u32, Vec<u32>> = HashMap::new();
    let mut waiting: HashMap<u32, u32> = HashMap::new();
    for &(before, after) in edges {
        dependents.entry(before).or_default().push(after);
        *waiting.entry(after).or_insert(0) += 1;
    }
    let mut ready: Vec<u32> =
        dependents.keys().copied().filter(|task| !waiting.contains_key(task)).collect();
    ready.sort_unstable();
    let mut order = Vec::new();
    while let Some(task) = ready.pop() {
        order.push(task);
        for &next in dependents.get(&task).into_iter().flatten() {
            if let Entry::Occupied(mut count) = waiting.entry(next) {
                *count.get_mut() -= 1;
                if *count.get() == 0 {
                    count.remove();
                    ready.push(next);
                }
            }
        }
    }
    order.into_iter().zip(1..).map(|(task, place)| place * u64::from(task)).sum()
}
