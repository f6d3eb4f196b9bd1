//! Parting agents that stand on one point.

use biotope_core::prelude::*;
use biotope_core::spatial::Point;

use crate::Steering;

/// Looking in every step would cost a large flock a few hundredths of its speed.
const CHECK_EVERY: u64 = 4;

/// A steering system that parts agents with a `T` that share both their position and their velocity.
/// No rule of separation has a direction for them, and every other rule treats them alike. Each gets
/// `weight` times its `max_force`, in a direction from its own random stream.
#[doc(hidden)]
pub fn part_coincident<T: Component>(
    weight: fn(&T) -> f32,
) -> impl Fn(Query<(&Id, &T, &mut Steering)>, Res<SpatialHash<T>>, Res<Clock>, Random) {
    move |mut agents, hash, clock, random| {
        if !clock.step.is_multiple_of(CHECK_EVERY) {
            return;
        }
        // They share a cell, and so are neighbours in the hash whenever nobody else there comes between.
        let are_alike = |one: &Point, other: &Point| {
            one.position == other.position && one.velocity == other.velocity
        };
        let mut first = 0;
        for group in hash.points().chunk_by(are_alike) {
            let slots = first..first + group.len();
            first = slots.end;
            for slot in slots.filter(|_| group.len() > 1) {
                if let Ok((&id, agent, mut steering)) = agents.get_mut(hash.entity(slot)) {
                    let force = steering.max_force * weight(agent);
                    if force != 0.0 {
                        steering.force += random.stream("part", id).direction() * force;
                    }
                }
            }
        }
    }
}
