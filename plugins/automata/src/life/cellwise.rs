//! Rules that are run a cell at a time. Planes are unpacked to bytes, and only the cells near a
//! change are looked at.

use super::automaton::Memo;
use super::planes::{code, set_bits};

/// A row of states, with one cell from beyond each end and room to read four bytes at once.
pub(crate) type Row = [u8; 72];

pub(crate) const BLANK_ROW: Row = [0; 72];

/// Each bit of a byte, as a byte.
static SPREAD: [u64; 256] = {
    let (mut spread, mut bit) = ([0; 256], 0);
    while bit < 8 * 256 {
        spread[bit / 8] |= ((bit / 8) as u64 >> (bit % 8) & 1) << (8 * (bit % 8));
        bit += 1;
    }
    spread
};

/// Puts the states of `8 × BYTES` cells into a row, from its second byte on.
#[inline(always)]
pub(crate) fn unpack<const BYTES: usize>(
    planes: usize,
    word: impl Fn(usize) -> u64,
    row: &mut Row,
) {
    let (mut states, mut occupied) = ([0; BYTES], word(0));
    let mut add = |cells: u64, shift: usize| {
        if cells != 0 {
            for (states, byte) in states.iter_mut().zip(cells.to_le_bytes()) {
                *states += SPREAD[usize::from(byte)] << shift;
            }
        }
    };
    for plane in 1..planes {
        let cells = word(plane);
        occupied |= cells;
        add(cells, plane - 1);
    }
    add(occupied, 0);
    for (bytes, states) in row[1..].chunks_exact_mut(8).zip(states) {
        bytes.copy_from_slice(&states.to_le_bytes());
    }
}

/// Gives `take` the column and the next state of each of the `active` cells of the middle row.
#[inline(always)]
pub(crate) fn for_each_next(
    memo: &Memo,
    rows: [&Row; 3],
    active: u64,
    mut take: impl FnMut(usize, u8),
) {
    for column in set_bits(active).map(|column| column as usize % 64) {
        let round = |row: &Row| {
            u32::from_le_bytes([row[column], row[column + 1], row[column + 2], row[column + 3]])
        };
        take(column, memo.next([round(rows[0]), round(rows[1]), round(rows[2])]));
    }
}

/// The planes in which two states differ.
#[inline(always)]
pub(crate) fn differing_planes(one: u8, other: u8) -> impl Iterator<Item = usize> {
    set_bits((code(one) ^ code(other)).into()).map(|plane| plane as usize)
}
