//! Parting agents that stand on one point.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use biotope_core::prelude::*;

use crate::{Steering, Steering3d};

/// Looking in every step would cost a large flock a few hundredths of its speed.
const CHECK_EVERY: u64 = 4;

/// A steering system that parts agents with a `T` that share both their position and their velocity.
/// No rule of separation has a direction for them, and every other rule treats them alike. Each gets
/// `weight` times its `max_force`, in a direction from its own random stream.
#[doc(hidden)]
pub fn part_coincident<T: Component>(
    weight: fn(&T) -> f32,
) -> impl Fn(Query<(&Id, &T, &mut Steering)>, Res<SpatialHash<T>>, Res<Clock>, Res<Workers>, Random)
{
    move |mut agents, hash, clock, workers, random| {
        if !clock.step.is_multiple_of(CHECK_EVERY) {
            return;
        }
        for slot in coincident_slots(hash.points(), &workers) {
            if let Ok((&id, agent, mut steering)) = agents.get_mut(hash.entity(slot)) {
                let force = steering.max_force * weight(agent);
                if force != 0.0 {
                    steering.force += random.stream("part", id).direction() * force;
                }
            }
        }
    }
}

/// The same in three dimensions.
#[doc(hidden)]
pub fn part_coincident_3d<T: Component>(
    weight: fn(&T) -> f32,
) -> impl Fn(Query<(&Id, &T, &mut Steering3d)>, Res<SpatialHash3d<T>>, Res<Clock>, Res<Workers>, Random)
{
    move |mut agents, hash, clock, workers, random| {
        let points = if clock.step.is_multiple_of(CHECK_EVERY) { hash.points() } else { &[] };
        for slot in coincident_slots(points, &workers) {
            if let Ok((&id, agent, mut steering)) = agents.get_mut(hash.entity(slot)) {
                let force = steering.max_force * weight(agent);
                steering.force += random.stream("part", id).direction_3d() * force;
            }
        }
    }
}

/// Equal points share a cell, and so follow one another whenever nobody else there comes between.
fn coincident_slots<P: PartialEq + Sync>(
    points: &[P],
    workers: &Workers,
) -> impl Iterator<Item = usize> {
    const CHUNK: usize = 8192;
    // There are seldom any, and all threads can make sure of that.
    let are_any = AtomicBool::new(false);
    let pairs = points.chunks(CHUNK).zip(points.get(1..).unwrap_or_default().chunks(CHUNK));
    workers.for_each(points.len(), pairs, |(these, next)| {
        are_any.fetch_or(these.iter().zip(next).any(|(this, next)| this == next), Relaxed);
    });
    let (points, mut end) = (if are_any.into_inner() { points } else { &[] }, 0);
    let groups = points.chunk_by(P::eq).map(move |group| {
        end += group.len();
        end - group.len()..end
    });
    groups.filter(|slots| slots.len() > 1).flatten()
}
