//! Agents in the order of the spatial hash, and the SIMD loop that lists one's neighbours.

use std::ops::Range;

use biotope_engine::prelude::{Rect, Vec2};
use biotope_engine::spatial::{Index, IndexKind, Point};
use biotope_engine::{Arena, SimdLevel, Workers};
use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8, u32x8};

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

pub(super) struct Sorted {
    pub index: Index,
    /// By slot, and padded so that a whole vector can be read from any.
    xs: Vec<f32>,
    ys: Vec<f32>,
    simd: SimdLevel,
}

fn held(arena: &Arena, position: Vec2) -> Vec2 {
    arena.wrap(position).clamp(Vec2::splat(-MAX_COORDINATE), Vec2::splat(MAX_COORDINATE))
}

impl Sorted {
    /// `radius` is that of the usual search, or zero if that is not known.
    pub fn new(
        positions: impl Iterator<Item = Vec2>,
        arena: &Arena,
        radius: f32,
        workers: &Workers,
    ) -> Self {
        let point = |position| Point { position: held(arena, position), velocity: Vec2::ZERO };
        let mut index = Index::default();
        index.rebuild(
            IndexKind::Grid,
            &Vec::from_iter(positions.map(point)),
            arena,
            radius,
            workers,
        );
        let along = |axis: usize| {
            Vec::from_iter(
                index.points().iter().map(|point| point.position[axis]).chain([0.0; WIDTH]),
            )
        };
        Self { xs: along(0), ys: along(1), index, simd: workers.simd() }
    }

    /// Adds the slots that are nearer than `radius`, but for `except`. Returns the work that it took.
    #[inline]
    pub fn near(&self, centre: Vec2, radius: f32, except: u32, slots: &mut Vec<u32>) -> usize {
        let centre = held(self.index.arena(), centre);
        let Some(window) = self.index.window(Rect { min: centre, max: centre }, radius) else {
            let found = self.index.within(centre, radius).map(|(slot, _)| slot as u32);
            slots.extend(found.filter(|&slot| slot != except));
            return self.xs.len();
        };
        let mut work = 0;
        dispatch!(self.simd.level(), simd => window.for_each(
            #[inline(always)]
            |span, shift| {
                work += 1 + span.len() / WIDTH;
                self.sift(simd, span, [centre, shift], radius * radius, except, slots);
            },
        ));
        work
    }

    #[inline(always)]
    fn sift<S: Simd>(
        &self,
        simd: S,
        span: Range<usize>,
        [centre, shift]: [Vec2; 2],
        reach: f32,
        except: u32,
        slots: &mut Vec<u32>,
    ) {
        for first in span.clone().step_by(WIDTH) {
            let x = f32x8::from_slice(simd, &self.xs[first..][..WIDTH]) - centre.x - shift.x;
            let y = f32x8::from_slice(simd, &self.ys[first..][..WIDTH]) - centre.y - shift.y;
            let in_span = (1_u32 << (span.end - first).min(WIDTH)) - 1;
            let own = 1_u32.unbounded_shl(except.wrapping_sub(first as u32));
            let hits = (x * x + y * y).simd_lt(reach).to_bitmask() as u32 & in_span & !own;
            // All eight are written, and the spare ones dropped: that takes no branch.
            let found = u32x8::from_slice(simd, &PLACES[usize::from(hits as u8)]) + first as u32;
            let length = slots.len() + hits.count_ones() as usize;
            slots.extend_from_slice(found.as_slice());
            slots.truncate(length);
        }
    }
}
