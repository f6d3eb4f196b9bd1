//! Scene part: the parameters, drawing and metrics that the vehicle scenes share.

use biotope_engine::files::AGENTS;
use biotope_engine::math::mean;
use biotope_engine::moving_agents;
use biotope_engine::prelude::*;
use serde::{Deserialize, Serialize};

use super::explain::draw_vectors;
use crate::{Behaviour, Limits, Steering, SteeringPlugin, apply_limits, explained};

/// A vehicle's length on the canvas, in world units.
pub(crate) const LENGTH: f32 = 22.0;

/// Marks the vehicles that a scene counts, lists and draws, as opposed to extras such as a quarry.
#[derive(Component, Clone, Copy, Default, Serialize, Deserialize)]
#[require(Steering)]
pub(crate) struct Fleet;

/// A scene's defaults for its vehicles.
pub(crate) struct Vehicles {
    pub count: u32,
    pub limits: Limits,
    pub wraps: bool,
    /// The length of the trails, in steps.
    pub trails: u32,
}

impl Vehicles {
    /// A scene part with the vehicles' parameters, input file, drawing and metrics. `B` is their
    /// main behaviour. The scene must spawn them, each with a [`Fleet`].
    pub fn steered_by<B: Behaviour>(self) -> impl FnOnce(Scene) -> Scene {
        move |scene| {
            let arena = if self.wraps { Arena::wrapping } else { Arena::open }(900.0, 500.0);
            let vectors = "Velocity (grey), desired velocity (green) and steering force (pink).";
            scene
                .plugin(SteeringPlugin)
                .build(|app| _ = app.save_component::<Fleet>("fleet"))
                .params(self.limits)
                .params(Population::of(self.count))
                .slider("count", 1.0..=10_000.0)
                .params(arena)
                .with(Trails::behind::<Steering>(self.trails))
                .reads(AGENTS)
                .tune(apply_limits::<Fleet>)
                .draw(draw)
                .with(explained::<B>)
                .overlay("vectors", vectors, draw_vectors::<B>)
                .counter("count", "The number of vehicles.", count)
                .metric("speed", "Their mean speed, in units/step.", mean_speed)
                .table(moving_agents::<Fleet>)
        }
    }
}

/// Spawns the fleet at uniformly random positions, with random headings at full speed.
pub(crate) fn scatter(
    mut commands: Commands,
    mut starts: Starts,
    arena: Res<Arena>,
    limits: Res<Limits>,
) {
    let area = Rect::from_center_size(
        arena.size() / 2.0,
        arena.size() * if arena.wraps { 1.0 } else { 0.85 },
    );
    let starts =
        starts.placed(|stream| (stream.point_in(area), stream.direction() * limits.max_speed));
    commands.spawn_batch(starts.into_iter().map(|start| (start, Fleet)));
}

fn draw(
    InMut(canvas): InMut<Canvas>,
    vehicles: Query<(&Position, &Velocity), With<Fleet>>,
    trails: Query<(&Position, &Trail), With<Fleet>>,
    arena: Res<Arena>,
) {
    let (palette, count) = (canvas.palette(), vehicles.count());
    // A few are all blue. A crowd is coloured by heading, and drawn smaller so that it stays apart.
    let colour = |heading: Vec2| if count < 50 { palette.blue } else { palette.compass(heading) };
    let length = (LENGTH * 7.0 / (count as f32).sqrt()).clamp(5.0, LENGTH);
    canvas.trails(trails.iter(), &arena, if count < 50 { 1.5 } else { 1.0 }, |heading| {
        colour(heading).faded(0.7)
    });
    canvas.crowd(
        vehicles.iter().map(|(position, velocity)| (position.0, velocity.0)),
        length,
        colour,
    );
}

/// Draws a vehicle that is not in the fleet, with its trail and a label.
pub(crate) fn draw_extra(
    canvas: &mut Canvas,
    arena: &Arena,
    (position, velocity, trail): (&Position, &Velocity, Option<&Trail>),
    name: &str,
    colour: Colour,
) {
    canvas.trails(trail.map(|trail| (position, trail)).into_iter(), arena, 1.5, |_| {
        colour.faded(0.6)
    });
    canvas.dart(position.0, velocity.0, LENGTH, colour);
    canvas.label(position.0 + Vec2::Y * (LENGTH * 0.6 + 8.0 * canvas.point()), name, colour);
}

fn count(vehicles: Query<(), With<Fleet>>) -> u64 {
    vehicles.count() as u64
}

fn mean_speed(vehicles: Query<&Velocity, With<Fleet>>) -> f64 {
    mean(vehicles.iter().map(|velocity| velocity.length()))
}
