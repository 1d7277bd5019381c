//! Matchings and assignments against a maximum flow, and against their own covers.
#![no_main]

use std::collections::{BTreeMap, BTreeSet};

use arbitrary::Arbitrary;
use koel::matching::{Graph, MatchingError, VertexCover};
use libfuzzer_sys::fuzz_target;

#[derive(Arbitrary, Debug)]
struct Input {
    left: u8,
    right: u8,
    /// Whether to bring the edges into range, or leave them for the graph to refuse.
    wrap: bool,
    limit: u8,
    capacities: [u8; 8],
    edges: Vec<(u8, u8)>,
}

type Edges = BTreeSet<(u32, u32)>;

fuzz_target!(|input: Input| {
    let (left, right) = (u32::from(input.left), u32::from(input.right));
    let end = |end: u8, count: u32| u32::from(end) % if input.wrap { count.max(1) } else { 256 };
    let list: Vec<_> = input.edges.iter().map(|&(l, r)| (end(l, left), end(r, right))).collect();
    let bad = list.iter().position(|&(l, r)| l >= left || r >= right);
    let graph = match (Graph::from_edges(left as usize, right as usize, list.iter().copied()), bad)
    {
        (Ok(graph), None) => graph,
        (Err(MatchingError::VertexOutOfRange { index, edge, .. }), Some(bad)) => {
            return assert_eq!((index, edge), (bad, list[bad]));
        }
        (result, _) => panic!("{result:?}, but the first bad edge is {bad:?}"),
    };
    let edges: Edges = list.into_iter().collect();
    assert!(graph.edges().eq(edges.iter().copied()));

    let ones = vec![1; right as usize];
    let capacities: Vec<u32> = (0..ones.len()).map(|r| input.capacities[r % 8].into()).collect();
    let maxima = [maximum_flow(&edges, &ones), maximum_flow(&edges, &capacities)];
    for limit in [None, Some(u32::MAX), Some(u32::from(input.limit))] {
        let (matching, assignment) = match limit {
            None => (graph.maximum_matching(), graph.maximum_assignment(&capacities)),
            Some(limit) => (
                graph.matching_with_move_limit(limit),
                graph.assignment_with_move_limit(&capacities, limit),
            ),
        };
        let assignment = assignment.unwrap();
        if limit.is_none_or(|limit| limit == u32::MAX) {
            assert_eq!([matching.len(), assignment.len()], maxima);
        }
        for (l, r) in matching.pairs() {
            assert_eq!(matching.partner_of_left(l).zip(matching.partner_of_right(r)), Some((r, l)));
        }
        for (l, r) in assignment.pairs() {
            assert_eq!(assignment.partner_of_left(l), Some(r));
            assert!(assignment.partners_of_right(r).any(|partner| partner == l));
        }
        let cover = graph.minimum_vertex_cover(&matching);
        check(&edges, &ones, maxima[0], matching.pairs().collect(), cover);
        let cover = graph.minimum_weight_cover(&assignment, &capacities);
        check(&edges, &capacities, maxima[1], assignment.pairs().collect(), cover);
    }
});

fn check(
    edges: &Edges,
    capacities: &[u32],
    maximum: usize,
    pairs: Vec<(u32, u32)>,
    cover: Result<VertexCover, MatchingError>,
) {
    assert!(pairs.is_sorted_by(|a, b| a.0 < b.0));
    let mut room = capacities.to_vec();
    for pair in &pairs {
        assert!(edges.contains(pair) && room[pair.1 as usize] > 0);
        room[pair.1 as usize] -= 1;
    }
    if pairs.len() < maximum {
        return assert_eq!(cover, Err(MatchingError::NotMaximum));
    }
    let cover = cover.unwrap();
    assert!(edges.iter().all(|&(l, r)| cover.contains_left(l) || cover.contains_right(r)));
    let weight: u32 = cover.right().iter().map(|&r| capacities[r as usize]).sum();
    assert_eq!(cover.left().len() + weight as usize, maximum);
}

const SOURCE: usize = 512;
const SINK: usize = 513;

/// Ford and Fulkerson's method. Left vertices are nodes 0 to 255, right ones 256 to 511.
fn maximum_flow(edges: &Edges, capacities: &[u32]) -> usize {
    fn push(residual: &mut [BTreeMap<usize, u32>], seen: &mut [bool], from: usize) -> bool {
        seen[from] = true;
        let open: Vec<usize> =
            residual[from].iter().filter(|arc| *arc.1 > 0).map(|arc| *arc.0).collect();
        let next = open.into_iter().find(|&to| to == SINK || !seen[to] && push(residual, seen, to));
        let Some(to) = next else { return false };
        *residual[from].entry(to).or_default() -= 1;
        *residual[to].entry(from).or_default() += 1;
        true
    }
    let mut residual = vec![BTreeMap::new(); SINK + 1];
    for &(l, r) in edges {
        residual[SOURCE].insert(l as usize, 1);
        residual[l as usize].insert(256 + r as usize, 1);
        residual[256 + r as usize].insert(SINK, capacities[r as usize]);
    }
    (0..).take_while(|_| push(&mut residual, &mut [false; SINK + 1], SOURCE)).count()
}
