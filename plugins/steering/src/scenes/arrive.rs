//! The `arrive` scene: vehicles slow down in time to stop on the target.

use biotope_engine::prelude::*;

use crate::parts::targets;
use crate::parts::vehicles::{Fleet, Vehicles};
use crate::{Arrive, Limits, Target};

pub(crate) fn scene() -> Scene {
    Scene::new("arrive", "Arrive", "Slow down on the way in, and come to rest on the target.")
        .look_for(
            "Outside the circle this is seek. Inside it the desired speed falls with the distance, \
             so the steering force turns round and becomes a brake.",
        )
        .try_this("Drag the target. Shrink the radius until the vehicles cannot stop in time.")
        .rule(&[
            "speed = {max_speed} × min(1, distance / {radius})",
            "desired = toward the target, at that speed",
            "force = desired − velocity, at most {max_force}",
        ])
        .keywords("vehicle brake stop target autonomous agent")
        .credit(super::REYNOLDS)
        .params(Arriving::default())
        .draw(draw_slowing_circles)
        .with(
            Vehicles { count: 7, limits: Limits::new(4.0, 0.1), wraps: false, trails: 150 }
                .steered_by::<Arrive>(),
        )
        .spawn(spawn)
        .with(targets::hopping_every(0))
        .tune(set_radius)
        .show(&["vectors", "distance", "speed"])
        .preset("restless", "The target keeps moving on.", "hop_every=220 count=12")
        .preset("late-braking", "Too small a circle: they overshoot.", "radius=20 hop_every=400")
        .preset(
            "homecoming",
            "A crowd streams in from everywhere.",
            "count=600 radius=220 trails=60 hop_every=260",
        )
        .hide(&["vectors"])
        .thumbnail_at(75)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Behaviour")]
struct Arriving {
    /// How far from the target the desired speed starts to fall.
    #[param(default = 100.0, limits = 0.0..=1e6, slider = 0.0..=300.0, unit = "units")]
    radius: f32,
}

fn spawn(mut commands: Commands, mut starts: Starts, arena: Res<Arena>, limits: Res<Limits>) {
    let starts = starts.placed(|stream| {
        let outward = stream.direction() * stream.range(0.38..0.48);
        (arena.size() * (0.5 + outward), stream.direction() * limits.max_speed * 0.75)
    });
    let parts = || (Arrive::new(1.0, 0.0), Fleet);
    commands.spawn_batch(starts.into_iter().map(move |start| (start, parts())));
}

fn set_radius(arriving: Res<Arriving>, mut vehicles: Query<&mut Arrive>) {
    vehicles.iter_mut().for_each(|mut arrive| arrive.radius = arriving.radius);
}

fn draw_slowing_circles(
    InMut(canvas): InMut<Canvas>,
    targets: Res<SpatialHash<Target>>,
    arriving: Res<Arriving>,
) {
    let colour = canvas.palette().orange;
    for target in targets.points() {
        canvas.disc(target.position, arriving.radius, colour.faded(0.06));
        canvas.ring(target.position, arriving.radius, 1.0, colour.faded(0.5));
    }
}
