//! Agents in the order of the spatial hash, and the SIMD loop that lists one's neighbours.

use std::cell::Cell;

use biotope_engine::prelude::{Rect, Vec2, vec2};
use biotope_engine::spatial::{Index, IndexKind, Point, Window};
use biotope_engine::{Arena, SimdLevel, Workers};
use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8, u32x8};

use super::parallel;

/// Farther out, a position would make the hash's arithmetic overflow.
pub(super) const MAX_COORDINATE: f32 = 1e9;

const WIDTH: usize = 8;

/// For each mask of eight bits, the places of those that are set, in order.
static PLACES: [[u32; WIDTH]; 256] = {
    let (mut places, mut entry) = ([[0; WIDTH]; 256], 0);
    while entry < 256 * WIDTH {
        let (mask, bit) = (entry / WIDTH, entry % WIDTH);
        if mask >> bit & 1 == 1 {
            places[mask][(mask & ((1 << bit) - 1)).count_ones() as usize] = bit as u32;
        }
        entry += 1;
    }
    places
};

/// Eight slots that follow one another.
struct Candidates {
    xs: [f32; WIDTH],
    ys: [f32; WIDTH],
    /// What takes their offsets across the world's edges.
    shift: Vec2,
    first: u32,
    /// A bit for each that is within the search.
    in_span: u32,
}

thread_local! {
    /// It is kept only for its memory.
    static CANDIDATES: Cell<Vec<Candidates>> = const { Cell::new(Vec::new()) };
}

pub(super) struct Sorted {
    pub index: Index,
    /// By slot, and padded so that a whole vector can be read from any.
    xs: Vec<f32>,
    ys: Vec<f32>,
    simd: SimdLevel,
}

/// Where the hash takes a position to be.
#[inline(always)]
pub(super) fn held(arena: &Arena, position: Vec2) -> Vec2 {
    #[cold]
    #[inline(never)]
    fn from_outside(arena: &Arena, position: Vec2) -> Vec2 {
        arena.wrap(position).clamp(Vec2::splat(-MAX_COORDINATE), Vec2::splat(MAX_COORDINATE))
    }
    // As unsigned bits, negative numbers lie above all sizes.
    let is_inside = position.x.to_bits() < arena.width.to_bits()
        && position.y.to_bits() < arena.height.to_bits();
    if is_inside { position } else { from_outside(arena, position) }
}

impl Sorted {
    /// `radius` is that of the usual search, or zero if that is not known.
    pub fn new([xs, ys]: [&[u32]; 2], arena: &Arena, radius: f32, workers: &Workers) -> Self {
        let point = |(&x, &y)| Point {
            position: held(arena, vec2(f32::from_bits(x), f32::from_bits(y))),
            velocity: Vec2::ZERO,
        };
        let points = parallel::collect(workers, xs.len(), |rows| {
            xs[rows.clone()].iter().zip(&ys[rows]).map(point)
        });
        let mut index = Index::default();
        index.rebuild(IndexKind::Grid, &points, arena, radius, workers);
        let along = |axis: usize| {
            parallel::collect(workers, xs.len() + WIDTH, |slots| {
                index
                    .points()
                    .get(slots.start..)
                    .unwrap_or_default()
                    .iter()
                    .map(move |point| point.position[axis])
            })
        };
        Self { xs: along(0), ys: along(1), index, simd: workers.simd() }
    }

    /// Adds the slots that are nearer than `radius` to each of some [held] centres, but for the one that
    /// goes with it, and calls `done` after each. Centres that lie close together share the work
    /// of finding candidates. Returns the work that it took.
    pub fn near(
        &self,
        centres: &[(Vec2, u32)],
        radius: f32,
        slots: &mut Vec<u32>,
        done: &mut dyn FnMut(&mut [u32]),
    ) -> usize {
        let (mut min, mut max) = (centres[0].0, centres[0].0);
        centres.iter().for_each(|&(centre, _)| (min, max) = (min.min(centre), max.max(centre)));
        let is_compact = (max - min).cmple(Vec2::splat(2.0 * radius)).all();
        match (is_compact.then(|| self.index.window(Rect { min, max }, radius)).flatten(), centres)
        {
            (Some(window), _) => {
                dispatch!(self.simd.level(), simd => self.sift(simd, &window, centres, radius * radius, slots, done))
            }
            (None, &[(centre, except)]) => {
                let (start, found) = (slots.len(), self.index.within(centre, radius));
                slots.extend(found.map(|(slot, _)| slot as u32).filter(|&slot| slot != except));
                done(&mut slots[start..]);
                self.xs.len()
            }
            (None, _) => {
                let (first, second) = centres.split_at(centres.len() / 2);
                self.near(first, radius, slots, done) + self.near(second, radius, slots, done)
            }
        }
    }

    #[inline(always)]
    fn sift<S: Simd>(
        &self,
        simd: S,
        window: &Window,
        centres: &[(Vec2, u32)],
        reach: f32,
        slots: &mut Vec<u32>,
        done: &mut dyn FnMut(&mut [u32]),
    ) -> usize {
        let mut candidates = CANDIDATES.take();
        candidates.clear();
        window.for_each(
            #[inline(always)]
            |span, shift| {
                for first in span.clone().step_by(WIDTH) {
                    let along =
                        |all: &[f32]| all[first..].first_chunk().copied().unwrap_or_default();
                    let in_span = (1 << (span.end - first).min(WIDTH)) - 1;
                    candidates.push(Candidates {
                        xs: along(&self.xs),
                        ys: along(&self.ys),
                        shift,
                        first: first as u32,
                        in_span,
                    });
                }
            },
        );
        let is_at_edge = candidates.iter().any(|eight| eight.shift != Vec2::ZERO);
        let mut end = slots.len();
        for &(centre, except) in centres {
            let start = end;
            for block in candidates.chunks(8) {
                // The tests come first, as on some processors a load waits until it is known where
                // all earlier stores go.
                let mut hits = 0_u64;
                for Candidates { xs, ys, shift, first, in_span } in block.iter().rev() {
                    let x = f32x8::from_slice(simd, xs) - centre.x;
                    let y = f32x8::from_slice(simd, ys) - centre.y;
                    let (x, y) = if is_at_edge { (x - shift.x, y - shift.y) } else { (x, y) };
                    let own = 1_u32.unbounded_shl(except.wrapping_sub(*first));
                    hits = hits << WIDTH
                        | (x * x + y * y).simd_lt(reach).to_bitmask() & u64::from(in_span & !own);
                }
                if slots.len() < end + 8 * WIDTH {
                    slots.extend_from_slice(&[0; 16 * WIDTH]);
                }
                let room = &mut slots[..];
                for Candidates { first, .. } in block {
                    // All eight are written, and the spare ones written over: that takes no branch.
                    let found = u32x8::from_slice(simd, &PLACES[usize::from(hits as u8)]) + *first;
                    found.store_slice(&mut room[end..end + WIDTH]);
                    (end, hits) = (end + (hits as u8).count_ones() as usize, hits >> WIDTH);
                }
            }
            done(&mut slots[start..end]);
        }
        slots.truncate(end);
        let work = centres.len() * (2 + candidates.len());
        CANDIDATES.set(candidates);
        work
    }
}
