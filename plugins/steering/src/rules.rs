//! The steering formulas, generic over two and three dimensions.
//!
//! The components of each dimension only gather the offsets that a rule needs, which in two
//! dimensions may wrap round the arena.

use biotope_core::math::Vector;

/// Reynolds' steering force: the desired velocity minus the current one, limited to `max_force`.
#[inline(always)]
pub(crate) fn force_for<V: Vector>(desired: V, velocity: V, max_force: f32) -> V {
    (desired - velocity).limit(max_force)
}

/// A behaviour's weighted force, or `None` if it is inactive. `desire` is not called if `weight` is
/// zero.
#[inline(always)]
pub(crate) fn weighted_force<V: Vector>(
    weight: f32,
    desire: impl FnOnce() -> Option<V>,
    velocity: V,
    max_force: f32,
) -> Option<V> {
    let desired = if weight == 0.0 { None } else { desire() }?;
    Some(force_for(desired, velocity, max_force) * weight)
}

/// The velocity after one step under `force`, limited to `max_speed`.
#[inline(always)]
pub(crate) fn accelerate<V: Vector>(velocity: V, force: V, max_speed: f32) -> V {
    (velocity + force).limit(max_speed)
}

/// The index and value of the shortest offset that is within `radius` and not excluded. Of equal
/// offsets the first wins.
#[inline(always)]
pub(crate) fn nearest<V: Vector>(
    offsets: impl Iterator<Item = V>,
    radius: f32,
    is_excluded: impl Fn(usize) -> bool,
) -> Option<(usize, V)> {
    let (mut least, mut best) = (radius * radius, None);
    for (index, offset) in offsets.enumerate() {
        if offset.dot(offset) < least && !is_excluded(index) {
            (least, best) = (offset.dot(offset), Some((index, offset)));
        }
    }
    best
}

/// The steering force toward full speed in `direction`. A zero direction gives zero force, rather
/// than braking.
#[inline(always)]
pub(crate) fn force_along<V: Vector>(
    direction: V,
    velocity: V,
    max_speed: f32,
    max_force: f32,
) -> V {
    let wanted = if direction.dot(direction) > 0.0 { 1.0 } else { 0.0 };
    force_for(direction.with_length(max_speed), velocity, max_force) * wanted
}

/// Full speed in a direction, or `None` if the direction is zero.
#[inline]
pub(crate) fn full_speed<V: Vector>(direction: V, max_speed: f32) -> Option<V> {
    (direction.dot(direction) > 0.0).then(|| direction.with_length(max_speed))
}

/// The velocity toward `offset` that falls linearly to zero inside `radius`.
#[inline]
pub(crate) fn arrival<V: Vector>(offset: V, radius: f32, max_speed: f32) -> V {
    let distance = offset.length();
    offset.with_length(max_speed * if distance < radius { distance / radius } else { 1.0 })
}

/// The offset of the point at which an agent at `max_speed` could intercept a target that is at
/// `offset` and has a constant `velocity`.
///
/// The prediction is limited to `foresight` steps. If interception is impossible, the prediction
/// time is the current distance divided by `max_speed`.
#[inline]
pub(crate) fn interception<V: Vector>(offset: V, velocity: V, max_speed: f32, foresight: f32) -> V {
    let speed = max_speed.max(1e-6);
    let (gap, receding) = (offset.dot(offset), offset.dot(velocity));
    // The first root of |offset + velocity × t| = speed × t is `gap / closing`. If there is no real
    // root, `closing` is NaN, which fails the comparison below.
    let closing =
        (receding * receding + gap * (speed * speed - velocity.dot(velocity))).sqrt() - receding;
    let steps = if closing > 0.0 { gap / closing } else { gap.sqrt() / speed };
    offset + velocity * steps.min(foresight)
}

/// The direction away from the predicted position of a threat that is at `offset`.
#[inline]
pub(crate) fn escape<V: Vector>(offset: V, velocity: V, max_speed: f32, foresight: f32) -> V {
    // Fleeing a prediction that has already passed the agent would send it toward the threat.
    let until_passing = -offset.dot(velocity) / velocity.dot(velocity).max(1e-12);
    let foresight =
        if until_passing > 0.0 { foresight.min(0.9 * until_passing) } else { foresight };
    -interception(offset, velocity, max_speed, foresight)
}

/// The direction of the tangent to a disc or a sphere, or a direction out of it if the agent is
/// inside. `toward` is the unit vector to its centre, and `aside` is a perpendicular unit vector on
/// the side to pass.
#[inline]
pub(crate) fn tangent<V: Vector>(toward: V, aside: V, distance: f32, radius: f32) -> V {
    if distance <= radius {
        return aside * 0.5 - toward;
    }
    let sine = radius / distance;
    toward * (1.0 - sine * sine).sqrt() + aside * sine
}

/// The obstacle with the nearest surface, among those that contain the agent or lie in its path
/// within `look_ahead`. Each obstacle is an offset and a radius, and `is_ahead` tests whether the
/// agent's line of travel crosses one.
#[inline]
pub(crate) fn nearest_blocking<V: Vector>(
    obstacles: impl Iterator<Item = (V, f32)>,
    look_ahead: f32,
    is_ahead: impl Fn(V, f32) -> bool,
) -> Option<(V, f32)> {
    let threatens = |&(offset, radius): &(V, f32)| {
        let (squared, reach) = (offset.dot(offset), radius + look_ahead);
        squared < radius * radius || (squared < reach * reach && is_ahead(offset, radius))
    };
    let gap = |(offset, radius): &(V, f32)| offset.length() - radius;
    obstacles.filter(threatens).min_by(|a, b| gap(a).total_cmp(&gap(b)))
}

/// Resolves a collision of an agent at `offset` from the centre of a solid obstacle. If the agent
/// is inside, returns its offset on the surface and its velocity without the inward component.
/// `normalise` must return a unit vector even for zero.
#[inline]
pub(crate) fn collide<V: Vector>(
    offset: V,
    velocity: V,
    radius: f32,
    normalise: impl Fn(V) -> V,
) -> Option<(V, V)> {
    (offset.dot(offset) < radius * radius).then(|| {
        let outward = normalise(offset);
        (outward * radius, velocity - outward * velocity.dot(outward).min(0.0))
    })
}

/// The desired velocity of an agent within `margin` of a side of the box from `min` to `max`: full
/// speed away from each such side, and its present speed along the other axes.
#[inline]
pub(crate) fn containment<V: Into<[f32; N]> + From<[f32; N]>, const N: usize>(
    [position, velocity]: [V; 2],
    [min, max]: [V; 2],
    margin: f32,
    max_speed: f32,
) -> Option<V> {
    let [position, mut desired, min, max] = [position, velocity, min, max].map(V::into);
    let mut is_near = false;
    for axis in 0..N {
        // Where the margins of opposite sides overlap, the nearer side counts.
        let margin = margin.min((max[axis] - min[axis]) / 2.0);
        let (low, high) =
            (position[axis] < min[axis] + margin, position[axis] > max[axis] - margin);
        if low || high {
            (desired[axis], is_near) = (if low { max_speed } else { -max_speed }, true);
        }
    }
    is_near.then(|| desired.into())
}
