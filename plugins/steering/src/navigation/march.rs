//! Distances from the goals, by fast marching (Sethian, 1996) with buckets in place of a heap.
//!
//! Unlike steps from cell to cell, these are true distances at any angle, so paths over open ground
//! are straight. Cells within one bucket are taken in any order, which costs little accuracy.

use super::links::directions;

/// Buckets to a cell's length.
const FINENESS: f32 = 4.0;

/// A front is at most one cell deep, so this many buckets go round.
const BUCKETS: usize = 8;

/// Set beside a cell's links once its distance is final.
const SETTLED: u8 = 16;

/// Spreads out from `seeds`, whose distances are exact. All others must be infinite. They are in cells.
pub(super) fn march(distances: &mut [f32], links: &mut [u8], columns: usize, seeds: &[u32]) {
    let mut buckets: [Vec<u32>; BUCKETS] = Default::default();
    links.iter_mut().for_each(|own| *own &= !SETTLED);
    seeds.iter().for_each(|&seed| links[seed as usize] |= SETTLED);
    let (directions, mut now) = (directions(columns), 0);
    let mut front = seeds.to_vec();
    loop {
        for cell in front.drain(..).map(|cell| cell as usize) {
            for (bit, step) in directions {
                let next = cell.wrapping_add(step);
                if links[cell] & bit == 0 || links[next] & SETTLED != 0 {
                    continue;
                }
                let [left, right, down, up] = around(distances, links[next], next, columns);
                let (before, after) =
                    (distances[next], arrival(least(left, right), least(down, up)));
                let bucket = (after * FINENESS) as u32;
                distances[next] = least(before, after);
                if bucket < (before * FINENESS) as u32 {
                    buckets[(bucket as usize).clamp(now, now + BUCKETS - 1) % BUCKETS]
                        .push(next as u32);
                }
            }
        }
        let Some(wait) = (0..BUCKETS).find(|wait| !buckets[(now + wait) % BUCKETS].is_empty())
        else {
            return;
        };
        now += wait;
        std::mem::swap(&mut front, &mut buckets[now % BUCKETS]);
        // A cell whose distance has fallen is in a later bucket too.
        front.retain(|&cell| {
            let own = &mut links[cell as usize];
            std::mem::replace(own, *own | SETTLED) & SETTLED == 0
        });
    }
}

/// The distances of the cells to the left, to the right, below and above. Where there is no link,
/// it is the cell's own.
#[inline(always)]
pub(super) fn around(distances: &[f32], links: u8, cell: usize, columns: usize) -> [f32; 4] {
    directions(columns)
        .map(|(bit, step)| distances[cell.wrapping_add(if links & bit == 0 { 0 } else { step })])
}

/// When a straight front reaches a cell, given when it reached the earlier neighbour on each axis.
#[inline(always)]
fn arrival(one: f32, other: f32) -> f32 {
    let gap = least((one - other).abs(), 1.0);
    least(one, other) + (gap + (2.0 - gap * gap).sqrt()) / 2.0
}

/// `f32::min` takes more instructions, for the sake of NaN.
#[inline(always)]
fn least(one: f32, other: f32) -> f32 {
    if one < other { one } else { other }
}
