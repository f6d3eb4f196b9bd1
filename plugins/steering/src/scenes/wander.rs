//! The `wander` scene: random motion with long, smooth turns.

use biotope_engine::math::angle;
use biotope_engine::prelude::*;

use crate::behaviour::look_up;
use crate::parts::vehicles::{self, Fleet, Vehicles};
use crate::{Equip, Limits, Wander};

pub(crate) fn scene() -> Scene {
    Scene::new("wander", "Wander", "Seek a point that drifts round a circle ahead.")
        .look_for(
            "Each vehicle carries a circle before it, and seeks the dot on its rim. Only the dot \
             moves at random, a little each step, so one turn is much like the last and the \
             track is smooth.",
        )
        .try_this("Widen the circle for tighter loops. Turn the change right up and the turns cancel out.")
        .rule(&[
            "circle = {circle_distance} ahead, of {circle_radius}",
            "the dot moves round it by up to ± {change}",
            "desired = toward the dot, at {max_speed}",
            "force = desired − velocity, at most {max_force}",
        ])
        .keywords("vehicle random walk roam")
        .credit(super::REYNOLDS)
        .params(Roaming::default())
        .with(Vehicles { count: 4, limits: Limits::new(2.0, 0.05), wraps: true, trails: 420 }.steered_by::<Wander>())
        .spawn(vehicles::scatter)
        .tune(tune)
        .metric("turn", "The first vehicle's turn in the coming step, in degrees to the left.", turn)
        .show(&["thoughts", "turn"])
        .preset("jitter", "The dot jumps anywhere: a shiver, and hardly a turn.", "change=180")
        .preset("doodles", "A big, near circle draws loops.", "count=60 circle_distance=40 circle_radius=32 change=9 max_force=0.12 trails=360").hide(&["thoughts"])
}

#[derive(Resource, Params, Clone)]
#[params(group = "Behaviour")]
struct Roaming {
    /// How far ahead the circle is.
    #[param(default = 80.0, limits = 0.0..=1e4, slider = 0.0..=200.0, unit = "units")]
    circle_distance: f32,
    /// The circle's radius.
    #[param(default = 25.0, limits = 0.0..=1e4, slider = 0.0..=100.0, unit = "units")]
    circle_radius: f32,
    /// The most that the dot moves round the circle in a step.
    #[param(default = 17.0, limits = 0.0..=180.0, unit = "degrees")]
    change: f32,
}

fn tune(roaming: Res<Roaming>, mut wander: Equip<Wander, Fleet>) {
    wander.each(true, |_, now| Wander {
        distance: roaming.circle_distance,
        radius: roaming.circle_radius,
        change: roaming.change.to_radians(),
        ..now.copied().unwrap_or(Wander::new(1.0))
    });
}

fn turn(world: &World, fleet: Query<(&Id, Entity), With<Fleet>>) -> f64 {
    let first = fleet.iter().min().and_then(|(_, entity)| look_up::<Wander>(world, entity));
    let first =
        first.map(|(vehicle, wander, arena)| (vehicle.velocity, vehicle.force_from(wander, arena)));
    first.map_or(0.0, |(now, force)| {
        let next = now + force.unwrap_or_default();
        angle(vec2(now.dot(next), now.perp_dot(next))).to_degrees().into()
    })
}
