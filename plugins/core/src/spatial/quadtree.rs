//! The quadtree behind `IndexKind::Quadtree`.
//!
//! The points are sorted by Morton code (along a Z-order curve), so that every node covers one
//! contiguous range of slots. The nodes are stored in pre-order, each with the index at which its
//! subtree ends, so that a search needs no stack.

use std::ops::Range;

use bevy_math::{Rect, Vec2, vec2};

use super::Point;
use super::region::Region;

/// A node with more points than this is split, unless it is at [`MAX_DEPTH`].
const LEAF_CAPACITY: usize = 16;

/// Depth at which nodes are no longer split, however many points they hold. It is also the number
/// of bits per axis in a Morton code.
const MAX_DEPTH: u32 = 16;

#[derive(Debug, Default)]
pub(super) struct Quadtree {
    /// The nodes in pre-order: each is followed by its descendants.
    pub nodes: Vec<Node>,
    /// The sort keys, indexed by slot: a point's Morton code in the high 32 bits, and its source in
    /// the low 32 bits.
    keys: Vec<u64>,
    /// The slot just past each leaf's last point, in ascending order.
    leaf_ends: Vec<u32>,
}

#[derive(Debug, Clone)]
pub(super) struct Node {
    /// The quadrant that the node covers, in world units.
    pub cell: Rect,
    /// The bounding box of the node's points, which searches test against.
    pub extent: Rect,
    /// The slots of all the points in the node's subtree.
    pub slots: Range<u32>,
    pub is_leaf: bool,
    /// The index of the first node after this node's subtree.
    subtree_end: u32,
}

impl Quadtree {
    /// Rebuilds the tree over `bounds`, and writes each point's slot to `slots`.
    pub fn build(&mut self, points: &[Point], bounds: Rect, slots: &mut [u32]) {
        let scale = (1 << MAX_DEPTH) as f32 / bounds.size().max(Vec2::splat(1e-3));
        self.keys.clear();
        self.keys.extend(points.iter().zip(0_u64..).map(|(point, source)| {
            let scaled = (point.position - bounds.min) * scale;
            (spread_bits(scaled.x as u16) | spread_bits(scaled.y as u16) << 1) << 32 | source
        }));
        self.keys.sort_unstable();
        for (slot, &key) in (0..).zip(&self.keys) {
            slots[key as u32 as usize] = slot;
        }
        self.nodes.clear();
        self.leaf_ends.clear();
        self.build_subtree(points, bounds, 0..points.len(), 0);
    }

    /// Appends the node for `slots` and all its descendants, and returns the bounding box of its
    /// points.
    fn build_subtree(
        &mut self,
        points: &[Point],
        cell: Rect,
        slots: Range<usize>,
        depth: u32,
    ) -> Rect {
        let node_index = self.nodes.len();
        let is_leaf = slots.len() <= LEAF_CAPACITY || depth == MAX_DEPTH;
        let mut extent = Rect::EMPTY;
        self.nodes.push(Node {
            cell,
            extent,
            slots: slots.start as u32..slots.end as u32,
            is_leaf,
            subtree_end: 0,
        });
        if is_leaf {
            self.leaf_ends.push(slots.end as u32);
            for &key in &self.keys[slots] {
                extent = extent.union_point(points[key as u32 as usize].position);
            }
        } else {
            let mut start = slots.start;
            for quadrant in 0..4 {
                // Each level of the tree uses the next two bits of the Morton code, from the top.
                let within = |key: &u64| (key >> (62 - 2 * depth)) & 3 <= quadrant;
                let end = start + self.keys[start..slots.end].partition_point(within);
                let half = cell.half_size();
                let corner = cell.min + half * vec2((quadrant & 1) as f32, (quadrant >> 1) as f32);
                let part = Rect::from_corners(corner, corner + half);
                extent = extent.union(self.build_subtree(points, part, start..end, depth + 1));
                start = end;
            }
        }
        self.nodes[node_index].extent = extent;
        self.nodes[node_index].subtree_end = self.nodes.len() as u32;
        extent
    }

    /// The slot just past the last point in the leaf that contains `slot`.
    pub fn leaf_end(&self, slot: usize) -> usize {
        self.leaf_ends[self.leaf_ends.partition_point(|&end| end as usize <= slot)] as usize
    }

    pub fn search(&self, region: Region) -> Leaves<'_> {
        Leaves { nodes: &self.nodes, next: 0, region }
    }
}

/// Moves bit `i` of `value` to bit `2 * i`, ready for interleaving into a Morton code.
fn spread_bits(value: u16) -> u64 {
    let masks = [(8, 0x00ff_00ff), (4, 0x0f0f_0f0f), (2, 0x3333_3333), (1, 0x5555_5555)];
    let widen = |bits: u64, (shift, mask): (u32, u64)| (bits | bits << shift) & mask;
    masks.into_iter().fold(value.into(), widen)
}

/// An iterator, in slot order, over the leaves whose bounding boxes overlap a region.
#[derive(Debug, Clone)]
pub(super) struct Leaves<'a> {
    nodes: &'a [Node],
    /// The index of the next node to test.
    next: usize,
    region: Region,
}

impl<'a> Iterator for Leaves<'a> {
    type Item = &'a Node;

    #[inline]
    fn next(&mut self) -> Option<&'a Node> {
        loop {
            let node = self.nodes.get(self.next)?;
            if !self.region.overlaps(node.extent) {
                self.next = node.subtree_end as usize;
                continue;
            }
            self.next += 1;
            if node.is_leaf {
                return Some(node);
            }
        }
    }
}
