//! Connectivity between the cells of a path field, stored as a bit mask for each cell.
//!
//! A wall cuts the line between two cells' centres and fills no cell, so a corridor one cell wide
//! stays open.

use biotope_core::prelude::*;

use crate::Segment;
use crate::walls::cells::Cells;

/// Bits of a cell's link mask, one for each neighbour.
pub(super) const LEFT: u8 = 1;
pub(super) const RIGHT: u8 = 2;
pub(super) const DOWN: u8 = 4;
pub(super) const UP: u8 = 8;

/// A wall within this many cells of a centre is taken to run through it.
const TOLERANCE: f32 = 0.01;

/// Each link's bit, and the offset to that neighbour's index, for use with `wrapping_add`.
#[inline(always)]
pub(super) fn directions(columns: usize) -> [(u8, usize); 4] {
    [(LEFT, usize::MAX), (RIGHT, 1), (DOWN, columns.wrapping_neg()), (UP, columns)]
}

/// Links every cell to its neighbours, except across a wall or within `clearance` world units of
/// one.
pub(super) fn join(links: &mut Vec<u8>, cells: &Cells, segments: &[Segment], clearance: f32) {
    let Cells { columns, rows, .. } = *cells;
    links.clear();
    links.resize(cells.count(), LEFT | RIGHT | DOWN | UP);
    for row in 0..rows {
        links[row * columns] &= !LEFT;
        links[row * columns + columns - 1] &= !RIGHT;
    }
    for column in 0..columns {
        links[column] &= !DOWN;
        links[(rows - 1) * columns + column] &= !UP;
    }
    for segment in segments {
        let ends = [segment.start, segment.end].map(|end| cells.local(end) - 0.5);
        cut(links, columns, ends, [columns, rows], [1, columns], [LEFT, RIGHT]);
        cut(
            links,
            columns,
            ends.map(|end| vec2(end.y, end.x)),
            [rows, columns],
            [columns, 1],
            [DOWN, UP],
        );
        if clearance > 0.0 {
            for cell in cells.along(segment.start, segment.end, clearance).flatten() {
                let centre = cells.centre(cell);
                if centre.distance_squared(segment.closest_point(centre)) < clearance * clearance {
                    isolate(links, columns, cell);
                }
            }
        }
    }
}

/// Cuts the horizontal links that a segment crosses. The segment's ends are in cells, relative to
/// the centre of the first cell. With the axes swapped in all arguments, this cuts the vertical
/// links.
#[inline(always)]
fn cut(
    links: &mut [u8],
    columns: usize,
    [from, to]: [Vec2; 2],
    counts: [usize; 2],
    strides: [usize; 2],
    [back, forth]: [u8; 2],
) {
    let (low, high) = (from.y.min(to.y) - TOLERANCE, from.y.max(to.y) + TOLERANCE);
    if from.y == to.y || high < 0.0 {
        return;
    }
    let slope = (to.x - from.x) / (to.y - from.y);
    let first = if low > 0.0 { (low as usize).saturating_add(1) } else { 0 };
    for line in first..counts[1].min((high as usize).saturating_add(1)) {
        let x =
            (from.x + slope * (line as f32 - from.y)).max(from.x.min(to.x)).min(from.x.max(to.x));
        let before = (x + TOLERANCE) as usize;
        if x + TOLERANCE < 0.0 || before >= counts[0] {
            continue;
        }
        let cell = before * strides[0] + line * strides[1];
        if x - before as f32 <= TOLERANCE {
            isolate(links, columns, cell);
        } else if before + 1 < counts[0] {
            links[cell] &= !forth;
            links[cell + strides[0]] &= !back;
        }
    }
}

/// Removes all links to and from `cell`.
fn isolate(links: &mut [u8], columns: usize, cell: usize) {
    for ((bit, step), opposite) in directions(columns).into_iter().zip([RIGHT, LEFT, UP, DOWN]) {
        if links[cell] & bit != 0 {
            links[cell.wrapping_add(step)] &= !opposite;
        }
    }
    links[cell] = 0;
}
