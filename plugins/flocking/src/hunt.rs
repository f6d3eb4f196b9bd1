//! The [`Hunt`] behaviour, with which predators pursue boids.

use biotope_core::prelude::*;
use biotope_steering::{AddBehaviour, Behaviour, Steering, Threat, Vehicle};
use serde::{Deserialize, Serialize};

use crate::Boid;

/// The maximum number of steps by which a hunter predicts its prey's position.
const FORESIGHT: f32 = 20.0;

pub(crate) fn plugin(app: &mut App) {
    app.add_behaviour::<Hunt>().add_sliders::<Hunt>().save_component::<Hunt>("hunt");
}

/// Pursues the nearest [`Boid`] within `radius`. Also makes its entity a [`Threat`], which boids
/// can evade.
///
/// ```
/// use biotope_flocking::prelude::*;
///
/// let mut app = App::new();
/// let world = app.add_plugins(FlockingPlugin).world_mut();
/// world.spawn((Boid::default(), Position(vec2(100.0, 130.0))));
/// let hawk = world.spawn((Hunt::new(1.0, 200.0), Position(vec2(100.0, 100.0)))).id();
/// world.run_schedule(Step);
/// assert!(world.get::<Velocity>(hawk).unwrap().y > 0.0, "it heads for the boid");
/// ```
#[derive(Component, Tunable, Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Steering, Threat)]
#[non_exhaustive]
pub struct Hunt {
    /// What its force is multiplied by.
    #[param(limits = -100.0..=100.0, slider = 0.0..=8.0)]
    pub weight: f32,
    /// How far it sees, in world units.
    #[param(limits = 0.0..=1e6, slider = 0.0..=400.0, unit = "units")]
    pub radius: f32,
}

impl Hunt {
    /// Creates a behaviour that hunts boids within `radius` world units.
    pub fn new(weight: f32, radius: f32) -> Self {
        Self { weight, radius }
    }

    /// The offset of the point at which the hunter could intercept the nearest boid.
    fn aim(&self, vehicle: &Vehicle, boids: &SpatialHash<Boid>) -> Option<Vec2> {
        let (slot, offset) =
            boids.nearest_that(vehicle.position, self.radius, |_, offset| offset != Vec2::ZERO)?;
        Some(vehicle.foresee(offset, boids.points()[slot].velocity, FORESIGHT))
    }
}

impl Behaviour for Hunt {
    const NAME: &'static str = "hunt";
    type Senses = SpatialHash<Boid>;

    fn desire(&self, vehicle: &Vehicle, boids: &Self::Senses) -> Option<Vec2> {
        vehicle.full_speed(self.aim(vehicle, boids)?)
    }

    fn weight(&self) -> f32 {
        self.weight
    }

    fn draw(&self, vehicle: &Vehicle, boids: &Self::Senses, canvas: &mut Canvas) {
        if let Some(aim) = self.aim(vehicle, boids).map(|aim| vehicle.position + aim) {
            let colour = canvas.palette().red;
            canvas.line(vehicle.position, aim, 1.0, colour.faded(0.6));
            canvas.ring(aim, 5.0 * canvas.point(), 1.5, colour);
        }
    }
}
