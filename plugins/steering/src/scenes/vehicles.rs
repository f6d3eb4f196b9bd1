//! What every scene of vehicles has.

use biotope_engine::files::AGENTS;
use biotope_engine::math::mean;
use biotope_engine::moving_agents;
use biotope_engine::prelude::*;

use crate::explain::draw_vectors;
use crate::{Behaviour, Limits, Steering, SteeringPlugin, apply_limits, explained};

/// A vehicle's length on the canvas, in world units.
pub(super) const LENGTH: f32 = 22.0;

/// `count` vehicles in `arena` whose main behaviour is `B`. The scene spawns them.
pub(super) fn part<B: Behaviour>(
    count: u32,
    limits: Limits,
    arena: Arena,
) -> impl FnOnce(Scene) -> Scene {
    move |scene| {
        scene
            .plugin(SteeringPlugin)
            .params(limits)
            .params(Population::of(count))
            .slider("count", 1.0..=2_000.0)
            .params(arena)
            .params(Trails::of(150))
            .reads(AGENTS)
            .tune(apply_limits::<Steering>)
            .draw(draw::<B>)
            .overlay(
                "vectors",
                "Velocity (grey), desired velocity (green) and steering force (pink).",
                draw_vectors::<B>,
            )
            .with(explained::<B>)
            .counter("count", "The number of vehicles.", count_of::<B>)
            .metric("speed", "Their mean speed, in units/step.", mean_speed::<B>)
            .table(moving_agents::<B>)
    }
}

fn draw<B: Behaviour>(
    InMut(canvas): InMut<Canvas>,
    vehicles: Query<(&Position, &Velocity, &Trail), With<B>>,
    arena: Res<Arena>,
) {
    let colour = canvas.palette().blue;
    // Larger crowds get smaller darts, so that they stay apart.
    let length = (LENGTH * 8.0 / (vehicles.count() as f32).sqrt()).clamp(7.0, LENGTH);
    for (position, _, trail) in &vehicles {
        trail.draw(canvas, &arena, position.0, 1.5, colour.faded(0.55));
    }
    let motions = vehicles.iter().map(|(position, velocity, _)| (position.0, velocity.0));
    canvas.crowd(motions, length, |_| colour);
}

fn count_of<B: Behaviour>(vehicles: Query<(), With<B>>) -> u64 {
    vehicles.count() as u64
}

fn mean_speed<B: Behaviour>(vehicles: Query<&Velocity, With<B>>) -> f64 {
    mean(vehicles.iter().map(|velocity| velocity.length()))
}
