//! The arithmetic of steering, which is the same in two and three dimensions.

use biotope_core::math::Vector;

/// Reynolds' rule: the desired velocity less the present one, limited to `max_force`.
#[inline(always)]
pub(crate) fn force_for<V: Vector>(desired: V, velocity: V, max_force: f32) -> V {
    (desired - velocity).limit(max_force)
}

/// The force that desires full speed in `direction`. No direction gives no force, not a brake.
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

/// Where something now at `offset` that keeps its velocity can be met, but no more than `foresight`
/// steps on. For what cannot be met, it looks ahead by the time that the present distance takes.
#[inline]
pub(crate) fn interception<V: Vector>(offset: V, velocity: V, max_speed: f32, foresight: f32) -> V {
    let speed = max_speed.max(1e-6);
    let (gap, receding) = (offset.dot(offset), offset.dot(velocity));
    // The first root of |offset + velocity × t| = speed × t is gap / closing. With no root it is NaN.
    let closing =
        (receding * receding + gap * (speed * speed - velocity.dot(velocity))).sqrt() - receding;
    let steps = if closing > 0.0 { gap / closing } else { gap.sqrt() / speed };
    offset + velocity * steps.min(foresight)
}

/// The direction away from where a threat now at `offset` will be.
#[inline]
pub(crate) fn escape<V: Vector>(offset: V, velocity: V, max_speed: f32, foresight: f32) -> V {
    // A forecast that has already passed the vehicle would send it toward the threat.
    let until_passing = -offset.dot(velocity) / velocity.dot(velocity).max(1e-12);
    let foresight =
        if until_passing > 0.0 { foresight.min(0.9 * until_passing) } else { foresight };
    -interception(offset, velocity, max_speed, foresight)
}

/// The direction that grazes a disc or a ball, or that leads out of it. `toward` and `aside` are unit
/// vectors, to its centre and at a right angle to that.
#[inline]
pub(crate) fn tangent<V: Vector>(toward: V, aside: V, distance: f32, radius: f32) -> V {
    if distance <= radius {
        return aside * 0.5 - toward;
    }
    let sine = radius / distance;
    toward * (1.0 - sine * sine).sqrt() + aside * sine
}
