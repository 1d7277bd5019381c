//! A peer: Hopcroft-Karp on packed adjacency lists, with a greedy start and no recursion.
//!
//! It follows the usual fast practice of layering the whole reachable graph in each phase and
//! taking longer augmenting paths too, which needs far fewer phases than shortest paths alone.

use crate::edge_file::EdgeList;

const NONE: u32 = u32::MAX;

pub(crate) struct Graph {
    right: usize,
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl Graph {
    pub(crate) fn new(list: &EdgeList) -> Self {
        let mut starts = vec![0; list.left + 1];
        for &(left, _) in &list.edges {
            starts[left as usize] += 1;
        }
        for left in 0..list.left {
            starts[left + 1] += starts[left];
        }
        let mut targets = vec![0; list.edges.len()];
        for &(left, right) in list.edges.iter().rev() {
            starts[left as usize] -= 1;
            targets[starts[left as usize] as usize] = right;
        }
        Self { right: list.right, starts, targets }
    }

    fn neighbors(&self, left: u32) -> &[u32] {
        &self.targets[self.starts[left as usize] as usize..self.starts[left as usize + 1] as usize]
    }

    /// The size of a maximum matching.
    pub(crate) fn maximum_matching(&self) -> usize {
        let left_count = self.starts.len() - 1;
        let mut owner = vec![NONE; self.right];
        let mut unmatched = Vec::new();
        for left in 0..left_count as u32 {
            match self.neighbors(left).iter().find(|&&right| owner[right as usize] == NONE) {
                Some(&right) => owner[right as usize] = left,
                None => unmatched.push(left),
            }
        }
        // Depths belong to right vertices, which saves a lookup on every edge.
        let mut depth = vec![NONE; self.right];
        let (mut queue, mut stack) = (Vec::new(), Vec::new());
        while self.layer(&unmatched, &owner, &mut depth, &mut queue) {
            unmatched.retain(|&root| !self.augment(root, &mut owner, &mut depth, &mut stack));
        }
        left_count - unmatched.len()
    }

    /// Sets depths from the unmatched left vertices; true if a free right vertex is in reach.
    fn layer(&self, roots: &[u32], owner: &[u32], depth: &mut [u32], queue: &mut Vec<u32>) -> bool {
        depth.fill(NONE);
        queue.clear();
        queue.extend(roots);
        let (mut head, mut level, mut found) = (0, 0, false);
        while head < queue.len() {
            let end = queue.len();
            for at in head..end {
                for &right in self.neighbors(queue[at]) {
                    if depth[right as usize] == NONE {
                        depth[right as usize] = level;
                        match owner[right as usize] {
                            NONE => found = true,
                            next => queue.push(next),
                        }
                    }
                }
            }
            (head, level) = (end, level + 1);
        }
        found
    }

    /// Searches the layers depth first. The stack holds left vertices and their next edges.
    fn augment(
        &self,
        root: u32,
        owner: &mut [u32],
        depth: &mut [u32],
        stack: &mut Vec<(u32, u32)>,
    ) -> bool {
        stack.clear();
        stack.push((root, self.starts[root as usize]));
        while let Some(&(left, edge)) = stack.last() {
            let level = stack.len() - 1;
            let rest = &self.targets[edge as usize..self.starts[left as usize + 1] as usize];
            let Some(skip) = rest.iter().position(|&to| depth[to as usize] == level as u32) else {
                stack.pop();
                continue;
            };
            stack[level].1 = edge + skip as u32 + 1;
            let right = rest[skip] as usize;
            depth[right] = NONE;
            if owner[right] == NONE {
                for &(left, edge) in stack.iter() {
                    owner[self.targets[edge as usize - 1] as usize] = left;
                }
                return true;
            }
            stack.push((owner[right], self.starts[owner[right] as usize]));
        }
        false
    }
}
