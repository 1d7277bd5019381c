//! Matchings, assignments and covers, checked against an oracle and against each other.

use std::collections::{BTreeMap, BTreeSet};

use koel::matching::{Assignment, Graph, Matching, MatchingError, Side, VertexCover};
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

const SMALL_CASES: u64 = if cfg!(miri) { 10 } else { 3000 };
const LARGE_CASES: u64 = if cfg!(miri) { 0 } else { 60 };

struct Case {
    seed: u64,
    left: u32,
    edges: BTreeSet<(u32, u32)>,
    capacities: Vec<u32>,
    graph: Graph,
}

impl Case {
    /// A random graph: uniform, skewed, banded or with a few long rows, and with repeated edges.
    fn new(seed: u64, max_side: u32) -> Self {
        let mut rng = Rng::seed_from_u64(seed);
        let left = rng.random_range(1..=max_side);
        let right = match rng.random_range(0..3) {
            0 => left,
            1 => left.div_ceil(3),
            _ => rng.random_range(1..=max_side),
        };
        let shape = rng.random_range(0..4);
        let list: Vec<(u32, u32)> = (0..rng.random_range(0..=left * 5))
            .map(|_| {
                let (l, r) = (rng.random_range(0..left), rng.random_range(0..right));
                match shape {
                    0 => (l, r),
                    1 => (l, rng.random_range(0..=r)),
                    2 => (l, (l + r % 3) % right),
                    _ => (if rng.random() { l - l % 50 } else { l }, r),
                }
            })
            .collect();
        let capacities = (0..right).map(|_| [0, 1, 1, 2, 3, 7][rng.random_range(0..6)]).collect();
        let graph = Graph::from_edges(left as usize, right as usize, list.iter().copied()).unwrap();
        Self { seed, left, edges: list.into_iter().collect(), capacities, graph }
    }

    fn all() -> impl Iterator<Item = Self> {
        let small = (0..SMALL_CASES).map(|seed| Self::new(seed, 30));
        small.chain((0..LARGE_CASES).map(|seed| Self::new(seed, 1000)))
    }

    fn ones(&self) -> Vec<u32> {
        vec![1; self.capacities.len()]
    }

    /// The oracle: one depth-first search for an augmenting path from each left vertex.
    fn maximum(&self, capacities: &[u32]) -> usize {
        let mut seated = vec![Vec::new(); capacities.len()];
        (0..self.left)
            .filter(|&l| self.seat(l, capacities, &mut seated, &mut vec![false; capacities.len()]))
            .count()
    }

    fn seat(&self, l: u32, capacities: &[u32], seated: &mut [Vec<u32>], seen: &mut [bool]) -> bool {
        self.edges.range((l, 0)..(l + 1, 0)).any(|&(_, r)| {
            let r = r as usize;
            if std::mem::replace(&mut seen[r], true) {
                return false;
            }
            if seated[r].len() == capacities[r] as usize {
                let mut seats = 0..seated[r].len();
                match seats.find(|&at| self.seat(seated[r][at], capacities, seated, seen)) {
                    Some(at) => seated[r].remove(at),
                    None => return false,
                };
            }
            seated[r].push(l);
            true
        })
    }

    /// Checks that the pairs are edges within the capacities, and that the lookups agree with them.
    fn check_pairs(
        &self,
        pairs: &[(u32, u32)],
        capacities: &[u32],
        of_left: impl Fn(u32) -> Option<u32>,
        of_right: impl Fn(u32) -> Vec<u32>,
    ) {
        let seed = self.seed;
        assert!(pairs.is_sorted_by(|a, b| a.0 < b.0), "seed {seed}");
        assert!(pairs.iter().all(|pair| self.edges.contains(pair)), "seed {seed}");
        let by_left: BTreeMap<u32, u32> = pairs.iter().copied().collect();
        for l in (0..=self.left).chain([u32::MAX]) {
            assert_eq!(of_left(l), by_left.get(&l).copied(), "seed {seed}");
        }
        let mut by_right = vec![Vec::new(); capacities.len() + 1];
        pairs.iter().for_each(|&(l, r)| by_right[r as usize].push(l));
        for (r, partners) in by_right.iter().enumerate() {
            assert_eq!(&of_right(r as u32), partners, "seed {seed}");
            assert!(partners.len() as u32 <= *capacities.get(r).unwrap_or(&0), "seed {seed}");
        }
    }

    fn check_matching(&self, matching: &Matching) {
        let pairs: Vec<_> = matching.into_iter().collect();
        assert_eq!(matching.pairs().len(), pairs.len());
        assert_eq!((matching.len(), matching.is_empty()), (pairs.len(), pairs.is_empty()));
        let of_right = |r| matching.partner_of_right(r).into_iter().collect();
        self.check_pairs(&pairs, &self.ones(), |l| matching.partner_of_left(l), of_right);
    }

    fn check_assignment(&self, assignment: &Assignment) {
        let pairs: Vec<_> = assignment.into_iter().collect();
        assert_eq!((assignment.len(), assignment.is_empty()), (pairs.len(), pairs.is_empty()));
        let of_right = |r| assignment.partners_of_right(r).collect();
        self.check_pairs(&pairs, &self.capacities, |l| assignment.partner_of_left(l), of_right);
    }

    fn check_cover(&self, cover: &VertexCover, capacities: &[u32], weight: usize) {
        let covered = |&(l, r): &(u32, u32)| cover.contains_left(l) || cover.contains_right(r);
        assert!(self.edges.iter().all(covered), "seed {}", self.seed);
        let right: u32 = cover.right().iter().map(|&r| capacities[r as usize]).sum();
        assert_eq!(cover.left().len() + right as usize, weight, "seed {}", self.seed);
    }
}

#[test]
fn a_graph_holds_its_distinct_edges() {
    for Case { graph, edges, left, capacities, .. } in Case::all() {
        assert_eq!((graph.left_count(), graph.right_count()), (left as usize, capacities.len()));
        assert_eq!(graph.edge_count(), edges.len());
        assert!(graph.edges().eq(edges.iter().copied()));
        for edge in edges.iter().flat_map(|&(l, r)| [(l, r), (l + 1, r), (l, r + 1)]) {
            assert_eq!(graph.contains_edge(edge.0, edge.1), edges.contains(&edge));
        }
        // Edges in order are stored by a shorter route, repeats or not.
        for copies in 1..=2 {
            let ordered = edges.iter().flat_map(|&edge| std::iter::repeat_n(edge, copies));
            let again = Graph::from_edges(left as usize, capacities.len(), ordered).unwrap();
            assert_eq!(again, graph);
        }
    }
}

#[test]
fn matchings_agree_with_the_oracle_and_their_cover() {
    for case in Case::all() {
        let maximum = case.maximum(&case.ones());
        // Only a limit keeps the forward search from settling most small graphs.
        let limited = case.graph.matching_with_move_limit(u32::MAX);
        for matching in [case.graph.maximum_matching(), limited] {
            case.check_matching(&matching);
            assert_eq!(matching.len(), maximum, "seed {}", case.seed);
            let cover = case.graph.minimum_vertex_cover(&matching).unwrap();
            assert_eq!((cover.len(), cover.is_empty()), (maximum, maximum == 0));
            case.check_cover(&cover, &case.ones(), maximum);
        }
    }
}

#[test]
fn assignments_agree_with_the_oracle_and_their_cover() {
    for case in Case::all() {
        let Case { graph, capacities, .. } = &case;
        let maximum = case.maximum(capacities);
        let limited = graph.assignment_with_move_limit(capacities, u32::MAX);
        for assignment in [graph.maximum_assignment(capacities).unwrap(), limited.unwrap()] {
            case.check_assignment(&assignment);
            assert_eq!(assignment.len(), maximum, "seed {}", case.seed);
            let cover = graph.minimum_weight_cover(&assignment, capacities).unwrap();
            case.check_cover(&cover, capacities, maximum);
        }
    }
}

#[test]
fn move_limits_keep_their_promises() {
    for case in Case::all().step_by(3) {
        let Case { graph, capacities, edges, seed, .. } = &case;
        let maxima = [case.maximum(&case.ones()), case.maximum(capacities)];
        let mut previous = [0, 0];
        for limit in 0..7 {
            let matching = graph.matching_with_move_limit(limit);
            let assignment = graph.assignment_with_move_limit(capacities, limit).unwrap();
            case.check_matching(&matching);
            case.check_assignment(&assignment);
            let sizes = [matching.len(), assignment.len()];
            let errors = [
                graph.minimum_vertex_cover(&matching).err(),
                graph.minimum_weight_cover(&assignment, capacities).err(),
            ];
            for at in 0..2 {
                assert!(sizes[at] >= previous[at], "seed {seed}");
                assert_eq!(
                    errors[at],
                    (sizes[at] < maxima[at]).then_some(MatchingError::NotMaximum)
                );
            }
            previous = sizes;
            if limit == 0 {
                assert_eq!(sizes, [0, 0]);
                continue;
            }
            for &(l, r) in edges {
                let full = assignment.partners_of_right(r).len() == capacities[r as usize] as usize;
                assert!(full || assignment.partner_of_left(l).is_some(), "seed {seed}");
                assert!(matching.partner_of_left(l).or(matching.partner_of_right(r)).is_some());
            }
        }
    }
}

#[test]
fn a_move_limit_counts_every_move_of_a_chain() {
    for moves in 2..40 {
        // The last left vertex displaces the first, which displaces the second, and so on.
        let last = moves - 1;
        let edges = (0..last).flat_map(|at| [(at, at), (at, at + 1)]).chain([(last, 0)]);
        let graph = Graph::from_edges(moves as usize, moves as usize, edges).unwrap();
        let ones = vec![1; moves as usize];
        for limit in [moves - 1, moves] {
            assert_eq!(graph.matching_with_move_limit(limit).len(), limit as usize);
            let assignment = graph.assignment_with_move_limit(&ones, limit).unwrap();
            assert_eq!(assignment.len(), limit as usize);
        }
    }
}

#[test]
fn a_triangle_gets_its_only_perfect_matching() {
    let side = if cfg!(miri) { 10 } else { 300 };
    for (flip_left, flip_right) in [(false, false), (false, true), (true, false), (true, true)] {
        let flip = |flipped, at| if flipped { side - 1 - at } else { at };
        let edge = |l, r| (flip(flip_left, l), flip(flip_right, r));
        let edges = (0..side).flat_map(|l| (0..=l).map(move |r| edge(l, r)));
        let graph = Graph::from_edges(side as usize, side as usize, edges).unwrap();
        let diagonal: BTreeSet<_> = (0..side).map(|at| edge(at, at)).collect();
        assert!(graph.maximum_matching().pairs().eq(diagonal.clone()));
        assert!(graph.maximum_assignment(&vec![1; side as usize]).unwrap().pairs().eq(diagonal));
    }
}

#[test]
fn degenerate_graphs_get_valid_matchings() {
    for (left, right) in [(0, 0), (0, 5), (5, 0), (5, 5)] {
        let graph = Graph::from_edges(left, right, []).unwrap();
        let matching = graph.maximum_matching();
        assert_eq!((matching.len(), matching.pairs().next()), (0, None));
        assert_eq!((matching.partner_of_left(0), matching.partner_of_right(0)), (None, None));
        assert!(graph.minimum_vertex_cover(&matching).unwrap().is_empty());
        assert!(graph.maximum_assignment(&vec![1; right]).unwrap().is_empty());
    }
    let one_edge = Graph::from_edges(3, 100, [(2, 77)]).unwrap();
    assert!(one_edge.maximum_matching().pairs().eq([(2, 77)]));
    let many_left = Graph::from_edges(100, 1, (0..100).map(|l| (l, 0))).unwrap();
    assert_eq!(many_left.maximum_matching().len(), 1);
    assert_eq!(many_left.maximum_assignment(&[u32::MAX]).unwrap().len(), 100);
    let many_right = Graph::from_edges(1, 100, (0..100).map(|r| (0, r))).unwrap();
    assert_eq!(many_right.maximum_matching().len(), 1);
    assert_eq!(many_right.maximum_assignment(&[u32::MAX; 100]).unwrap().len(), 1);
}

#[test]
fn the_largest_vertices_work() {
    let count = usize::try_from(1_u64 << 32).unwrap_or(usize::MAX);
    let top = (count - 1) as u32;
    let graph = Graph::from_edges(count, count, [(top, top), (7, top), (top, 3)]).unwrap();
    let matching = graph.maximum_matching();
    assert!(matching.pairs().eq([(7, top), (top, 3)]));
    assert_eq!((matching.partner_of_left(7), matching.partner_of_right(3)), (Some(top), Some(top)));
    assert_eq!((matching.partner_of_left(8), matching.partner_of_right(0)), (None, None));
    assert_eq!(graph.minimum_vertex_cover(&matching).unwrap().left(), [7, top]);
}

#[test]
fn an_edge_out_of_range_is_named() {
    let error = Graph::from_edges(2, 3, [(1, 2), (2, 9), (0, 3)]).unwrap_err();
    assert!(matches!(
        error,
        MatchingError::VertexOutOfRange { index: 1, edge: (2, 9), side: Side::Left, count: 2, .. }
    ));
    let message = "edge (2, 9) at index 1 is out of range: left vertex 2 is not in 0..2";
    assert_eq!(error.to_string(), message);
    let error = Graph::from_edges(2, 0, [(0, 0)]).unwrap_err();
    assert!(matches!(error, MatchingError::VertexOutOfRange { index: 0, side: Side::Right, .. }));
}

#[test]
fn impossible_sizes_are_errors() {
    let endless = std::iter::repeat((0, 0));
    assert_eq!(Graph::from_edges(1, 1, endless).unwrap_err(), MatchingError::TooManyEdges);
    if let Ok(count) = usize::try_from((1_u64 << 32) + 1) {
        let error = Graph::from_edges(1, count, []).unwrap_err();
        assert!(matches!(error, MatchingError::TooManyVertices { side: Side::Right, .. }));
        let error = Graph::from_edges(usize::MAX, 1, []).unwrap_err();
        assert!(matches!(error, MatchingError::TooManyVertices { side: Side::Left, .. }));
    } else {
        let edges = std::iter::repeat_n((0, 0), 1 << 30);
        assert_eq!(Graph::from_edges(1, 1, edges).unwrap_err(), MatchingError::OutOfMemory);
    }
}

#[test]
fn arguments_that_do_not_fit_the_graph_are_errors() {
    let graph = Graph::from_edges(2, 2, [(0, 0), (1, 0)]).unwrap();
    let error = graph.maximum_assignment(&[1]).unwrap_err();
    assert!(matches!(error, MatchingError::CapacityCount { expected: 2, actual: 1, .. }));

    let assignment = graph.maximum_assignment(&[2, 0]).unwrap();
    let error = |capacities| graph.minimum_weight_cover(&assignment, capacities).unwrap_err();
    assert!(matches!(error(&[1, 0]), MatchingError::OverCapacity { right: 0, capacity: 1, .. }));
    assert!(matches!(
        error(&[2, 0, 0]),
        MatchingError::CapacityCount { expected: 2, actual: 3, .. }
    ));

    for edge in [(0, 1), (8, 0), (0, 8)] {
        let foreign = Graph::from_edges(9, 9, [edge]).unwrap().maximum_matching();
        let error = graph.minimum_vertex_cover(&foreign).unwrap_err();
        assert!(matches!(error, MatchingError::NotAnEdge { pair, .. } if pair == edge));
    }
}

#[test]
fn results_compare_by_their_pairs_and_cross_threads() {
    fn shareable<T: Send + Sync + Clone + 'static>(value: T) -> T {
        value
    }
    let graph = |count, edge| shareable(Graph::from_edges(count, 2, [edge]).unwrap());
    assert_ne!(graph(2, (1, 0)), graph(3, (1, 0)));
    assert_ne!(graph(2, (1, 0)), graph(2, (1, 1)));
    let matching = |count, edge| shareable(graph(count, edge).maximum_matching());
    assert_eq!(matching(2, (1, 0)), matching(1000, (1, 0)));
    assert_ne!(matching(2, (1, 0)), matching(2, (1, 1)));
    assert_eq!(format!("{:?}", matching(2, (1, 0))), "{1: 0}");
    assert_eq!(format!("{:?}", matching(2, (1, 0)).pairs()), "[(1, 0)]");
    let assignment = |count, edge| shareable(graph(count, edge).maximum_assignment(&[1, 1]));
    assert_eq!(assignment(2, (1, 0)), assignment(1000, (1, 0)));
    assert_ne!(assignment(2, (1, 0)), assignment(2, (1, 1)));
}
