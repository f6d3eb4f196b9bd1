//! What each kind of flock sums over its neighbours.

use biotope_core::lanes::keep;
use biotope_core::math::{Vector, direction};
use fearless_simd::prelude::*;

use super::kernel::{ANY_GAP, Pair, Rule, Sums, WIDE_GAP, WIDE_OR_NO_GAP, add_vector_where};
use crate::Sight;

/// Keeps 1/|d|² finite for boids that all but touch.
pub(crate) const MIN_DISTANCE_SQUARED: f32 = 1e-12;

/// The directions within some angle of an agent's heading. One at rest has all of them.
#[derive(Clone, Copy)]
pub(crate) struct Cone {
    /// The cosine of half the angle, times its own size. Comparing these needs no square root.
    signed_square: f32,
}

impl Cone {
    /// Past -1, so that rounding cannot hide what is dead astern.
    pub const WHOLE: Self = Self { signed_square: -2.0 };

    /// `degrees` is the whole angle, from edge to edge.
    pub fn new(degrees: f32) -> Self {
        let cosine = direction(degrees.to_radians() / 2.0).x;
        if degrees < 360.0 { Self { signed_square: cosine * cosine.abs() } } else { Self::WHOLE }
    }

    #[inline(always)]
    pub fn contains<V: Vector>(self, velocity: V, offset: V) -> bool {
        let ahead = velocity.dot(offset);
        ahead * ahead.abs() >= velocity.dot(velocity) * self.signed_square * offset.dot(offset)
    }

    /// [`contains`](Self::contains), in every lane.
    #[inline(always)]
    fn holds<S: Simd>(self, pair: &Pair<S>) -> S::mask32s {
        let own = pair.own_velocity;
        self.holds_where::<S>(own.dot(pair.offset), own.dot(own), pair.distance_squared)
    }

    /// The same, from the dot product of velocity and offset and the squares of their lengths.
    #[inline(always)]
    pub fn holds_where<S: Simd>(
        self,
        ahead: S::f32s,
        speed: S::f32s,
        distance: S::f32s,
    ) -> S::mask32s {
        (ahead * ahead.abs()).simd_ge(speed * self.signed_square * distance)
    }
}

/// Σ −d/|d|² over those too close; Σ velocity and Σ d over those in sight. The two options are
/// constants, so that the loop has no trace of one that is off.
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
        let nearness = match GAP {
            ANY_GAP => sums.one / larger::<S>(squared, sums.one * MIN_DISTANCE_SQUARED),
            _ => sums.one / squared,
        };
        // Where its nearness is finite, a boid's own offset of zero needs no mask.
        let mut too_close = match GAP {
            WIDE_OR_NO_GAP => is_between::<S>(simd, squared, self.separation_squared),
            _ => squared.simd_lt(self.separation_squared),
        };
        let mut in_sight = match GAP {
            WIDE_GAP => squared.simd_lt(self.radius_squared),
            _ => is_between::<S>(simd, squared, self.radius_squared),
        };
        if HAS_BLIND_SPOT {
            let visible = self.field_of_view.holds(pair);
            (too_close, in_sight) = (too_close & visible, in_sight & visible);
        }

        let push = keep::<S>(too_close, nearness);
        sums.away.x -= pair.offset.x * push;
        sums.away.y -= pair.offset.y * push;
        add_vector_where(simd, in_sight, &mut sums.heading, 1.0, pair.velocity);
        add_vector_where(simd, in_sight, &mut sums.centre, 1.0, pair.offset);
        sums.count_where(in_sight);
        if VIEW_RULE {
            let leftward =
                pair.own_velocity.x * pair.offset.y - pair.own_velocity.y * pair.offset.x;
            sums.sidestep -=
                keep::<S>(in_sight & self.view.holds(pair), nearness.copysign(leftward));
        }
    }
}

/// The larger of two squares. WebAssembly's `max` takes eight instructions for floats, and one for
/// their bits.
#[inline(always)]
pub(crate) fn larger<S: Simd>(one: S::f32s, other: S::f32s) -> S::f32s {
    if cfg!(target_family = "wasm") {
        S::f32s::from_bits(one.to_bits().max(other.to_bits()))
    } else {
        one.max(other)
    }
}

/// Whether a square is above zero and below `most`, in one comparison: the bits of such numbers are
/// in their order, and this sum turns only zero into the highest.
#[inline(always)]
fn is_between<S: Simd>(simd: S, square: S::f32s, most: f32) -> S::mask32s {
    // That sum's constant would cost a browser more than a second comparison.
    if cfg!(target_family = "wasm") {
        return square.simd_gt(0.0) & square.simd_lt(most);
    }
    let most = (most.to_bits().max(1) as i32).wrapping_add(i32::MAX);
    (square.to_bits().bitcast::<S::i32s>() + i32::MAX).simd_lt(S::i32s::splat(simd, most))
}

/// Σ −d over those too close; Σ velocity and Σ d over those in sight.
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

/// Σ velocity over those in sight.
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
