//! Separation: steering away from nearby agents.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{AddBehaviour, Behaviour, Steering, Vehicle, part_coincident};

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(SpatialHashPlugin::<Separate>::default()).add_systems(
        Step,
        configure_index.in_set(Stage::Index).before(SpatialHash::<Separate>::rebuild),
    );
    app.add_steering_system(part_coincident::<Separate>(|separate| separate.weight));
}

/// Steers away from other agents that have this component, weighting each by its inverse distance.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Steering)]
#[non_exhaustive]
pub struct Separate {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// How near another must be, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=100.0, unit = "units")]
    pub radius: f32,
}

impl Separate {
    /// Creates a behaviour that keeps away from agents within `radius` world units.
    pub fn new(weight: f32, radius: f32) -> Self {
        Self { weight, radius }
    }
}

impl Behaviour for Separate {
    const NAME: &'static str = "separate";
    type Senses = SpatialHash<Self>;

    fn desire(&self, vehicle: &Vehicle, others: &Self::Senses) -> Option<Vec2> {
        let offsets = others.within(vehicle.position, self.radius).map(|(_, offset)| offset);
        vehicle.full_speed(offsets.map(|offset| -offset / offset.length_squared().max(1e-12)).sum())
    }

    fn weight(&self) -> f32 {
        self.weight
    }

    fn draw(&self, vehicle: &Vehicle, _: &Self::Senses, canvas: &mut Canvas) {
        canvas.ring(vehicle.position, self.radius, 1.0, canvas.palette().yellow.faded(0.5));
    }
}

fn configure_index(mut hash: ResMut<SpatialHash<Separate>>, agents: Query<&Separate>) {
    hash.radius = agents.iter().map(|separate| separate.radius).fold(0.0, f32::max);
}
