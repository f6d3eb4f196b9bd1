//! The `vicsek` scene: the Vicsek model, with its phase transition between alignment and noise.

use biotope_engine::math::{direction_in_turns, heading, with_length};
use biotope_engine::prelude::*;

use super::particles::{self, Particle, Particles, Range};
use crate::sums::{NeighbourSums, Vicsek};

pub(crate) fn scene() -> Scene {
    Scene::new("vicsek", "Vicsek model", "Alignment against noise: order breaks like ice melts.")
        .look_for(
            "Each particle takes the mean direction of everything within its radius, and then errs \
             by a random angle. With little noise the whole world agrees on one direction. Past \
             a threshold the order is gone, which is a phase transition.",
        )
        .try_this(
            "Raise the noise slowly and watch polarization fall. Melt and freeze does it for you.",
        )
        .rule(&[
            "heading = the mean heading within {radius}, its own included",
            "heading += a random angle in ± {noise} / 2",
            "move that way at {speed}",
        ])
        .keywords("boids swarm self-propelled particles active matter phase transition physics")
        .credit("Tamás Vicsek, András Czirók, Eshel Ben-Jacob, Inon Cohen and Ofer Shochet (1995).")
        .params(Motion::default())
        .with(particles::part(10.0, 1.0, 0.22))
        .spawn(spawn)
        .step(Stage::Sense, sum_neighbourhoods)
        .step(Stage::Move, fly)
        .inspect(inspect)
        .preset(
            "melt-and-freeze",
            "A sine drives the noise through the transition.",
            "noise=sine:0.5:5.5:1500",
        )
        .preset(
            "groups",
            "Sparse and quiet: small groups, each going its own way.",
            "count=600 width=44 height=25 noise=0.1 speed=0.06 trails=60",
        )
        .preset(
            "bands",
            "Near the transition, a large world breaks into travelling bands. Give it time.",
            "count=12000 width=128 height=48 noise=2.5 speed=0.5",
        )
        .reusable()
        .thumbnail_at(14)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Rules")]
struct Motion {
    /// The width of the range from which each step's error is drawn. At 6.28 it is a whole turn.
    #[param(default = 1.0, limits = 0.0..=100.0, slider = 0.0..=6.3, unit = "radians")]
    noise: f32,
    /// How fast every particle moves.
    #[param(default = 0.03, limits = 1e-6..=1000.0, slider = 0.003..=1.0, log, unit = "units/step")]
    speed: f32,
}

fn spawn(mut commands: Commands, mut starts: Starts, arena: Res<Arena>, motion: Res<Motion>) {
    let speed = motion.speed;
    let starts =
        starts.placed(|stream| (stream.point_in(arena.bounds()), stream.direction() * speed));
    // Headings are summed as velocities, so those from an input file must have the same speed.
    commands.spawn_batch(starts.into_iter().map(move |(id, position, Velocity(given))| {
        let is_right = (given.length() - speed).abs() < speed * 1e-4;
        (id, position, Velocity(if is_right { given } else { heading(given) * speed }), Particle)
    }));
}

fn sum_neighbourhoods(
    mut sums: ResMut<NeighbourSums<Particle>>,
    hash: Res<SpatialHash<Particle>>,
    range: Res<Range>,
    workers: Res<Workers>,
) {
    sums.sum_by(&hash, Vicsek { radius: range.radius }, &workers);
}

fn fly(mut particles: Particles, motion: Res<Motion>, random: Random) {
    let (noise, speed) = (motion.noise / std::f32::consts::TAU, motion.speed);
    particles.advance(
        #[inline(always)]
        move |id, velocity, seen| {
            let error = random.stream("noise", id).range(-0.5..0.5) * noise;
            // Headings that cancel exactly have no mean.
            let mean = if seen.heading.length_squared() > 0.0 { seen.heading } else { velocity };
            direction_in_turns(error).rotate(with_length(mean, speed))
        },
    );
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    sums: Res<NeighbourSums<Particle>>,
    hash: Res<SpatialHash<Particle>>,
    motion: Res<Motion>,
) {
    inspection.force(
        "mean heading",
        with_length(sums.of(&hash, inspection.entity).heading, motion.speed),
    );
}
