//! Graphs on which matchers blow up. These count work, which only the crate can see.

use alloc::vec;
use alloc::vec::Vec;

use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

use super::Graph;
use super::bins::BinBoard;
use super::board::Board;
use super::rows::NONE;
use super::slots::SlotBoard;
use super::solve::solve;

const N: u32 = if cfg!(miri) { 200 } else { 100_000 };

fn graph(edges: impl IntoIterator<Item = (u32, u32)>) -> Graph {
    let edges: Vec<_> = edges.into_iter().collect();
    let (left, right) =
        edges.iter().fold((0, 0), |max, edge| (edge.0.max(max.0), edge.1.max(max.1)));
    Graph::from_edges(left as usize + 1, right as usize + 1, edges).unwrap()
}

/// Solves with and without the forward search, each within so many passes over the graph.
#[track_caller]
fn assert_within<B: Board>(graph: &Graph, board: impl Fn() -> B, pairs: u32, passes: u64) {
    let size = (graph.edge_count() + graph.right.len()) as u64;
    for limit in [None, Some(u32::MAX)] {
        let mut board = board();
        let work = solve(&graph.choices, &mut board, limit);
        assert_eq!(board.homes().iter().filter(|&&home| home != NONE).count(), pairs as usize);
        assert!(work <= passes * size, "{work} steps for a size of {size}, limit {limit:?}");
    }
}

#[track_caller]
fn assert_matches_within(graph: &Graph, pairs: u32, passes: u64) {
    let ones = vec![1; graph.right.len()];
    assert_within(graph, || SlotBoard::new(&graph.choices, ones.len()), pairs, passes);
    assert_within(graph, || BinBoard::new(&graph.choices, &ones), pairs, 3 * passes);
}

#[test]
fn a_ladder_that_ends_blind_takes_linear_work() {
    for (width, intruders) in [(2, 1), (4, 4), (10, 100)] {
        let side = N / 10 / width * width;
        let reach = |level: u32| level..side.min(level + 2 * width);
        let rungs = (0..side).flat_map(|l| reach(l / width * width).map(move |r| (l, r)));
        let top = (side..side + intruders).flat_map(|l| (0..width).map(move |r| (l, r)));
        // Room out of reach, so that the solver cannot stop on seeing every location full.
        let apart = [(side + intruders, side), (side + intruders, side + 1)];
        assert_matches_within(&graph(rungs.chain(top).chain(apart)), side + 1, 3);
    }
}

#[test]
fn a_repeated_edge_is_stored_and_read_once() {
    let graph =
        graph(core::iter::repeat_n((0, 0), 10 * N as usize).chain([(1, 0), (2, 1), (2, 2)]));
    assert_eq!(graph.edge_count(), 4);
    assert_matches_within(&graph, 2, 3);
}

#[test]
fn a_very_long_path_takes_linear_work_and_no_stack() {
    let path = graph((0..N).flat_map(|at| [(at, at), (at, at + 1)]).chain([(N, 0)]));
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(move || {
        assert_matches_within(&path, N + 1, 6);
        assert_eq!(
            path.minimum_vertex_cover(&path.maximum_matching()).unwrap().len(),
            N as usize + 1
        );
    });
    thread.unwrap().join().unwrap();
}

#[test]
fn a_long_path_in_random_order_takes_near_linear_work() {
    let mut rng = Rng::seed_from_u64(0);
    let [left, right] = [(); 2].map(|()| {
        let mut numbers: Vec<u32> = (0..N).collect();
        rand::seq::SliceRandom::shuffle(&mut numbers[..], &mut rng);
        numbers
    });
    let rungs = left.iter().zip(&right).chain(left[1..].iter().zip(&right));
    assert_matches_within(&graph(rungs.map(|(&l, &r)| (l, r))), N, 20);
}

/// A triangle has one perfect matching. Slots find it by placing short rows first; bins place rows
/// in the order given, and in the worst order need a number of passes logarithmic in the side.
#[test]
fn triangles_take_near_linear_work_in_every_order() {
    let side = N.isqrt();
    for (flip_left, flip_right) in [(false, false), (false, true), (true, false), (true, true)] {
        let flip = |flipped, at| if flipped { side - 1 - at } else { at };
        let edge = |l, r| (flip(flip_left, l), flip(flip_right, r));
        let graph = graph((0..side).flat_map(|l| (0..=l).map(move |r| edge(l, r))));
        let (rows, ones) = (&graph.choices, vec![1; side as usize]);
        assert_within(&graph, || SlotBoard::new(rows, ones.len()), side, 5);
        assert_within(&graph, || BinBoard::new(rows, &ones), side, 8 * u64::from(side.ilog2()));
    }
}

#[test]
fn random_graphs_take_linear_work_on_both_sides_of_the_threshold() {
    let mut rng = Rng::seed_from_u64(0);
    for percent in [80, 91, 93, 100, 150] {
        let edges =
            (0..N / 100 * percent).flat_map(|l| [(); 3].map(|()| (l, rng.random_range(0..N))));
        let graph = graph(edges);
        let pairs = graph.minimum_vertex_cover(&graph.maximum_matching()).unwrap().len();
        assert_matches_within(&graph, pairs as u32, 10);
    }
}

/// Every move between two full bins raises a label, which reads a whole bin.
#[test]
fn large_overfull_bins_take_linear_work() {
    let graph = graph((0..N).flat_map(|l| [(l, 0), (l, 1)]).chain([(N, 2), (N, 3)]));
    let capacities = [N / 4, N / 4, 1, 1];
    assert_within(&graph, || BinBoard::new(&graph.choices, &capacities), N / 2 + 1, 6);
}

/// The residents who can leave sit behind many who cannot.
#[test]
fn moves_out_of_a_large_bin_share_one_scan() {
    let graph = graph((0..3 * N / 2).map(|l| (l, 0)).chain((N / 2..N).map(|l| (l, 1))));
    assert_within(&graph, || BinBoard::new(&graph.choices, &[N, N]), 3 * N / 2, 6);
}

#[test]
fn isolated_vertices_get_no_storage() {
    let graph = Graph::from_edges(1 << 30, 1 << 30, [(5, 1 << 29), (1 << 29, 1 << 29)]).unwrap();
    assert_eq!((graph.choices.len(), graph.right.len()), (2, 1));
}
