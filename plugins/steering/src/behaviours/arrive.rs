//! Reynolds' arrival behaviour: steering to a target and stopping there.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::marks::offset_to_goal;
use crate::{Behaviour, Steering, Target, Vehicle, rules};

/// Like [`Seek`](crate::Seek), but inside `radius` the desired speed falls linearly to zero.
///
/// ```
/// use biotope_steering::prelude::*;
///
/// let mut app = App::new();
/// let world = app.add_plugins(SteeringPlugin).world_mut();
/// world.spawn((Target, Position(vec2(50.0, 0.0))));
/// let agent = world.spawn((Steering::new(4.0, 100.0), Arrive::new(1.0, 100.0))).id();
/// world.run_schedule(Step);
///
/// // At half the radius, the desired speed is half of the maximum.
/// assert!(world.get::<Velocity>(agent).unwrap().0.abs_diff_eq(vec2(2.0, 0.0), 1e-4));
/// ```
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Steering)]
#[non_exhaustive]
pub struct Arrive {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// Where it starts to slow down, in world units from the goal.
    #[param(limits = 0.0..=1e6, slider = 0.0..=400.0, unit = "units")]
    pub radius: f32,
    /// A fixed destination, in world units, to use instead of the nearest [`Target`].
    pub point: Option<Vec2>,
}

impl Arrive {
    /// Creates a behaviour that arrives at the nearest [`Target`], slowing down within `radius`
    /// world units of it.
    pub fn new(weight: f32, radius: f32) -> Self {
        Self { weight, radius, point: None }
    }
}

impl Behaviour for Arrive {
    const NAME: &'static str = "arrive";
    type Senses = SpatialHash<Target>;

    fn desire(&self, vehicle: &Vehicle, targets: &Self::Senses) -> Option<Vec2> {
        let offset = offset_to_goal(vehicle, self.point, targets)?;
        Some(rules::arrival(offset, self.radius, vehicle.steering.max_speed))
    }

    fn weight(&self) -> f32 {
        self.weight
    }
}
