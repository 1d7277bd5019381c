//! The map between the user's vertices on one side and indices into our arrays.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;

use super::rows::NONE;

/// Keeps memory linear in the edges: a side with far more vertices than there are edges gets
/// indices only for the vertices that have an edge. Indices ascend as their vertices do.
#[derive(Clone)]
pub(super) struct Numbering {
    count: usize,
    /// The vertex of each index, or `None` if every vertex is its own index.
    vertices: Option<Vec<u32>>,
}

impl Numbering {
    /// Numbers a side of `count` vertices, and rewrites the end of each edge that `end` selects.
    pub(super) fn renumber(
        count: usize,
        edges: &mut [(u32, u32)],
        end: impl Fn(&mut (u32, u32)) -> &mut u32,
    ) -> Result<Self, TryReserveError> {
        if count <= edges.len().saturating_mul(4) && count < NONE as usize {
            return Ok(Self { count, vertices: None });
        }
        edges.sort_unstable_by_key(|&(left, right)| *end(&mut (left, right)));
        let mut vertices = Vec::new();
        for edge in edges {
            let vertex = end(edge);
            if vertices.last() != Some(vertex) {
                vertices.try_reserve(1)?;
                vertices.push(*vertex);
            }
            *vertex = vertices.len() as u32 - 1;
        }
        Ok(Self { count, vertices: Some(vertices) })
    }

    /// The number of vertices that the user declared.
    #[inline]
    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// The number of indices.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.vertices.as_ref().map_or(self.count, Vec::len)
    }

    #[inline]
    pub(super) fn index(&self, vertex: u32) -> Option<u32> {
        match &self.vertices {
            None => ((vertex as usize) < self.count).then_some(vertex),
            Some(vertices) => vertices.binary_search(&vertex).ok().map(|index| index as u32),
        }
    }

    #[inline]
    pub(super) fn vertex(&self, index: u32) -> u32 {
        self.vertices.as_ref().map_or(index, |vertices| vertices[index as usize])
    }
}
