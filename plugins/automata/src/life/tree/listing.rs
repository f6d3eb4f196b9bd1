//! The canonical form of a board, which depends only on its cells. Saved runs and digests use it.

use biotope_core::{Result, refuse};
use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::{EMPTY, LEAF_LEVEL, Leaf, MAX_ROOT_LEVEL, Node, Quad, Tree};
use crate::life::planes::{MAX_PLANES, Stack, capped, planes_for};

/// The distinct nodes of each level of a quadtree, in depth-first post-order.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Listing {
    planes: usize,
    /// The planes of all leaves. Each plane is 16 rows of two bytes, the left one first.
    #[serde(with = "serde_bytes")]
    leaves: Vec<u8>,
    /// The branches of each level, from just above the leaves up to the root. A child is a 1-based
    /// index into the level below, or 0 if it is empty.
    pub levels: Vec<Vec<Quad>>,
}

impl Listing {
    pub fn of(tree: &Tree) -> Self {
        let levels = vec![Vec::new(); (tree.level - LEAF_LEVEL) as usize];
        let mut listing = Self { planes: tree.planes, leaves: Vec::new(), levels };
        listing.add(tree, tree.root, tree.level, &mut HashMap::from([(EMPTY, 0)]));
        listing
    }

    fn add(
        &mut self,
        tree: &Tree,
        node: Node,
        level: u32,
        numbers: &mut HashMap<Node, u32>,
    ) -> u32 {
        if let Some(&number) = numbers.get(&node) {
            return number;
        }
        let number = if level == LEAF_LEVEL {
            self.leaves.extend(
                tree.planes_of(node).as_flattened().iter().flat_map(|row| row.to_le_bytes()),
            );
            self.leaves.len() / (self.planes * size_of::<Leaf>())
        } else {
            let children =
                tree.children(node).map(|child| self.add(tree, child, level - 1, numbers));
            let level = &mut self.levels[(level - LEAF_LEVEL - 1) as usize];
            level.push(children);
            level.len()
        };
        numbers.insert(node, number as u32);
        number as u32
    }

    /// Yields the 16 rows of each leaf.
    pub fn leaves(&self) -> impl Iterator<Item = [Stack; 16]> {
        self.leaves.chunks_exact(self.planes * size_of::<Leaf>()).map(|bytes| {
            let mut rows = [Stack::default(); 16];
            for (number, &pair) in bytes.as_chunks().0.iter().enumerate() {
                rows[number % 16][number / 16] = u16::from_le_bytes(pair).into();
            }
            rows
        })
    }

    /// A copy of the listing, with `change` applied to every row of every leaf.
    pub fn mapped(&self, change: fn(Stack) -> Stack) -> Self {
        let bytes = |rows: [Stack; 16]| {
            let rows = rows.map(change);
            (0..self.planes)
                .flat_map(move |plane| rows.map(|row| (row[plane] as u16).to_le_bytes()))
        };
        Self { leaves: self.leaves().flat_map(bytes).flatten().collect(), ..self.clone() }
    }

    /// Validates the listing and builds its tree, clamping states to `highest_state`.
    pub fn to_tree(&self, highest_state: u8) -> Result<Tree> {
        let level = self.levels.len().saturating_add(LEAF_LEVEL as usize);
        if !(1..=MAX_PLANES).contains(&self.planes)
            || self.levels.is_empty()
            || level > MAX_ROOT_LEVEL as usize + 1
        {
            refuse!("the board has an impossible shape");
        }
        let mut tree = Tree::new(planes_for(highest_state));
        let mut below = vec![EMPTY];
        for rows in self.leaves() {
            let rows = rows.map(|row| capped(row, highest_state));
            let planes: [Leaf; MAX_PLANES] =
                std::array::from_fn(|plane| rows.map(|row| row[plane] as u16));
            below.push(tree.leaf(&planes));
        }
        for quads in &self.levels {
            if quads.as_flattened().iter().any(|&child| child as usize >= below.len()) {
                refuse!("the board refers to a square that it does not hold");
            }
            let nodes =
                quads.iter().map(|quad| tree.branch(quad.map(|child| below[child as usize])));
            below = std::iter::once(EMPTY).chain(nodes).collect();
        }
        tree.set_root(below[below.len() - 1], level as u32);
        Ok(tree)
    }
}
