//! Converts between the quadtree and 64 × 64 blocks, and implements `Store` for the tree.

use biotope_core::{I64Vec2, Result, i64vec2};
use hashbrown::HashMap;

use super::{EMPTY, Node, Quad, Tree};
use crate::life::area::Area;
use crate::life::planes::{BLOCK_LEVEL, MAX_PLANES, Square};
use crate::life::store::{Store, Visit};

/// The offset of a child from its parent's north-west corner, in units of the child's side.
fn corner(number: usize) -> I64Vec2 {
    i64vec2(number as i64 % 2, number as i64 / 2)
}

/// The index, within its parent, of the node at `key`.
fn corner_of(key: I64Vec2) -> usize {
    ((key.x & 1) + 2 * (key.y & 1)) as usize
}

impl Tree {
    /// Builds a tree from the bottom up, merging nodes until only the four round the origin remain.
    pub fn of_blocks<'a>(
        planes: usize,
        blocks: impl Iterator<Item = (I64Vec2, &'a [Square])>,
    ) -> Self {
        let mut tree = Self::new(planes);
        let mut nodes: Vec<(I64Vec2, Node)> =
            blocks.map(|(key, block)| (key, tree.node_of(block))).collect();
        let (central, mut level) = (Area::spanning(I64Vec2::NEG_ONE, I64Vec2::ZERO), BLOCK_LEVEL);
        while !nodes.iter().all(|(key, _)| central.contains(*key)) {
            let mut parents: HashMap<I64Vec2, Quad> = HashMap::new();
            for (key, node) in nodes {
                parents.entry(key >> 1).or_default()[corner_of(key)] = node;
            }
            nodes = parents.into_iter().map(|(key, quad)| (key, tree.branch(quad))).collect();
            level += 1;
        }
        let mut quad = [EMPTY; 4];
        nodes.into_iter().for_each(|(key, node)| quad[corner_of(key + 1)] = node);
        let root = tree.branch(quad);
        tree.set_root(root, level + 1);
        tree
    }

    /// Calls `visit` for each non-empty node of `level` that intersects `area`, with its position
    /// in units of its own side. If `level` is above the root's children, visits those instead.
    pub(super) fn descend(
        &self,
        area: Area,
        level: u32,
        visit: &mut dyn FnMut(I64Vec2, Node) -> Result<()>,
    ) -> Result<()> {
        let top = self.children(self.root).into_iter().enumerate();
        let mut pending: Vec<(I64Vec2, u32, Node)> =
            top.map(|(number, child)| (corner(number) - 1, self.level - 1, child)).collect();
        while let Some((key, own_level, node)) = pending.pop() {
            let keys = Area::spanning(area.min >> own_level, (area.max - 1) >> own_level);
            if node == EMPTY || !keys.contains(key) {
                continue;
            }
            if own_level <= level {
                visit(key, node)?;
            } else {
                let children = self.children(node).into_iter().enumerate();
                pending.extend(
                    children
                        .map(|(number, child)| (key * 2 + corner(number), own_level - 1, child)),
                );
            }
        }
        Ok(())
    }

    fn node_of(&mut self, block: &[Square]) -> Node {
        let quad = [0, 1, 2, 3].map(|outer| {
            let leaves = [0, 1, 2, 3].map(|inner| {
                let (at, mut leaf) =
                    (corner(outer) * 32 + corner(inner) * 16, [[0; 16]; MAX_PLANES]);
                for (leaf, plane) in leaf.iter_mut().zip(block) {
                    *leaf =
                        std::array::from_fn(|row| (plane.0[at.y as usize + row] >> at.x) as u16);
                }
                self.leaf(&leaf)
            });
            self.branch(leaves)
        });
        self.branch(quad)
    }

    fn unpack(&self, node: Node, block: &mut [Square]) {
        let quad = self.children(node).map(|child| self.children(child));
        for (number, plane) in block.iter_mut().enumerate() {
            for (rows, sides) in plane.0.chunks_mut(32).zip(quad.chunks(2)) {
                let (west, east) = (self.joined(sides[0], number), self.joined(sides[1], number));
                for (row, cells) in rows.iter_mut().enumerate() {
                    *cells = u64::from(west.0[row]) | u64::from(east.0[row]) << 32;
                }
            }
        }
    }

    /// Returns `node` with one block edited, by path copying. `key` counts blocks from the node's
    /// north-west corner.
    fn changed(
        &mut self,
        node: Node,
        level: u32,
        key: I64Vec2,
        change: &dyn Fn(&mut [Square]),
    ) -> Node {
        if level == BLOCK_LEVEL {
            let mut block = vec![Square::default(); self.planes];
            self.unpack(node, &mut block);
            change(&mut block);
            return self.node_of(&block);
        }
        let (mut children, number) =
            (self.children(node), corner_of(key >> (level - 1 - BLOCK_LEVEL)));
        children[number] = self.changed(children[number], level - 1, key, change);
        self.branch(children)
    }
}

impl Store for Tree {
    fn visit(&self, area: Area, visit: Visit<'_>) -> Result<()> {
        let mut block = vec![Square::default(); self.planes];
        self.descend(area, BLOCK_LEVEL, &mut |key, node| {
            self.unpack(node, &mut block);
            visit(key, &block)
        })
    }

    fn change(&mut self, key: I64Vec2, change: &dyn Fn(&mut [Square])) {
        let half_side = |level: u32| 1_i64 << (level - 1 - BLOCK_LEVEL);
        while key.max(!key).max_element() >= half_side(self.level) {
            self.expand_root();
        }
        let root = self.changed(self.root, self.level, key + half_side(self.level), change);
        self.set_root(root, self.level);
    }

    fn population(&self) -> u128 {
        self.count(self.root, &mut self.lock_population_cache())
    }

    fn bounds(&self) -> Option<Area> {
        let edges = |is_far: bool| i64vec2(self.edge(0, is_far), self.edge(1, is_far));
        (self.root != EMPTY).then(|| Area::spanning(edges(false), edges(true)))
    }
}
