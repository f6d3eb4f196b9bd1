//! What every scene of a surveyed flock has.

use biotope_engine::files::AGENTS;
use biotope_engine::moving_agents;
use biotope_engine::prelude::*;

use crate::survey::Survey;

/// The metrics, input, table and index overlay of the agents with a `T`.
pub(super) fn part<T: Component>(scene: Scene) -> Scene {
    scene
        .reads(AGENTS)
        .table(moving_agents::<T>)
        .counter("count", "The number of agents.", count::<T>)
        .metric(
            "polarization",
            "The length of the mean unit heading: 1 when all go one way, near 0 in disorder.",
            polarization::<T>,
        )
        .metric("neighbours", "How many others an agent sees, on average.", neighbours::<T>)
        .counter("pair_checks", "The distances measured to find them.", pair_checks::<T>)
        .overlay(
            "index",
            "The index's cells. Select an agent to see which of them it searches.",
            draw_index::<T>,
        )
        .show(&["polarization", "neighbours"])
}

fn count<T: Component>(hash: Res<SpatialHash<T>>) -> u64 {
    hash.points().len() as u64
}

fn polarization<T: Component>(hash: Res<SpatialHash<T>>) -> f64 {
    let headings = hash.points().iter().map(|point| point.velocity.as_dvec2().normalize_or_zero());
    let sum = headings.reduce(|sum, heading| sum + heading).unwrap_or_default();
    (sum.length() / hash.points().len().max(1) as f64).min(1.0)
}

fn neighbours<T: Component>(survey: Res<Survey<T>>) -> f64 {
    let total: u64 = survey.all().map(|seen| u64::from(seen.count)).sum();
    total as f64 / survey.all().len().max(1) as f64
}

fn pair_checks<T: Component>(hash: Res<SpatialHash<T>>) -> u64 {
    hash.pair_checks(hash.radius)
}

fn draw_index<T: Component>(InMut(canvas): InMut<Canvas>, hash: Res<SpatialHash<T>>) {
    let slot = canvas.selected().and_then(|entity| hash.slot(entity));
    hash.draw(canvas, slot, hash.radius);
}

/// Draws the agents as darts `length` world units long, coloured by their headings.
pub(super) fn draw<T: Component>(canvas: &mut Canvas, hash: &SpatialHash<T>, length: f32) {
    let palette = canvas.palette();
    let motions = hash.points().iter().map(|point| (point.position, point.velocity));
    canvas.crowd(motions, length, |velocity| palette.compass(velocity));
}
