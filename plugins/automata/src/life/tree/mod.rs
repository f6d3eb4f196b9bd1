//! The HashLife engine: the board as a hash-consed quadtree, in which equal squares share one node.
//!
//! A node of level `n` is 2ⁿ cells on a side. The root is centred on zero.

mod blocks;
mod census;
mod fine;
mod garbage;
mod hashlife;
mod listing;
mod table;

use std::sync::Mutex;

use hashbrown::{HashMap, HashTable};
pub(crate) use hashlife::Leap;
pub(crate) use listing::Listing;
use table::{Table, hash_of_quad};

use super::planes::{BLOCK_LEVEL, MAX_PLANES};

/// The index of a branch, or of a leaf if the `IS_LEAF` bit is set.
pub(crate) type Node = u32;

/// A square with no cells, at any level.
pub(crate) const EMPTY: Node = 0;
const IS_LEAF: Node = 1 << 31;
/// Marks a future that has not been computed.
const UNKNOWN: Node = Node::MAX;

/// The level of a leaf, which is 16 × 16 cells.
pub(crate) const LEAF_LEVEL: u32 = 4;
const MIN_ROOT_LEVEL: u32 = BLOCK_LEVEL + 1;

/// The highest level to which a board may grow. Coordinates still fit in an `i64` one level higher.
pub(crate) const MAX_ROOT_LEVEL: u32 = 62;

/// A plane of a leaf.
pub(crate) type Leaf = [u16; 16];

/// A node's children: north-west, north-east, south-west and south-east.
pub(crate) type Quad = [Node; 4];

#[derive(Clone, Copy)]
struct Branch {
    children: Quad,
    /// The memoised centre of the branch after a full step, which is a quarter of its side in
    /// generations, and after the partial step that `Tree::step_size` leaves at this level.
    futures: [Node; 2],
}

/// A quadtree of cells, with the tables that deduplicate its nodes.
pub(crate) struct Tree {
    planes: usize,
    root: Node,
    level: u32,
    branches: Vec<Branch>,
    leaves: Vec<Leaf>,
    branch_table: Table,
    leaf_table: HashTable<Node>,
    unused_branches: Vec<Node>,
    unused_leaves: Vec<Node>,
    /// The step size, in generations, for which each branch's second future is valid.
    step_size: u64,
    /// A cache of node populations, filled on demand. Stepping does not use it.
    census: Mutex<HashMap<Node, u128>>,
    /// The sub-leaf cache, for rules that are evaluated one cell at a time.
    fine: Option<Box<fine::Fine>>,
}

impl Tree {
    pub fn new(planes: usize) -> Self {
        Self {
            planes,
            root: EMPTY,
            level: MIN_ROOT_LEVEL,
            branches: vec![Branch { children: [EMPTY; 4], futures: [EMPTY; 2] }],
            leaves: vec![[0; 16]; planes],
            branch_table: Table::new(),
            leaf_table: HashTable::new(),
            unused_branches: Vec::new(),
            unused_leaves: Vec::new(),
            step_size: 0,
            census: Mutex::default(),
            fine: None,
        }
    }

    pub fn level(&self) -> u32 {
        self.level
    }

    /// Sets the root, and normalises it to the lowest permitted level that holds all its cells.
    pub fn set_root(&mut self, root: Node, level: u32) {
        (self.root, self.level) = (root, level);
        while self.level < MIN_ROOT_LEVEL {
            self.expand_root();
        }
        while self.level > MIN_ROOT_LEVEL && self.is_within_middle(self.root) {
            self.root = self.middle(self.children(self.root), self.level);
            self.level -= 1;
        }
    }

    /// Finds or creates the branch with these children.
    #[inline]
    pub fn branch(&mut self, children: Quad) -> Node {
        if children == [EMPTY; 4] {
            return EMPTY;
        }
        let (hash, branches) = (hash_of_quad(children), &mut self.branches);
        if let Some(known) =
            self.branch_table.find(hash, |node| branches[node as usize].children == children)
        {
            return known;
        }
        let branch = Branch { children, futures: [UNKNOWN; 2] };
        let node = self.unused_branches.pop().unwrap_or(branches.len() as Node);
        match branches.get_mut(node as usize) {
            Some(unused) => *unused = branch,
            None => branches.push(branch),
        }
        self.branch_table.insert(hash, node);
        node
    }

    /// Finds or creates several branches. The lookups are batched so that their cache misses
    /// overlap.
    #[inline(always)]
    fn branches_of<const N: usize>(&mut self, quads: [Quad; N]) -> [Node; N] {
        let mut nodes = [EMPTY; N];
        for (node, quad) in nodes.iter_mut().zip(quads) {
            *node = self.branch_table.guess(hash_of_quad(quad));
        }
        let mut found = [[EMPTY; 4]; N];
        found.iter_mut().zip(nodes).for_each(|(found, node)| *found = self.children(node));
        for ((node, found), quad) in nodes.iter_mut().zip(found).zip(quads) {
            if found != quad {
                *node = self.branch(quad);
            }
        }
        nodes
    }

    /// Finds or creates a leaf. Any of `planes` beyond the tree's number of planes are ignored.
    pub fn leaf(&mut self, planes: &[Leaf]) -> Node {
        let (count, leaves) = (self.planes, &mut self.leaves);
        let planes = &planes[..count];
        if planes.iter().all(|plane| *plane == [0; 16]) {
            return EMPTY;
        }
        let (hash, place) = (hash_of_leaf(planes), |node: Node| (node & !IS_LEAF) as usize * count);
        let is_same = |&node: &Node| {
            planes.iter().zip(&leaves[place(node)..]).all(|(one, other)| one == other)
        };
        if let Some(&known) = self.leaf_table.find(hash, is_same) {
            return known;
        }
        let node = self.unused_leaves.pop().unwrap_or((leaves.len() / count) as Node | IS_LEAF);
        match leaves.get_mut(place(node)..place(node) + count) {
            Some(unused) => unused.copy_from_slice(planes),
            None => leaves.extend_from_slice(planes),
        }
        self.leaf_table
            .insert_unique(hash, node, |&node| hash_of_leaf(&leaves[place(node)..][..count]));
        node
    }

    #[inline]
    fn children(&self, branch: Node) -> Quad {
        self.branches[branch as usize].children
    }

    #[inline]
    fn planes_of(&self, leaf: Node) -> &[Leaf] {
        &self.leaves[(leaf & !IS_LEAF) as usize * self.planes..][..self.planes]
    }

    /// The memory used by the nodes and their hash table entries, in bytes.
    fn bytes(&self) -> usize {
        const ENTRY: usize = 16;
        self.branch_table.len() * (size_of::<Branch>() + ENTRY)
            + self.leaf_table.len() * (self.planes * size_of::<Leaf>() + ENTRY)
            + self.fine.as_ref().map_or(0, |fine| fine.bytes())
    }

    /// The central square, half as wide, of the square of `level` whose children are `quad`.
    #[inline]
    fn middle(&mut self, quad: Quad, level: u32) -> Node {
        if level > LEAF_LEVEL + 1 {
            return self.branch(self.inner_corners(quad));
        }
        let mut middle = [[0; 16]; MAX_PLANES];
        for (plane, middle) in middle[..self.planes].iter_mut().enumerate() {
            *middle = hashlife::middle_of(&self.joined(quad, plane));
        }
        self.leaf(&middle)
    }

    /// The four grandchildren that touch the centre of `quad`.
    #[inline(always)]
    fn inner_corners(&self, quad: Quad) -> Quad {
        [0, 1, 2, 3].map(|corner| self.children(quad[corner])[3 - corner])
    }

    fn is_within_middle(&self, branch: Node) -> bool {
        let is_inward = |(corner, child): (usize, Node)| {
            (0..4).all(|part| part == 3 - corner || self.children(child)[part] == EMPTY)
        };
        self.children(branch).into_iter().enumerate().all(is_inward)
    }

    /// Doubles the root's side by padding it with empty space.
    fn expand_root(&mut self) {
        let mut children = self.children(self.root);
        for (corner, child) in children.iter_mut().enumerate() {
            let mut padded = [EMPTY; 4];
            padded[3 - corner] = *child;
            *child = self.branch(padded);
        }
        (self.root, self.level) = (self.branch(children), self.level + 1);
    }
}

#[inline]
fn hash_of_leaf(planes: &[Leaf]) -> u64 {
    xxhash_rust::xxh3::xxh3_64(bytemuck::cast_slice(planes))
}
