//! The input, metrics and camera target that the 3D flocking scenes share.

use biotope_engine::files::AGENTS_3D;
use biotope_engine::moving_agents_3d;
use biotope_engine::prelude::*;

use super::crowd::POLARIZATION;

/// A scene part with the input file, table, count and polarisation of the agents with a `T`.
pub(super) fn measured<T: Component>(scene: Scene) -> Scene {
    let count = |hash: Res<SpatialHash3d<T>>| hash.points().len() as u64;
    let polarization = |hash: Res<SpatialHash3d<T>>| {
        mean_length(hash.by_id().iter().map(|point| point.velocity.normalize_or_zero()))
    };
    scene
        .reads(AGENTS_3D)
        .table(moving_agents_3d::<T>)
        .counter("count", "The number of agents.", count)
        .metric("polarization", POLARIZATION, polarization)
        .show(&["polarization"])
}

/// The length of the mean of some vectors that are at most 1 long.
pub(super) fn mean_length(vectors: impl ExactSizeIterator<Item = Vec3>) -> f64 {
    let count = vectors.len().max(1) as f64;
    let sum = vectors.map(Vec3::as_dvec3).reduce(|sum, vector| sum + vector).unwrap_or_default();
    (sum.length() / count).min(1.0)
}

/// The mean position of the agents with a `T`, for a camera to follow.
pub(super) fn centre<T: Component>(world: &World) -> Vec3 {
    let Some(mut agents) = world.try_query_filtered::<&Position3d, With<T>>() else {
        return Vec3::ZERO;
    };
    let places = agents.iter(world).map(|position| (position.as_dvec3(), 1.0));
    let total = places.reduce(|sum, own| (sum.0 + own.0, sum.1 + own.1));
    total.map_or(Vec3::ZERO, |(sum, count)| (sum / count).as_vec3())
}
