//! The linear programs that choose ORCA's velocity.
//!
//! They use incremental linear programming in two dimensions, as in Seidel's algorithm but without
//! shuffling the constraints. If the constraints are infeasible, a second pass minimises the
//! largest violation, as in the paper's rule for dense crowds.

use biotope_core::math::limit;
use biotope_core::prelude::*;

/// Boundaries that meet at less than this angle, in radians, count as parallel.
const PARALLEL_TOLERANCE: f32 = 1e-5;

/// The half-plane of velocities whose component along the unit vector `normal` is at least `least`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct HalfPlane {
    pub normal: Vec2,
    pub least: f32,
}

impl HalfPlane {
    /// The signed distance of `velocity` from the boundary: positive outside, and negative inside.
    #[inline]
    pub fn violation(&self, velocity: Vec2) -> f32 {
        self.least - self.normal.dot(velocity)
    }
}

/// The objective of a linear program.
#[derive(Clone, Copy)]
enum Objective {
    /// Minimise the distance to this velocity.
    NearestTo(Vec2),
    /// Maximise the component along this unit vector.
    Farthest(Vec2),
}

/// The velocity of at most `max_speed` that is nearest to `preferred` and lies in all the
/// half-planes.
///
/// The first `hard_count` planes are hard constraints, and must all contain zero. If no velocity
/// satisfies every plane, the result satisfies the hard ones and minimises the largest violation of
/// the others.
pub(super) fn solve(
    planes: &[HalfPlane],
    hard_count: usize,
    preferred: Vec2,
    max_speed: f32,
    scratch: &mut Vec<HalfPlane>,
) -> Vec2 {
    let (mut velocity, satisfied) = optimise(planes, Objective::NearestTo(preferred), max_speed);
    if satisfied < hard_count {
        // The hard constraints contain zero, so they can only fail by rounding, in a wedged agent.
        return Vec2::ZERO;
    }
    let mut worst = 0.0;
    for (place, plane) in planes.iter().enumerate().skip(satisfied) {
        if plane.violation(velocity) <= worst {
            continue;
        }
        // This plane is the most violated. Move as far into it as possible while no earlier plane
        // is violated by more than this one.
        scratch.clear();
        scratch.extend(&planes[..hard_count]);
        for earlier in &planes[hard_count..place] {
            let (normal, least) = (earlier.normal - plane.normal, earlier.least - plane.least);
            let length = normal.length();
            if length > PARALLEL_TOLERANCE {
                scratch.push(HalfPlane { normal: normal / length, least: least / length });
            }
        }
        let (better, satisfied) = optimise(scratch, Objective::Farthest(plane.normal), max_speed);
        if satisfied == scratch.len() {
            velocity = better;
        }
        worst = plane.violation(velocity);
    }
    velocity
}

/// The optimum over the longest feasible prefix of `planes`, and the length of that prefix. When a
/// plane excludes the optimum so far, the new optimum lies on that plane's boundary.
fn optimise(planes: &[HalfPlane], objective: Objective, max_speed: f32) -> (Vec2, usize) {
    let mut best = match objective {
        Objective::NearestTo(preferred) => limit(preferred, max_speed),
        Objective::Farthest(direction) => direction * max_speed,
    };
    for (place, plane) in planes.iter().enumerate() {
        if plane.violation(best) > 0.0 {
            match optimise_on_boundary(plane, &planes[..place], objective, max_speed) {
                Some(velocity) => best = velocity,
                None => return (best, place),
            }
        }
    }
    (best, planes.len())
}

/// The one-dimensional program: the optimum on the boundary of `plane`, subject to `others` and the
/// speed limit. Returns `None` if it is infeasible.
fn optimise_on_boundary(
    plane: &HalfPlane,
    others: &[HalfPlane],
    objective: Objective,
    max_speed: f32,
) -> Option<Vec2> {
    let (foot, along) = (plane.normal * plane.least, plane.normal.perp());
    let half_chord = Some(max_speed * max_speed - plane.least * plane.least)
        .filter(|&square| square >= 0.0)?
        .sqrt();
    let (mut low, mut high) = (-half_chord, half_chord);
    for other in others {
        let (rate, needed) = (other.normal.dot(along), other.violation(foot));
        if rate > PARALLEL_TOLERANCE {
            low = low.max(needed / rate);
        } else if rate < -PARALLEL_TOLERANCE {
            high = high.min(needed / rate);
        } else if needed > PARALLEL_TOLERANCE * max_speed {
            return None;
        }
    }
    let place = match objective {
        Objective::NearestTo(preferred) => preferred.dot(along),
        Objective::Farthest(direction) => half_chord.copysign(direction.dot(along)),
    };
    (low <= high).then(|| foot + along * place.max(low).min(high))
}
