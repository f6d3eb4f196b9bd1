//! Population counts and bounds of a tree, in time proportional to its distinct nodes and not to
//! its cells.

use std::sync::{MutexGuard, PoisonError};

use biotope_core::{I64Vec2, Result};
use hashbrown::HashMap;

use super::{EMPTY, IS_LEAF, LEAF_LEVEL, Leaf, Node, Tree};
use crate::life::area::Area;
use crate::life::planes::BLOCK_LEVEL;

/// The number of entries above which the population cache is cleared.
const MAX_CACHED_POPULATIONS: usize = 1 << 21;

impl Tree {
    /// Calls `visit` with the position and population of each non-empty square of `level` that
    /// intersects `area`.
    ///
    /// `level` must be at least `LEAF_LEVEL`. Positions are in units of a square's side.
    pub fn for_each_square(
        &self,
        area: Area,
        level: u32,
        mut visit: impl FnMut(I64Vec2, u128),
    ) -> Result<()> {
        let mut census = self.lock_population_cache();
        self.descend(area, level, &mut |key, node| {
            visit(key, self.count(node, &mut census));
            Ok(())
        })
    }

    /// The number of non-empty blocks, counting repeats.
    pub fn count_blocks(&self) -> u128 {
        let mut nodes = HashMap::from([(self.root, 1_u128)]);
        for _ in BLOCK_LEVEL..self.level {
            let mut children: HashMap<Node, u128> = HashMap::new();
            for (node, times) in nodes {
                for child in self.children(node).into_iter().filter(|&child| child != EMPTY) {
                    *children.entry(child).or_default() += times;
                }
            }
            nodes = children;
        }
        nodes.values().sum()
    }

    pub(super) fn lock_population_cache(&self) -> MutexGuard<'_, HashMap<Node, u128>> {
        let mut census = self.census.lock().unwrap_or_else(PoisonError::into_inner);
        if census.len() > MAX_CACHED_POPULATIONS {
            census.clear();
        }
        census
    }

    /// The population of `node`, memoised in `census`.
    pub(super) fn count(&self, node: Node, census: &mut HashMap<Node, u128>) -> u128 {
        if node == EMPTY {
            return 0;
        }
        if node >= IS_LEAF {
            let words: [u64; 4] = bytemuck::cast(self.occupied(node));
            return words.iter().map(|word| u128::from(word.count_ones())).sum();
        }
        if let Some(&known) = census.get(&node) {
            return known;
        }
        let population = self.children(node).iter().map(|&child| self.count(child, census)).sum();
        census.insert(node, population);
        population
    }

    fn occupied(&self, leaf: Node) -> Leaf {
        let join = |cells: Leaf, plane: &Leaf| std::array::from_fn(|row| cells[row] | plane[row]);
        self.planes_of(leaf).iter().fold([0; 16], join)
    }

    /// The least coordinate of any cell along `axis`, or the greatest if `is_far`. The tree must
    /// not be empty.
    pub(super) fn edge(&self, axis: usize, is_far: bool) -> i64 {
        let (mut nodes, mut start) = (vec![self.root], -1_i64 << (self.level - 1));
        for level in (LEAF_LEVEL..self.level).rev() {
            let on_side = |side: bool| {
                let children =
                    nodes.iter().flat_map(|&node| self.children(node).into_iter().enumerate());
                let kept = children
                    .filter(|&(corner, child)| child != EMPTY && (corner >> axis & 1 == 1) == side);
                (side, kept.map(|(_, child)| child).collect::<Vec<Node>>())
            };
            let outer = Some(on_side(is_far)).filter(|(_, children)| !children.is_empty());
            let (side, children) = outer.unwrap_or_else(|| on_side(!is_far));
            (nodes, start) = (children, start + (i64::from(side) << level));
            nodes.sort_unstable();
            nodes.dedup();
        }
        let rows = nodes.iter().flat_map(|&leaf| self.occupied(leaf).into_iter().enumerate());
        let along = |(row, cells): (usize, u16)| {
            if axis == 0 { cells } else { u16::from(cells != 0) << row }
        };
        let used = rows.map(along).fold(0, |all, some| all | some);
        start
            + i64::from(if is_far {
                used.checked_ilog2().unwrap_or(0)
            } else {
                used.trailing_zeros()
            })
    }
}
