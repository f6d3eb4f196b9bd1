//! The `walls` scene: containment turns vehicles back before the arena's edges.

use biotope_engine::math::mean;
use biotope_engine::prelude::*;

use crate::parts::draw_walls;
use crate::parts::vehicles::{self, Fleet, Vehicles};
use crate::{Contain, Equip, Limits};

pub(crate) fn scene() -> Scene {
    Scene::new("walls", "Walls", "Want nothing, until a wall comes close.")
        .look_for(
            "In the open a vehicle has no desire, and coasts. Inside the shaded margin it keeps \
             its speed along the wall and desires full speed away from it. In a corner, both \
             walls count.",
        )
        .try_this(
            "Nothing here is solid: lower max force, and they overshoot the wall and come back.",
        )
        .rule(&[
            "if a wall is within {margin}:",
            "  desired = away from it at {max_speed}, and along it as before",
            "  force = desired − velocity, at most {max_force}",
            "else: no force",
        ])
        .keywords("vehicle containment boundary bounce edges")
        .credit(super::REYNOLDS)
        .params(Room::default())
        .draw(draw)
        .with(
            Vehicles { count: 8, limits: Limits::new(3.0, 0.3), wraps: false, trails: 240 }
                .steered_by::<Contain>(),
        )
        .spawn(vehicles::scatter)
        .tune(tune)
        .metric("clearance", "Their mean distance from the nearest wall, in units.", clearance)
        .counter("outside", "How many are beyond a wall.", outside)
        .show(&["vectors", "clearance", "outside"])
        .preset(
            "soft",
            "A wide margin and a weak force make round turns.",
            "margin=130 max_force=0.05 count=60 trails=300",
        )
        .hide(&["vectors"])
        .preset("too-weak", "Too little force to stop in time.", "max_force=0.06")
}

#[derive(Resource, Params, Clone)]
#[params(group = "Behaviour")]
struct Room {
    /// How near a wall must be for a vehicle to turn back.
    #[param(default = 25.0, limits = 0.0..=1e6, slider = 0.0..=200.0, unit = "units")]
    margin: f32,
}

fn tune(room: Res<Room>, mut contain: Equip<Contain, Fleet>) {
    contain.all(Contain::new(1.0, room.margin));
}

fn draw(InMut(canvas): InMut<Canvas>, room: Res<Room>, arena: Res<Arena>) {
    draw_walls(canvas, &arena, room.margin);
}

fn clearance(vehicles: Query<&Position, With<Fleet>>, arena: Res<Arena>) -> f64 {
    mean(vehicles.iter().map(|position| position.0.min(arena.size() - position.0).min_element()))
}

fn outside(vehicles: Query<&Position, With<Fleet>>, arena: Res<Arena>) -> u64 {
    vehicles.iter().filter(|position| !arena.bounds().contains(position.0)).count() as u64
}
