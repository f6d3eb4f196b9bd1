//! Mark-and-sweep garbage collection of the tree's nodes.

use std::sync::Mutex;

use super::{EMPTY, IS_LEAF, Node, Tree, UNKNOWN, hash_of_leaf, hash_of_quad};
use crate::life::store::Stop;

impl Tree {
    /// Collects garbage until the tree uses at most three quarters of `bytes`, discarding memoised
    /// futures if necessary. `gc_roots` are kept, as well as the tree's root.
    ///
    /// Fails if that is impossible, since with less headroom HashLife would do little but collect.
    #[cold]
    pub(super) fn make_room(&mut self, gc_roots: &[Node], bytes: usize) -> Result<(), Stop> {
        for keeps_futures in [true, false] {
            self.collect(gc_roots, keeps_futures);
            if self.bytes() <= bytes / 4 * 3 {
                return Ok(());
            }
        }
        Err(Stop::OutOfMemory)
    }

    fn collect(&mut self, gc_roots: &[Node], keeps_futures: bool) {
        let mut used =
            [vec![false; self.branches.len()], vec![false; self.leaves.len() / self.planes]];
        let place = |node: Node| (usize::from(node >= IS_LEAF), (node & !IS_LEAF) as usize);
        let mut pending = [gc_roots, &[self.root, EMPTY]].concat();
        while let Some(node) = pending.pop() {
            let (kind, number) = place(node);
            if !std::mem::replace(&mut used[kind][number], true) && node < IS_LEAF {
                let branch = &self.branches[number];
                pending.extend(branch.children);
                pending.extend(
                    branch.futures.iter().filter(|&&future| keeps_futures && future != UNKNOWN),
                );
            }
        }
        let is_used = |node: Node| used[place(node).0][place(node).1];

        // Rebuilding the hash tables is faster than removing entries from them.
        self.branch_table.clear();
        self.unused_branches.clear();
        for node in (1..self.branches.len() as Node).rev() {
            if !is_used(node) {
                self.unused_branches.push(node);
                continue;
            }
            for future in &mut self.branches[node as usize].futures {
                if *future != UNKNOWN && !is_used(*future) {
                    *future = UNKNOWN;
                }
            }
            self.branch_table.insert(hash_of_quad(self.children(node)), node);
        }
        self.leaf_table.clear();
        self.unused_leaves.clear();
        for node in (1..used[1].len() as Node).rev().map(|number| number | IS_LEAF) {
            let hash = |&node: &Node| {
                hash_of_leaf(&self.leaves[place(node).1 * self.planes..][..self.planes])
            };
            match is_used(node) {
                true => _ = self.leaf_table.insert_unique(hash(&node), node, hash),
                false => self.unused_leaves.push(node),
            }
        }
        (self.census, self.fine) = (Mutex::default(), None);
    }
}
