//! The linear programs that choose a velocity.

use biotope_core::math::limit;
use biotope_core::prelude::*;

/// Borders that meet at less than this angle, in radians, count as parallel.
const PARALLEL: f32 = 1e-5;

/// The velocities whose part along a unit normal is at least `least`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct HalfPlane {
    pub normal: Vec2,
    pub least: f32,
}

impl HalfPlane {
    /// How far a velocity is outside it; negative inside.
    #[inline]
    pub fn shortfall(&self, velocity: Vec2) -> f32 {
        self.least - self.normal.dot(velocity)
    }
}

#[derive(Clone, Copy)]
enum Aim {
    NearestTo(Vec2),
    /// Along a unit vector.
    Farthest(Vec2),
}

/// The velocity of at most `max_speed` that is nearest to `preferred` and in all the half-planes.
/// If there is none, it is in the first `firm` of them, which must all hold zero, and its greatest
/// shortfall from the others is the least that can be.
pub(super) fn solve(
    planes: &[HalfPlane],
    firm: usize,
    preferred: Vec2,
    max_speed: f32,
    scratch: &mut Vec<HalfPlane>,
) -> Vec2 {
    let (mut velocity, met) = optimise(planes, Aim::NearestTo(preferred), max_speed);
    if met < firm {
        // Only rounding can do this, where the agent is wedged.
        return Vec2::ZERO;
    }
    let mut worst = 0.0;
    for (place, plane) in planes.iter().enumerate().skip(met) {
        if plane.shortfall(velocity) <= worst {
            continue;
        }
        // This one is the worst now. Go as far into it as leaves no earlier one worse.
        scratch.clear();
        scratch.extend(&planes[..firm]);
        for earlier in &planes[firm..place] {
            let (normal, least) = (earlier.normal - plane.normal, earlier.least - plane.least);
            let length = normal.length();
            if length > PARALLEL {
                scratch.push(HalfPlane { normal: normal / length, least: least / length });
            }
        }
        let (better, met) = optimise(scratch, Aim::Farthest(plane.normal), max_speed);
        if met == scratch.len() {
            velocity = better;
        }
        worst = plane.shortfall(velocity);
    }
    velocity
}

/// The best velocity in as many of the first half-planes as have one in common, and their number.
/// When one shuts the best so far out, the new best lies on its border.
fn optimise(planes: &[HalfPlane], aim: Aim, max_speed: f32) -> (Vec2, usize) {
    let mut best = match aim {
        Aim::NearestTo(preferred) => limit(preferred, max_speed),
        Aim::Farthest(direction) => direction * max_speed,
    };
    for (place, plane) in planes.iter().enumerate() {
        if plane.shortfall(best) > 0.0 {
            match best_on_border(plane, &planes[..place], aim, max_speed) {
                Some(velocity) => best = velocity,
                None => return (best, place),
            }
        }
    }
    (best, planes.len())
}

fn best_on_border(
    plane: &HalfPlane,
    others: &[HalfPlane],
    aim: Aim,
    max_speed: f32,
) -> Option<Vec2> {
    let (foot, along) = (plane.normal * plane.least, plane.normal.perp());
    let half_chord = Some(max_speed * max_speed - plane.least * plane.least)
        .filter(|&square| square >= 0.0)?
        .sqrt();
    let (mut low, mut high) = (-half_chord, half_chord);
    for other in others {
        let (rate, needed) = (other.normal.dot(along), other.shortfall(foot));
        if rate > PARALLEL {
            low = low.max(needed / rate);
        } else if rate < -PARALLEL {
            high = high.min(needed / rate);
        } else if needed > PARALLEL * max_speed {
            return None;
        }
    }
    let place = match aim {
        Aim::NearestTo(preferred) => preferred.dot(along),
        Aim::Farthest(direction) => half_chord.copysign(direction.dot(along)),
    };
    (low <= high).then(|| foot + along * place.max(low).min(high))
}
