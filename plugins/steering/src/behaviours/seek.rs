//! Seek and flee: steering straight toward a target, or straight away from a threat.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::marks::{nearest, offset_to_goal};
use crate::{Behaviour, Steering, Target, Threat, Vehicle};

/// Steers at full speed toward the nearest [`Target`], or toward a fixed point.
///
/// ```
/// use biotope_steering::prelude::*;
///
/// let mut app = App::new();
/// let world = app.add_plugins(SteeringPlugin).world_mut();
/// world.spawn((Target, Position(vec2(30.0, 40.0))));
/// let agent = world.spawn((Steering::new(5.0, 100.0), Seek::new(1.0))).id();
/// world.run_schedule(Step);
///
/// // The force limit is high enough to reach the desired velocity in one step.
/// assert!(world.get::<Velocity>(agent).unwrap().0.abs_diff_eq(vec2(3.0, 4.0), 1e-4));
/// ```
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Steering)]
#[non_exhaustive]
pub struct Seek {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// A fixed destination, in world units, to use instead of the nearest [`Target`].
    pub point: Option<Vec2>,
}

impl Seek {
    /// Creates a behaviour that seeks the nearest [`Target`].
    pub fn new(weight: f32) -> Self {
        Self { weight, point: None }
    }

    /// Creates a behaviour that seeks `point`, in world units.
    pub fn point(weight: f32, point: Vec2) -> Self {
        Self { weight, point: Some(point) }
    }
}

impl Behaviour for Seek {
    const NAME: &'static str = "seek";
    type Senses = SpatialHash<Target>;

    fn desire(&self, vehicle: &Vehicle, targets: &Self::Senses) -> Option<Vec2> {
        vehicle.full_speed(offset_to_goal(vehicle, self.point, targets)?)
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}

/// Steers at full speed away from the nearest [`Threat`] within `radius`.
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Steering)]
#[non_exhaustive]
pub struct Flee {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// How near a threat must be, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=400.0, unit = "units")]
    pub radius: f32,
}

impl Flee {
    /// Creates a behaviour that flees threats within `radius` world units.
    pub fn new(weight: f32, radius: f32) -> Self {
        Self { weight, radius }
    }
}

impl Behaviour for Flee {
    const NAME: &'static str = "flee";
    type Senses = SpatialHash<Threat>;

    fn desire(&self, vehicle: &Vehicle, threats: &Self::Senses) -> Option<Vec2> {
        let offset = nearest(vehicle, threats)?.position;
        vehicle.full_speed(-offset).filter(|_| offset.length() < self.radius)
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}
