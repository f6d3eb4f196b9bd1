//! Separating agents that have exactly the same position and velocity.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use biotope_core::prelude::*;

use crate::{Steering, Steering3d};

/// The number of steps between checks. Checking in every step would slow a large flock by a few per
/// cent.
const CHECK_EVERY: u64 = 4;

/// Returns a steering system that separates agents with a `T` that have the same position and
/// velocity.
///
/// Separation has no direction for such agents, and the other rules treat them identically, so they
/// would stay together. Each gets a force of `weight` times its `max_force`, in a direction from
/// its own random stream.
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

/// The 3D counterpart of [`part_coincident`].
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

/// The slots of the points that equal an adjacent point. Equal points share a cell, so they are
/// adjacent unless another point of that cell lies between them.
fn coincident_slots<P: PartialEq + Sync>(
    points: &[P],
    workers: &Workers,
) -> impl Iterator<Item = usize> {
    const CHUNK: usize = 8192;
    // Duplicates are rare, so first check in parallel whether there are any.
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
