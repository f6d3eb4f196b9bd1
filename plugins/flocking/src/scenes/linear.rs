//! The `flocking-linear` scene: the flocking model of the ABMFrameworksComparison benchmark.

use biotope_engine::math::with_length;
use biotope_engine::prelude::*;

use super::particles::{self, Particle, Particles, Range};
use crate::sums::{Linear, NeighbourSums, Neighbourhood};

pub(crate) fn scene() -> Scene {
    Scene::new("flocking-linear", "Linear flocking", "The three rules as plain sums, at one speed.")
        .look_for(
            "Each bird adds a little of its neighbours' offsets and velocities to its own velocity, \
             and then flies at speed 1. With no limit on the force, flocks draw into tight knots \
             and streams. Simulation toolkits use this rule to compare their speed.",
        )
        .try_this("Lower cohesion to let the knots open out, or raise separation and its radius.")
        .rule(&[
            "sum over the n birds within {radius}:",
            "  velocity += {cohesion} × their offsets / n",
            "  velocity += {alignment} × their velocities / n",
            "  velocity −= {separation} × the offsets within {separation_radius} / n",
            "then scale the velocity to a speed of 1",
        ])
        .keywords("boids birds swarm benchmark")
        .credit("After Craig Reynolds (1987), as in the ABMFrameworksComparison benchmark, which moves birds one at a time in double precision.")
        .params(Weights::default())
        .with(particles::part(150.0, 15.0, 2.6))
        .spawn(spawn)
        .step(Stage::Sense, sum_neighbourhoods)
        .step(Stage::Move, fly)
        .inspect(inspect)
        .preset("loose", "Weak cohesion, and more room.", "cohesion=0.004 separation=0.12 separation_radius=4 alignment=0.2")
        .preset("whirls", "Trails show how the knots spin.", "count=1500 width=420 height=240 trails=45")
        .preset("hundred-thousand", "The same density, 250 times over.", "count=100000 width=2372 height=2372")
        .reusable()
        .thumbnail_at(22)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Rules")]
struct Weights {
    /// The share of each neighbour's offset that is added.
    #[param(default = 0.03, limits = -100.0..=100.0, slider = 0.0..=0.1)]
    cohesion: f32,
    /// The share of each neighbour's velocity that is added.
    #[param(default = 0.05, limits = -100.0..=100.0, slider = 0.0..=0.5)]
    alignment: f32,
    /// The share of the offset of each that is too close, which is taken away.
    #[param(default = 0.015, limits = -100.0..=100.0, slider = 0.0..=0.5)]
    separation: f32,
    /// How close is too close.
    #[param(default = 1.0, limits = 0.0..=1e6, slider = 0.0..=10.0, unit = "units")]
    separation_radius: f32,
}

impl Weights {
    /// What separation, alignment and cohesion add to the velocity.
    #[inline]
    fn velocity_changes(&self, velocity: Vec2, seen: Neighbourhood) -> [Vec2; 3] {
        let share = 1.0 / seen.count.max(1) as f32;
        let others = seen.heading - velocity;
        [seen.away * self.separation, others * self.alignment, seen.centre * self.cohesion]
            .map(|sum| sum * share)
    }
}

fn spawn(mut commands: Commands, mut starts: Starts) {
    commands.spawn_batch(starts.scattered().into_iter().map(|start| (start, Particle)));
}

fn sum_neighbourhoods(
    mut sums: ResMut<NeighbourSums<Particle>>,
    hash: Res<SpatialHash<Particle>>,
    range: Res<Range>,
    weights: Res<Weights>,
    workers: Res<Workers>,
) {
    sums.sum_by(
        &hash,
        Linear { radius: range.radius, separation_radius: weights.separation_radius },
        &workers,
    );
}

fn fly(mut birds: Particles, weights: Res<Weights>) {
    birds.advance(|_, velocity, seen| {
        let [separation, alignment, cohesion] = weights.velocity_changes(velocity, seen);
        with_length(velocity + separation + alignment + cohesion, 1.0)
    });
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    birds: Query<&Velocity>,
    sums: Res<NeighbourSums<Particle>>,
    hash: Res<SpatialHash<Particle>>,
    weights: Res<Weights>,
) {
    if let Ok(velocity) = birds.get(inspection.entity) {
        let velocity_changes =
            weights.velocity_changes(velocity.0, sums.of(&hash, inspection.entity));
        for (name, change) in
            ["separation", "alignment", "cohesion"].into_iter().zip(velocity_changes)
        {
            inspection.force(name, change);
        }
    }
}
