//! The generated graphs. Each is seeded, so every run sees the same edges.

use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::edge_file::EdgeList;

/// Makes a graph of about the given number of edges.
pub(crate) type Generator = fn(usize) -> EdgeList;

/// Three choices per left vertex can all be matched up to a load of 0.918, five up to 0.992.
pub(crate) const FAMILIES: [(&str, Generator); 12] = [
    ("regular3-0.80", |edges| regular(edges, 3, 0.80)),
    ("regular3-0.91", |edges| regular(edges, 3, 0.91)),
    ("regular3-0.93", |edges| regular(edges, 3, 0.93)),
    ("regular5-1.00", |edges| regular(edges, 5, 1.0)),
    ("overfull3-1.50", |edges| regular(edges, 3, 1.5)),
    ("skewed-right", |edges| skewed(edges, 1, 3)),
    ("skewed-both", |edges| skewed(edges, 3, 3)),
    ("path", path),
    ("paths-shuffled", shuffled_paths),
    ("ladder", ladder),
    ("grid", grid),
    ("dense", dense),
];

fn rng() -> Rng {
    Rng::seed_from_u64(1)
}

/// Each left vertex picks `degree` right vertices at random; `load` is left over right.
fn regular(edges: usize, degree: usize, load: f64) -> EdgeList {
    let left = edges / degree;
    let right = (left as f64 / load) as usize;
    let mut rng = rng();
    let edges = (0..left * degree)
        .map(|edge| ((edge / degree) as u32, rng.random_range(0..right as u32)))
        .collect();
    EdgeList { left, right, edges }
}

/// Each end is a uniform number raised to a power, which gives degrees a power-law tail.
fn skewed(edges: usize, left_power: i32, right_power: i32) -> EdgeList {
    let side = edges / 4;
    let mut rng = rng();
    let mut end = |power| (rng.random::<f64>().powi(power) * side as f64) as u32;
    let edges = (0..edges).map(|_| (end(left_power), end(right_power))).collect();
    shuffled(EdgeList { left: side, right: side, edges })
}

/// One path, numbered so that a greedy start leaves an augmenting path through all of it.
fn path(edges: usize) -> EdgeList {
    let side = edges / 2;
    let last = side as u32 - 1;
    let edges = (0..last).flat_map(|at| [(at, at), (at, at + 1)]).chain([(last, 0)]).collect();
    EdgeList { left: side, right: side, edges }
}

/// Paths of 10,000 edges with their vertices numbered at random.
fn shuffled_paths(edges: usize) -> EdgeList {
    let side = edges / 2;
    let rungs = (0..side as u32).map(|at| (at, at));
    let links = (0..side as u32).filter(|at| at % 5000 != 0).map(|at| (at, at - 1));
    shuffled(EdgeList { left: side, right: side, edges: rungs.chain(links).collect() })
}

/// Levels of four, each joined fully to itself and the next. Four more left vertices enter at the
/// top and find no way out: the only free right vertices hang on a separate left vertex.
fn ladder(edges: usize) -> EdgeList {
    const WIDTH: u32 = 4;
    let side = edges as u32 / (2 * WIDTH * WIDTH) * WIDTH;
    let mut edges = Vec::new();
    for left in 0..side {
        let level = left / WIDTH * WIDTH;
        edges.extend((level..side.min(level + 2 * WIDTH)).map(|right| (left, right)));
    }
    for extra in 0..WIDTH {
        edges.extend((0..WIDTH).map(|right| (side + extra, right)));
    }
    edges.extend((0..2 * WIDTH).map(|spare| (side + WIDTH, side + spare)));
    EdgeList { left: (side + WIDTH + 1) as usize, right: (side + 2 * WIDTH) as usize, edges }
}

/// The two colours of a square board's cells, joined where they touch: tiling with dominoes. A
/// tenth of the edges are missing.
fn grid(edges: usize) -> EdgeList {
    let width = (edges as f64 / 1.8).sqrt() as u32 | 1;
    let cells = width * width;
    let across = (0..cells).filter(|cell| cell % width != 0).map(|cell| (cell - 1, cell));
    let down = (width..cells).map(|cell| (cell - width, cell));
    let mut rng = rng();
    // With an odd width, a cell's colour is the parity of its number.
    let edges = across.chain(down).filter(|_| rng.random_bool(0.9));
    let edges = edges.map(|(a, b)| if a % 2 == 0 { (a / 2, b / 2) } else { (b / 2, a / 2) });
    EdgeList { left: cells.div_ceil(2) as usize, right: cells as usize / 2, edges: edges.collect() }
}

/// Half of all possible edges, at random. Greedy alone nearly solves it.
fn dense(edges: usize) -> EdgeList {
    let side = (2 * edges).isqrt();
    let mut rng = rng();
    let all = (0..side as u32).flat_map(|left| (0..side as u32).map(move |right| (left, right)));
    EdgeList { left: side, right: side, edges: all.filter(|_| rng.random()).collect() }
}

/// Renumbers both sides and reorders the edges at random, so that neither hints at the answer.
fn shuffled(mut graph: EdgeList) -> EdgeList {
    let mut rng = Rng::seed_from_u64(2);
    let [left, right] = [graph.left, graph.right].map(|count| {
        let mut numbers: Vec<u32> = (0..count as u32).collect();
        numbers.shuffle(&mut rng);
        numbers
    });
    for edge in &mut graph.edges {
        *edge = (left[edge.0 as usize], right[edge.1 as usize]);
    }
    graph.edges.shuffle(&mut rng);
    graph
}
