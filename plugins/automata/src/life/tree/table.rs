//! The hash table that finds a branch by its children.
//!
//! HashLife spends most of its time on cache misses here. A general-purpose table incurs three
//! dependent misses per lookup. This one incurs two, and lets several lookups overlap.

use super::{EMPTY, Node, Quad};

const FIRST_SIZE: usize = 256;

/// A hash table with open addressing and linear probing. Entries store their hashes and are roughly
/// in hash order, so that growing the table reads no branches.
pub(super) struct Table {
    entries: Vec<Entry>,
    count: usize,
}

/// A slot of the table. It is vacant if its node is [`EMPTY`].
#[derive(Clone, Copy, Default)]
#[repr(align(8))]
struct Entry {
    hash: u32,
    node: Node,
}

impl Table {
    pub fn new() -> Self {
        Self { entries: vec![Entry::default(); FIRST_SIZE], count: 0 }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn clear(&mut self) {
        self.entries.fill(Entry::default());
        self.count = 0;
    }

    /// The node in the first slot that a lookup probes, if its hash matches, and otherwise
    /// [`EMPTY`]. The caller must verify the node.
    #[inline(always)]
    pub fn guess(&self, hash: u32) -> Node {
        let entry = self.entries[self.home(hash)];
        std::hint::select_unpredictable(entry.hash == hash, entry.node, EMPTY)
    }

    #[inline(always)]
    pub fn find(&self, hash: u32, is_match: impl Fn(Node) -> bool) -> Option<Node> {
        let mut place = self.home(hash);
        loop {
            match self.entries[place] {
                Entry { node: EMPTY, .. } => return None,
                entry if entry.hash == hash && is_match(entry.node) => return Some(entry.node),
                _ => place = self.after(place),
            }
        }
    }

    /// Inserts a node, which must not already be in the table.
    #[inline]
    pub fn insert(&mut self, hash: u32, node: Node) {
        self.count += 1;
        if self.count * 3 > self.entries.len() * 2 {
            let larger = vec![Entry::default(); self.entries.len() * 2];
            let old = std::mem::replace(&mut self.entries, larger);
            old.into_iter().filter(|entry| entry.node != EMPTY).for_each(|entry| self.place(entry));
        }
        self.place(Entry { hash, node });
    }

    #[inline(always)]
    fn place(&mut self, entry: Entry) {
        let mut place = self.home(entry.hash);
        while self.entries[place].node != EMPTY {
            place = self.after(place);
        }
        self.entries[place] = entry;
    }

    /// The first slot to probe for `hash`.
    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.entries.len() as u64) >> u32::BITS) as usize
    }

    #[inline(always)]
    fn after(&self, place: usize) -> usize {
        (place + 1) & (self.entries.len() - 1)
    }
}

#[inline(always)]
pub(super) fn hash_of_quad([a, b, c, d]: Quad) -> u32 {
    let pair = |low: Node, high: Node| u64::from(low) | u64::from(high) << 32;
    let product = u128::from(pair(a, b) ^ 0x9e37_79b9_7f4a_7c15)
        * u128::from(pair(c, d) ^ 0xbf58_476d_1ce4_e5b9);
    ((product as u64 ^ (product >> 64) as u64).wrapping_mul(0x94d0_49bb_1331_11eb) >> 32) as u32
}
