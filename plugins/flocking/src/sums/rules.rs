//! The pairwise rules for the neighbour kernel (Reynolds, linear and Vicsek), and the field-of-view
//! test.

use biotope_core::lanes::keep;
use biotope_core::math::{Vector, direction};
use fearless_simd::prelude::*;

use super::kernel::{ANY_GAP, Pair, Rule, Sums, WIDE_GAP, WIDE_OR_NO_GAP, add_vector_where};
use crate::Sight;

/// A lower bound on |d|², which keeps 1/|d|² finite for boids that almost coincide.
pub(crate) const MIN_DISTANCE_SQUARED: f32 = 1e-12;

/// A field of view: the directions within some angle of an agent's heading. An agent at rest sees
/// in all directions.
#[derive(Clone, Copy)]
pub(crate) struct Cone {
    /// `c * |c|`, where `c` is the cosine of the half angle. Comparing signed squares avoids a
    /// square root.
    signed_square: f32,
}

impl Cone {
    /// The full circle. The threshold is below -1, so that rounding cannot hide what is directly
    /// behind.
    pub const WHOLE: Self = Self { signed_square: -2.0 };

    /// Creates a cone whose full angle, from edge to edge, is `degrees`.
    pub fn new(degrees: f32) -> Self {
        let cosine = direction(degrees.to_radians() / 2.0).x;
        if degrees < 360.0 { Self { signed_square: cosine * cosine.abs() } } else { Self::WHOLE }
    }

    /// Whether an agent that moves at `velocity` can see a point at `offset`.
    #[inline(always)]
    pub fn contains<V: Vector>(self, velocity: V, offset: V) -> bool {
        let ahead = velocity.dot(offset);
        ahead * ahead.abs() >= velocity.dot(velocity) * self.signed_square * offset.dot(offset)
    }

    /// [`contains`](Self::contains), in every lane.
    #[inline(always)]
    fn contains_pair<S: Simd>(self, pair: &Pair<S>) -> S::mask32s {
        let own = pair.own_velocity;
        self.contains_by_dots::<S>(own.dot(pair.offset), own.dot(own), pair.distance_squared)
    }

    /// The test of `contains` in every lane, given the dot product of the velocity and the offset,
    /// and their squared lengths.
    #[inline(always)]
    pub fn contains_by_dots<S: Simd>(
        self,
        ahead: S::f32s,
        speed_squared: S::f32s,
        length_squared: S::f32s,
    ) -> S::mask32s {
        (ahead * ahead.abs()).simd_ge(speed_squared * self.signed_square * length_squared)
    }
}

/// Reynolds' rules: Σ −d/|d|² over the neighbours that are too close, and Σ velocity and Σ d over
/// those in sight. The options are const parameters, so that a disabled one is compiled out.
#[derive(Clone, Copy)]
pub(crate) struct Reynolds<const HAS_BLIND_SPOT: bool, const VIEW_RULE: bool> {
    reach: f32,
    radius_squared: f32,
    separation_squared: f32,
    field_of_view: Cone,
    view: Cone,
}

impl<const HAS_BLIND_SPOT: bool, const VIEW_RULE: bool> Reynolds<HAS_BLIND_SPOT, VIEW_RULE> {
    pub fn new(sight: &Sight) -> Self {
        Self {
            reach: sight.reach(),
            radius_squared: sight.radius * sight.radius,
            separation_squared: sight.separation_radius * sight.separation_radius,
            field_of_view: Cone::new(sight.field_of_view),
            view: Cone::new(sight.view_angle),
        }
    }
}

impl<const HAS_BLIND_SPOT: bool, const VIEW_RULE: bool> Rule
    for Reynolds<HAS_BLIND_SPOT, VIEW_RULE>
{
    fn reach(&self) -> f32 {
        self.reach
    }

    #[inline(always)]
    fn add<S: Simd, const GAP: u8>(&self, simd: S, pair: &Pair<S>, sums: &mut Sums<S>) {
        let squared = pair.distance_squared;
        let inverse_squared = match GAP {
            ANY_GAP => sums.one / max_non_negative::<S>(squared, sums.one * MIN_DISTANCE_SQUARED),
            _ => sums.one / squared,
        };
        // A boid's own offset is zero, so it needs no mask where the reciprocal is finite.
        let mut too_close = match GAP {
            WIDE_OR_NO_GAP => is_between::<S>(simd, squared, self.separation_squared),
            _ => squared.simd_lt(self.separation_squared),
        };
        let mut in_sight = match GAP {
            WIDE_GAP => squared.simd_lt(self.radius_squared),
            _ => is_between::<S>(simd, squared, self.radius_squared),
        };
        if HAS_BLIND_SPOT {
            let visible = self.field_of_view.contains_pair(pair);
            (too_close, in_sight) = (too_close & visible, in_sight & visible);
        }

        let push = keep::<S>(too_close, inverse_squared);
        sums.away.x -= pair.offset.x * push;
        sums.away.y -= pair.offset.y * push;
        add_vector_where(simd, in_sight, &mut sums.heading, 1.0, pair.velocity);
        add_vector_where(simd, in_sight, &mut sums.centre, 1.0, pair.offset);
        sums.count_where(in_sight);
        if VIEW_RULE {
            let leftward =
                pair.own_velocity.x * pair.offset.y - pair.own_velocity.y * pair.offset.x;
            sums.sidestep -= keep::<S>(
                in_sight & self.view.contains_pair(pair),
                inverse_squared.copysign(leftward),
            );
        }
    }
}

/// The larger of two non-negative numbers. On WebAssembly, `max` takes eight instructions for
/// floats but one for their bits, which have the same order.
#[inline(always)]
pub(crate) fn max_non_negative<S: Simd>(one: S::f32s, other: S::f32s) -> S::f32s {
    if cfg!(target_family = "wasm") {
        S::f32s::from_bits(one.to_bits().max(other.to_bits()))
    } else {
        one.max(other)
    }
}

/// Tests `0 < square < limit` in one comparison. Non-negative floats sort as their bits do, and
/// adding `i32::MAX` with wrapping preserves that order, except that zero becomes the largest.
#[inline(always)]
fn is_between<S: Simd>(simd: S, square: S::f32s, limit: f32) -> S::mask32s {
    // In a browser, building that constant costs more than a second comparison.
    if cfg!(target_family = "wasm") {
        return square.simd_gt(0.0) & square.simd_lt(limit);
    }
    let limit = (limit.to_bits().max(1) as i32).wrapping_add(i32::MAX);
    (square.to_bits().bitcast::<S::i32s>() + i32::MAX).simd_lt(S::i32s::splat(simd, limit))
}

/// The linear model: Σ −d over the neighbours that are too close, and Σ velocity and Σ d over those
/// in sight.
#[derive(Clone, Copy)]
pub(crate) struct Linear {
    pub radius: f32,
    pub separation_radius: f32,
}

impl Rule for Linear {
    const SEES_ITSELF: bool = true;

    fn reach(&self) -> f32 {
        self.radius
    }

    #[inline(always)]
    fn add<S: Simd, const GAP: u8>(&self, simd: S, pair: &Pair<S>, sums: &mut Sums<S>) {
        // Only those in sight can be too close.
        let nearest = self.separation_radius.min(self.radius);
        let too_close = pair.distance_squared.simd_lt(nearest * nearest);
        add_vector_where(simd, too_close, &mut sums.away, -1.0, pair.offset);

        let in_sight = pair.distance_squared.simd_lt(self.radius * self.radius);
        add_vector_where(simd, in_sight, &mut sums.heading, 1.0, pair.velocity);
        add_vector_where(simd, in_sight, &mut sums.centre, 1.0, pair.offset);
        sums.count_where(in_sight);
    }
}

/// The Vicsek model: Σ velocity over the agents in sight.
#[derive(Clone, Copy)]
pub(crate) struct Vicsek {
    pub radius: f32,
}

impl Rule for Vicsek {
    const SEES_ITSELF: bool = true;

    fn reach(&self) -> f32 {
        self.radius
    }

    #[inline(always)]
    fn add<S: Simd, const GAP: u8>(&self, simd: S, pair: &Pair<S>, sums: &mut Sums<S>) {
        let in_sight = pair.distance_squared.simd_lt(self.radius * self.radius);
        add_vector_where(simd, in_sight, &mut sums.heading, 1.0, pair.velocity);
        sums.count_where(in_sight);
    }
}
