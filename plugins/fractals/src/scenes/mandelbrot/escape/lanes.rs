//! The SIMD escape-time kernel, with one point in each lane. Its results are bit-identical to those
//! of the scalar loop.
//!
//! A short first pass iterates all points in lockstep, which settles most of them. The remaining
//! points are iterated in bursts, and a lane is refilled as soon as a burst finishes its point.

use bevy_math::DVec2;
use fearless_simd::prelude::*;

use super::{ESCAPE_RADIUS_SQUARED, Fate, Set};

/// The number of vectors that are interleaved, to hide the latency of dependent iterations.
const VECTORS: usize = 4;

/// The minimum and maximum number of iterations between checks for finished lanes. Bursts lengthen
/// while few lanes finish.
const BURSTS: [u32; 2] = [16, 128];

/// The number of iterations in the first pass. Most points of a wide view escape within it.
const FIRST_BURST: u32 = 12;

/// The maximum number of lanes in a vector.
const MAX_LANES: usize = 8;

/// The state of an orbit: `[Re z, Im z, iteration count, |z|², Re c, Im c]`.
type Orbit<T> = [T; 6];
const COUNT: usize = 2;
const SIZE: usize = 3;

#[inline(always)]
pub(super) fn follow<S: Simd>(simd: S, set: &Set, points: &[DVec2], fates: &mut [Fate]) {
    let slow = first_pass(simd, set, points, fates);
    follow_slow(simd, set, points, &slow, fates);
}

#[inline(always)]
fn iterate<S: Simd>(simd: S, orbits: &mut [Orbit<S::f64s>; VECTORS], times: u32) {
    for _ in 0..times {
        for [x, y, count, size, cx, cy] in &mut *orbits {
            // An escaped lane's count and size are frozen. Its z keeps changing, but is unused.
            let is_bound = size.simd_le(S::f64s::splat(simd, ESCAPE_RADIUS_SQUARED));
            (*x, *y) = (*x * *x - *y * *y + *cx, (*x + *x) * *y + *cy);
            *size = is_bound.select(*x * *x + *y * *y, *size);
            *count = is_bound.select(*count + 1.0, *count);
        }
    }
}

#[inline(always)]
fn fate(set: &Set, count: f64, size: f64) -> Fate {
    let has_escaped = (size > ESCAPE_RADIUS_SQUARED) & (count <= f64::from(set.iterations));
    Fate {
        count: if has_escaped { count as f32 } else { 0.0 },
        size: if has_escaped { size as f32 } else { 0.0 },
    }
}

/// Iterates all points `FIRST_BURST` times, without branching. Returns the indices of the points
/// that need more iterations, including any that did not fill a batch.
#[inline(always)]
fn first_pass<S: Simd>(simd: S, set: &Set, points: &[DVec2], fates: &mut [Fate]) -> Vec<u32> {
    let (width, all) = (S::f64s::LEN, |value: f64| S::f64s::splat(simd, value));
    let (mut slow, mut found) = (vec![0; points.len() + 1], 0);
    let batches = points.chunks_exact(VECTORS * width).zip(fates.chunks_exact_mut(VECTORS * width));
    for (batch, (points, fates)) in batches.enumerate() {
        let mut orbits = [[all(0.0); 6]; VECTORS];
        for (orbit, points) in orbits.iter_mut().zip(points.chunks_exact(width)) {
            let (x, y) = (
                S::f64s::from_fn(simd, |lane| points[lane].x),
                S::f64s::from_fn(simd, |lane| points[lane].y),
            );
            let (cx, cy) = match set.julia {
                Some(c) => (all(c.x), all(c.y)),
                None => (x, y),
            };
            *orbit = [x, y, all(0.0), all(0.0), cx, cy];
        }
        iterate(simd, &mut orbits, FIRST_BURST);
        for (vector, (orbit, fates)) in orbits.iter().zip(fates.chunks_exact_mut(width)).enumerate()
        {
            for (lane, own) in fates.iter_mut().enumerate() {
                *own = fate(set, orbit[COUNT][lane], orbit[SIZE][lane]);
            }
            let mut bound = orbit[SIZE].simd_le(all(ESCAPE_RADIUS_SQUARED)).to_bitmask();
            while bound != 0 {
                let place = vector * width + bound.trailing_zeros() as usize;
                slow[found] = (batch * VECTORS * width + place) as u32;
                found += usize::from(!set.is_known_inside(points[place]));
                bound &= bound - 1;
            }
        }
    }
    slow.truncate(found);
    for place in points.len() - points.len() % (VECTORS * width)..points.len() {
        fates[place] = Fate::INSIDE;
        slow.extend((!set.is_known_inside(points[place])).then_some(place as u32));
    }
    slow
}

/// The state of one vector's orbits between bursts.
#[derive(Clone, Copy, Default)]
struct Lanes {
    numbers: Orbit<[f64; MAX_LANES]>,
    /// The index of the point in each lane.
    owners: [usize; MAX_LANES],
    /// A bit mask of the lanes that hold a point.
    busy: u64,
}

/// Iterates the points whose indices are in `pending` to completion. A finished lane takes the next
/// point, so it does not wait for the other lanes.
#[inline(always)]
fn follow_slow<S: Simd>(
    simd: S,
    set: &Set,
    points: &[DVec2],
    mut pending: &[u32],
    fates: &mut [Fate],
) {
    let (width, all) = (S::f64s::LEN, |value: f64| S::f64s::splat(simd, value));
    let (mut vectors, mut burst) = ([Lanes::default(); VECTORS], BURSTS[0]);
    loop {
        for lanes in &mut vectors {
            while lanes.busy != (1 << width) - 1
                && let Some(&place) = pending.split_off_first()
            {
                let (lane, z) =
                    (lanes.busy.trailing_ones() as usize % MAX_LANES, points[place as usize]);
                let c = set.julia.unwrap_or(z);
                for (numbers, value) in lanes.numbers.iter_mut().zip([z.x, z.y, 0.0, 0.0, c.x, c.y])
                {
                    numbers[lane] = value;
                }
                (lanes.owners[lane], lanes.busy) = (place as usize, lanes.busy | 1 << lane);
            }
        }
        if vectors.iter().all(|lanes| lanes.busy == 0) {
            return;
        }

        let mut orbits = [[all(0.0); 6]; VECTORS];
        for (orbit, lanes) in orbits.iter_mut().zip(&vectors) {
            for (vector, numbers) in orbit.iter_mut().zip(&lanes.numbers) {
                *vector = S::f64s::from_slice(simd, &numbers[..width]);
            }
        }
        iterate(simd, &mut orbits, burst);

        let mut finished = 0;
        for (orbit, lanes) in orbits.iter().zip(&mut vectors) {
            for (vector, numbers) in orbit.iter().zip(&mut lanes.numbers).take(SIZE + 1) {
                vector.store_slice(&mut numbers[..width]);
            }
            let is_done = orbit[SIZE].simd_gt(all(ESCAPE_RADIUS_SQUARED))
                | orbit[COUNT].simd_ge(all(set.iterations.into()));
            let mut done = is_done.to_bitmask() & lanes.busy;
            (lanes.busy, finished) = (lanes.busy & !done, finished + done.count_ones() as usize);
            while done != 0 {
                let lane = done.trailing_zeros() as usize % MAX_LANES;
                fates[lanes.owners[lane]] =
                    fate(set, lanes.numbers[COUNT][lane], lanes.numbers[SIZE][lane]);
                done &= done - 1;
            }
        }
        burst = if finished > width { burst / 2 } else { burst + burst / 2 }
            .clamp(BURSTS[0], BURSTS[1]);
    }
}
