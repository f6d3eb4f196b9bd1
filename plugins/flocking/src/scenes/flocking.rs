//! Reynolds' boids.

use biotope_engine::prelude::*;
use biotope_steering::{Limits, Steering, apply_limits};

use super::flock;
use crate::survey::Survey;
use crate::{Boid, FlockingPlugin, Sight};

pub(crate) fn scene() -> Scene {
    Scene::new("flocking", "Flocking", "Separation, alignment and cohesion make a flock.")
        .look_for(
            "Each boid looks only at its neighbours. It keeps clear of the closest, turns the way \
             that they are going, and heads for their middle. Colour shows heading, so each flock \
             takes on one hue.",
        )
        .try_this(
            "Raise cohesion and the flocks tighten into knots. Take alignment away and they \
             dissolve. Click a boid to see its three forces.",
        )
        .credit("Craig Reynolds (1987), as taught in Daniel Shiffman's The Nature of Code.")
        .plugin(FlockingPlugin)
        .params(Weights::default())
        .params(Sight::default())
        .params(Limits::new(3.0, 0.05))
        .params(Population::of(1_000))
        .slider("count", 1.0..=1e6)
        .params(Arena::wrapping(1600.0, 900.0))
        .spawn(spawn)
        .tune(apply_limits::<Boid>)
        .tune(apply_weights)
        .with(flock::part::<Boid>)
        .draw(draw)
        .inspect(inspect)
        .preset(
            "knots",
            "Strong cohesion pulls the flocks tight.",
            "cohesion=1.9 separation_radius=18",
        )
        .preset(
            "swarm",
            "No alignment: clouds of gnats that go nowhere.",
            "alignment=0 cohesion=1.3 max_force=0.12",
        )
        .preset("ten-thousand", "Ten thousand boids.", "count=10000 width=3600 height=2000")
        .preset(
            "hundred-thousand",
            "A hundred thousand boids. Zoom in.",
            "count=100000 width=8400 height=4760",
        )
        .preset("million", "A million boids. Zoom in.", "count=1000000 width=26600 height=15000")
        .thumbnail_at(450)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Rules")]
struct Weights {
    /// How strongly a boid steers away from those that are too close.
    #[param(default = 1.5, limits = -100.0..=100.0, slider = 0.0..=4.0)]
    separation: f32,
    /// How strongly it steers the way that its neighbours are going.
    #[param(default = 1.0, limits = -100.0..=100.0, slider = 0.0..=4.0)]
    alignment: f32,
    /// How strongly it steers toward the middle of its neighbours.
    #[param(default = 1.0, limits = -100.0..=100.0, slider = 0.0..=4.0)]
    cohesion: f32,
}

fn spawn(mut commands: Commands, mut starts: Starts) {
    commands.spawn_batch(starts.scattered().into_iter().map(|start| (start, Boid::default())));
}

fn apply_weights(weights: Res<Weights>, mut boids: Query<&mut Boid>) {
    for mut boid in &mut boids {
        *boid = Boid::new(weights.separation, weights.alignment, weights.cohesion);
    }
}

fn draw(InMut(canvas): InMut<Canvas>, hash: Res<SpatialHash<Boid>>, sight: Res<Sight>) {
    if let Some(slot) = canvas.selected().and_then(|entity| hash.slot(entity)) {
        let (centre, colour) = (hash.points()[slot].position, canvas.palette().ink);
        canvas.disc(centre, sight.radius, colour.faded(0.07));
        canvas.ring(centre, sight.separation_radius, 1.0, colour.faded(0.3));
    }
    flock::draw(canvas, &hash, 13.0);
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    boids: Query<(&Boid, &Steering, &Velocity)>,
    hash: Res<SpatialHash<Boid>>,
    survey: Res<Survey<Boid>>,
    sight: Res<Sight>,
) {
    let Ok((boid, steering, velocity)) = boids.get(inspection.entity) else {
        return;
    };
    let seen = survey.of(&hash, inspection.entity);
    let forces = boid.forces(&seen, steering, velocity.0);
    for (name, force) in ["separation", "alignment", "cohesion"].into_iter().zip(forces) {
        inspection.force(name, force);
    }
    let offsets = hash.within(inspection.position, sight.radius).map(|(_, offset)| offset);
    inspection.neighbours = offsets.filter(|offset| offset.length_squared() > 0.0).collect();
    inspection.value("neighbours", inspection.neighbours.len());
}
