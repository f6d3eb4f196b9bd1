//! The board as a quadtree in which equal squares are one node, for Gosper's HashLife.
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

pub(crate) type Node = u32;

/// A square with no cells, at any level.
pub(crate) const EMPTY: Node = 0;
const IS_LEAF: Node = 1 << 31;
const UNKNOWN: Node = Node::MAX;

pub(crate) const LEAF_LEVEL: u32 = 4;
const MIN_ROOT_LEVEL: u32 = BLOCK_LEVEL + 1;

/// A board may grow to this level, and its coordinates still fit at the next.
pub(crate) const MAX_ROOT_LEVEL: u32 = 62;

/// One plane of a leaf.
pub(crate) type Leaf = [u16; 16];

/// North-west, north-east, south-west, south-east.
pub(crate) type Quad = [Node; 4];

#[derive(Clone, Copy)]
struct Branch {
    children: Quad,
    /// Its middle after as many generations as it can tell, a quarter of its side; and after what
    /// remains of a step once those have been taken out.
    futures: [Node; 2],
}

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
    /// The generations in the step that the second futures are for.
    step_size: u64,
    /// The populations that have been asked for. Stepping needs none.
    census: Mutex<HashMap<Node, u128>>,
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

    /// Makes a branch the whole board.
    pub fn set_root(&mut self, root: Node, level: u32) {
        (self.root, self.level) = (root, level);
        while self.level < MIN_ROOT_LEVEL {
            self.widen();
        }
        while self.level > MIN_ROOT_LEVEL && self.is_within_middle(self.root) {
            self.root = self.middle(self.children(self.root), self.level);
            self.level -= 1;
        }
    }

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

    /// Several branches. All are fetched from memory before any is waited for.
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

    /// The leaf whose planes these start with.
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

    /// The memory that its nodes take, with their share of the tables.
    fn bytes(&self) -> usize {
        const ENTRY: usize = 16;
        self.branch_table.len() * (size_of::<Branch>() + ENTRY)
            + self.leaf_table.len() * (self.planes * size_of::<Leaf>() + ENTRY)
            + self.fine.as_ref().map_or(0, |fine| fine.bytes())
    }

    /// The middle of the square of this level that four nodes make.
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

    /// Puts empty space round the root.
    fn widen(&mut self) {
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
