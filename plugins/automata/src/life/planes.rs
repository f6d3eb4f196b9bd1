//! The bit-plane encoding of cells, which both engines and the file readers share.
//!
//! The board is divided into *blocks* of 64 × 64 cells, and a block's *key* is its position in
//! units of blocks. A block has one or more bit planes. Plane 0 marks state 1, the only state that
//! neighbours count in most rules. For higher states, the other planes hold the state minus one, in
//! binary. Bit 0 of a row is its leftmost cell.

use std::ops::{BitAnd, BitOr, BitXor, Not};

/// The number of planes needed for 256 states.
pub(crate) const MAX_PLANES: usize = 9;

/// The base-2 logarithm of a block's side, in cells.
pub(crate) const BLOCK_LEVEL: u32 = 6;
pub(crate) const BLOCK_SIDE: i64 = 1 << BLOCK_LEVEL;

/// An unsigned integer that holds one row of one plane, a bit per cell.
pub(crate) trait Word:
    Copy
    + Default
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
{
}

impl Word for u32 {}
impl Word for u64 {}

/// A bit plane: a bit for each cell of a rectangle, aligned for SIMD.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(C, align(64))]
pub(crate) struct Plane<W, const ROWS: usize>(pub [W; ROWS]);

impl<W: Word, const ROWS: usize> Default for Plane<W, ROWS> {
    #[inline(always)]
    fn default() -> Self {
        Self([W::default(); ROWS])
    }
}

/// A bit plane of a 64 × 64 block.
pub(crate) type Square = Plane<u64, 64>;

/// A row of a block, as a word from each plane.
pub(crate) type Stack = [u64; MAX_PLANES];

/// The plane code of `state`: bit `n` is the cell's bit in plane `n`.
pub(crate) fn code(state: u8) -> u16 {
    if state < 2 { state.into() } else { u16::from(state - 1) << 1 }
}

/// The number of planes needed for states up to `highest_state`.
pub(crate) fn planes_for(highest_state: u8) -> usize {
    (u16::BITS - code(highest_state).leading_zeros()).max(1) as usize
}

/// Decodes the state of the cell in `column`, given its row's word from each plane.
#[inline]
pub(crate) fn state_in(rows: impl Iterator<Item = u64>, column: u32) -> u8 {
    let code: u64 = rows.enumerate().map(|(plane, row)| (row >> column & 1) << plane).sum();
    if code < 2 { code as u8 } else { ((code >> 1) as u8).saturating_add(1) }
}

/// The mask of the cells in a block's row that are not in state 0.
#[inline(always)]
pub(crate) fn occupied(block: &[Square], row: usize) -> u64 {
    block.iter().fold(0, |cells, plane| cells | plane.0[row])
}

/// A row of a block, with zeros for the planes that the block lacks.
pub(crate) fn stack_of(block: &[Square], row: usize) -> Stack {
    std::array::from_fn(|plane| block.get(plane).map_or(0, |plane| plane.0[row]))
}

/// The cells in which two blocks differ.
#[inline(always)]
pub(crate) fn difference(one: &[Square], other: &[Square]) -> Square {
    let mut differing = Square::default();
    for (one, other) in one.iter().zip(other) {
        for row in 0..64 {
            differing.0[row] |= one.0[row] ^ other.0[row];
        }
    }
    differing
}

pub(crate) fn is_blank(block: &[Square]) -> bool {
    block.iter().all(|plane| *plane == Square::default())
}

/// A word in which every byte is 1.
const ONES: u64 = u64::MAX / 0xff;

/// Lookup table that expands each bit of its index into a byte of 0 or 1.
static SPREAD: [u64; 256] = {
    let (mut spread, mut bit) = ([0; 256], 0);
    while bit < 8 * 256 {
        spread[bit / 8] |= ((bit / 8) as u64 >> (bit % 8) & 1) << (8 * (bit % 8));
        bit += 1;
    }
    spread
};

/// Packs the lowest bit of each of eight bytes into one byte, with a single multiplication.
#[inline(always)]
pub(crate) fn gather_low_bits(bytes: u64) -> u8 {
    ((bytes & ONES).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
}

/// Decodes the first `8 × WORDS` cells of a row into one byte per state. `row` gives the row's word
/// in each plane.
#[inline(always)]
pub(crate) fn unpack<const WORDS: usize>(
    planes: usize,
    row: impl Fn(usize) -> u64,
) -> [u64; WORDS] {
    let (mut states, mut occupied) = ([0; WORDS], row(0));
    let mut add = |cells: u64, shift: usize| {
        for (states, byte) in states.iter_mut().zip(cells.to_le_bytes()) {
            *states += SPREAD[usize::from(byte)] << shift;
        }
    };
    for plane in 1..planes {
        occupied |= row(plane);
        add(row(plane), plane - 1);
    }
    add(occupied, 0);
    states
}

/// Encodes eight states, one per byte of `states`. Calls `take` with each plane's index and its
/// eight bits.
#[inline(always)]
pub(crate) fn pack(planes: usize, states: u64, mut take: impl FnMut(usize, u8)) {
    let are_set = |bytes: u64| (((bytes & (0x7f * ONES)) + 0x7f * ONES) | bytes) >> 7 & ONES;
    let higher = states - are_set(states);
    take(0, gather_low_bits(are_set(states) & !are_set(higher)));
    (1..planes).for_each(|plane| take(plane, gather_low_bits(higher >> (plane - 1))));
}

/// The positions of a word's set bits, lowest first.
#[inline]
pub(crate) fn set_bits(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros());
        word &= word.wrapping_sub(1);
        bit
    })
}

/// Clamps every state in a row to at most `highest`, with a bit-sliced comparison.
pub(crate) fn capped(mut stack: Stack, highest: u8) -> Stack {
    let limit = code(highest);
    let (mut above, mut equal) = (0, !0);
    for plane in (1..MAX_PLANES).rev() {
        match limit >> plane & 1 {
            1 => equal &= stack[plane],
            _ => (above, equal) = (above | equal & stack[plane], equal & !stack[plane]),
        }
    }
    stack[0] &= !stack[1..].iter().fold(0, |cells, row| cells | row);
    for (plane, row) in stack.iter_mut().enumerate() {
        *row = *row & !above | if limit >> plane & 1 == 1 { above } else { 0 };
    }
    stack
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_state_is_packed_and_unpacked() {
        for state in 0..=255_u8 {
            let (states, mut stack) = ([state, 0, !state, 1, 255, state, 2, 128], Stack::default());
            pack(MAX_PLANES, u64::from_le_bytes(states), |plane, cells| {
                stack[plane] = cells.into()
            });
            assert_eq!(
                std::array::from_fn(|column| state_in(stack.into_iter(), column as u32)),
                states
            );
            assert_eq!(unpack(MAX_PLANES, |plane| stack[plane]), [u64::from_le_bytes(states)]);
        }
    }

    #[test]
    fn every_state_is_capped_to_every_limit() {
        for state in 0..=255 {
            let stack: Stack =
                std::array::from_fn(|plane| u64::from(code(state) >> plane & 1) << 5);
            for highest in 1..=255 {
                let rows = capped(stack, highest).into_iter().take(planes_for(highest));
                assert_eq!(state_in(rows, 5), state.min(highest));
            }
        }
    }
}
