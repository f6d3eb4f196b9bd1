//! Reynolds' wander behaviour in 3D: a random walk with smooth turns.

use biotope_core::math::heading_3d;
use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Behaviour3d, Steering3d, Vehicle3d};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Step, drift.in_set(Stage::Move));
}

/// Wanders by seeking a point that drifts randomly over a sphere ahead of the agent.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[params(group = "Wander in 3D")]
#[require(Steering3d)]
#[non_exhaustive]
pub struct Wander3d {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// How far ahead the sphere is, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=200.0, unit = "units")]
    pub distance: f32,
    /// The sphere's radius, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=100.0, unit = "units")]
    pub radius: f32,
    /// About how far the point moves over it in a step, in radians.
    #[param(limits = 0.0..=1e6, slider = 0.0..=1.5, unit = "radians")]
    pub change: f32,
    /// The unit vector from the sphere's centre to the point, or zero before the first step.
    pub direction: Vec3,
}

impl Wander3d {
    /// Creates the behaviour with a sphere of radius 25 at a distance of 80 world units, and a
    /// `change` of 0.3 radians per step.
    pub fn new(weight: f32) -> Self {
        Self { weight, distance: 80.0, radius: 25.0, change: 0.3, direction: Vec3::ZERO }
    }
}

impl Behaviour3d for Wander3d {
    const NAME: &'static str = "wander";
    type Senses = Clock;

    fn desire(&self, vehicle: &Vehicle3d, _: &Self::Senses) -> Option<Vec3> {
        vehicle
            .full_speed(heading_3d(vehicle.velocity) * self.distance + self.direction * self.radius)
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}

fn drift(mut wanderers: Query<(&Id, &mut Wander3d)>, random: Random, workers: Res<Workers>) {
    for (ids, mut wanders) in wanderers.contiguous_iter_mut().into_iter().flatten() {
        let chunks = ids.chunks(2048).zip(wanders.chunks_mut(2048));
        workers.for_each(ids.len() * 30, chunks, |(ids, wanders)| {
            for (&id, wander) in ids.iter().zip(wanders) {
                let shift = random.stream("wander", id).direction_3d() * wander.change;
                wander.direction = (wander.direction + shift).normalize_or_zero();
            }
        });
    }
}
