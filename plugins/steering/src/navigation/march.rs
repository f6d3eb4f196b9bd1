//! Distances to the goals by the fast marching method (Sethian, 1996), with a circular bucket queue
//! in place of a heap.
//!
//! Fast marching solves the eikonal equation, settling cells in order of distance as Dijkstra's
//! algorithm does. Unlike a graph search on the grid, it approximates Euclidean distances at any
//! angle, so paths over open ground are straight. Cells within one bucket are not sorted, which
//! costs little accuracy.

use super::links::directions;

/// The number of buckets per cell of distance.
const BUCKETS_PER_CELL: f32 = 4.0;

/// The length of the circular queue. The front is at most one cell deep, so buckets can be reused.
const BUCKETS: usize = 8;

/// A flag in a cell's link mask, set once its distance is final.
const SETTLED: u8 = 16;

/// Propagates `distances`, measured in cells, outward from `seeds`. On entry the seeds' distances
/// must be exact, and all others infinite.
pub(super) fn march(distances: &mut [f32], links: &mut [u8], columns: usize, seeds: &[u32]) {
    let mut buckets: [Vec<u32>; BUCKETS] = Default::default();
    links.iter_mut().for_each(|own| *own &= !SETTLED);
    seeds.iter().for_each(|&seed| links[seed as usize] |= SETTLED);
    let (directions, mut current_bucket) = (directions(columns), 0);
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
                    (distances[next], solve_eikonal(fast_min(left, right), fast_min(down, up)));
                let bucket = (after * BUCKETS_PER_CELL) as u32;
                distances[next] = fast_min(before, after);
                if bucket < (before * BUCKETS_PER_CELL) as u32 {
                    buckets[(bucket as usize).clamp(current_bucket, current_bucket + BUCKETS - 1)
                        % BUCKETS]
                        .push(next as u32);
                }
            }
        }
        let Some(skipped) =
            (0..BUCKETS).find(|skipped| !buckets[(current_bucket + skipped) % BUCKETS].is_empty())
        else {
            return;
        };
        current_bucket += skipped;
        std::mem::swap(&mut front, &mut buckets[current_bucket % BUCKETS]);
        // Settle the cells, and drop duplicates: a cell is queued again when its distance falls.
        front.retain(|&cell| {
            let own = &mut links[cell as usize];
            std::mem::replace(own, *own | SETTLED) & SETTLED == 0
        });
    }
}

/// The distances of the neighbours to the left, to the right, below and above. Where there is no
/// link, the cell's own distance is used.
#[inline(always)]
pub(super) fn around(distances: &[f32], links: u8, cell: usize, columns: usize) -> [f32; 4] {
    directions(columns)
        .map(|(bit, step)| distances[cell.wrapping_add(if links & bit == 0 { 0 } else { step })])
}

/// The first-order upwind update: a cell's distance, given the smaller neighbouring distance on
/// each axis.
#[inline(always)]
fn solve_eikonal(one: f32, other: f32) -> f32 {
    let gap = fast_min((one - other).abs(), 1.0);
    fast_min(one, other) + (gap + (2.0 - gap * gap).sqrt()) / 2.0
}

/// The smaller of two numbers. `f32::min` takes more instructions, because it handles NaN.
#[inline(always)]
fn fast_min(one: f32, other: f32) -> f32 {
    if one < other { one } else { other }
}
