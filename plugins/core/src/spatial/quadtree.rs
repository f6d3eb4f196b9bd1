//! A quadtree, built over points sorted along a Z-order curve.

use std::ops::Range;

use bevy_math::{Rect, Vec2, vec2};

use super::Point;
use super::region::Region;

const LEAF_CAPACITY: usize = 16;

/// Points that still share a leaf this deep stay together, however many they are.
const MAX_DEPTH: u32 = 16;

#[derive(Debug, Default)]
pub(super) struct Quadtree {
    /// Each node is followed by its descendants.
    pub nodes: Vec<Node>,
    /// Each slot's Z-order code in the high half, and its point's number in the low half.
    keys: Vec<u64>,
    leaf_ends: Vec<u32>,
}

#[derive(Debug, Clone)]
pub(super) struct Node {
    /// The quadrant that it stands for.
    pub cell: Rect,
    /// The smallest box around its points.
    pub extent: Rect,
    pub slots: Range<u32>,
    pub is_leaf: bool,
    /// The first node that is no descendant of it.
    after: u32,
}

impl Quadtree {
    pub fn build(&mut self, points: &[Point], bounds: Rect, slots: &mut [u32]) {
        let scale = (1 << MAX_DEPTH) as f32 / bounds.size().max(Vec2::splat(1e-3));
        self.keys.clear();
        self.keys.extend(points.iter().zip(0_u64..).map(|(point, number)| {
            let place = (point.position - bounds.min) * scale;
            (spread(place.x as u16) | spread(place.y as u16) << 1) << 32 | number
        }));
        self.keys.sort_unstable();
        for (slot, &key) in (0..).zip(&self.keys) {
            slots[key as u32 as usize] = slot;
        }
        self.nodes.clear();
        self.leaf_ends.clear();
        self.grow(points, bounds, 0..points.len(), 0);
    }

    /// Adds a node and its descendants, and returns its extent.
    fn grow(&mut self, points: &[Point], cell: Rect, slots: Range<usize>, depth: u32) -> Rect {
        let number = self.nodes.len();
        let is_leaf = slots.len() <= LEAF_CAPACITY || depth == MAX_DEPTH;
        let mut extent = Rect::EMPTY;
        self.nodes.push(Node {
            cell,
            extent,
            slots: slots.start as u32..slots.end as u32,
            is_leaf,
            after: 0,
        });
        if is_leaf {
            self.leaf_ends.push(slots.end as u32);
            for &key in &self.keys[slots] {
                extent = extent.union_point(points[key as u32 as usize].position);
            }
        } else {
            let mut start = slots.start;
            for quadrant in 0..4 {
                let within = |key: &u64| (key >> (62 - 2 * depth)) & 3 <= quadrant;
                let end = start + self.keys[start..slots.end].partition_point(within);
                let half = cell.half_size();
                let corner = cell.min + half * vec2((quadrant & 1) as f32, (quadrant >> 1) as f32);
                let part = Rect::from_corners(corner, corner + half);
                extent = extent.union(self.grow(points, part, start..end, depth + 1));
                start = end;
            }
        }
        self.nodes[number].extent = extent;
        self.nodes[number].after = self.nodes.len() as u32;
        extent
    }

    /// The slot after the last one in the leaf that holds `slot`.
    pub fn leaf_end(&self, slot: usize) -> usize {
        self.leaf_ends[self.leaf_ends.partition_point(|&end| end as usize <= slot)] as usize
    }

    pub fn search(&self, region: Region) -> Leaves<'_> {
        Leaves { nodes: &self.nodes, next: 0, region }
    }
}

/// Puts a zero between every two bits.
fn spread(value: u16) -> u64 {
    let masks = [(8, 0x00ff_00ff), (4, 0x0f0f_0f0f), (2, 0x3333_3333), (1, 0x5555_5555)];
    let widen = |bits: u64, (shift, mask): (u32, u64)| (bits | bits << shift) & mask;
    masks.into_iter().fold(value.into(), widen)
}

/// The leaves with points that may lie in a region.
#[derive(Debug, Clone)]
pub(super) struct Leaves<'a> {
    nodes: &'a [Node],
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
                self.next = node.after as usize;
                continue;
            }
            self.next += 1;
            if node.is_leaf {
                return Some(node);
            }
        }
    }
}
