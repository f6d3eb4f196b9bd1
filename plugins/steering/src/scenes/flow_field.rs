//! The `flow-field` scene: vehicles follow a grid of directions.

use biotope_engine::math::{mean, with_length};
use biotope_engine::prelude::*;

use crate::parts::field;
use crate::parts::picture::PICTURE;
use crate::parts::vehicles::{self, Fleet, Vehicles};
use crate::{Equip, FlowField, FollowFlow, Limits, Steering};

pub(crate) fn scene() -> Scene {
    Scene::new("flow-field", "Flow field", "Desire whatever the arrow underfoot says.")
        .look_for(
            "Each cell of a grid holds a direction, and a vehicle desires full speed that way. The \
             flow gathers them into streams, so each one starts afresh somewhere else now and then.",
        )
        .try_this("Paint your own current, or choose a PNG or JPEG as the input. Then try Line art.")
        .rule(&[
            "arrow = the {field} where it will be in {foresight} steps, turned by {turn}",
            "desired = along the arrow, at {max_speed}",
            "force = desired − velocity, at most {max_force}",
        ])
        .keywords("vehicle vector field perlin noise wind current generative art")
        .credit("Craig Reynolds (1999) and Ken Perlin (1985), as taught in Daniel Shiffman's The Nature of Code.")
        .with(field::part)
        .params(Drifting::default())
        .overlay("picture", "The picture behind an image's field.", field::draw_picture)
        .overlay("arrows", "The field's directions.", draw_arrows)
        .with(Vehicles { count: 350, limits: Limits::new(2.0, 0.2), wraps: true, trails: 75 }.steered_by::<FollowFlow>())
        .slider("count", 1.0..=100_000.0)
        .reads(PICTURE)
        .spawn(vehicles::scatter)
        .tune(tune)
        .step(Stage::Breed, renew)
        .metric("agreement", "The mean cosine between a vehicle's heading and the field: 1 is perfect.", agreement)
        .metric("field_bias", "The length of the field's mean vector: 0 favours no direction.", bias)
        .show(&["picture", "arrows", "agreement", "field_bias"])
        .preset("line-art", "Long trails through a still, fine field.", "count=900 trails=420 lifetime=140 evolve=0 cell_size=4 max_force=1 max_speed=1.4")
        .hide(&["arrows"])
.preset("whirlpool", "A swirl, turned a little inward.", "field=swirl turn=22 count=600 trails=120 cell_size=10 max_force=0.4").hide(&["arrows"])
        .preset("contours", "Along the contours of a picture.", "field=image turn=90 count=1200 cell_size=6 max_force=0.8 max_speed=1.2 lifetime=150 trails=120")
        .hide(&["arrows", "picture"])
.preset("blank", "An empty field to paint.", "field=painted")
}

#[derive(Resource, Params, Clone)]
#[params(group = "Behaviour")]
struct Drifting {
    /// A vehicle reads the cell where it will be this much later.
    #[param(default = 0.0, limits = 0.0..=1e4, slider = 0.0..=60.0, unit = "steps")]
    foresight: f32,
    /// How long a vehicle goes before it starts afresh at a random place; 0 is for ever.
    #[param(default = 300, limits = 0..=1_000_000, slider = 0..=1_000, unit = "steps")]
    lifetime: u32,
}

fn tune(drifting: Res<Drifting>, mut follow: Equip<FollowFlow, Fleet>) {
    follow.all(FollowFlow::new(1.0, drifting.foresight));
}

/// Moves each vehicle to a random position when its lifetime ends, or when it is trapped at an
/// edge.
fn renew(
    mut fleet: Query<
        (&Id, &mut Position, &mut Velocity, &Steering, Option<&mut Trail>),
        With<Fleet>,
    >,
    drifting: Res<Drifting>,
    field: Res<FlowField>,
    arena: Res<Arena>,
    clock: Res<Clock>,
    random: Random,
) {
    let Some(turn) = (clock.step + 1).checked_rem(drifting.lifetime.into()) else {
        return;
    };
    // Fibonacci hashing spreads the ids evenly over a lifetime.
    let turn_of = |id: &Id| {
        ((id.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) * u64::from(drifting.lifetime)) >> 32
    };
    // The field is discontinuous at the wrapping edges, and traps vehicles where the two sides
    // point at each other.
    let is_trapped = |position: Vec2, velocity: Vec2| {
        let came_from = position - velocity;
        !arena.bounds().contains(came_from) && field.at(position).dot(velocity) < 0.0
    };
    let is_due = |id: &Id, position: Vec2, velocity: Vec2| {
        turn_of(id) == turn || is_trapped(position, velocity)
    };
    for (id, mut position, mut velocity, steering, trail) in
        fleet.iter_mut().filter(|agent| is_due(agent.0, agent.1.0, agent.2.0))
    {
        position.0 = arena.wrap(random.stream("renew", *id).point_in(arena.bounds()));
        velocity.0 = with_length(field.at(position.0), steering.max_speed);
        trail.into_iter().for_each(|mut trail| trail.lift());
    }
}

fn draw_arrows(InMut(canvas): InMut<Canvas>, field: Res<FlowField>) {
    field::draw_arrows(canvas, &field);
}

fn agreement(fleet: Query<(&Position, &Velocity), With<Fleet>>, field: Res<FlowField>) -> f64 {
    mean(
        fleet
            .iter()
            .map(|(position, velocity)| velocity.normalize_or_zero().dot(field.at(position.0))),
    )
}

fn bias(field: Res<FlowField>) -> f64 {
    let [x, y] = [0, 1].map(|axis| mean(field.cells().map(|(_, vector)| vector[axis])));
    (x * x + y * y).sqrt()
}
