//! Remembering a transition's answers. Patterns use few of the neighbourhoods that they could, so a
//! huge table costs no more than a small one.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::Transition;
use crate::life::neighbourhood::Neighbourhood;

/// An entry then has room for the rest of the hash, a mark that it is in use, and two states.
const INDEX_BITS: u32 = 17;

/// Where each neighbour's byte is in a key, clockwise from the one above.
const BYTES: [usize; 8] = [1, 2, 7, 5, 4, 3, 6, 0];

pub(crate) struct Memo {
    transition: Transition,
    /// The bytes of a key that matter.
    mask: u64,
    /// An entry stands alone, so threads need no lock, and no answer depends on their order.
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

    /// The next state of a cell. Each row's three lowest bytes are the states round it, west first.
    #[inline(always)]
    pub fn next(&self, rows: [u32; 3]) -> u8 {
        let [above, level, below] = rows.map(|row| u64::from(row & 0xff_ffff));
        let sides = level & 0xff | level >> 8 & 0xff00;
        let (key, own) = ((above | below << 24 | sides << 48) & self.mask, level & 0xff00);
        // For one state of the cell itself, no two keys have the same hash.
        let hash = (key ^ key >> 29)
            .wrapping_add(own.wrapping_mul(0xbf58_476d_1ce4_e5b9))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let (slot, tag) = (
            &self.entries[(hash >> (64 - INDEX_BITS)) as usize],
            hash << INDEX_BITS | 1 << 16 | own,
        );
        match slot.load(Relaxed) {
            entry if entry & !0xff == tag => entry as u8,
            _ => self.learn(slot, tag, key),
        }
    }

    #[cold]
    fn learn(&self, slot: &AtomicU64, tag: u64, key: u64) -> u8 {
        let next = (self.transition)((tag >> 8) as u8, BYTES.map(|byte| key.to_le_bytes()[byte]));
        slot.store(tag | u64::from(next), Relaxed);
        next
    }
}
