//! A lock-free, direct-mapped cache of a transition function's results.
//!
//! Patterns use few of the possible neighbourhoods, so a huge rule table runs as fast as a small
//! one.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::Transition;
use crate::life::neighbourhood::Neighbourhood;

/// The base-2 logarithm of the number of entries. It leaves room in an entry for the other 47 bits
/// of the hash, a valid bit, and the cell's current and next states.
const INDEX_BITS: u32 = 17;

/// The byte of a key that holds each neighbour's state, clockwise from north.
const BYTES: [usize; 8] = [1, 2, 7, 5, 4, 3, 6, 0];

/// A memoised transition function, which threads can share.
pub(crate) struct Memo {
    transition: Transition,
    /// The mask of the key's bytes that belong to the rule's neighbourhood.
    mask: u64,
    /// The cache entries. Each is self-contained, so threads need no lock and results do not depend
    /// on the order of access.
    entries: Box<[AtomicU64]>,
}

impl Memo {
    pub fn new(transition: Transition, neighbourhood: Neighbourhood) -> Self {
        let counted = (0..8).filter(|bit| neighbourhood.ring() >> bit & 1 == 1);
        let mask = counted.map(|bit| 0xff << (8 * BYTES[bit])).sum();
        Self {
            transition,
            mask,
            entries: (0..1 << INDEX_BITS).map(|_| AtomicU64::new(0)).collect(),
        }
    }

    /// The next state of the centre of a 3 × 3 neighbourhood. The three lowest bytes of each row
    /// are its states, from west to east.
    #[inline(always)]
    pub fn next(&self, rows: [u32; 3]) -> u8 {
        let [above, middle, below] = rows.map(|row| u64::from(row & 0xff_ffff));
        let sides = middle & 0xff | middle >> 8 & 0xff00;
        let (key, own) = ((above | below << 24 | sides << 48) & self.mask, middle & 0xff00);
        // For a given centre state the hash is a bijection of the key, so a matching tag is never a
        // false hit.
        let hash = (key ^ key >> 29)
            .wrapping_add(own.wrapping_mul(0xbf58_476d_1ce4_e5b9))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let (slot, tag) = (
            &self.entries[(hash >> (64 - INDEX_BITS)) as usize],
            hash << INDEX_BITS | 1 << 16 | own,
        );
        match slot.load(Relaxed) {
            entry if entry & !0xff == tag => entry as u8,
            _ => self.compute_and_store(slot, tag, key),
        }
    }

    #[cold]
    fn compute_and_store(&self, slot: &AtomicU64, tag: u64, key: u64) -> u8 {
        let next = (self.transition)((tag >> 8) as u8, BYTES.map(|byte| key.to_le_bytes()[byte]));
        slot.store(tag | u64::from(next), Relaxed);
        next
    }
}
