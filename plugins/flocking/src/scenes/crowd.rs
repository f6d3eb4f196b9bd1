//! The input, metrics, drawing and inspection that the 2D flocking scenes share.

use biotope_engine::files::AGENTS;
use biotope_engine::moving_agents;
use biotope_engine::prelude::*;

use crate::sums::NeighbourSums;

pub(super) const POLARIZATION: &str =
    "The length of the mean unit heading: 1 when all go one way, near 0 in disorder.";
pub(super) const NEIGHBOURS: &str = "How many others an agent sees, on average.";

/// A scene part with the input file, table and metrics of the agents with a `T`. `neighbours` reads
/// their mean number of neighbours from the resource `R`.
pub(super) fn measured<T: Component, R: Resource>(
    neighbours: fn(&R) -> f64,
) -> impl FnOnce(Scene) -> Scene {
    move |scene| {
        scene
            .reads(AGENTS)
            .table(moving_agents::<T>)
            .counter("count", "The number of agents.", |hash: Res<SpatialHash<T>>| {
                hash.points().len() as u64
            })
            .metric("polarization", POLARIZATION, polarization::<T>)
            .metric("neighbours", NEIGHBOURS, move |seen: Res<R>| neighbours(&seen))
            .counter(
                "pair_checks",
                "The distances measured to find them.",
                |hash: Res<SpatialHash<T>>| hash.pair_checks(hash.radius),
            )
            .show(&["polarization", "neighbours"])
    }
}

/// Like `measured`, for agents that use the neighbour loop. Also adds trails and an overlay of the
/// index.
pub(super) fn with_index<T: Component>(scene: Scene) -> Scene {
    let index = "The index's cells. Select an agent to see which of them it searches.";
    scene
        .with(measured::<T, NeighbourSums<T>>(NeighbourSums::mean_count))
        .overlay("index", index, draw_index::<T>)
        .with(Trails::behind::<T>(0))
        .draw(draw_trails::<T>)
}

fn polarization<T: Component>(hash: Res<SpatialHash<T>>) -> f64 {
    let headings = hash.points().iter().map(|point| point.velocity.as_dvec2().normalize_or_zero());
    let sum = headings.reduce(|sum, heading| sum + heading).unwrap_or_default();
    (sum.length() / hash.points().len().max(1) as f64).min(1.0)
}

fn draw_index<T: Component>(InMut(canvas): InMut<Canvas>, hash: Res<SpatialHash<T>>) {
    let slot = canvas.selected().and_then(|entity| hash.slot(entity));
    hash.draw(canvas, slot, hash.radius);
}

fn draw_trails<T: Component>(
    InMut(canvas): InMut<Canvas>,
    trails: Query<(&Position, &Trail), With<T>>,
    arena: Res<Arena>,
) {
    let palette = canvas.palette();
    canvas.trails(trails.iter(), &arena, 1.0, |heading| palette.compass(heading).faded(0.5));
}

/// Draws the agents as darts `length` world units long, coloured by their headings.
pub(super) fn draw<T: Component>(canvas: &mut Canvas, hash: &SpatialHash<T>, length: f32) {
    let palette = canvas.palette();
    let motions = hash.points().iter().map(|point| (point.position, point.velocity));
    canvas.crowd(motions, length, |velocity| palette.compass(velocity));
}

/// Lists the inspected agent's neighbours: the agents within `radius` whose offsets satisfy
/// `is_seen`.
pub(super) fn list_neighbours<T: Component>(
    inspection: &mut Inspection,
    hash: &SpatialHash<T>,
    radius: f32,
    is_seen: impl Fn(Vec2) -> bool,
) {
    let own = hash.slot(inspection.entity);
    let others = hash.within(inspection.position, radius).filter(|&(slot, _)| Some(slot) != own);
    inspection.neighbours =
        others.map(|(_, offset)| offset).filter(|&offset| is_seen(offset)).collect();
    inspection.value("neighbours", inspection.neighbours.len());
}
